"""Coordinates told by their cells alone, where no name helps. Unclear cases are refused."""

from __future__ import annotations

import re
from contextlib import suppress

from cyclepack.formats.readers.rule import Rule
from cyclepack.formats.readers.tables import point_cells
from cyclepack.formats.readers.tables.numbers import BadCell, looks_numeric
from cyclepack.formats.readers.tables.table import Table
from cyclepack.model.errors import InputError
from cyclepack.model.instance import Metric
from cyclepack.model.quoting import listed, quoted

_WHOLE = re.compile(r"\d{1,18}(?:\.0*)?")


def unnamed_coordinates(table: Table, rule: Rule, taken: set[int]) -> tuple[Metric, int, int]:
    free = [at for at in range(table.width) if at not in taken]
    numeric = [at for at in free if table.mostly(at, looks_numeric)]
    flags = "--lat-column and --lon-column" if rule.has_unit else "--x-column and --y-column"
    if len(numeric) < 2:
        first = quoted(" ".join(table.header or table.sample[0]))
        raise InputError(f"no two columns hold numbers, so there are no points; it begins {first}")
    if table.header is None:
        pair = _usual_pair(table, numeric)
    else:
        # Among named columns, two that hold numbers may be anything.
        rest = [at for at in free if table.header[at]]
        pair = rest if len(rest) == 2 and set(rest) <= set(numeric) else None
    lack = "there is no header" if table.header is None else "no name marks the coordinates"
    if pair is None:
        candidates = listed((quoted(table.labels[at]) for at in numeric), 12)
        raise InputError(f"{lack}, and columns {candidates} hold numbers: choose with {flags}")
    x, y = (quoted(table.labels[at]) for at in pair)
    if not rule.has_unit:
        if table.header is not None or table.width > 2:
            rest = [at for at in numeric if at > pair[1]]
            left = f", and column {rest[0] + 1} is left out" if rest else ""
            table.notices.append(f"{lack}: columns {x} and {y} were taken as x and y{left}")
        return "plane", pair[0], pair[1]
    beyond = [at for at in pair if 90 < _largest(table.cells(at)) <= 360]
    if len(beyond) != 1:
        raise InputError(
            f"{lack}, so it is unclear which of columns {x} and {y} is the latitude: "
            f"choose with {flags}, or give a bare radius if they are planar"
        )
    table.notices.append(
        f"{lack}: column {quoted(table.labels[beyond[0]])} passes 90, "
        "so it was taken as the longitude"
    )
    return "sphere", beyond[0], sum(pair) - beyond[0]


def _usual_pair(table: Table, numeric: list[int]) -> list[int] | None:
    """The coordinates in the layouts ``x y``, ``id x y``, ``x y z`` and ``id x y z``."""
    if len(numeric) == 2:
        return numeric
    whole = [all(_WHOLE.fullmatch(cell.lstrip("+-")) for cell in table.cells(at)) for at in numeric]
    is_distinct = is_distinct_text(table, numeric[0])
    if len(numeric) <= 4 and numeric[0] == 0 and _counts_rows(table.cells(0)):
        return numeric[1:3]
    if len(numeric) > 3:
        return None
    if numeric[0] == 0 and is_distinct and not whole[1] and not whole[2]:
        return numeric[1:]
    if not whole[0] or numeric[0] > 0 or (whole[1] and not is_distinct):
        return numeric[:2]
    return None


def _counts_rows(cells: list[str]) -> bool:
    if not all(map(_WHOLE.fullmatch, cells)):
        return False
    values = [int(cell.partition(".")[0]) for cell in cells]
    return values[0] in (0, 1) and values == [*range(values[0], values[0] + len(values))]


def is_distinct_text(table: Table, column: int, fractions: bool = False) -> bool:
    """Whether the cells could be ids: all there, all different, and no measurements."""
    cells = table.cells(column)
    if len(set(cells)) < len(table.sample):
        return False
    return fractions or all(_WHOLE.fullmatch(cell) or not looks_numeric(cell) for cell in cells)


def in_degrees(table: Table, column: int) -> bool:
    """Whether a column of whole points may hold angles."""
    split = point_cells.splitter(table.cells(column))
    points = []
    for cell in table.cells(column):
        with suppress(BadCell):
            points.append(split(cell))
    low, high = sorted(_largest([point[axis] for point in points]) for axis in (0, 1))
    return low <= 90 and high <= 360


def _largest(cells: list[str]) -> float:
    largest = 0.0
    for cell in cells:
        with suppress(ValueError):
            largest = max(largest, abs(float(cell.replace(",", "."))))
    return largest


def pair_order(table: Table, column: int, stated: bool | None) -> bool:
    """Whether the longitude comes first in a column of pairs. Maps copy the latitude first."""
    if stated is None:
        pairs = filter(point_cells.is_pair, table.cells(column))
        stated = _largest([point_cells.split_pair(cell)[0] for cell in pairs]) > 90
    order = "longitude, latitude" if stated else "latitude, longitude"
    table.notices.append(f"column {quoted(table.labels[column])} was read as {order}")
    return stated
