"""The program of appendix A.1, whose state is a kept set: see cpp/paper/kept_sets.cpp."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from cyclepack import _core
from cyclepack.bounds.tiling import clique_bound
from cyclepack.dp.tables import MEMORY_SHARE
from cyclepack.engine import Limits
from cyclepack.model import Graph, Packing, Vertices
from cyclepack.paper.plane.arrays import Reals
from cyclepack.paper.s3_map.grid_map import GridMap

DIRECTIONS = 16
# Orders of like cost differ a hundredfold in their steps, so several take turns with ever more.
ORDERS = 10
FIRST_STEPS, GROWTH = 2**19, 4


def kept_sets(graph: Graph, grid: GridMap, limits: Limits) -> Iterator[tuple[Packing, int]]:
    """Sets with degrees of at most 2, each with a bound. They meet unless a limit is reached."""
    cells, components = grid.cells, graph.components()
    orders = [np.lexsort(np.vstack([*k, components])) for k in _sort_keys(graph, grid, limits)]
    orders.sort(key=lambda order: _cost(graph.induced(order), cells[order]))
    for turn in count():
        order, allowed = orders[turn % ORDERS], FIRST_STEPS * GROWTH ** (turn // ORDERS)
        rows, memory = graph.induced(order).rows, int(MEMORY_SHARE * limits.memory_left)
        first, kept, steps = _core.largest_kept_set(rows, allowed, memory, limits.budget)
        bound = len(kept) + clique_bound(cells[order[:first]]).value
        yield Packing.from_groups(order[kept].astype(np.int32), 1), bound
        if not first:
            return
        if steps < allowed:
            limits.stop("memory")  # Unless it was stopped for another reason.
        limits.check()


def _sort_keys(graph: Graph, grid: GridMap, limits: Limits) -> Iterator[tuple[Reals, ...]]:
    """A sweep suits a compact layout, and a walk from cell to cell a branching one."""
    cells = grid.cells
    joined = Graph.from_edges(grid.cell_count, cells[graph.edges()])
    for angle in 2 * np.pi * np.arange(DIRECTIONS) / DIRECTIONS:
        along = grid.points @ (np.cos(angle), np.sin(angle))
        yield (along,)
        starts = np.argsort(np.bincount(cells, along) / grid.populations)
        turns = _walk(joined, grid.clique_weights.tolist(), starts.tolist(), limits)[cells]
        # Within a cell, those that look back come first.
        facing = np.bincount(graph.sources, turns[graph.targets], len(cells))
        yield facing / np.maximum(graph.degrees, 1), turns


def _walk(joined: Graph, weights: list[float], starts: list[int], limits: Limits) -> Reals:
    """Each cell's turn, if the next is always one that leaves the least weight waiting."""
    near = [joined.neighbours(cell).tolist() for cell in range(len(weights))]
    waiting = list(map(len, near))  # The neighbours that have not had their turn.
    turns: dict[int, int] = {}

    def change(cell: int) -> tuple[float, int]:
        freed = sum(weights[u] for u in near[cell] if u in turns and waiting[u] == 1)
        return weights[cell] * bool(waiting[cell]) - freed, waiting[cell]

    for start in starts:
        front = set() if start in turns else {start}
        while front:
            limits.check()
            cell = min(front, key=change)
            turns[cell] = len(turns)
            front.remove(cell)
            for other in near[cell]:
                waiting[other] -= 1
                if other not in turns:
                    front.add(other)
    return np.array([turns[cell] for cell in range(len(weights))], dtype=np.float64)


def _cost(graph: Graph, cells: Vertices) -> float:
    """The logarithm of the sum of 2^p over the places in the order, where p is the clique weight
    of the vertices before a place that have a neighbour after it."""
    places = np.arange(graph.vertex_count)
    lasts = places.copy()
    np.maximum.at(lasts, graph.sources, graph.targets)
    # Each vertex comes and goes. The events of one cell give its size over time.
    times, signs = np.concatenate([places, lasts]), np.repeat([1, -1], len(places))
    order = np.lexsort((-signs, times, np.tile(cells, 2)))
    changes = np.diff(np.log2(1 + np.cumsum(signs[order])), prepend=0)
    return float(np.logaddexp2.reduce(np.cumsum(np.bincount(times[order], changes))))
