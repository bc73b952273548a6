"""Bounds on what a degree deletion keeps, from overlapping tiles.

Each vertex shares its worth among the tiles that hold it. What is kept has degree at most two in
each tile too, so the most that the tiles can keep of their shares adds up to a bound. A tile's
width is the number of states that its sweep meets, for each of its vertices.
"""

import numpy as np
from numpy.typing import NDArray

from cyclepack import _core
from cyclepack.engine import Context, Steps, run_one
from cyclepack.engine.limits import Stopped
from cyclepack.engine.parameters import Parameters
from cyclepack.engine.task import Engine, Guide, Task
from cyclepack.model import Bound, Graph, Vertices
from cyclepack.model.proof import Cliques, Parts, Tiles
from cyclepack.model.ragged import Ragged

KEPT_OF_A_CLIQUE = 3
# For each vertex. A small part gains little by wider tiles.
WORK_PER_WIDTH, LEAST_SIZE = 27, 6_000
FIRST_WIDTH = 24
# Each tiling begins afresh, so it must be well wider than the last.
LEAST_GROWTH, MOST_GROWTH = 2.5, 4
LEAST_PASSES, MOST_PASSES, WIDTH_PER_PASS = 60, 2_000, 400
# For each unit of width: the diagrams over one vertex, and one sweep.
VERTEX_BYTES, SWEEP_BYTES = 70, 40_000

Votes = NDArray[np.float32]


class Tiling(Engine[Task], Guide):
    name, gradual = "tiles", False
    _width = 0.0
    _votes: Votes | None = None

    def share(self, parameters: Parameters) -> float:
        return parameters.tiles_share

    def turn(self, task: Task, work: float, context: Context) -> Steps[None]:
        width = work / WORK_PER_WIDTH / max(task.size, LEAST_SIZE)
        width = min(width, max(MOST_GROWTH * self._width, FIRST_WIDTH))
        if width < LEAST_GROWTH * self._width:
            return
        # A cell with spare vertices has only incomplete ones, and counts as a clique. The graph
        # shows all edges among the rest.
        crowded = ~np.isin(task.cells, task.cells[~task.incomplete])
        names, crowds = (np.flatnonzero(mask).astype(np.int32) for mask in (~crowded, crowded))
        cliques = clique_bound(task.cells[crowds])
        aims = task.graph.induced(names), width, task.value - cliques.value
        tiles, votes = yield from run_one(context.job(work, tile_bound, *aims))
        self._width, self._votes = width, np.zeros(task.size, dtype=np.float32)
        self._votes[names] = votes
        parts = Parts(((names, tiles), (crowds, cliques)))
        task.prove(Bound(tiles.value + cliques.value, "tiles", parts))
        task.guide = self

    def votes(self, task: Task) -> Votes:
        """How often a vertex's tiles kept it."""
        return super().votes(task) if self._votes is None else self._votes


def clique_bound(cliques: Vertices) -> Bound:
    """For a partition into cliques, given as each vertex's clique."""
    sizes = np.unique(cliques, return_counts=True)[1]
    return Bound(int(np.minimum(sizes, KEPT_OF_A_CLIQUE).sum()), "counting", Cliques(cliques))


def tile_bound(graph: Graph, width: float, enough: int, context: Context) -> tuple[Bound, Votes]:
    """By tiles of about ``width``, or as wide as the memory allows. It may stop at ``enough``."""
    passes = int(min(LEAST_PASSES + width / WIDTH_PER_PASS, MOST_PASSES))
    limits = context.limits
    bytes_per_width = VERTEX_BYTES * graph.vertex_count + SWEEP_BYTES * limits.threads
    while width > 1 and not limits.fits(width * bytes_per_width):
        width /= 2
    context.spend(WORK_PER_WIDTH * width * graph.vertex_count)
    found = _core.share_tiles(graph.rows, width, passes, enough, context.seed(), limits.budget)
    if found is None:
        raise Stopped
    value, tiles, shares, votes = found
    return Bound(value, "tiles", Tiles(Ragged(*tiles), shares, _core.TILE_SCALE)), votes
