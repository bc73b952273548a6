"""Binary trees over the triangles of a sphere, with sums over all nodes at once."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cyclepack.engine import Limits
from cyclepack.paper.plane.arrays import Indices, Reals, distinct, forbid, run_starts

_CHUNK = 1 << 16  # steps between two looks at the limits


@dataclass(frozen=True, eq=False, repr=False)
class PieceTree:
    """A binary tree in preorder with a triangle in each leaf. A node's piece is those below it."""

    parents: Indices
    """Node 0 is the root, with parent -1."""
    ends: Indices
    """The nodes from t up to ``ends[t]``, exclusive, form t's subtree."""
    leaves: Indices
    """Each triangle's leaf."""

    @classmethod
    def from_merges(cls, count: int, merges: Indices, limits: Limits) -> PieceTree:
        """Unite the pieces of each pair of triangles in turn, where they are still apart."""
        leader = list(range(2 * count - 1))
        sizes = [1] * count
        children = []
        for start in range(0, len(merges), _CHUNK):
            limits.check()
            for u, v in merges[start : start + _CHUNK].tolist():
                while leader[u] != u:
                    leader[u] = leader[leader[u]]
                    u = leader[u]
                while leader[v] != v:
                    leader[v] = leader[leader[v]]
                    v = leader[v]
                if u != v:
                    leader[u] = leader[v] = len(sizes)
                    children.append((u, v))
                    sizes.append(sizes[u] + sizes[v] + 1)
        places = [0] * len(sizes)
        parents = [-1] * len(sizes)
        for node in range(len(sizes) - 1, count - 1, -1):
            if node % _CHUNK == 0:
                limits.check()
            u, v = children[node - count]
            places[u], places[v] = places[node] + 1, places[node] + 1 + sizes[u]
            parents[places[u]] = parents[places[v]] = places[node]
        ends = np.empty(len(sizes), np.int64)
        ends[places] = np.add(places, sizes)
        return cls(np.array(parents), ends, np.array(places[:count]))

    @cached_property
    def _minima(self) -> Indices:
        rows = [self.parents.astype(np.int32)]
        while (span := 1 << (len(rows) - 1)) < len(self.parents):
            rows.append(np.minimum(rows[-1], np.roll(rows[-1], -span)))
        return np.array(rows)

    def common_ancestors(self, u: Indices, v: Indices) -> Indices:
        """In preorder, the lowest one is the least parent of the nodes after u up to v."""
        low, high = np.minimum(u, v), np.maximum(u, v)
        row = np.log2(np.maximum(high - low, 1)).astype(np.int64)
        first = self._minima[row, np.minimum(low + 1, high)]
        return np.where(u == v, u, np.minimum(first, self._minima[row, high + 1 - (1 << row)]))

    def totals(self, nodes: Indices, weights: Reals | None = None) -> Reals:
        """For each node, the weight of the entries of ``nodes`` that lie in its subtree."""
        own = np.bincount(nodes, weights, len(self.parents))
        sums = np.concatenate([[0], np.cumsum(own, dtype=np.longdouble)])
        return np.asarray(sums[self.ends] - sums[:-1], np.float64)

    def spread(self, groups: Indices, leaves: Indices, weights: Reals) -> tuple[Reals, Reals]:
        """For each node, the weight of the groups with a leaf below it, and of those it splits."""
        groups, leaves = np.divmod(distinct(groups * len(self.parents) + leaves), len(self.parents))
        again = np.flatnonzero(groups[1:] == groups[:-1])
        forks = self.common_ancestors(leaves[again], leaves[again + 1])
        met = self.totals(leaves, weights[groups]) - self.totals(forks, weights[groups[again]])
        starts = run_starts(groups)
        tops = self.common_ancestors(leaves[starts], leaves[np.roll(starts, -1) - 1])
        return met, np.maximum(met - self.totals(tops, weights[groups[starts]]), 0)

    def validate(self) -> None:
        nodes = np.arange(len(self.parents))
        forks = nodes[self.ends > nodes + 1]
        forbid(self.parents[0] != -1 or self.ends[0] != len(nodes), "A2: node 0 is not the root")
        second = np.minimum(self.ends[forks + 1], len(nodes) - 1)
        faults = np.zeros(len(nodes), bool)
        faults[forks] = (
            (self.parents[forks + 1] != forks)
            | (self.parents[second] != forks)
            | (self.ends[second] != self.ends[forks])
            | (second == forks + 1)
        )
        forbid(faults, "A2: the piece of node {} is not the union of two children")
        held = np.bincount(self.leaves, minlength=len(nodes))
        forbid(
            held[: len(nodes)] * (self.ends - nodes - 1) > 0, "A2: inner node {} holds a triangle"
        )
        forbid((held == 0) & (self.ends == nodes + 1), "A2: leaf {} has no area")
