"""Where the disk graph lies among the triangles of its sparsifier (section 6.3).

In a walled cell the spokes are drawn close along the walls, so that the triangle on the bottom wall
takes up nearly all of it. An edge that leaves the cell crosses the spokes between that triangle and
the wall. A chain runs in the triangles to its left, and passes round each of its vertices in H.
"""

from collections import defaultdict, deque
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cyclepack.model import Mask
from cyclepack.paper.plane.arrays import Indices, find
from cyclepack.paper.plane.triangulation import Triangulation
from cyclepack.paper.s6_surface_cut.sparsifier import MapSparsifier
from cyclepack.paper.s6_surface_cut.walls import wall_crossings

# A side that is crossed from its left to its right, and where: the keys grow from its tail on.
_Step = tuple[int, float]
_AT_HEAD = 1e9


class Crossing(NamedTuple):
    """A point at which an edge of the graph crosses a curve."""

    inner: int
    outer: int
    """The edge's ends: the way from ``inner`` to ``outer`` crosses the curve from left to right."""
    place: int
    """Grows along the edge from its smaller end, and orders its crossings with all curves."""


class JoiningCurve(NamedTuple):
    """A curve through a piece from one boundary curve to another."""

    start: int
    end: int
    """It meets each boundary curve just before the crossing with this index, taken cyclically."""
    crossings: list[Crossing]
    """In order from its start."""


def home_triangles(sparsifier: MapSparsifier) -> Indices:
    """Each cell's triangle: on its bottom wall, or else at one of its vertices, which are in H."""
    grid, graph = sparsifier.grid, sparsifier.contraction.host
    cell_of = np.full(graph.vertex_count, -1)
    in_both = np.flatnonzero(sparsifier.origins >= 0)
    cell_of[in_both] = grid.cells[sparsifier.origins[in_both]]
    triangles = np.empty(grid.cell_count, np.int64)
    cells = cell_of[graph.tails]
    # An edge inside the cell is best, since its triangle touches both ends.
    for darts in (cells >= 0, (cells >= 0) & (cells == cell_of[graph.heads])):
        triangles[cells[darts]] = np.flatnonzero(darts)
    squares = find(sparsifier.walled, grid.keys(grid.squares))
    triangles[squares >= 0] = sparsifier.bottoms[squares[squares >= 0]]
    return triangles


class Routes:
    """The sides that each edge between two cells crosses, in order along the edge and the side."""

    def __init__(self, sparsifier: MapSparsifier, sphere: Triangulation, homes: Indices) -> None:
        self._sparsifier = sparsifier
        self._twins: list[int] = sphere.twins.tolist()
        self._faces: list[int] = sparsifier.contraction.host.faces.tolist()
        self._homes: list[int] = homes[sparsifier.grid.cells].tolist()
        self._bottoms = {self._faces[dart]: dart for dart in sparsifier.bottoms.tolist()}
        self._on_side: defaultdict[int, list[tuple[float, Crossing]]] = defaultdict(list)
        self._trace()

    def crossings(self, sides: Indices | list[int]) -> list[Crossing]:
        """The crossings along a walk."""
        return [crossing for side in sides for _, crossing in self._on_side.get(side, ())]

    def join(self, piece: Mask, first: Indices, second: Indices) -> JoiningCurve:
        """Follow the left edge of a shortest strip of triangles between two boundary curves."""
        goals = {side: i for i, side in enumerate(second.tolist())}
        came_from = {int(first[0]) // 3: int(first[0])}
        queue = deque(came_from)
        while not (reached := [s for s in range(3 * queue[0], 3 * queue[0] + 3) if s in goals]):
            triangle = queue.popleft()
            for twin in self._twins[3 * triangle : 3 * triangle + 3]:
                if piece[twin // 3] and twin // 3 not in came_from:
                    came_from[twin // 3] = twin
                    queue.append(twin // 3)
        crossings: list[Crossing] = []
        exit_side = reached[0]
        while True:
            entry = came_from[exit_side // 3]
            if _previous(entry) != exit_side:
                crossings = self.crossings([self._twins[_previous(entry)]]) + crossings
            if entry == first[0]:
                break
            exit_side = self._twins[entry]
        return JoiningCurve(0, len(self.crossings(second[: goals[reached[0]] + 1])), crossings)

    def _trace(self) -> None:
        sparsifier = self._sparsifier
        grid, edges, drawing = sparsifier.grid, sparsifier.edges, sparsifier.drawing
        crossings = wall_crossings(grid, drawing[edges[:, 0]], drawing[edges[:, 1]])
        inner = find(sparsifier.walled, np.array([crossings.before, crossings.after])) >= 0
        # A wall between two walled cells is one edge of H, and runs up or to the right.
        backward = (crossings.after > crossings.before) == (crossings.walls % 2 == 1)
        darts = (2 * find(sparsifier.walls, crossings.walls) + backward).tolist()
        offsets = np.where(backward, 1 - crossings.offsets, crossings.offsets).tolist()
        before, after = inner.tolist()
        rows = np.arange(len(edges) + 1)
        spans = pairwise(np.searchsorted(crossings.segments, rows).tolist())
        firsts = 2 * (len(sparsifier.walls) + np.searchsorted(sparsifier.chain_edges, rows))
        for (u, v), (low, high), chain in zip(edges.tolist(), spans, firsts.tolist(), strict=False):
            if low == high:
                continue
            steps: list[_Step] = []
            if not before[low]:
                steps += self._back(self._round_vertex(chain, self._reaches(u)))
            for i in range(low, high):
                if before[i] and after[i]:
                    steps += self._to_wall(darts[i], offsets[i])
                    steps += self._back(self._to_wall(darts[i] ^ 1, 1 - offsets[i])[:-1])
                elif before[i]:
                    steps += self._back(self._into_cell(chain))
                elif after[i]:
                    steps += [(3 * chain, _AT_HEAD), *self._into_cell(chain ^ 1)]
                    chain += 2
            if not after[high - 1]:
                steps += [(3 * chain, _AT_HEAD), *self._round_vertex(chain ^ 1, self._reaches(v))]
            for place, (side, key) in enumerate(steps):
                self._on_side[side].append((key, Crossing(u, v, place)))
                self._on_side[self._twins[side]].append((-key, Crossing(v, u, place)))
        # Equal keys must be read in opposite orders from the two sides.
        for side, entries in self._on_side.items():
            sign = 1 if side < self._twins[side] else -1
            entries.sort(
                key=lambda e: (sign * e[0], sorted(e[1][:2]), e[1].place), reverse=sign < 0
            )

    def _reaches(self, vertex: int) -> Callable[[int], bool]:
        return lambda triangle: triangle == self._homes[vertex]

    def _back(self, steps: list[_Step]) -> list[_Step]:
        return [(self._twins[side], -key) for side, key in reversed(steps)]

    def _to_wall(self, dart: int, offset: float) -> list[_Step]:
        """From the middle of a walled cell through one of its walls."""
        spokes = []
        triangle = self._bottoms[self._faces[dart]]
        while triangle != dart:
            spokes.append(3 * triangle + 1)
            triangle = self._twins[spokes[-1]] // 3
        # Edges that leave sooner run nearer to the wall.
        return [*((side, len(spokes) + offset) for side in spokes), (3 * dart, offset - 0.5)]

    def _into_cell(self, dart: int) -> list[_Step]:
        """From a chain's dart at a cross vertex to the middle of the walled cell behind it."""
        steps = self._round_vertex(dart, lambda triangle: self._faces[triangle] in self._bottoms)
        wall = self._twins[steps[-1][0]] // 3
        return steps + self._back(self._to_wall(wall, 0.0)[:-1])

    def _round_vertex(self, dart: int, arrived: Callable[[int], bool]) -> list[_Step]:
        """From a dart's triangle counterclockwise round its tail, to a triangle with a property."""
        steps, side = [], 3 * dart
        while not arrived(side // 3):
            steps.append((_previous(side), _AT_HEAD))
            side = self._twins[_previous(side)]
        return steps


def _previous(side: int) -> int:
    return side - side % 3 + (side + 2) % 3
