"""Choosing the plans that the tables follow, by their predicted cost."""

from __future__ import annotations

from cyclepack import _core
from cyclepack.engines.context import Context
from cyclepack.graph import Graph

# An elimination wider than this has no hope of fitting, even after annealing.
WIDEST_SOLVED = 48
FIRST_ANNEALING = 2e6


def plan(graph: Graph, effort: float, context: Context, widest: int = WIDEST_SOLVED, pools: int = 0) -> _core.Batch:
    """Plans for all components, on which a share of ``effort`` is spent where tables look large."""
    batch = _core.Batch(graph.rows, context.threads, pools, context.problem.growth)
    batch.plan_by_min_fill(0, widest, context.seed(), context.limits.budget)
    refine(batch, effort, context)
    return batch


def refine(batch: _core.Batch, effort: float, context: Context) -> None:
    """Short runs come first: they lower the predicted cost, and with it the length of the next."""
    efforts = [effort]
    while efforts[-1] > 8 * FIRST_ANNEALING and len(efforts) < 3:
        efforts.append(efforts[-1] / 8)
    for stage in reversed(efforts):
        batch.anneal(stage, context.seed(), context.limits.budget)
    context.limits.check()
