"""Equal prices: no cycle has fewer vertices than the girth."""

import numpy as np

from cyclepack import _core
from cyclepack.engine import Context
from cyclepack.model import Bound, Graph, Mask
from cyclepack.model.proof import Counted, Prices
from cyclepack.model.sets import Sets

LONGEST_GIRTH = 12
PATIENCE = 100_000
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
    ones, no_sets = np.ones(count, dtype=np.int64), Sets.none(count).arrays
    for limit in (5, LONGEST_GIRTH):
        rises = _core.cheap_cycles(
            graph.rows,
            items.compiled,
            ones,
            no_sets,
            limit,
            PATIENCE,
            0,
            context.limits.budget,
        )[0]
        context.limits.check()
        if rises.any():
            break
    return max(items.least, limit - int(rises.max(initial=0)))
