"""Choosing the trees that the tables follow, by their predicted cost."""

import numpy as np
from numpy.typing import NDArray

from cyclepack import _core
from cyclepack.engine import Context
from cyclepack.model import Graph

# An elimination wider than this has no hope of fitting, even after annealing.
WIDEST_SOLVED = 48
WIDEST_SLICED = 160
FIRST_ANNEALING = 2e6
# The cost model knows nothing of cliques, in which tables stay small. Small components get a try.
ALWAYS_TRIED = 100
PROBE = 10_000
MOST_ANNEALING_GAIN = 300


def join_trees(
    graph: Graph, effort: float, context: Context, widest: int = WIDEST_SOLVED, pools: int = 0
) -> _core.Batch:
    """One for each component. A share of ``effort`` is spent where the tables look large."""
    batch = _core.Batch(graph.rows, context.items.compiled, context.threads, pools)
    batch.build_by_min_fill(widest, context.seed(), context.limits.budget)
    refine(batch, effort, context)
    return batch


def trees_if_hopeful(
    graph: Graph, most: float, context: Context
) -> tuple[_core.Batch | None, float]:
    """A join tree and its cost, with little work spent where the cost cannot come down to ``most``.

    A large graph gets no join tree if a piece of it already costs too much.
    """
    if graph.vertex_count > 4 * PROBE:
        piece = join_trees(
            graph.induced(np.arange(PROBE)), most * PROBE / graph.vertex_count / 32, context
        )
        if piece.costs().sum() > most:
            return None, piece.costs().sum()
    batch = join_trees(graph, most / 64, context)
    if batch.costs().sum() <= MOST_ANNEALING_GAIN * most:
        refine(batch, most / 10, context)
    return batch, batch.costs().sum()


def refine(batch: _core.Batch, effort: float, context: Context) -> None:
    """Short runs come first: they lower the predicted cost, and with it the length of the next."""
    efforts = [effort]
    while efforts[-1] > 8 * FIRST_ANNEALING and len(efforts) < 3:
        efforts.append(efforts[-1] / 8)
    for stage in reversed(efforts):
        batch.anneal(stage, context.seed(), context.limits.budget, reorder=True)
    context.limits.check()


def affordable(batch: _core.Batch, effort: float, margin: float = 1) -> NDArray[np.float64]:
    """The work to allow each component: ``effort`` if ``margin`` times its cost fits in that."""
    small = np.bincount(batch.labels()) <= ALWAYS_TRIED
    return np.where(margin * batch.costs() <= effort, effort, small * effort / 8)
