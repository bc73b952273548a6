"""Read a file of points or a plain graph: tell its format, and hand it to that reader.

A reader is imported only when it is needed, which keeps the command's start short.
"""

from __future__ import annotations

import io
import math
import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import Any, BinaryIO

from cyclepack.io.readers import allowance, caps, detection, source
from cyclepack.io.readers.options import ReadOptions
from cyclepack.io.readers.rule import Amount, Rule
from cyclepack.io.readers.tables.sites import read_grid, read_table
from cyclepack.io.readers.text import decode
from cyclepack.model.collector import collector_paused
from cyclepack.model.errors import InputError
from cyclepack.model.instance import Instance
from cyclepack.model.quoting import quoted, shown

_MOST_GROWTH_OF_JSON = 50
_WITH_PARTS = ("xlsx", "shapefile", "gpkg")
_BINARY = (*_WITH_PARTS, "npy")
# Where each other format's ``read_<format>(text, options)`` is.
_MODULES = {
    "tsplib": "tables.tsplib",
    "kml": "geographic.placemarks",
    "gpx": "geographic.placemarks",
    "osm": "geographic.osm",
    "gtfs": "geographic.gtfs",
    "dimacs": "graphs.dimacs",
    "edges": "graphs.edge_list",
    "metis": "graphs.metis",
    "mtx": "graphs.matrix",
    "graphml": "graphs.named_nodes",
    "gml": "graphs.through_networkx",
    "graph6": "graphs.through_networkx",
}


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
    weight_column: str | None = None,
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
        A table (CSV, TSV, whitespace, a workbook), JSON, a file from a GIS, TSPLIB, ``.npy``, or
        a graph in one of the usual formats; each may be compressed. ``"-"`` is standard input.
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
    weight_column
        What each site counts with ``problem="cover"``: a whole number, 0 or more.
    skip_bad_rows
        Leave out bad rows and count them in a notice, where the first would be an error.
    input_format
        Such as ``csv``, ``edges`` or ``metis``, where the content and the file's name do not tell.
    encoding, sheet, decimal
        The code page, the sheet or layer, and the decimal mark (``"."`` or ``","``).

    Returns
    -------
    Instance
        Its ``notices`` tell what was assumed or left out, and ``reading`` names the columns used.

    Raises
    ------
    InputError
        With one line that names the place and the cause.
    """
    options = ReadOptions(
        rule=Rule.parse(radius, size_column is not None, shape, tolerance),
        x_column=_text(x_column),
        y_column=_text(y_column),
        lon_column=_text(lon_column),
        lat_column=_text(lat_column),
        size_column=_text(size_column),
        weight_column=_text(weight_column),
        id_column=_text(id_column),
        skip_bad_rows=bool(skip_bad_rows),
        input_format=detection.named_format(input_format),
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


def _read(path: str, options: ReadOptions) -> Instance:
    if path != "-" and os.path.isfile(path):
        with source.opened(path) as file:
            if instance := _streamed(file, options):
                return instance
    data, suffix = source.load(path)
    kind = options.input_format
    if kind is None or kind in _BINARY:
        found = detection.binary_format(data, suffix)
        if kind is not None and found != kind:
            raise InputError(f"its content is not that of --input-format {kind}")
        kind = found
    if options.sheet is not None and kind not in _WITH_PARTS:
        raise InputError("this is no workbook, and has no layers: leave out --sheet")
    if kind in _BINARY:
        return _read_binary(data, kind, options)
    is_fresh = path == "-" or not os.path.isfile(path) or len(data) != os.path.getsize(path)
    if is_fresh and (instance := _streamed(io.BytesIO(data), options)):
        return instance
    notices: list[str] = []
    text = decode(data, options.encoding or detection.declared_encoding(data), notices)
    del data  # only one copy of a large file stays in memory
    if not text or text.isspace():
        raise InputError("the file is empty")
    instance = _read_text(text, kind or detection.text_format(text, suffix), suffix, options)
    return replace(instance, notices=(*notices, *instance.notices))


def _streamed(file: BinaryIO, options: ReadOptions) -> Instance | None:
    """The instance, if this is large and strict JSON."""
    size = file.seek(0, os.SEEK_END)
    file.seek(0)
    is_small = size < min(caps.STREAMED, (allowance.left() or math.inf) / _MOST_GROWTH_OF_JSON)
    if is_small or options.input_format not in (None, "json") or options.sheet:
        return None
    is_utf8 = (options.encoding or "utf8").lower().replace("-", "") in ("utf8", "utf8sig")
    if not is_utf8 or not detection.JSON_START.match(file.read(4096).decode("utf-8-sig", "ignore")):
        return None
    from cyclepack.io.readers.tables.json_stream import NotStrict, streamed_document

    with suppress(NotStrict), collector_paused():
        return _read_json(streamed_document(file, size), options)
    return None


def _read_binary(data: bytes, kind: str, options: ReadOptions) -> Instance:
    part: str | None
    if kind == "npy":
        from cyclepack.io.readers.tables.npy import npy_table

        return read_table(npy_table(data), options)
    if kind == "xlsx":
        from cyclepack.io.readers.tables.workbook import workbook_sheet

        part, table_of = workbook_sheet(data, options.sheet, options.coordinate_names)
        instance = read_grid(table_of, options)
    else:
        from cyclepack.io.readers.geographic.gdal import layer_table

        part, table = layer_table(data, kind, options)
        instance = read_table(table, options)
    return replace(instance, reading={**instance.reading, "sheet": part}) if part else instance


def _read_text(text: str, kind: str, suffix: str, options: ReadOptions) -> Instance:
    if kind == "json":
        from cyclepack.io.readers.tables.json_text import parse_json

        with collector_paused():
            return _read_json(parse_json(text), options)
    if kind != "csv":
        return _reader(kind)(text, options)
    if detection.may_be_metis(text, options):
        from cyclepack.io.readers.graphs.metis import unmarked_metis

        if graph := unmarked_metis(text, suffix, options):
            return graph
    if detection.may_be_edge_list(text, options):
        from cyclepack.io.readers.graphs.edge_list import unmarked_edge_list

        if graph := unmarked_edge_list(text, options):
            return graph
    from cyclepack.io.readers.tables import delimited, solomon

    return read_grid(partial(delimited.delimited_table, solomon.as_table(text)), options)


def _reader(kind: str) -> Callable[[str, ReadOptions], Instance]:
    module = import_module(f"cyclepack.io.readers.{_MODULES[kind]}")
    reader: Callable[[str, ReadOptions], Instance] = getattr(module, f"read_{kind}")
    return reader


def _read_json(document: Any, options: ReadOptions) -> Instance:
    from cyclepack.io.readers.geographic import geojson, osm
    from cyclepack.io.readers.graphs import named_nodes
    from cyclepack.io.readers.tables.json_records import records_table

    if geojson.is_geojson(document):
        return read_table(geojson.geojson_table(document), options)
    if osm.is_overpass(document):
        return read_table(osm.overpass_table(document, options), options)
    if not options.rule.given and named_nodes.is_node_link(document):
        return named_nodes.read_node_link(document, options)
    return read_grid(partial(records_table, document), options)
