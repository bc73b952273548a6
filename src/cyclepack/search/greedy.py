"""A first packing, in about linear time."""

from __future__ import annotations

from cyclepack import _core
from cyclepack.model.graph import Graph
from cyclepack.model.limits import Limits
from cyclepack.model.packing import Packing
from cyclepack.problems import Problem


def greedy_packing(graph: Graph, problem: Problem, limits: Limits) -> Packing:
    """Short cycles first, each at the vertex with the fewest free neighbours."""
    start = Packing.empty().rows
    return Packing(
        *_core.local_search(graph.rows, problem.compiled, start, 0, 0, 0, 1, limits.budget)
    )
