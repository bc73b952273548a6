"""Which format an input has."""

import re

from cyclepack.formats.readers.options import Options
from cyclepack.formats.readers.source import ZIP
from cyclepack.model.errors import InputError
from cyclepack.model.quoting import quoted

FORMATS = ("csv", "xlsx", "json", "tsplib", "npy", "dimacs", "edges")
_ALIASES = {
    "csv": ("tsv", "txt", "table"),
    "json": ("geojson", "jsonl", "ndjson"),
    "tsplib": ("tsp",),
    "dimacs": ("gr", "col", "clq", "pace"),
    "edges": ("edgelist", "el"),
}
_FORMAT_OF = {name: kind for kind in FORMATS for name in (kind, *_ALIASES.get(kind, ()))}
_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "an old .xls or a password-protected workbook",
    b"%PDF-": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"SQLite format 3": "a GeoPackage or SQLite database",
    b"PAR1\x15": "a Parquet file",
    b"\x00\x00\x27\x0a": "a shapefile",
    b"\x28\xb5\x2f\xfd": "packed with zstd",
    b"7z\xbc\xaf": "a 7z archive",
    b"version https://git-lfs": "a Git LFS pointer to the real file",
}
_MARKUP = re.compile(r"\s*<(?:\?xml|!doctype|html|kml|gpx|graphml|osm|svg)", re.IGNORECASE)
_JSON_START = re.compile(r"""[\s\x1e]*(?:\{\s*["'}]|\[\s*[\[{\]"]|\[\s*-?\d[\d.eE+-]*\s*[,\]])""")
_TSPLIB_SIGN = re.compile(
    r"^[ \t]*(?:(?:NODE_COORD|EDGE_WEIGHT|EDGE_DATA|TOUR)_SECTION\b|EDGE_WEIGHT_TYPE[ \t]*:)",
    re.IGNORECASE | re.MULTILINE,
)
FIRST_STATEMENT = re.compile(r"^[ \t]*(?!c\b|[#%])\S.*", re.MULTILINE | re.IGNORECASE)
PROBLEM_LINE = re.compile(r"\s*p\s+([a-z]\w*)\s+([0-9]{1,18})\s+([0-9]{1,18})(?:\s+\d+)?\s*", re.I)
_NPY = b"\x93NUMPY"


def named_format(name: str | None) -> str | None:
    if name is None:
        return None
    if (kind := _FORMAT_OF.get(name.lower().lstrip("."))) is None:
        raise InputError(f"--input-format must be one of {', '.join(FORMATS)}, not {quoted(name)}")
    return kind


def binary_format(data: bytes) -> str | None:
    for magic, what in _FOREIGN.items():
        if data.startswith(magic):
            raise InputError(f"this is {what}, which is not read: give CSV, .xlsx or GeoJSON")
    return "xlsx" if data.startswith(ZIP) else "npy" if data.startswith(_NPY) else None


def text_format(text: str, suffix: str) -> str:
    """The content decides. The name helps with edge lists, and to report a damaged file aptly."""
    if _MARKUP.match(text):
        raise InputError("this is XML or a web page, which is not read: give CSV, .xlsx or GeoJSON")
    if _JSON_START.match(text):
        return "json"
    if _TSPLIB_SIGN.search(text, 0, 1 << 18):
        return "tsplib"
    if (first := FIRST_STATEMENT.search(text)) and PROBLEM_LINE.fullmatch(first[0]):
        return "dimacs"
    kind = _FORMAT_OF.get(suffix.lstrip("."), "csv")
    if kind == "tsplib" and not re.search("(?i)DIMENSION|NAME *:", text[:4096]):
        return "csv"  # bare coordinates also go by the name .tsp
    return "csv" if kind in ("xlsx", "npy") else kind


def may_be_edge_list(text: str, options: Options) -> bool:
    """Whether a table needs a closer look: it has no radius, or perhaps an edge list's header."""
    if options.input_format or options.coordinate_names:
        return False
    return not options.rule.given or bool(re.search("(?i)source|from|src", text[:4096]))
