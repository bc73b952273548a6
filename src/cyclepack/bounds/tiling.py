"""Bounds on what a degree deletion keeps, from overlapping tiles, and kept sets from their votes.

Each vertex shares its worth among the tiles that hold it. What is kept has degree at most two in
each tile too, so the most that the tiles can keep of their shares adds up to a bound. A tile's
width is the number of states that its sweep meets, for each of its vertices.
"""

import numpy as np
from numpy.typing import NDArray

from cyclepack import _core
from cyclepack.dp import tables
from cyclepack.engine import Context
from cyclepack.engine.limits import Stopped
from cyclepack.engine.task import Engine, Task
from cyclepack.model import Bound, Graph, Packing, Vertices
from cyclepack.model.proof import Cliques, Parts, Tiles

KEPT_OF_A_CLIQUE = 3
# Whatever the size of a part, since its gap and its work both grow with that.
EFFORT_PER_WIDTH, EFFORT_PER_RUN = 2e4, 1.5e5
FIRST_WIDTH = 24
# Each tiling begins afresh, so it must be well wider than the last.
LEAST_GROWTH, MOST_GROWTH = 2.5, 4
LEAST_PASSES, MOST_PASSES, WIDTH_PER_PASS = 60, 2_000, 400
# For each unit of width: the diagrams over one vertex, and one sweep.
VERTEX_BYTES, SWEEP_BYTES = 50, 30_000

Votes = NDArray[np.float32]


class Tiling(Engine):
    phase = "bounds"
    votes: Votes
    """For each vertex, how often its tiles kept it, from 0 to 1."""
    _width = 0.0

    def advance(self, task: Task, effort: float, context: Context) -> None:
        width = min(effort / EFFORT_PER_WIDTH, max(MOST_GROWTH * self._width, FIRST_WIDTH))
        if width < LEAST_GROWTH * self._width:
            return
        # A cell with spare vertices has only incomplete ones, and counts as a clique. The graph
        # shows all edges among the rest.
        crowded = ~np.isin(task.cells, task.cells[~task.incomplete])
        names, crowds = (np.flatnonzero(mask).astype(np.int32) for mask in (~crowded, crowded))
        cliques = clique_bound(task.cells[crowds])
        enough = task.value - cliques.value
        tiles, votes = tile_bound(task.graph.induced(names), width, enough, context)
        parts = Parts(((names, tiles), (crowds, cliques)))
        task.prove(Bound(tiles.value + cliques.value, "tiles", parts))
        self._width, self.votes = width, np.zeros(task.graph.vertex_count, dtype=np.float32)
        self.votes[names] = votes


class Annealing(Engine):
    """Leans toward the vertices that the tiles agree on."""

    phase = "local search"

    def __init__(self, tiling: Tiling) -> None:
        self._tiling = tiling

    def advance(self, task: Task, effort: float, context: Context) -> None:
        kept = _core.anneal_kept(
            task.graph.rows,
            self._tiling.votes,
            task.packing.vertices,
            1 + int(effort / EFFORT_PER_RUN),
            task.bound.value,
            context.seed(),
            context.threads,
            context.limits.budget,
        )
        task.offer(Packing.from_groups(kept, 1))


def clique_bound(cliques: Vertices) -> Bound:
    """For a partition into cliques, given as each vertex's clique."""
    sizes = np.unique(cliques, return_counts=True)[1]
    return Bound(int(np.minimum(sizes, KEPT_OF_A_CLIQUE).sum()), "counting", Cliques(cliques))


def tile_bound(graph: Graph, width: float, enough: int, context: Context) -> tuple[Bound, Votes]:
    """By tiles of about ``width``, or as wide as the memory allows. It may stop at ``enough``."""
    limits, threads = context.limits, context.threads
    passes = int(min(LEAST_PASSES + width / WIDTH_PER_PASS, MOST_PASSES))
    bytes_per_width = VERTEX_BYTES * graph.vertex_count + SWEEP_BYTES * threads
    memory = tables.MEMORY_SHARE * limits.memory_left
    while width > 1 and width * bytes_per_width > memory:
        width /= 2
    seed = context.seed()
    found = _core.share_tiles(graph.rows, width, passes, enough, seed, threads, limits.budget)
    if found is None:
        raise Stopped
    value, tiles, shares, votes = found
    return Bound(value, "tiles", Tiles(Packing(*tiles), shares, _core.TILE_SCALE)), votes
