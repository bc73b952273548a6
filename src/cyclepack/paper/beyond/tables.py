"""The compiled tables, planned by a decomposition tree. Rotations then make the plan far cheaper,
but its boundaries no longer follow the pieces."""

from typing import NamedTuple

import numpy as np

from cyclepack import _core
from cyclepack.dp.tables import run_tables, trees_of
from cyclepack.engine import Context
from cyclepack.model import Graph, Packing
from cyclepack.model.proof import JoinTrees
from cyclepack.paper.s6_surface_cut.elimination import elimination_order
from cyclepack.paper.s6_surface_cut.tree import DecompositionTree


class Optimum(NamedTuple):
    packing: Packing
    trees: JoinTrees
    largest_table: int
    states: int


class PlannedTables:
    def __init__(self, graph: Graph, tree: DecompositionTree, context: Context) -> None:
        self.context, self.names = context, np.arange(graph.vertex_count, dtype=np.int32)
        self.batch = _core.Batch(graph.rows, context.items.compiled)
        self.batch.build_by_order(elimination_order(graph, tree), context.limits.budget)

    def attempt(self, work: float) -> Optimum | None:
        """None if the work or the memory runs out, or the plan is too wide."""
        batch, context = self.batch, self.context
        for effort in (work / 16, work / 2):
            context.spend(batch.anneal(effort, context.seed(), context.limits.budget))
        found = run_tables(batch, np.full(len(batch.costs()), work), context.limits)
        context.limits.check()
        context.spend(found.work.sum())
        if not found.solved.all():
            return None
        trees = trees_of(batch, found.solved, self.names)
        return Optimum(found.packing, trees, int(found.largest_tables.max(initial=0)), 0)
