"""The compiled tables, planned by a decomposition tree. Rotations then make the plan far cheaper,
but its boundaries no longer follow the pieces."""

from typing import NamedTuple

import numpy as np

from cyclepack import _core
from cyclepack.dp.tables import run_tables, trees_of
from cyclepack.engine import Context
from cyclepack.model import Graph, Offsets, Packing
from cyclepack.model.proof import JoinTrees
from cyclepack.paper.s6_surface_cut.elimination import elimination_order
from cyclepack.paper.s6_surface_cut.tree import DecompositionTree


# A large plan is not tried if it is predicted to take so many times the work. The prediction knows
# nothing of cliques, in which tables stay small.
HOPELESS, LARGE = 100, 400


class Optimum(NamedTuple):
    packing: Packing
    trees: JoinTrees
    largest_table: int
    states: int


class PlannedTables:
    def __init__(self, graph: Graph, tree: DecompositionTree, context: Context) -> None:
        self.graph, self.tree, self.context = graph, tree, context
        self.batch = _core.Batch(graph.rows, context.items.compiled)
        self.batch.build_by_order(elimination_order(graph, tree), context.limits.budget)

    def attempt(self, work: float, prices: Offsets | None = None, scale: int = 1) -> Optimum | None:
        """None if the work or the memory runs out, or the plan is too wide."""
        batch, context = self.batch, self.context
        for effort in (work / 16, work / 2):
            context.spend(batch.anneal(effort, context.seed(), context.limits.budget))
        costs = batch.costs()
        if self.graph.vertex_count > LARGE and costs.max() > HOPELESS * work:
            return None
        found = run_tables(batch, np.full(len(costs), work), context.limits, prices, scale)
        context.limits.check()
        context.spend(found.work.sum())
        if not found.solved.all():
            return None
        trees = trees_of(batch, found.solved, np.arange(self.graph.vertex_count))
        return Optimum(found.packing, trees, int(found.largest_tables.max(initial=0)), 0)
