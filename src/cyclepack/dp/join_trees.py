"""Choosing the trees that the tables follow, by their predicted cost."""

import numpy as np
from numpy.typing import NDArray

from cyclepack import _core
from cyclepack.engine import Context
from cyclepack.model import Graph
from cyclepack.model.proof import JoinTrees

# An elimination wider than this has no hope of fitting, even after annealing.
WIDEST_SOLVED = 48
WIDEST_SLICED = 160
FIRST_ANNEALING = 2e6
# The cost model knows nothing of cliques, in which tables stay small. Small components get a try.
ALWAYS_TRIED = 100
ORDER_WORK, LISTED_WORK = 100, 20  # For each edge.


def join_trees(
    graph: Graph, effort: float, context: Context, widest: int = WIDEST_SOLVED, pools: int = 0
) -> _core.Batch:
    """One for each component. A share of ``effort`` is spent where the tables look large."""
    batch = _core.Batch(graph.rows, context.items.compiled, pools)
    batch.build_by_min_fill(widest, context.seed(), context.limits.budget)
    context.spend(ORDER_WORK * graph.edge_count)
    refine(batch, effort, context)
    return batch


def listed_trees(graph: Graph, trees: JoinTrees, context: Context) -> _core.Batch:
    batch = _core.Batch(graph.rows, context.items.compiled)
    batch.build_as_listed(trees.stars, trees.ranks, trees.joins)
    context.spend(LISTED_WORK * graph.edge_count)
    return batch


def refine(batch: _core.Batch, effort: float, context: Context) -> None:
    """Short runs come first: they lower the predicted cost, and with it the length of the next."""
    efforts = [effort]
    while efforts[-1] > 8 * FIRST_ANNEALING and len(efforts) < 3:
        efforts.append(efforts[-1] / 8)
    for stage in reversed(efforts):
        context.spend(batch.anneal(stage, context.seed(), context.limits.budget, reorder=True))
    context.limits.check()


def affordable(batch: _core.Batch, effort: float, margin: float = 1) -> NDArray[np.float64]:
    """The work to allow each component: ``effort`` if ``margin`` times its cost fits in that."""
    small = np.bincount(batch.labels()) <= ALWAYS_TRIED
    return np.where(margin * batch.costs() <= effort, effort, small * effort / 8)
