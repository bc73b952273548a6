"""Read a file of points or a plain graph: tell its format, and hand it to that reader."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from cyclepack.errors import InputError
from cyclepack.formats.readers import npy, source
from cyclepack.formats.readers.delimited import delimited_table
from cyclepack.formats.readers.dimacs import is_dimacs, read_dimacs
from cyclepack.formats.readers.edge_list import read_edge_list, unmarked_edge_list
from cyclepack.formats.readers.geojson import geojson_table, is_geojson
from cyclepack.formats.readers.json_records import records_table
from cyclepack.formats.readers.json_text import is_json, parse_json
from cyclepack.formats.readers.options import Options
from cyclepack.formats.readers.quoting import quoted, shown
from cyclepack.formats.readers.rule import Amount, Rule
from cyclepack.formats.readers.sites import read_table
from cyclepack.formats.readers.table import Table
from cyclepack.formats.readers.text import decode
from cyclepack.formats.readers.tsplib import is_tsplib, read_tsplib
from cyclepack.formats.readers.xlsx import xlsx_sheet
from cyclepack.instance import Instance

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


def read(
    path: str | os.PathLike[str],
    *,
    radius: Amount | None = None,
    shape: str = "disk",
    size_column: str | None = None,
    tolerance: Amount = 0,
    x_column: str | None = None,
    y_column: str | None = None,
    lat_column: str | None = None,
    lon_column: str | None = None,
    id_column: str | None = None,
    skip_bad_rows: bool = False,
    input_format: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
) -> Instance:
    """Read points, or a plain graph, for :func:`cyclepack.solve`.

    Parameters
    ----------
    path
        A table (CSV, TSV, whitespace, ``.xlsx``), JSON, GeoJSON, TSPLIB, ``.npy``, a PACE or
        DIMACS graph, or an edge list; each may be compressed. ``"-"`` is standard input.
    radius
        Points at most this far apart are joined. A number selects x and y; a length with a unit,
        such as ``"150m"``, selects latitude and longitude. A plain graph takes none.
    shape
        ``"square"`` joins points whose larger difference in x or y is at most the radius.
    size_column
        In place of ``radius``: each point's own radius or half side. Shapes that meet are joined.
    tolerance
        A relative slack on the radius, from 0 to 1.
    x_column, y_column, lat_column, lon_column, id_column
        A column's name, or its number from 1. By default the usual names are looked for.
    skip_bad_rows
        Leave out bad rows and count them in a notice, where the first would be an error.
    input_format
        ``csv``, ``xlsx``, ``json``, ``tsplib``, ``npy``, ``dimacs`` or ``edges``, where the
        content and the file's name do not tell.
    encoding, sheet, decimal
        The code page, the workbook's sheet, and the decimal mark (``"."`` or ``","``).

    Returns
    -------
    Instance
        Its ``notices`` tell what was assumed or left out, and ``reading`` names the columns used.

    Raises
    ------
    InputError
        With one line that names the place and the cause.
    """
    options = Options(
        rule=Rule.parse(radius, size_column is not None, shape, tolerance),
        x_column=_text(x_column),
        y_column=_text(y_column),
        lon_column=_text(lon_column),
        lat_column=_text(lat_column),
        size_column=_text(size_column),
        id_column=_text(id_column),
        skip_bad_rows=bool(skip_bad_rows),
        input_format=_format(input_format),
        encoding=encoding,
        sheet=_text(sheet),
        decimal=decimal,
    )
    if not isinstance(path, str | os.PathLike) or "\0" in (path := os.fspath(path)):
        raise InputError(f"expected the path of a file, not {quoted(path)}")
    place = "standard input" if path == "-" else shown(path, 300) or "''"
    try:
        instance = _read(path, options)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    except MemoryError:
        raise InputError(f"{place}: too large for the free memory") from None
    name = place if path == "-" else os.fsencode(os.path.basename(path)).decode(errors="replace")
    return replace(instance, name=name, reading={**options.keywords(), **instance.reading})


def _text(name: object) -> str | None:
    """A column or a sheet may be given by its number."""
    return None if name is None else str(name)


def _format(name: str | None) -> str | None:
    if name is None:
        return None
    if (kind := _FORMAT_OF.get(name.lower().lstrip("."))) is None:
        raise InputError(f"--input-format must be one of {', '.join(FORMATS)}, not {quoted(name)}")
    return kind


def _read(path: str, options: Options) -> Instance:
    data, suffix = source.load(path)
    kind = options.input_format or _binary_format(data)
    if kind == "xlsx":
        sheet, table_of = xlsx_sheet(data, options.sheet, options.coordinate_names)
        instance = _read_grid(table_of, options)
        return replace(instance, reading={**instance.reading, "sheet": sheet})
    if options.sheet is not None:
        raise InputError("this is no workbook: leave out --sheet")
    if kind == "npy":
        return read_table(npy.npy_table(data), options)
    notices: list[str] = []
    text = decode(data, options.encoding, notices)
    del data  # only one copy of a large file stays in memory
    if not text or text.isspace():
        raise InputError("the file is empty")
    instance = _read_text(text, kind or _text_format(text, suffix), options)
    return replace(instance, notices=(*notices, *instance.notices))


def _binary_format(data: bytes) -> str | None:
    for magic, what in _FOREIGN.items():
        if data.startswith(magic):
            raise InputError(f"this is {what}, which is not read: give CSV, .xlsx or GeoJSON")
    return "xlsx" if data.startswith(source.ZIP) else "npy" if data.startswith(npy.MAGIC) else None


def _text_format(text: str, suffix: str) -> str:
    """The content decides. The name helps with edge lists, and to report a damaged file aptly."""
    if _MARKUP.match(text):
        raise InputError("this is XML or a web page, which is not read: give CSV, .xlsx or GeoJSON")
    for kind, fits in ("json", is_json), ("tsplib", is_tsplib), ("dimacs", is_dimacs):
        if fits(text):
            return kind
    kind = _FORMAT_OF.get(suffix.lstrip("."), "csv")
    if kind == "tsplib" and not re.search("(?i)DIMENSION|NAME *:", text[:4096]):
        return "csv"  # bare coordinates also go by the name .tsp
    return "csv" if kind in ("xlsx", "npy") else kind


def _read_text(text: str, kind: str, options: Options) -> Instance:
    if kind == "tsplib":
        return read_tsplib(text, options)
    if kind == "dimacs":
        return read_dimacs(text, options)
    if kind == "edges":
        return read_edge_list(text, options)
    if kind == "json":
        document = parse_json(text)
        if is_geojson(document):
            return read_table(geojson_table(document), options)
        return _read_grid(partial(records_table, document), options)
    if options.input_format is None and (graph := unmarked_edge_list(text, options)):
        return graph
    return _read_grid(partial(delimited_table, text), options)


def _read_grid(table_of: Callable[[list[str]], Table], options: Options) -> Instance:
    """Flagged names help to find the header only if the usual one lacks them.

    So naming the columns that were found, as ``Instance.reading`` does, changes nothing.
    """
    table = table_of([])
    labels = {label.casefold() for label in table.labels}
    if not all(name.casefold() in labels or name.isdecimal() for name in options.coordinate_names):
        table = table_of(options.coordinate_names)
    return read_table(table, options)
