"""Where straight edges cross the walls of the grid."""

from typing import NamedTuple

import numpy as np

from cyclepack.paper.plane.arrays import Indices, Reals
from cyclepack.paper.s3_map.grid_map import GridMap


class WallCrossings(NamedTuple):
    """One entry for each crossing, by segment and then along it.

    Wall 2k is the left side of the square with key k, and wall 2k + 1 its bottom.
    """

    segments: Indices
    walls: Indices
    points: Reals
    offsets: Reals
    """From the wall's lower or left end, between 0 and 1."""
    before: Indices
    after: Indices
    """The keys of the squares that are left and entered."""


def wall_crossings(grid: GridMap, starts: Reals, ends: Reals) -> WallCrossings:
    """Trace segments in general position through the grid."""
    first, last = np.floor(starts).astype(np.int64), np.floor(ends).astype(np.int64)
    counts = np.abs(last - first).ravel()
    segments, axes = np.divmod(np.arange(len(counts)).repeat(counts), 2)
    lines = np.minimum(first, last)[segments, axes] + 1
    lines += np.arange(len(lines)) - (np.cumsum(counts) - counts).repeat(counts)
    steps = ends - starts
    times = (lines - starts[segments, axes]) / steps[segments, axes]
    order = np.lexsort((times, segments))
    segments, axes, lines, times = segments[order], axes[order], lines[order], times[order]

    # Squares are found by counting steps, so that rounding cannot break a segment's path.
    moves = grid.keys(np.eye(2, dtype=np.int64))[axes] * np.sign(last - first)[segments, axes]
    travelled = grid.keys(last - first)
    after = np.cumsum(moves) + (grid.keys(first) - np.cumsum(travelled) + travelled)[segments]
    corners = np.maximum(after, after - moves)
    points = grid.squares_of(corners).astype(np.float64)
    along = (np.arange(len(axes)), 1 - axes)
    reached = starts[segments, 1 - axes] + times * steps[segments, 1 - axes]
    offsets = np.clip(reached - points[along], 0, 1)
    points[along] += offsets
    return WallCrossings(segments, 2 * corners + axes, points, offsets, after - moves, after)
