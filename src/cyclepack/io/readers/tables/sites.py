"""From a table and its chosen columns to an instance: every cell checked, every bad row named."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from cyclepack.io import crs
from cyclepack.io.readers import allowance, caps
from cyclepack.io.readers.options import ReadOptions
from cyclepack.io.readers.rule import METRES
from cyclepack.io.readers.tables import names, point_cells
from cyclepack.io.readers.tables.collected import Collected
from cyclepack.io.readers.tables.columns import Columns, choose_columns
from cyclepack.io.readers.tables.degrees import look_like_degrees
from cyclepack.io.readers.tables.numbers import BadCell, Notation, degrees, looks_numeric
from cyclepack.io.readers.tables.placing import needs_converting, planar_notice
from cyclepack.io.readers.tables.quantity import Floats, Quantity, cause
from cyclepack.io.readers.tables.table import Cells, Table
from cyclepack.io.readers.tables.unnamed_columns import as_degrees, pair_order
from cyclepack.model.errors import InputError
from cyclepack.model.instance import Instance
from cyclepack.model.quoting import counted, quoted, shown

POINTS_OR_EDGES = (
    "points need a radius: give --radius, or --input-format edges if this is an edge list"
)


def read_grid(table_of: Callable[[list[str]], Table], options: ReadOptions) -> Instance:
    """Flagged names help to find the header only if the usual one lacks them.

    So naming the columns that were found, as ``Instance.reading`` does, changes nothing.
    """
    table = table_of([])
    labels = {label.casefold() for label in table.labels}
    if not all(name.casefold() in labels or name.isdecimal() for name in options.coordinate_names):
        table = table_of(options.coordinate_names)
    return read_table(table, options)


def read_table(table: Table, options: ReadOptions) -> Instance:
    if not table.sample:
        raise InputError(
            f"there are no rows of points, only {quoted(' '.join(table.header or []))}"
        )
    if not options.rule.given and not options.input_format and _may_be_edges(table):
        raise InputError(POINTS_OR_EDGES)
    columns = choose_columns(table, options)
    return read_sites(table, columns, options, columns.keywords(table))


def _may_be_edges(table: Table) -> bool:
    """Whether it begins with two columns of whole numbers or names, as weighted edges do."""
    if table.unit != "line" or table.width < 2 or names.names_a_pair(table.header or []):
        return False
    first, second = set(table.cells(0)), set(table.cells(1))
    are_names = all(cell.isdecimal() or not looks_numeric(cell) for cell in first | second)
    return are_names and not first.isdisjoint(second)


def read_sites(
    table: Table, columns: Columns, options: ReadOptions, used: dict[str, str]
) -> Instance:
    """``used`` names the columns, for ``Instance.reading``."""
    rule = options.rule
    rule.check(columns.metric)
    system = table.system if columns.x == table.geometry else None
    converts = system is not None and columns.metric == "sphere" and needs_converting(table)
    if table.projected and columns.metric == "sphere" and not converts:
        system = None
    if system is not None and converts:
        crs.to_degrees(system, np.empty((0, 2)))  # fail before the reading, not after
    quantities = _quantities(table, columns, options, converts)
    rest = [at for at in range(table.width) if used and allowance.keeps_others()]
    sites = Collected(table, columns, quantities, rest, options.skip_bad_rows)
    split = _point_splitter(table, columns) if columns.x == columns.y else None
    for batch in table.batches(sites.wanted):
        causes: dict[int, str] = {}
        if split is not None:
            word = shown(table.labels[columns.x])
            batch.columns[:2] = _split_points(batch.columns[0], split, word, causes)
        sites.add(batch, causes)
    points, sizes, written = sites.finish()

    notices, original = table.notices + sites.notices, None
    if system is not None and converts:
        original, points = points, _converted(system, points)
        notices.append(f"the points were converted from {crs.title(system)} to degrees")
    elif system is not None and columns.metric == "plane" and table.projected:
        notices.append(planar_notice(system, points))
    if columns.metric == "plane" and used and look_like_degrees(points, rule.radius):
        notices.append(_degrees_notice(table, columns))
    if columns.metric == "sphere" and (zeros := int((points == 0).all(axis=1).sum())) > 2:
        notices.append(f"{counted(zeros, 'site')} lie at 0°, 0°, which often stands for unknown")
    return Instance(
        vertex_count=len(points),
        metric=columns.metric,
        points=points,
        sizes=sizes,
        written=written,
        radius=rule.radius,
        tolerance=rule.tolerance,
        shape=rule.shape,
        ids=None if columns.id is None else sites.ids,
        weights=sites.weights,
        others=sites.others,
        system=system,
        original=original,
        reading=used,
        notices=tuple(notices),
    )


def _converted(system: str, points: Floats) -> Floats:
    allowance.need(3 * points.nbytes)
    converted = crs.to_degrees(system, points)
    for at in np.flatnonzero(~np.isfinite(converted).all(axis=1)):
        x, y = points[at]
        raise InputError(
            f"the point {x:.12g}, {y:.12g} lies outside the system {crs.title(system)}"
        )
    return converted


def _degrees_notice(table: Table, columns: Columns) -> str:
    if columns.x == columns.y:
        advice = f"for degrees, give --lat-column {table.show([columns.x])} and a radius like 150m"
    else:
        is_xy = names.axis(table.labels[columns.x])[0] in ("x", "lon")
        advice = as_degrees(table, columns.x, columns.y, is_xy=is_xy)
    return f"the coordinates look like degrees, but were taken as planar; {advice}"


def _quantities(
    table: Table, columns: Columns, options: ReadOptions, converts: bool
) -> list[Quantity]:
    found = _measures(table, columns, options, converts)
    if columns.weight is not None:
        # Its own cells decide whether 1,250 is a thousand, whatever the coordinates show.
        notation = _notation(table, [columns.weight], options)
        found.append(
            Quantity(
                "weight", notation, notation.number, caps.WEIGHT, is_weight=True, is_exact=False
            )
        )
    return found


def _notation(table: Table, numeric: list[int], options: ReadOptions) -> Notation:
    if options.decimal:
        return Notation(options.decimal, grouped=True)
    return Notation.of([cell for at in numeric for cell in table.cells(at)], table.usual_mark)


def _measures(
    table: Table, columns: Columns, options: ReadOptions, converts: bool
) -> list[Quantity]:
    numeric = [at for at in (columns.x, columns.y, columns.size) if at is not None]
    notation = _notation(table, numeric, options)
    own = notation if columns.x != columns.y else Notation()
    if columns.metric == "sphere" and not converts:
        found = [
            Quantity("longitude", own, partial(degrees, hemispheres="ew"), 360, is_exact=False),
            Quantity("latitude", own, partial(degrees, hemispheres="ns"), 90, is_exact=False),
        ]
    else:
        found = [Quantity(axis, own, own.number, is_exact=not converts) for axis in "xy"]
    if columns.size is None:
        return found
    if columns.metric != "sphere":
        return [*found, Quantity("size", notation, notation.number, is_size=True)]
    label = table.labels[columns.size]
    unit = next((word for word in names.tokens(label)[-1:] if word in METRES), "m")
    table.notices.append(f"sizes in {quoted(label)} that have no unit were read as {unit}")
    parse = partial(notation.metres, unit=unit)
    at_once = notation if unit == "m" else None
    return [*found, Quantity("size", at_once, parse, is_size=True, is_exact=False)]


def _point_splitter(table: Table, columns: Columns) -> Callable[[str], tuple[str, str]]:
    sample, label = table.cells(columns.x), table.labels[columns.x]
    split = point_cells.splitter(sample)
    if any(map(point_cells.has_height, sample)):
        table.notices.append(f"the height in {quoted(label)} is left out")
    if split is point_cells.split_wkt or columns.metric != "sphere":
        return split
    if pair_order(table, columns.x, names.longitude_first(label)):
        return split
    return lambda cell: split(cell)[::-1]


def _split_points(
    cells: Cells, split: Callable[[str], tuple[str, str]], word: str, causes: dict[int, str]
) -> list[Cells]:
    if isinstance(cells, np.ndarray) and cells.ndim == 2:
        return [*cells.T]
    points = []
    for at, cell in enumerate(map(str, cells)):
        try:
            points.append(split(cell))
        except BadCell as error:
            points.append(("0", "0"))
            causes[at] = cause(word, cell, error)
    return [[point[axis] for point in points] for axis in (0, 1)]
