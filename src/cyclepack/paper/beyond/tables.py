"""The compiled tables, planned by a decomposition tree. Rotations then make the plan far cheaper,
but its boundaries no longer follow the pieces."""

import numpy as np

from cyclepack import _core
from cyclepack.dp.tables import run_tables, trees_of
from cyclepack.engine import Context
from cyclepack.model import Graph, Offsets, Packing
from cyclepack.model.proof import JoinTrees
from cyclepack.paper.s6_surface_cut.elimination import elimination_order
from cyclepack.paper.s6_surface_cut.tree import DecompositionTree

# A large component is not tried if it is predicted to take so many times the work. The prediction
# knows nothing of cliques, in which tables stay small.
HOPELESS, LARGE = 100, 100
WORTH_ROTATING = 0.85  # Rotations go on while they bring the prediction below this share.


class PlannedTables:
    """Each component is solved once, when an attempt allows enough."""

    def __init__(self, graph: Graph, tree: DecompositionTree, context: Context) -> None:
        self.graph, self.tree, self.context = graph, tree, context
        self.batch = _core.Batch(graph.rows, context.items.compiled)
        self.batch.build_by_order(elimination_order(graph, tree), context.limits.budget)
        self.solved, self.packing = np.zeros(len(self.batch.costs()), dtype=bool), Packing.empty()
        self.largest_table = self.states = 0
        self._rotating = True

    def attempt(self, work: float, prices: Offsets | None = None, scale: int = 1) -> bool:
        """Whether all is solved. If not, work or memory ran out, or the plan is too wide."""
        batch, context = self.batch, self.context
        for effort in (work / 16, work / 2) if self._rotating else ():
            before = batch.costs()[~self.solved]
            context.spend(batch.anneal(effort, context.seed(), context.limits.budget))
            self._rotating = not (batch.costs()[~self.solved] >= WORTH_ROTATING * before).all()
        hopeful = (batch.costs() <= HOPELESS * work) | (np.bincount(batch.labels()) <= LARGE)
        efforts = np.where(hopeful & ~self.solved, float(work), 0.0)
        found = run_tables(batch, efforts, context.limits, prices, scale)
        context.limits.check()
        context.spend(found.work.sum())
        self.solved |= found.solved
        self.packing = Packing.union([self.packing, found.packing])
        self.largest_table = int(found.largest_tables.max(initial=self.largest_table))
        self.states += int(found.states.sum())
        return bool(self.solved.all())

    @property
    def trees(self) -> JoinTrees:
        return trees_of(self.batch, self.solved, np.arange(self.graph.vertex_count))
