"""Further orders for the search over kept sets. They need not follow the pieces."""

from collections.abc import Iterator

import numpy as np

from cyclepack.engine import Limits
from cyclepack.model import Graph, Vertices
from cyclepack.paper.appendix.kept_sets import by_turns
from cyclepack.paper.plane.arrays import Indices, Reals
from cyclepack.paper.s3_map.grid_map import GridMap

DIRECTIONS = 16
ORDERS = 10  # Orders of like cost differ a hundredfold in their steps, so several take turns.


def best_sweeps(graph: Graph, grid: GridMap, limits: Limits) -> list[Indices]:
    orders = (by_turns(graph, turns) for turns in _turns(graph, grid, limits))
    return sorted(orders, key=lambda order: _cost(graph.induced(order), grid.cells[order]))[:ORDERS]


def _turns(graph: Graph, grid: GridMap, limits: Limits) -> Iterator[Reals]:
    """A sweep suits a compact layout, and a walk from cell to cell a branching one."""
    cells = grid.cells
    joined = Graph.from_edges(grid.cell_count, cells[graph.edges()])
    for angle in 2 * np.pi * np.arange(DIRECTIONS) / DIRECTIONS:
        along = (grid.points * np.round([np.cos(angle), np.sin(angle)], 6)).sum(axis=1)
        yield along
        starts = np.argsort(np.bincount(cells, along) / grid.populations, kind="stable")
        yield _walk(joined, grid.clique_weights.tolist(), starts.tolist(), limits)[cells]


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
