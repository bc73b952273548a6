"""A graph in which crowds are pooled."""

from collections.abc import Sequence
from dataclasses import dataclass

from cyclepack.model import Vertices

Walk = tuple[int, ...]


@dataclass(frozen=True)
class PooledGraph:
    """Its units are single vertices, which come first, and pools: as many twins as are asked for.

    The pools of one crowd form a clique, so each is its own neighbour and its siblings'. A cluster
    is a connected set of pools that no other pool is joined to, but across a ladder.
    """

    members: list[Vertices]
    neighbours: Sequence[frozenset[int]]
    crowds: list[int]
    clusters: Sequence[int]
    """Each pool's crowd and cluster, and -1 for a single vertex."""
    crowd_members: list[Vertices]
    stocks: Sequence[int]
    """How many vertices the pools of each cluster really have between them."""
    ladders: Sequence[tuple[int, int]] = ()
    """Pools of two clusters that one even cycle may pass between: see ladders.py."""

    @property
    def single_count(self) -> int:
        return self.clusters.count(-1)

    def edges_of_singles(self) -> list[tuple[int, int]]:
        return [(u, v) for u in range(self.single_count) for v in self.neighbours[u] if v < u]
