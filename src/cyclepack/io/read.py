"""Read a file of sites or a plain graph, with the links and the gateways that go with it."""

from __future__ import annotations

import os
from dataclasses import replace
from typing import Any

from cyclepack.io.readers import detection
from cyclepack.io.readers.opening import opened
from cyclepack.io.readers.options import ReadOptions
from cyclepack.io.readers.rule import Amount, Rule
from cyclepack.io.readers.site_pairs import with_links
from cyclepack.io.readers.tables.contents import read_grid
from cyclepack.io.readers.tables.figures import check_gateways, gateway_names, with_gateways
from cyclepack.model.errors import InputError, placed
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
    weight_column: str | None = None,
    links: Any = None,
    from_column: str | None = None,
    to_column: str | None = None,
    cost_column: str | None = None,
    gateways: Any = None,
    gateway_column: str | None = None,
    demand_column: str | None = None,
    require_column: str | None = None,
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
    links
        The pairs that can be joined, by id or else by position: a file, a DataFrame, or a list of
        pairs with perhaps a cost each. A radius is then optional, and drops the longer ones.
    from_column, to_column, cost_column
        The ends and the cost of a link, in ``links`` or in an edge list.
    gateways, gateway_column
        The sites that may lie on many rings: their ids, or a column that marks them by 1 or yes.
    demand_column, require_column
        What each site adds to a ring's load, and the marks of the sites that are served first.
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
    columns = {
        "x_column": x_column,
        "y_column": y_column,
        "lon_column": lon_column,
        "lat_column": lat_column,
        "size_column": size_column,
        "weight_column": weight_column,
        "id_column": id_column,
        "from_column": from_column,
        "to_column": to_column,
        "cost_column": cost_column,
        "gateway_column": gateway_column,
        "demand_column": demand_column,
        "require_column": require_column,
        "sheet": sheet,
    }
    # A column or a sheet may be given by its number.
    texts: dict[str, Any] = {key: str(name) for key, name in columns.items() if name is not None}
    gateways = (
        gateways if gateways is None or isinstance(gateways, str) else gateway_names(gateways)
    )
    options = ReadOptions(
        rule=Rule.parse(radius, size_column is not None, shape, tolerance, links is not None),
        gateways=tuple(map(str, gateway_names(gateways))),
        skip_bad_rows=bool(skip_bad_rows),
        input_format=detection.named_format(input_format),
        encoding=encoding,
        decimal=decimal,
        **texts,
    )
    if not isinstance(path, str | os.PathLike) or "\0" in (path := os.fspath(path)):
        raise InputError(f"expected the path of a file, not {quoted(path)}")
    if path == "-" and isinstance(links, str) and links == "-":
        raise InputError("only one of the input and --links can be standard input")
    place = "standard input" if path == "-" else shown(path, 300) or "''"
    try:
        with placed(place), opened(path, options) as content:
            instance = content if isinstance(content, Instance) else read_grid(*content, options)
            del content
    except MemoryError:
        raise InputError(f"{place}: too large for the free memory") from None
    name = place if path == "-" else os.fsencode(os.path.basename(path)).decode(errors="replace")
    instance = replace(instance, name=name, reading={**options.keywords(), **instance.reading})
    return completed(instance, links, gateways, options)


def completed(instance: Instance, links: Any, gateways: Any, options: ReadOptions) -> Instance:
    if gateways is not None:
        instance = with_gateways(instance, gateways)
    check_gateways(instance, options.gateway_column)
    return instance if links is None else with_links(instance, links, options)
