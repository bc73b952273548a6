"""Whether numbers that nothing marks as angles look like longitudes and latitudes."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from cyclepack.io.readers.tables import point_cells
from cyclepack.io.readers.tables.numbers import BadCell, degrees
from cyclepack.io.readers.tables.table import Table

Points = NDArray[np.float64]

_MOST_LOOKED_AT = 1000


def sample_points(table: Table, x: int, y: int) -> Points:
    """The sample's numbers in two columns, or in one of whole points. NaN marks a bad row."""
    points = np.full((len(table.sample), 2), np.nan)
    split = point_cells.splitter(table.cells(x)) if x == y else None
    for at, row in enumerate(table.sample):
        with suppress(BadCell):
            first, second = split(row[x]) if split else (row[x], row[y])
            points[at] = float(degrees(first, "ew")), float(degrees(second, "ns"))
    return points


def largest(points: Points) -> NDArray[np.float64]:
    """The magnitude that each of the two coordinates reaches."""
    return np.asarray(np.nanmax(np.abs(points), axis=0, initial=0))


def in_range(points: Points) -> bool:
    """Whether they may be angles, in either order."""
    low, high = sorted(largest(points))
    return bool(low <= 90 and high <= 360)


def are_fine(points: Points) -> bool:
    """Whether they are in range, and most have the three decimals or more that a place needs."""
    hundredths = 100 * points[np.isfinite(points)]
    fine = np.abs(hundredths - np.rint(hundredths)) > 1e-6
    return in_range(points) and bool(fine.any()) and 3 * int(fine.sum()) >= len(fine)


def look_like_degrees(points: Points, radius: Fraction | None = None) -> bool:
    """Planar data starts near the origin and has a radius to match. Places on Earth do not."""
    points = points[:: len(points) // _MOST_LOOKED_AT + 1]
    points = points[np.isfinite(points).all(axis=1)]
    if len(points) < 2 or not are_fine(points):
        return False
    spans, reach = np.ptp(points, axis=0), largest(points).max()
    is_region = spans.max() < reach / 3
    is_world = 180 < spans.max() <= 360 and points[:, spans.argmin()].min() < 0
    is_in_metres = radius is not None and reach > 20 and radius > spans.max()
    return bool(spans.any() and (is_region or is_world or is_in_metres))
