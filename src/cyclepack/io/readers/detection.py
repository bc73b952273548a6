"""Which format an input has. A format's own marks come before any guess at a table."""

import codecs
import re

from cyclepack.io.readers.archives import ZIP, members, opened_zip, zip_format
from cyclepack.io.readers.options import ReadOptions
from cyclepack.io.readers.source import SQLITE
from cyclepack.io.readers.tables.pair_layout import KONECT
from cyclepack.model.errors import InputError
from cyclepack.model.quoting import quoted

_ALIASES = {
    "csv": ("tsv", "txt", "table", "solomon"),
    "xlsx": ("xls", "xlsb", "ods"),
    "json": ("geojson", "jsonl", "ndjson"),
    "tsplib": ("tsp",),
    "npy": (),
    "shapefile": ("shp",),
    "gpkg": ("geopackage",),
    "kml": ("kmz",),
    "gpx": (),
    "osm": (),
    "gtfs": (),
    "dimacs": ("gr", "col", "clq", "pace"),
    "edges": ("edgelist", "el", "snap", "konect"),
    "mtx": ("matrixmarket",),
    "metis": (),
    "graphml": ("gexf",),
    "gml": (),
    "graph6": ("g6", "s6", "sparse6"),
}
FORMATS = tuple(_ALIASES)
XML_FORMATS = ("kml", "gpx", "osm", "graphml")
_FORMAT_OF = {name: kind for kind in FORMATS for name in (kind, *_ALIASES[kind])}
# These names say what a file is, even if its content is too damaged to tell.
_TRUSTED_SUFFIXES = ("json", "tsplib", "dimacs", "edges", "graph6")
_ADVICE = "which is not read: give CSV, GeoJSON or an edge list"
OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_BINARY = {OLD_WORKBOOK: "xlsx", b"\x93NUMPY": "npy", SQLITE: "gpkg"}
_FOREIGN = {
    b"%PDF-": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"PAR1\x15": "a Parquet file",
    b"fgb\x03": "a FlatGeobuf file",
    b"\x28\xb5\x2f\xfd": "packed with zstd",
    b"7z\xbc\xaf": "a 7z archive",
    b"version https://git-lfs": "a Git LFS pointer to the real file",
}
_HEAD = 1 << 18
# Compiling all patterns would slow every start, so the rarer ones wait for a cheap sign of need.
_MARKUP = (
    r"(?i)\s*<(?:\?xml|!--|!doctype|html|svg|network|ogrvrt|(?:\w+:)?(?:kml|gpx|graphml|gexf|osm))"
)
_TAG = r"(?s)<!--.*?(?:-->|\Z)|<(?:\w+:)?(\w+)"
_DECLARED = rb"""<\?xml[^>]{0,100}encoding=["']([\w-]{1,30})"""
JSON_START = re.compile(r"""[\s\x1e]*(?:\{\s*["'}]|\[\s*[\[{\]"]|\[\s*-?\d[\d.eE+-]*\s*[,\]])""")
_TSPLIB_SIGN = re.compile(
    r"^[ \t]*(?:(?:NODE_COORD|EDGE_WEIGHT|EDGE_DATA|TOUR)_SECTION\b|EDGE_WEIGHT_TYPE[ \t]*:)",
    re.IGNORECASE | re.MULTILINE,
)
FIRST_STATEMENT = re.compile(r"^[ \t]*(?!c\b|[#%])\S.*", re.MULTILINE | re.IGNORECASE)
PROBLEM_LINE = re.compile(r"\s*p\s+([a-z]\w*)\s+([0-9]{1,18})\s+([0-9]{1,18})(?:\s+\d+)?\s*", re.I)
GML_START = r'(?:\s++|#.*+|(?!graph\b)\w++[ \t]++(?:"[^"]*+"|[\d.]++)){0,200}+graph\s*+\['
_HASHES, _PERCENTS = r"\s*+(?:#.*+\s*+){0,20}?", r"\s*+(?:%.*+\s*+)*+"
_SNAP_LINE = r"# ?(?:(?:un)?directed graph|nodes: *\d+\s+edges: *\d|FromNodeId\s+ToNodeId)"
# A format, or what to call one that is not read; a sign that it has; and how it begins.
_MARKS = [
    ("mtx", "%", r"(?i)\s*%+ ?MatrixMarket"),
    ("gml", "graph", GML_START),
    ("graph6", ">>", r">>(?:graph|sparse)6<<"),
    ("edges", "%", KONECT.pattern),
    ("edges", "#", f"(?i){_HASHES}{_SNAP_LINE}"),
    ("a Pajek network", "*", rf"(?i){_PERCENTS}\*(?:vertices|network)\b"),
    ("a Graphviz graph", "graph", r'\s*+(?:strict )?(?:di)?graph\b[\w "]*+\s*+\{'),
    ("a LEDA graph", "LEDA", rf"{_HASHES}LEDA\.GRAPH"),
    ("a SteinLib file", "STP", r"(?i)\s*+33D32945"),
    ("an SNDlib network", "SNDlib", rf"{_HASHES}\?SNDlib"),
    ("an SNDlib network", "LINKS", r"(?s).*?\nLINKS[ \t]*\([ \t]*\n"),
    (
        "a TNTP network or table of trips",
        "<",
        r"(?is)(?:~.*?\n|\s)*+<NUMBER OF (?:ZONES|NODES|LINKS)>",
    ),
    ("a MATPOWER case", ".bus", r"(?s).*?\w\.bus[ \t]*=[ \t]*\["),
]
_METIS_START = _PERCENTS + r"(\d{1,9})[ \t]+[1-9]\d*(?:[ \t]+[01]{1,3}(?:[ \t]+\d+)?)?[ \t]*\n"


def named_format(name: str | None) -> str | None:
    if name is None:
        return None
    if (kind := _FORMAT_OF.get(name.lower().lstrip("."))) is None:
        raise InputError(f"--input-format must be one of {', '.join(FORMATS)}, not {quoted(name)}")
    return kind


def binary_format(data: bytes, suffix: str) -> str | None:
    for magic, what in _FOREIGN.items():
        if data.startswith(magic):
            raise InputError(f"this is {what}, {_ADVICE}")
    if suffix == ".dbf" and b"\0" in data[:32]:
        raise InputError("this is the table of a shapefile: give the .shp")
    if data.startswith(ZIP):
        with opened_zip(data) as archive:
            if kind := zip_format(members(archive)):
                return kind
        raise InputError("the file is packed too many times over")
    return next((kind for magic, kind in _BINARY.items() if data.startswith(magic)), None)


def declared_encoding(data: bytes) -> str | None:
    """What an XML file says of itself. Tools write "UTF-8" whatever the bytes are."""
    if data.startswith(b"<") and (match := re.match(_DECLARED, data)):
        try:
            name = codecs.lookup(match[1].decode()).name
        except LookupError:
            return None
        return None if name.startswith(("utf", "ascii")) else name
    return None


def text_format(text: str, suffix: str) -> str:
    """The content decides. The name helps with edge lists, and to report a damaged file aptly."""
    head = text[:_HEAD]
    if "<" in head and re.match(_MARKUP, head):
        root = next((tag[1] for tag in re.finditer(_TAG, head) if tag[1]), "")
        if (kind := _FORMAT_OF.get(root.lower())) in XML_FORMATS:
            return kind
        what = "an SNDlib network" if "sndlib" in head.lower() else "XML or a web page"
        raise InputError(f"this is {what}, {_ADVICE}")
    if JSON_START.match(text):
        return "json"
    if _TSPLIB_SIGN.search(head):
        return "tsplib"
    if (first := FIRST_STATEMENT.search(text)) and PROBLEM_LINE.fullmatch(first[0]):
        return "dimacs"
    for name, sign, start in _MARKS:
        if sign in head and re.match(start, head):
            if name not in FORMATS:
                raise InputError(f"this is {name}, {_ADVICE}")
            return name
    if suffix in (".adjlist", ".adj"):
        raise InputError(f"this is an adjacency list, {_ADVICE}, with one pair on each line")
    kind = _FORMAT_OF.get(suffix.lstrip("."), "csv")
    if kind == "tsplib" and not re.search("(?i)DIMENSION|NAME *:", text[:4096]):
        return "csv"  # bare coordinates also go by the name .tsp
    if kind == "mtx" and re.match(_PERCENTS + r"(\d+)[ \t]+\1[ \t]+\d+[ \t]*\n", head):
        return kind  # the Network Repository leaves the banner out
    if kind in _TRUSTED_SUFFIXES:
        return kind
    return "graph6" if _is_graph6(head) else "csv"


def _is_graph6(head: str) -> bool:
    """The first letter gives the number of vertices, and with it the length of the line."""
    if "," in head or not re.fullmatch(r"(?::?[?-~]++\n?+)++\s*", head):
        return False
    count = ord(head[0]) - 63
    return head[0] in ":~" or len(head.split()[0]) == 1 + (count * (count - 1) // 2 + 5) // 6


def may_be_metis(text: str, options: ReadOptions) -> bool:
    """Whether it begins with counts, and has a line for each vertex."""
    if (
        options.input_format
        or options.rule.linked
        or not (start := re.match(_METIS_START, text[:_HEAD]))
    ):
        return False
    return 0 < int(start[1]) <= text.count("\n") + 1
