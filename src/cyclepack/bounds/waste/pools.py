"""Step 3: with L for the least length, any L vertices of a pool may count as a cycle.

A real cycle with L vertices in one pool gains no more than that. Every other cycle leaves the pool
within L - 1 vertices, so it stays on the rim: at most L // 2 steps from the outside. The tables
need no more of a pool than its rim and its size. Unlike a price, a pool keeps the waste of a size
that is not divisible by L.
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
    """Regions as the tables take them: real vertices, then stand-ins, then L - 1 for each pool."""

    graph: Graph
    members: Vertices
    """The real vertices."""
    pools: int
    rims: Vertices
    """A real vertex of each pool, by its number in the model."""
    inside: Offsets
    """The items that the unseen vertices of each pool make by themselves."""

    @classmethod
    def of(cls, regions: Graph, chosen: Mask, pool_names: Vertices, least: int) -> Model:
        pooled = chosen & (pool_names >= 0)
        labels = np.where(pooled, pool_names, -1)
        depths = depths_in(regions, labels, least)
        rim = pooled & (depths <= least // 2)
        # A pool that is a whole region has no rim, but needs a vertex to be found by.
        _, firsts, pool_of = np.unique(labels[pooled], return_index=True, return_inverse=True)
        rimless = np.bincount(pool_of, rim[pooled]) == 0
        rim[np.flatnonzero(pooled)[firsts[rimless]]] = True
        members = np.flatnonzero(chosen & (rim | ~pooled)).astype(np.int32)
        real = regions.induced(members)
        pools = len(firsts)
        if not pools:
            return cls(real, members, 0, members[:0], np.zeros(0, dtype=np.int64))

        # From the ends of an edge in a pool, the cycle has disjoint paths out of it.
        own = depths[members]
        real = real.with_arcs(own[real.sources] + own[real.targets] < least)
        unseen = np.bincount(pool_of[~rim[pooled]], minlength=pools)
        inside, left_over = np.divmod(unseen, least)
        on_rim, rim_pools = np.flatnonzero(rim[members]), pool_of[rim[pooled]]
        stand_ins = np.repeat(np.arange(pools), left_over)
        first_pool = len(members) + len(stand_ins)
        givers = np.concatenate([on_rim, np.arange(len(members), first_pool)])
        heads = first_pool + (least - 1) * np.arange(pools)
        takers = np.concatenate([heads[rim_pools], heads[stand_ins], heads])
        gifts = [np.column_stack([np.append(givers, heads), takers + i]) for i in range(least - 1)]
        graph = Graph.from_edges(
            first_pool + (least - 1) * pools, np.vstack([real.edges(), *gifts])
        )
        rims = on_rim[np.unique(rim_pools, return_index=True)[1]].astype(np.int32)
        return cls(graph, members, pools, rims, inside)

    def padded(self, values: NDArray[Number], filler: float) -> NDArray[Number]:
        """Values of the graph's vertices as values of the model's."""
        padding = self.graph.vertex_count - len(self.members)
        return np.pad(values[self.members], (0, padding), constant_values=filler)


def depths_in(graph: Graph, pools: Vertices, least: int) -> Vertices:
    """The steps that lead each vertex out of its pool, as far as the rim goes; 0 outside pools."""
    reached = np.zeros(graph.vertex_count, dtype=bool)
    reached[graph.sources[pools[graph.sources] != pools[graph.targets]]] = True
    depths = 2 - reached.astype(np.int32)
    for _ in range(least // 2 - 1):
        reached = graph.around(reached)
        depths += ~reached
    return np.where(pools >= 0, depths, 0)
