"""A simple undirected graph in compressed rows, the form that every engine takes."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cyclepack import _core
from cyclepack.model.arrays import Mask as Mask
from cyclepack.model.arrays import Offsets as Offsets
from cyclepack.model.arrays import Vertices as Vertices
from cyclepack.model.objective import Objective

SPARSE_DEGREE = 8


@dataclass(frozen=True, eq=False)
class Graph:
    """``targets[offsets[v]:offsets[v + 1]]`` are the neighbours of vertex v, sorted."""

    offsets: Offsets
    targets: Vertices
    weights: Offsets | None = None
    """What each vertex is worth on an item, where vertices count in place of items."""

    @classmethod
    def from_edges(cls, vertex_count: int, edges: ArrayLike) -> Graph:
        """Build from pairs of vertices. Loops are dropped, and repeated edges count once."""
        pairs = np.asarray(edges, dtype=np.int32).reshape(-1, 2)
        return cls(*_core.join_pairs(vertex_count, pairs.ravel()))

    @property
    def vertex_count(self) -> int:
        return len(self.offsets) - 1

    @property
    def edge_count(self) -> int:
        return len(self.targets) // 2

    @property
    def sparse(self) -> bool:
        """Whether the tables stand a good chance."""
        return 2 * self.edge_count < SPARSE_DEGREE * self.vertex_count

    @property
    def objective(self) -> Objective:
        return Objective.of(self.weights, self.vertex_count)

    @property
    def degrees(self) -> Offsets:
        return np.diff(self.offsets)

    def neighbours(self, vertex: int) -> Vertices:
        return self.targets[self.offsets[vertex] : self.offsets[vertex + 1]]

    @property
    def rows(self) -> tuple[Offsets, Vertices]:
        return self.offsets, self.targets

    @cached_property
    def sources(self) -> Vertices:
        """The vertex that each arc leaves; ``targets`` holds the one that it enters."""
        return np.repeat(np.arange(self.vertex_count, dtype=np.int32), self.degrees)

    def edges(self) -> Vertices:
        """An (m, 2) array with each edge once, its smaller end first, in sorted order."""
        forward = self.sources < self.targets
        return np.column_stack([self.sources[forward], self.targets[forward]])

    def with_arcs(self, kept: Mask) -> Graph:
        """The same vertices with fewer edges. Both arcs of an edge must be kept, or neither."""
        return Graph(*_core.keep_arcs(self.rows, kept), self.weights)

    def within(self, chosen: Mask) -> Graph:
        """The same vertices, with only the edges between chosen ones."""
        return Graph(*_core.keep_within(self.rows, chosen), self.weights)

    def split_by(self, labels: Vertices) -> tuple[Graph, Vertices]:
        """The subgraph on the labels from 0 on, with no edge between two, and its vertices."""
        members = np.flatnonzero(labels >= 0).astype(np.int32)
        graph, own = self.induced(members), labels[members]
        return graph.with_arcs(np.repeat(own, graph.degrees) == own[graph.targets]), members

    def induced(self, vertices: ArrayLike) -> Graph:
        """The subgraph on the given distinct vertices; its vertex i is ``vertices[i]``."""
        names = np.ascontiguousarray(vertices, dtype=np.int32)
        return Graph(
            *_core.induce(self.rows, names), None if self.weights is None else self.weights[names]
        )

    def around(self, chosen: Mask) -> Mask:
        """The chosen vertices and their neighbours."""
        reached = chosen.copy()
        reached[self.targets[np.repeat(chosen, self.degrees)]] = True
        return reached

    def components(self) -> Vertices:
        """Each vertex's component. They are numbered by their least vertices."""
        return _core.component_labels(self.rows)


def members_by_label(labels: NDArray[np.integer], count: int = 0) -> list[Vertices]:
    """The sorted indices that have each label, from 0 on, for at least ``count`` labels."""
    order = np.argsort(labels, kind="stable").astype(np.int32)
    return np.split(order, np.cumsum(np.bincount(labels, minlength=count)))[:-1]
