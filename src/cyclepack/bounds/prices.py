"""Prices on the vertices under which every cycle costs at least 1, so that their sum is a bound."""

import numpy as np

from cyclepack import _core
from cyclepack.model import Bound, Context, Graph, Mask, Packing, Vertices
from cyclepack.model.proof import Counted, Prices

LONGEST_GIRTH = 12
FEW_EDGES = 20_000


def counting_bound(graph: Graph, shortest: int, source: str) -> Bound:
    return Bound(
        int((np.bincount(graph.components()) // shortest).sum()), source, Counted(shortest)
    )


def equal_prices(vertex_count: int, shortest: int) -> Prices:
    """The tables need even prices."""
    return Prices(np.full(vertex_count, 2, dtype=np.int32), 2 * shortest)


def girth(graph: Graph, incomplete: Mask, context: Context) -> int:
    """No cycle that counts has fewer vertices than this."""
    items, count = context.items, graph.vertex_count
    dense = graph.edge_count > max(3 * count, FEW_EDGES)
    if not items.chordless or incomplete.any() or dense:
        return items.least
    ones = np.ones(count, dtype=np.int32)
    for limit in (5, LONGEST_GIRTH):
        shortest, _ = cheap_cycles(graph, ones, limit, context)
        if shortest < limit:
            break
    return shortest


def cheap_cycles(
    graph: Graph, prices: Vertices, limit: int, context: Context
) -> tuple[int, Packing]:
    """A cost that no cycle is under, and some that cost less than ``limit``."""
    least, rows = _core.cheap_cycles(
        graph.rows, prices, limit, context.items.odd, context.limits.budget
    )
    context.limits.check()
    return least, Packing(*rows)
