"""Coordinates told by their cells alone, where no name helps. Unclear cases are refused."""

from __future__ import annotations

import re

from cyclepack.io.readers.rule import Rule
from cyclepack.io.readers.tables.degrees import (
    are_fine,
    largest,
    look_like_degrees,
    sample_points,
)
from cyclepack.io.readers.tables.numbers import looks_numeric
from cyclepack.io.readers.tables.table import Table
from cyclepack.model.errors import InputError
from cyclepack.model.instance import Metric
from cyclepack.model.quoting import listed, quoted

_WHOLE = re.compile(r"\d{1,18}(?:\.0*)?")
_MOST_COLUMNS = 50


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
    angles = _angle_pairs(table, numeric)
    if rule.has_unit and len(angles) == 1 and (table.header is None or pair is not None):
        pair = angles[0]
    if pair is None:
        candidates = listed((quoted(table.labels[at]) for at in numeric), 12)
        advice = f"choose with {flags}"
        if len(angles) == 1 and look_like_degrees(sample_points(table, *angles[0]), rule.radius):
            advice = as_degrees(table, *angles[0]) + ("" if rule.has_unit else f"; else {advice}")
        raise InputError(f"{lack}, and columns {candidates} hold numbers: {advice}")
    x, y = (quoted(table.labels[at]) for at in pair)
    if not rule.has_unit:
        if table.header is not None or table.width > 2:
            rest = [at for at in numeric if at > pair[1]]
            left = f", and column {rest[0] + 1} is left out" if rest else ""
            table.notices.append(f"{lack}: columns {x} and {y} were taken as x and y{left}")
        return "plane", pair[0], pair[1]
    points = sample_points(table, *pair)
    beyond = [at for at, size in zip(pair, largest(points), strict=True) if 90 < size <= 360]
    if len(beyond) != 1:
        advice = f"choose with {flags}, or give a bare radius if they are planar"
        raise InputError(
            f"{lack}, so it is unclear which of columns {x} and {y} is the latitude: "
            + (as_degrees(table, *pair) if are_fine(points) else advice)
        )
    table.notices.append(
        f"{lack}: column {quoted(table.labels[beyond[0]])} passes 90, so it was taken as the "
        f"longitude, and column {quoted(table.labels[sum(pair) - beyond[0]])} as the latitude"
    )
    return "sphere", beyond[0], sum(pair) - beyond[0]


def as_degrees(table: Table, first: int, second: int, *, is_xy: bool = False) -> str:
    """The flags that read two columns as angles. Unnamed ones mostly have the latitude first."""
    sizes = largest(sample_points(table, first, second))
    is_lon_first = sizes[0] > 90 or (is_xy and sizes[1] <= 90)
    lat, lon = (
        label if (label := table.labels[at]).isdecimal() else quoted(label)
        for at in ((second, first) if is_lon_first else (first, second))
    )
    doubt = "" if is_xy or sizes.max() > 90 else " (or the reverse, if the longitude comes first)"
    flags = [f"--lat-column {lat}", f"--lon-column {lon}"][:: -1 if is_lon_first else 1]
    return f"for degrees, give {' '.join(flags)}{doubt} and a radius like 150m"


def _angle_pairs(table: Table, numeric: list[int]) -> list[list[int]]:
    """Neighbouring columns that both have the range and the decimals of a place."""
    pairs = [[at, at + 1] for at in numeric[:_MOST_COLUMNS] if at + 1 in numeric]
    return [
        pair
        for pair in pairs
        if are_fine(points := sample_points(table, *pair))
        and all(are_fine(points[:, [axis, axis]] % 1) for axis in (0, 1))
    ]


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
    if whole == [True, False, False] and numeric[0] > 0:
        # "Gate 7 1.5 2.5": the number belongs to the name, unless it is a whole x.
        return numeric[1:] if _counts_rows(table.cells(numeric[0])) else None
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


def pair_order(table: Table, column: int, stated: bool | None) -> bool:
    """Whether the longitude comes first in a column of pairs. Maps copy the latitude first."""
    if stated is None:
        stated = bool(largest(sample_points(table, column, column))[0] > 90)
    order = "longitude, latitude" if stated else "latitude, longitude"
    table.notices.append(f"column {quoted(table.labels[column])} was read as {order}")
    return stated
