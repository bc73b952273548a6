"""A first packing, in about linear time."""

from cyclepack import _core
from cyclepack.engine import Limits
from cyclepack.model import Graph, Items, Packing


def greedy_packing(graph: Graph, items: Items, limits: Limits) -> Packing:
    """Short cycles first, each at the vertex with the fewest free neighbours."""
    start, weights = Packing.empty().rows, graph.objective.compiled
    return Packing(
        *_core.local_search(graph.rows, items.compiled, start, 0, 0, 0, limits.budget, weights)
    )
