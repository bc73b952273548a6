"""A first packing, in about linear time."""

import numpy as np

from cyclepack import _core
from cyclepack.engine import Limits
from cyclepack.model import Graph, Items, Offsets, Packing


def greedy_packing(graph: Graph, items: Items, limits: Limits) -> Packing:
    """Short cycles first, each at the vertex with the fewest free neighbours."""
    start, weights = Packing.empty().rows, weights_of(graph)
    return Packing(
        *_core.local_search(graph.rows, items.compiled, start, 0, 0, 0, limits.budget, weights)
    )


def weights_of(graph: Graph) -> Offsets:
    """As the compiled search takes them."""
    return np.zeros(0, np.int64) if graph.weights is None else graph.weights
