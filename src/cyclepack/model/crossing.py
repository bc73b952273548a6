"""The best of two packings, piece by piece."""

import numpy as np

from cyclepack.model.graph import Graph
from cyclepack.model.packing import Packing


def crossed(graph: Graph, old: Packing, new: Packing) -> Packing:
    """The better of the two in each component of their union, and the new one at a tie."""
    count = graph.vertex_count
    labels = Graph.from_edges(count, Packing.union([old, new]).edges()).components()

    def worths(packing: Packing) -> np.ndarray:
        return np.bincount(labels[packing.firsts], graph.objective.worths(packing), count)

    take = worths(new) >= worths(old)
    return Packing.union(
        [old.select(~take[labels[old.firsts]]), new.select(take[labels[new.firsts]])]
    )
