"""A first packing, in about linear time."""

from cyclepack import _core
from cyclepack.model import Graph, Items, Limits, Packing


def greedy_packing(graph: Graph, items: Items, limits: Limits) -> Packing:
    """Short cycles first, each at the vertex with the fewest free neighbours."""
    start = Packing.empty().rows
    return Packing(
        *_core.local_search(graph.rows, items.compiled, start, 0, 0, 0, 1, limits.budget)
    )
