"""Choosing pools: the dense sets that the other inner vertices cut off from the rest."""

import numpy as np

from cyclepack.bounds.waste.pools import depths_in
from cyclepack.model import Graph, Mask, Vertices
from cyclepack.model.proof import Prices

LEAST_UNSEEN = 20  # A smaller pool saves the tables less than it loosens the bound.
LONGEST_POOLED = 10  # As in cpp/problems/cycle_rules.h.


class PoolChoice:
    def __init__(self, graph: Graph, clusters: Vertices, prices: Prices, least: int) -> None:
        self.incomplete, self._least = clusters >= 0, least
        self.can_pool = bool(least * prices.of.min() == prices.scale)
        self.can_pool &= least <= LONGEST_POOLED and graph.objective.counts
        # Without the edges between clusters, each lies in one component. A longer cycle could go
        # from such an edge to a hidden vertex and back.
        if self.incomplete.any() and least == 3:
            near, far = clusters[graph.sources], clusters[graph.targets]
            graph = graph.with_arcs((near == far) | (near < 0) | (far < 0))
        self.graph = graph

    def largest_component(self, chosen: Mask) -> Mask:
        if not self.can_pool or not chosen.any():
            return chosen
        labels = self._components(chosen)
        largest: Mask = labels == np.bincount(labels[chosen]).argmax()
        return largest

    def cut_off(self, chosen: Mask, outside: Mask) -> Mask:
        """The chosen vertices that no path among them joins to the outside."""
        if not self.can_pool:
            return np.zeros_like(chosen)
        labels = self._components(chosen)
        return chosen & ~(np.bincount(labels, outside) > 0)[labels]

    def pools_among(self, chosen: Mask) -> Vertices:
        """The components that are worth it, each named by its least vertex; -1 elsewhere."""
        if not chosen.any():
            return np.full(len(chosen), -1, np.int32)
        labels = self._components(chosen)
        deep = depths_in(self.graph, chosen.astype(np.int32) - 1, self._least) > self._least // 2
        unseen = np.bincount(labels, deep + LEAST_UNSEEN * self.incomplete)[labels]
        least = np.flatnonzero(np.diff(np.maximum.accumulate(labels), prepend=-1))
        return np.where(chosen & (unseen >= LEAST_UNSEEN), least[labels], -1).astype(np.int32)

    def _components(self, chosen: Mask) -> Vertices:
        return self.graph.within(chosen).components()
