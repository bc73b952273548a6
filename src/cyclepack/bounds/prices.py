"""Prices on the vertices under which every cycle costs at least 1, so that their sum is a bound."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from cyclepack import _core
from cyclepack.model.context import Context
from cyclepack.model.graph import Graph, Mask, Vertices
from cyclepack.model.packing import Packing

LONGEST_GIRTH = 12
FEW_EDGES = 20_000


@dataclass(frozen=True, eq=False)
class Prices:
    """Even integers, none above ``scale``, which stands for 1."""

    of: Vertices
    scale: int
    source: str

    @classmethod
    def uniform(cls, vertex_count: int, shortest: int, source: str) -> Prices:
        return cls(np.full(vertex_count, 2, dtype=np.int32), 2 * shortest, source)

    @property
    def equal(self) -> bool:
        return bool(np.ptp(self.of) == 0)

    @property
    def total(self) -> int:
        return int(self.of.sum(dtype=np.int64))


def girth(graph: Graph, incomplete: Mask, context: Context) -> int:
    """No cycle that counts has fewer vertices than this."""
    problem, count = context.problem, graph.vertex_count
    dense = graph.edge_count > max(3 * count, FEW_EDGES)
    if problem.length is not None or incomplete.any() or dense:
        return problem.ring
    ones = np.ones(count, dtype=np.int32)
    for limit in (5, LONGEST_GIRTH):
        shortest, _ = cheap_cycles(graph, ones, limit, context)
        if shortest < limit:
            break
    return shortest


def girth_prices(graph: Graph, incomplete: Mask, context: Context) -> Prices:
    """Equal prices, as low as the shortest cycle that counts allows."""
    shortest = girth(graph, incomplete, context)
    source = "girth" if shortest > context.problem.ring else "counting"
    return Prices.uniform(graph.vertex_count, shortest, source)


def cheap_cycles(
    graph: Graph, prices: Vertices, limit: int, context: Context
) -> tuple[int, Packing]:
    """A cost that no cycle is under, and some that cost less than ``limit``."""
    odd_only = context.problem.name == "odd"
    least, rows = _core.cheap_cycles(graph.rows, prices, limit, odd_only, context.limits.budget)
    context.limits.check()
    return least, Packing(*rows)
