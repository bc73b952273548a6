"""Step 2: the edges that a cycle of positive gain can use, whatever its length."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from cyclepack import _core
from cyclepack.model import Graph, Mask, Offsets, Vertices
from cyclepack.model.proof import Prices


@dataclass(frozen=True, eq=False)
class Regions:
    """Those edges, on the graph's own vertices, and each vertex's component among them."""

    graph: Graph
    labels: Vertices

    @classmethod
    def around(cls, graph: Graph, inner: Mask, prices: Prices) -> Regions:
        # A cycle of positive gain has an inner vertex, or it would pay its whole cost of 1 or more.
        # A distance is the least that a path from an inner vertex pays.
        distances = _core.price_distances(graph.rows, inner, prices.of, prices.scale)
        graph = graph.within(distances < prices.scale)
        near, far = distances[graph.sources], distances[graph.targets]
        # From the two ends of any of its edges, the cycle has paths to that vertex which share no
        # other, and it pays for both.
        usable = near + far < prices.scale
        # An edge whose ends are equally far out may leave no room for a further outer vertex. The
        # rest of its cycle then joins those ends by edges that are not like that.
        least = prices.of.min()
        last = (near == far) & (near + far + least >= prices.scale)
        labels = graph.with_arcs(usable & ~last).components()
        usable &= labels[graph.sources] == labels[graph.targets]
        return cls(graph.with_arcs(usable), labels)

    def sums(self, values: Mask | Offsets | Vertices) -> Offsets:
        """For each vertex, the sum over its region."""
        return np.bincount(self.labels, values).astype(np.int64)[self.labels]


def too_near(graph: Graph, unwanted: Mask, prices: Prices) -> Mask:
    """If none of these is inner, no cycle of positive gain holds an unwanted vertex: it would pay
    for that vertex, and for two disjoint paths from it to an inner one."""
    distances = _core.price_distances(graph.rows, unwanted, prices.of, 2 * prices.scale)
    near: Mask = 2 * (distances - prices.of) + prices.of.min() < prices.scale
    return near
