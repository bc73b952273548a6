"""Coordinates told by their cells alone, where no name helps. Unclear cases are refused."""

from __future__ import annotations

import re

from cyclepack.io.readers.rule import Rule
from cyclepack.io.readers.tables import names
from cyclepack.io.readers.tables.degrees import (
    are_fine,
    largest,
    look_like_degrees,
    sample_points,
)
from cyclepack.io.readers.tables.ends import refuse_matrix
from cyclepack.io.readers.tables.numbers import WHOLE, counts_rows, is_fraction, looks_numeric
from cyclepack.io.readers.tables.placing import Place
from cyclepack.io.readers.tables.table import Table
from cyclepack.model.errors import InputError
from cyclepack.model.quoting import quoted

_MOST_COLUMNS = 50


def unnamed_coordinates(table: Table, rule: Rule, taken: set[int]) -> Place | None:
    free = [at for at in range(table.width) if at not in taken]
    numeric = [at for at in free if table.mostly(at, looks_numeric)]
    flags = "--lat-column and --lon-column" if rule.has_unit else "--x-column and --y-column"
    if len(numeric) < 2:
        if rule.linked and not rule.given:
            return None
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
        refuse_matrix(table)
        refuse_split_angles(table, numeric)
        advice = f"choose with {flags}"
        if len(angles) == 1 and look_like_degrees(sample_points(table, *angles[0]), rule.radius):
            advice = as_degrees(table, *angles[0]) + ("" if rule.has_unit else f"; else {advice}")
        raise InputError(f"{lack}, and columns {table.show(numeric)} hold numbers: {advice}")
    x, y = (quoted(table.labels[at]) for at in pair)
    if not rule.has_unit:
        rest = [at for at in numeric if at > pair[1]]
        left = f", and column {rest[0] + 1} is left out" if rest else ""
        told = (f"{lack}: columns {x} and {y} were taken as x and y{left}",)
        return Place("plane", pair[0], pair[1], told if table.header or table.width > 2 else ())
    points = sample_points(table, *pair)
    beyond = [at for at, size in zip(pair, largest(points), strict=True) if 90 < size <= 360]
    if len(beyond) != 1:
        advice = f"choose with {flags}, or give a bare radius if they are planar"
        raise InputError(
            f"{lack}, so it is unclear which of columns {x} and {y} is the latitude: "
            + (as_degrees(table, *pair) if are_fine(points) else advice)
        )
    lon, lat = beyond[0], sum(pair) - beyond[0]
    return Place("sphere", lon, lat).noting(
        f"{lack}: column {table.show([lon])} passes 90, so it was taken as the longitude, "
        f"and column {table.show([lat])} as the latitude"
    )


def refuse_split_angles(table: Table, angles: list[int], hemispheres: bool = False) -> None:
    """Whole degrees without the minutes beside them, or with no sign, lie somewhere else."""
    parts = []
    for at in sorted(angle + 1 for angle in angles if angle + 1 < table.width):
        is_whole = not any(map(is_fraction, table.cells(at - 1)))
        is_minutes = names.is_minutes(table.labels[at]) and table.mostly(at, _is_below_sixty)
        is_sign = set(table.cells(at)) in ({"S"}, {"W"}, {"N", "S"}, {"E", "W"})
        if (is_whole and is_minutes) or (hemispheres and is_sign):
            parts.append(at)
    if parts:
        raise InputError(
            f"the angles are split over columns, with minutes or hemispheres in {table.show(parts)}"
            ", which is not read: join each into one column, as 48 51 24 N or 48.8567"
        )


def _is_below_sixty(cell: str) -> bool:
    return re.fullmatch(r"[0-5]?\d(?:[.,]\d*)?", cell) is not None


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
    whole = [all(WHOLE.fullmatch(cell.lstrip("+-")) for cell in table.cells(at)) for at in numeric]
    is_distinct = is_distinct_text(table, numeric[0])
    if len(numeric) <= 4 and numeric[0] == 0 and counts_rows(table.cells(0)):
        return numeric[1:3]
    if len(numeric) > 3:
        return None
    if numeric[0] == 0 and is_distinct and not whole[1] and not whole[2]:
        return numeric[1:]
    if whole == [True, False, False] and numeric[0] > 0:
        # "Gate 7 1.5 2.5": the number belongs to the name, unless it is a whole x.
        return numeric[1:] if counts_rows(table.cells(numeric[0])) else None
    if not whole[0] or numeric[0] > 0 or (whole[1] and not is_distinct):
        return numeric[:2]
    return None


def is_distinct_text(table: Table, column: int, fractions: bool = False) -> bool:
    """Whether the cells could be ids: all there, all different, and no measurements."""
    cells = table.cells(column)
    if len(set(cells)) < len(table.sample):
        return False
    return fractions or all(WHOLE.fullmatch(cell) or not looks_numeric(cell) for cell in cells)
