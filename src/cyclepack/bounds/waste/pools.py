"""Step 3: where each vertex costs a third, any three vertices of a pool may count as a cycle.

A real cycle with three vertices in one pool gains no more than that. Every other cycle meets a pool
only on its rim, so the tables need no more of a pool than its rim and its size. Unlike a price, a
pool keeps the waste of a size that is not divisible by three.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from cyclepack.model import Graph, Mask, Offsets, Vertices

Number = TypeVar("Number", np.int32, np.float32)


@dataclass(frozen=True, eq=False)
class Model:
    """Regions as the tables take them: real vertices, then stand-ins, then a pair for each pool."""

    graph: Graph
    members: Vertices
    """The real vertices."""
    pools: int
    rims: Vertices
    """A real vertex of each pool, by its number in the model."""
    inside: Offsets
    """The items that the unseen vertices of each pool make by themselves."""

    @classmethod
    def of(cls, regions: Graph, chosen: Mask, pool_names: Vertices) -> Model:
        pooled = chosen & (pool_names >= 0)
        labels = np.where(pooled, pool_names, -1)
        leaving = labels[regions.sources] != labels[regions.targets]
        rim = pooled & (np.bincount(regions.sources[leaving], minlength=len(pooled)) > 0)
        # A pool that is a whole region has no rim, but needs a vertex to be found by.
        _, firsts, pool_of = np.unique(labels[pooled], return_index=True, return_inverse=True)
        rimless = np.bincount(pool_of, rim[pooled]) == 0
        rim[np.flatnonzero(pooled)[firsts[rimless]]] = True
        members = np.flatnonzero(chosen & (rim | ~pooled)).astype(np.int32)
        real = regions.induced(members)
        pools = len(firsts)
        if not pools:
            return cls(real, members, 0, members[:0], np.zeros(0, dtype=np.int64))

        unseen = np.bincount(pool_of[~rim[pooled]], minlength=pools)
        inside, left_over = np.divmod(unseen, 3)
        on_rim, rim_pools = np.flatnonzero(rim[members]), pool_of[rim[pooled]]
        stand_ins = np.repeat(np.arange(pools), left_over)
        first_pool = len(members) + len(stand_ins)
        givers = np.concatenate([on_rim, np.arange(len(members), first_pool)])
        takers = first_pool + 2 * np.concatenate([rim_pools, stand_ins])
        gifts = [np.column_stack(ends) for ends in ((givers, takers), (givers, takers + 1))]
        pairs = np.arange(first_pool, first_pool + 2 * pools).reshape(-1, 2)
        graph = Graph.from_edges(first_pool + 2 * pools, np.vstack([real.edges(), *gifts, pairs]))
        rims = on_rim[np.unique(rim_pools, return_index=True)[1]].astype(np.int32)
        return cls(graph, members, pools, rims, inside)

    def padded(self, values: NDArray[Number], filler: float) -> NDArray[Number]:
        """Values of the graph's vertices as values of the model's."""
        padding = self.graph.vertex_count - len(self.members)
        return np.pad(values[self.members], (0, padding), constant_values=filler)
