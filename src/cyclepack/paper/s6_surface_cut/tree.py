"""The one tree type that the dynamic programs take."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from cyclepack.model import Vertices


@dataclass(frozen=True, eq=False)
class DecompositionTree:
    """A rooted tree whose nodes hold the vertices of a graph, each vertex exactly once.

    Any such tree gives exact answers; its shape decides only the cost. In a surface cut
    decomposition the leaves alone hold vertices, and in an elimination tree every node does.
    """

    parents: Vertices
    """Each node's parent, which comes before it; node 0 is the root, with parent -1."""
    homes: Vertices
    """The node that holds each vertex."""

    def of(self, vertices: NDArray[np.integer]) -> DecompositionTree:
        """The same tree with only these vertices, numbered in this order."""
        return DecompositionTree(self.parents, self.homes[vertices])

    @cached_property
    def children(self) -> list[list[int]]:
        children: list[list[int]] = [[] for _ in self.parents]
        for node, parent in enumerate(self.parents[1:].tolist(), start=1):
            children[parent].append(node)
        return children

    @cached_property
    def sizes(self) -> list[int]:
        """The number of nodes in each subtree. In preorder they follow its root."""
        sizes = [1] * len(self.parents)
        for node in reversed(range(len(sizes))):
            sizes[node] += sum(sizes[child] for child in self.children[node])
        return sizes
