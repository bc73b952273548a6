"""Lower bounds by the compiled local search."""

from __future__ import annotations

from cyclepack import _core
from cyclepack.model.context import Context
from cyclepack.model.graph import Graph
from cyclepack.model.packing import Packing


def local_search(
    graph: Graph, start: Packing, work: float, enough: int, context: Context
) -> Packing:
    """A packing no smaller than ``start``, after ``work`` steps or on reaching ``enough`` items."""
    problem, budget = context.problem.compiled, context.limits.budget
    return Packing(
        *_core.local_search(
            graph.rows, problem, start.rows, work, enough, context.seed(), context.threads, budget
        )
    )
