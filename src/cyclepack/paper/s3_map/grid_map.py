"""The map of section 3.1: a square grid whose cells hold cliques."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from cyclepack.geometry.projection import plane_disks
from cyclepack.model import InputError, Instance, Vertices
from cyclepack.paper.plane.arrays import Indices, Reals, distinct, find, forbid

MAX_SIZE_RATIO = 12

# A cell's side over the shortest reach of an edge. Both stay 1% below the largest side that makes
# cliques, so that no rounding can put two points that are not joined into one cell.
_SIDES = {"disk": 0.7, "square": 0.99}
_ROUNDING = 1e-4  # in cells: what floats may be off by, and what the drawing may move a point by
_WIDEST_GAP = 1000  # in cells


@dataclass(frozen=True, eq=False, repr=False)
class GridMap:
    """A grid over the points in which each cell is a clique (M1) and edges are short (M2).

    Lengths are in cell sides. An empty strip over 1,000 cells wide is narrowed to that width.
    """

    points: Reals
    """Where each point lies on the grid. A point on a wall is in the cell above or to the right."""
    reaches: Reals
    """Each point's radius or half side: two points are joined when these shapes meet."""
    norm: float
    """2 for disks, and infinity for squares."""
    side: float
    """A cell's side in the input's units; for latitude and longitude, in the projection's."""
    alpha: int
    """No edge meets more cells than this."""
    cells: Vertices
    """Each point's cell. Only the cells that hold a point have numbers."""
    squares: Indices
    """Each cell's column and row, in lexicographic order."""

    @property
    def cell_count(self) -> int:
        return len(self.squares)

    @cached_property
    def populations(self) -> Indices:
        return np.bincount(self.cells, minlength=self.cell_count)

    @property
    def clique_weights(self) -> Reals:
        """log2(1 + number of points) for each cell."""
        return np.log2(self.populations + 1, dtype=np.float64)

    def neighbours(self, cell: int, distance: int | None = None) -> Indices:
        """The cells within ``distance`` steps of a cell, itself included; alpha by default."""
        steps = np.abs(self.squares - self.squares[cell]).sum(axis=1)
        return np.flatnonzero(steps <= (self.alpha if distance is None else distance))

    @cached_property
    def _stride(self) -> int:
        return int(self.squares[:, 1].max(initial=0)) + 3 * self.alpha + 3

    def keys(self, squares: Indices) -> Indices:
        """One integer for each square near the points, empty or not. Keys add like vectors."""
        return squares[..., 0] * self._stride + squares[..., 1]

    def squares_of(self, keys: Indices) -> Indices:
        return np.stack(np.divmod(keys, self._stride), axis=-1)

    def cells_at(self, keys: Indices) -> Indices:
        """The cell with each key, or -1 for an empty square."""
        return find(self._cell_keys, keys)

    @cached_property
    def _cell_keys(self) -> Indices:
        return self.keys(self.squares)

    def surroundings(self, cells: ArrayLike) -> Indices:
        """The sorted keys of all squares, empty or not, within alpha steps of the given cells."""
        steps = self.keys(np.array([[1, 0], [-1, 0], [0, 1], [0, -1]]))
        reached = front = distinct(self._cell_keys[np.asarray(cells, np.int64)])
        for _ in range(self.alpha):
            front = distinct(front[:, None] + steps)
            front = front[find(reached, front) < 0]
            reached = np.sort(np.concatenate([reached, front]))
        return reached

    def drawing(self, seed: int = 0) -> Reals:
        """The points in general position: each moves a tiny random step, within its cell."""
        corners = self.squares[self.cells]
        step = min(_ROUNDING, max(1e-6, 1e4 * float(np.spacing(self.points.max(initial=1.0)))))
        noise = np.random.default_rng(seed).uniform(0.1, 0.9, self.points.shape)
        return corners + (self.points - corners) * (1 - step) + noise * step

    def validate(self) -> None:
        """Raise a StructureError unless the cells hold their points and M1 and M2 hold."""
        misplaced = (np.floor(self.points) != self.squares[self.cells]).any(axis=1)
        forbid(misplaced, "map: point {} does not lie in its cell")
        forbid(np.diff(self._cell_keys) <= 0, "map: cell {} is repeated or out of order")
        diameter = np.linalg.norm([1.0, 1.0], self.norm)
        forbid(2 * self.reaches < diameter, "M1: point {} does not reach across its cell")
        forbid(
            _alpha(2 * self.reaches.max(initial=0), self.norm) > self.alpha,
            f"M2: an edge can meet more than alpha = {self.alpha} cells",
        )


def grid_map(instance: Instance, *, vertices: ArrayLike | None = None) -> GridMap:
    """The grid map of an instance, or of its points at the positions ``vertices``. O(n log n).

    The side follows the smallest disk or square and alpha the largest: equal disks of radius r
    get side 0.7 r and alpha 5. Latitude and longitude are projected so that caps become disks.

    Raises InputError where there is no map: for a plain graph, sizes that differ more than
    twelvefold, or points spread over too much of the globe.
    """
    if instance.points is None:
        raise InputError("a plain graph has no map: the paper's constructions need coordinates")
    if instance.edges is not None:
        raise InputError("a list of links has no map: the paper's cells must be cliques")
    points, reaches = plane_disks(instance)
    chosen = np.arange(len(points)) if vertices is None else np.asarray(vertices, np.int64)
    points, reaches = points[chosen], reaches[chosen]
    least, most = (reaches.min(), reaches.max()) if len(chosen) else (1.0, 1.0)
    if not least > 0:
        raise InputError("there is no map for a radius or size of 0: its cells would have no area")
    if most > MAX_SIZE_RATIO * least:
        cause = "sizes, once projected," if instance.metric == "sphere" else "sizes"
        raise InputError(
            f"the {cause} differ too much for a map: the largest is {most / least:.3g} times "
            f"the smallest, and the limit is {MAX_SIZE_RATIO}"
        )
    side = float(2 * least * _SIDES[instance.shape])
    norm = math.inf if instance.shape == "square" else 2.0
    alpha = _alpha(2 * most / side, norm)
    if np.spacing(np.abs(points).max(initial=0)) < _ROUNDING * side:
        axes = [_narrowed(points[:, axis], side) for axis in (0, 1)]
    else:
        axes = [_narrowed(_exact(instance, chosen, axis), Fraction(side)) for axis in (0, 1)]
    placed = np.column_stack(axes) + (2 * alpha + 2)
    corners = np.floor(placed).astype(np.int64)
    keys = corners[:, 0] * (corners[:, 1].max(initial=0) + 1) + corners[:, 1]
    _, firsts, cells = np.unique(keys, return_index=True, return_inverse=True)
    return GridMap(
        placed, reaches / side, norm, side, alpha, cells.astype(np.int32), corners[firsts]
    )


def _alpha(length: float, norm: float) -> int:
    """The most cells on a segment: crossing i and j walls takes a step of over (i - 1, j - 1)."""
    length += 4 * _ROUNDING
    across = np.arange(math.floor(length) + 1)
    up = np.floor(np.sqrt(length**2 - across**2)) if norm == 2 else math.floor(length)
    return int((across + up).max()) + 3


def _narrowed(values: np.ndarray, side: float | Fraction) -> Reals:
    """One coordinate in cells, from 0, with wide gaps narrowed so that outliers cost no digits."""
    order = np.argsort(values, kind="stable")
    ordered = values[order]
    placed = np.empty(len(values))
    start = 0.0
    with np.errstate(over="ignore"):
        gaps = np.flatnonzero(np.diff(ordered) > _WIDEST_GAP * side) + 1
    for group in np.split(order, gaps) if len(values) else ():
        placed[group] = start + (values[group] - values[group[0]]) / side
        start = math.floor(placed[group[-1]]) + _WIDEST_GAP
    return placed


def _exact(instance: Instance, chosen: Indices, axis: int) -> np.ndarray:
    """One coordinate as fractions, for points so far out that floats blur their cells."""
    if instance.metric == "sphere" or instance.points is None:
        raise InputError("there is no map: the radius is too small for the spread of the points")
    if instance.written is not None:
        texts = [instance.written[i][axis] for i in chosen.tolist()]
    else:
        texts = [repr(value) for value in instance.points[chosen, axis].tolist()]
    return np.array([Fraction(text) for text in texts], dtype=object)
