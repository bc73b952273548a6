"""Open an input: tell its format, and hand it to that reader.

A reader is imported only when it is needed, which keeps the command's start short.
"""

from __future__ import annotations

import io
import math
import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import Any, BinaryIO, NamedTuple

from cyclepack.io.readers import allowance, caps, detection, source
from cyclepack.io.readers.graphs.vertex_names import cleaned
from cyclepack.io.readers.options import ReadOptions
from cyclepack.io.readers.rule import NO_RULE
from cyclepack.io.readers.tables import solomon
from cyclepack.io.readers.tables.delimited import delimited_table
from cyclepack.io.readers.tables.layout import Grid, Seeking, seeking_sites
from cyclepack.io.readers.tables.table import Empty, Row, Table, as_text
from cyclepack.io.readers.text import decode
from cyclepack.model.collector import collector_paused
from cyclepack.model.errors import InputError
from cyclepack.model.instance import Instance

_MOST_GROWTH_OF_JSON = 50
_PREAMBLE = 1 << 12
_WITH_PARTS = ("xlsx", "shapefile", "gpkg")
_BINARY = (*_WITH_PARTS, "npy")
# What reads each other format, given its text and the options.
_READERS = {
    "tsplib": "tables.tsplib:read_tsplib",
    "kml": "geographic.placemarks:kml_table",
    "gpx": "geographic.placemarks:gpx_table",
    "osm": "geographic.osm:osm_table",
    "dimacs": "graphs.dimacs:read_dimacs",
    "metis": "graphs.metis:read_metis",
    "mtx": "graphs.matrix:read_mtx",
    "graphml": "graphs.named_nodes:read_graphml",
    "gml": "graphs.through_networkx:read_gml",
    "graph6": "graphs.through_networkx:read_graph6",
}


class Tabular(NamedTuple):
    grid: Grid
    holds_pairs: bool | None = None
    """Whether the format is one of pairs or of sites; None if it may be either."""


@contextmanager
def opened(path: str, options: ReadOptions) -> Iterator[Tabular | Instance]:
    """A table, which must be read within the block; or what a format of its own has given."""
    with ExitStack() as stack:
        stack.enter_context(collector_paused())
        is_file = path != "-" and os.path.isfile(path)
        found = _streamed(stack.enter_context(source.opened(path)), options) if is_file else None
        size = os.path.getsize(path) if is_file else None
        yield found or _loaded(partial(source.load, path), options, size)


def named_rows(data: bytes, names: list[str], part: str) -> tuple[Row, Iterator[tuple[str, Row]]]:
    """The header of any table that has these columns, and its rows, each with its place.

    Of several sheets, the one called ``part`` goes first.
    """
    options = ReadOptions(rule=NO_RULE)
    content: Tabular | Instance | None = None
    if detection.binary_format(data, "") == "xlsx":
        with suppress(InputError):
            content = _binary(data, "xlsx", replace(options, sheet=part))
    content = content or _loaded(lambda: (data, ""), options, None)
    if isinstance(content, Instance):
        raise InputError("this is no table")
    table = content.grid(seeking_sites(names))

    def rows() -> Iterator[tuple[str, Row]]:
        for batch in table.batches([*range(table.width)]):
            for number, cause in batch.faults:
                raise InputError(f"{table.unit} {number}: {cause}")
            for number, *cells in zip(batch.numbers, *map(as_text, batch.columns), strict=True):
                yield f"{table.unit} {number}", cells

    return table.header or next(iter(table.sample), []), rows()


def _loaded(
    load: Callable[[], tuple[bytes, str]], options: ReadOptions, tried: int | None
) -> Tabular | Instance:
    """``tried`` is the size of a file that proved unfit for streaming."""
    data, suffix = load()
    kind = options.input_format
    if kind in (None, "edges", *_BINARY):
        found = detection.binary_format(data, suffix)
        if kind in _BINARY and found != kind:
            raise InputError(f"its content is not that of --input-format {kind}")
        kind = found or kind
    if options.sheet is not None and kind not in _WITH_PARTS:
        raise InputError("this is no workbook, and has no layers: leave out --sheet")
    if kind in _BINARY:
        return _binary(data, kind, options)
    if len(data) != tried and (streamed := _streamed(io.BytesIO(data), options)):
        return streamed
    notices: list[str] = []
    text = decode(data, options.encoding or detection.declared_encoding(data), notices)
    del data  # only one copy of a large file stays in memory
    if not text or text.isspace():
        raise Empty("the file is empty")
    if kind in (None, "edges"):
        # A list of pairs may come in JSON, and a format that is not read is still to be named.
        found = detection.text_format(text, suffix if suffix == ".adjlist" or not kind else "")
        kind = found if kind is None or found in ("json", "dimacs", "mtx") else kind
    content = _text(text, str(kind), suffix, options)
    if isinstance(content, Instance):
        return replace(content, notices=(*notices, *content.notices))
    grid = content.grid
    return content._replace(grid=lambda seeking: grid(seeking).noting(*notices))


def _streamed(file: BinaryIO, options: ReadOptions) -> Tabular | Instance | None:
    """The content, if this is large JSON in UTF-8."""
    size = file.seek(0, os.SEEK_END)
    file.seek(0)
    is_small = size < min(caps.STREAMED, (allowance.left() or math.inf) / _MOST_GROWTH_OF_JSON)
    if is_small or options.input_format not in (None, "json", "edges") or options.sheet:
        return None
    is_utf8 = (options.encoding or "utf8").lower().replace("-", "") in ("utf8", "utf8sig")
    if not is_utf8 or not detection.JSON_START.match(file.read(4096).decode("utf-8-sig", "ignore")):
        return None
    from cyclepack.io.readers.tables.json_stream import streamed_document

    document = streamed_document(file, size)
    return None if document is None else _json(document, options)


def _binary(data: bytes, kind: str, options: ReadOptions) -> Tabular:
    if kind == "npy":
        from cyclepack.io.readers.tables.npy import npy_table

        return Tabular(lambda _: npy_table(data))
    if kind == "xlsx":
        from cyclepack.io.readers.tables.workbook import workbook_grid

        return Tabular(workbook_grid(data, options.sheet))
    from cyclepack.io.readers.geographic.gdal import layer_table

    return Tabular(partial(layer_table, data, kind, options), False)


def _text(text: str, kind: str, suffix: str, options: ReadOptions) -> Tabular | Instance:
    if kind == "json":
        from cyclepack.io.readers.tables.json_text import parse_json

        return _json(parse_json(text), options)
    if kind in _READERS:
        module, name = _READERS[kind].split(":")
        read: Callable[..., Any] = getattr(import_module(f"{__package__}.{module}"), name)
        if name.endswith("_table"):
            return Tabular(lambda _: read(text, options), False)
        instance: Instance = read(text, options)
        return instance
    if kind == "csv" and detection.may_be_metis(text, options):
        from cyclepack.io.readers.graphs.metis import unmarked_metis

        if graph := unmarked_metis(text, suffix, options):
            return graph
    return Tabular(partial(_delimited, text), kind == "edges" or None)


def _delimited(text: str, seeking: Seeking) -> Table:
    plain, notices = (cleaned(text), []) if seeking.is_pairs else solomon.as_table(text)
    return replace(delimited_table(plain, seeking), preamble=text[:_PREAMBLE]).noting(*notices)


def _json(document: Any, options: ReadOptions) -> Tabular | Instance:
    from cyclepack.io.readers.geographic import geojson, osm
    from cyclepack.io.readers.graphs import named_nodes
    from cyclepack.io.readers.tables.json_records import records_table, with_paging

    grid: Grid = partial(records_table, document)
    holds_pairs: bool | None = False
    # With the nested columns named, features are read as any other records are.
    is_nested = any("." in name for name in options.named("x", "y", "lon", "lat", "id"))
    if geojson.is_geojson(document):
        grid = partial(geojson.geojson_table, document)
    elif geojson.is_esri(document) and not is_nested:
        return Tabular(lambda _: with_paging(geojson.esri_table(document), document), False)
    elif osm.is_overpass(document):
        return Tabular(lambda _: osm.overpass_table(document, options), False)
    elif not (options.rule.given or options.rule.linked) and named_nodes.is_node_link(document):
        return named_nodes.read_node_link(document, options)
    else:
        holds_pairs = None
    return Tabular(lambda seeking: with_paging(grid(seeking), document), holds_pairs)
