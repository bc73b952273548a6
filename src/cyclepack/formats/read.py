"""Read a file of points or a plain graph: tell its format, and hand it to that reader.

A reader is imported only when it is needed, which keeps the command's start short.
"""

from __future__ import annotations

import os
from dataclasses import replace
from functools import partial

from cyclepack.formats.readers import detection, source
from cyclepack.formats.readers.options import Options
from cyclepack.formats.readers.rule import Amount, Rule
from cyclepack.formats.readers.tables.sites import read_grid, read_table
from cyclepack.formats.readers.text import decode
from cyclepack.model.collector import collector_paused
from cyclepack.model.errors import InputError
from cyclepack.model.instance import Instance
from cyclepack.model.quoting import quoted, shown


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


def _read(path: str, options: Options) -> Instance:
    data, suffix = source.load(path)
    kind = options.input_format or detection.binary_format(data)
    if kind == "xlsx":
        from cyclepack.formats.readers.tables.xlsx import xlsx_sheet

        sheet, table_of = xlsx_sheet(data, options.sheet, options.coordinate_names)
        instance = read_grid(table_of, options)
        return replace(instance, reading={**instance.reading, "sheet": sheet})
    if options.sheet is not None:
        raise InputError("this is no workbook: leave out --sheet")
    if kind == "npy":
        from cyclepack.formats.readers.tables.npy import npy_table

        return read_table(npy_table(data), options)
    notices: list[str] = []
    text = decode(data, options.encoding, notices)
    del data  # only one copy of a large file stays in memory
    if not text or text.isspace():
        raise InputError("the file is empty")
    instance = _read_text(text, kind or detection.text_format(text, suffix), options)
    return replace(instance, notices=(*notices, *instance.notices))


def _read_text(text: str, kind: str, options: Options) -> Instance:
    if kind == "tsplib":
        from cyclepack.formats.readers.tables.tsplib import read_tsplib

        return read_tsplib(text, options)
    if kind == "dimacs":
        from cyclepack.formats.readers.graphs.dimacs import read_dimacs

        return read_dimacs(text, options)
    if kind == "json":
        return _read_json(text, options)
    if kind == "edges" or detection.may_be_edge_list(text, options):
        from cyclepack.formats.readers.graphs.edge_list import read_edge_list, unmarked_edge_list

        if graph := (read_edge_list if kind == "edges" else unmarked_edge_list)(text, options):
            return graph
    from cyclepack.formats.readers.tables.delimited import delimited_table

    return read_grid(partial(delimited_table, text), options)


def _read_json(text: str, options: Options) -> Instance:
    from cyclepack.formats.readers.geographic.geojson import geojson_table, is_geojson
    from cyclepack.formats.readers.tables.json_records import records_table
    from cyclepack.formats.readers.tables.json_text import parse_json

    def instance_of(document: object) -> Instance:
        if is_geojson(document):
            return read_table(geojson_table(document), options)
        return read_grid(partial(records_table, document), options)

    with collector_paused():
        return instance_of(parse_json(text))
