"""A simple undirected graph in compressed rows, the form that every engine takes."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

Vertices = NDArray[np.int32]
Offsets = NDArray[np.int64]
Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Graph:
    """Vertices are 0 to n - 1; ``targets[offsets[v]:offsets[v + 1]]`` are v's neighbours, sorted."""

    offsets: Offsets
    targets: Vertices

    @classmethod
    def from_edges(cls, vertex_count: int, edges: ArrayLike) -> Graph:
        """Build from pairs of vertices. Loops are dropped, and repeated edges count once."""
        pairs = np.asarray(edges, dtype=np.int64).reshape(-1, 2)
        u, v = pairs[pairs[:, 0] != pairs[:, 1]].T
        arcs = np.sort(np.concatenate([u * vertex_count + v, v * vertex_count + u]))
        arcs = arcs[np.diff(arcs, prepend=-1) != 0]
        offsets = np.searchsorted(arcs, np.arange(vertex_count + 1) * vertex_count)
        return cls(offsets.astype(np.int64), (arcs % max(vertex_count, 1)).astype(np.int32))

    @property
    def vertex_count(self) -> int:
        return len(self.offsets) - 1

    @property
    def edge_count(self) -> int:
        return len(self.targets) // 2

    @property
    def degrees(self) -> Offsets:
        return np.diff(self.offsets)

    def neighbours(self, vertex: int) -> Vertices:
        return self.targets[self.offsets[vertex] : self.offsets[vertex + 1]]

    def edges(self) -> Vertices:
        """An (m, 2) array with each edge once, its smaller end first, in sorted order."""
        sources = np.repeat(np.arange(self.vertex_count, dtype=np.int32), self.degrees)
        forward = sources < self.targets
        return np.column_stack([sources[forward], self.targets[forward]])

    def induced(self, vertices: ArrayLike) -> Graph:
        """The subgraph on the given distinct vertices; its vertex i is ``vertices[i]``."""
        kept = np.asarray(vertices, dtype=np.int64)
        position = np.full(self.vertex_count, -1)
        position[kept] = np.arange(len(kept))
        ends = position[self.edges()]
        return Graph.from_edges(len(kept), ends[(ends >= 0).all(axis=1)])
