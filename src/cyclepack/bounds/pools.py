"""Choosing the patches of a graph that the waste bound takes as pools. See regions.py for why.

A patch is a component of the vertices that are not solved exactly. In a thinned graph, no
incomplete vertex is solved exactly, and edges between clusters do not count, so each cluster lies
in one patch. If that is a pool, the cluster's spare vertices lie deep inside it, and their number
is a multiple of three.
"""

from __future__ import annotations

import numpy as np

from cyclepack.model.graph import Graph, Mask, Vertices

LEAST_UNSEEN = 20  # A smaller pool saves the tables less than it loosens the bound.


class Patches:
    def __init__(self, graph: Graph, clusters: Vertices, can_pool: bool) -> None:
        self.incomplete = clusters >= 0
        self.can_pool = can_pool
        if self.incomplete.any():
            near, far = clusters[graph.sources], clusters[graph.targets]
            graph = graph.with_arcs((near == far) | (near < 0) | (far < 0))
        self.graph = graph

    def sea(self, outer: Mask) -> Mask:
        """The patch that keeps its price: the largest, which as a pool would join all regions."""
        if not self.can_pool or not outer.any():
            return outer
        labels = self.labels(outer)
        largest: Mask = labels == np.bincount(labels[outer]).argmax()
        return largest

    def cut_off(self, outer: Mask, sea: Mask) -> Mask:
        if not self.can_pool:
            return np.zeros_like(outer)
        labels = self.labels(outer)
        flooded = np.bincount(labels, sea) > 0
        return outer & ~flooded[labels]

    def worth_pooling(self, patches: Mask) -> Mask:
        labels = self.labels(patches)
        deep = self.graph.within(patches).degrees == self.graph.degrees
        unseen = deep + LEAST_UNSEEN * self.incomplete
        return patches & (np.bincount(labels, unseen)[labels] >= LEAST_UNSEEN)

    def labels(self, chosen: Mask) -> Vertices:
        """Each vertex's patch. One that is not chosen is alone in its own."""
        return self.graph.within(chosen).components()
