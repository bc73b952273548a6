"""The graph that a certificate's steps start from, built afresh from the input."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from cyclepack._checker import Graph
from cyclepack.checker.adjacency import Indices, Mask, clique_tests, joined, near_pairs
from cyclepack.checker.fields import Fields, require
from cyclepack.model import Instance


@dataclass
class InputGraph:
    instance: Instance
    in_doubt: bool
    """Whether a pair within rounding of the radius is joined: whichever allows a better packing."""
    poll: Callable[[], None]
    doubtful: list[list[int]] = field(default_factory=list)

    def build(self, crowds: Fields) -> Graph:
        """With the edges of hidden vertices replaced, as cpp/checker/graph.h describes."""
        count = self.instance.vertex_count
        members, sizes = crowds.sets(count)
        hiding, ends = crowds.values("hidden", len(sizes)), np.cumsum(sizes)
        require(len(np.unique(members)) == len(members), "a vertex is in two crowds")
        require((hiding <= sizes).all(), "a crowd hides more vertices than it has")
        require(self.instance.edges is None or not len(sizes), "a plain graph has no crowds")
        labels, self.hidden = np.full(count, -1), np.zeros(count, dtype=bool)
        labels[members] = np.repeat(np.arange(len(sizes)), sizes)
        self.hidden[members] = np.arange(len(members)) >= np.repeat(ends - hiding, sizes)
        self.crowded = labels >= 0

        seen, order = np.flatnonzero(~self.hidden), np.argsort(self.hidden, kind="stable")
        for u, v in (
            near_pairs(self.instance, order, labels[order], len(seen)) if len(sizes) else ()
        ):
            for i in np.flatnonzero(self._joined(u, v)):
                require(False, f"the edge from {u[i]} to {v[i]} leaves a crowd at a hidden vertex")
        lasts = np.repeat(members[ends - 1], sizes)
        edges = [np.column_stack([members, lasts])[self.hidden[lasts] & (members != lasts)]]
        for u, v in near_pairs(self.instance, seen, seen):
            edges.append(np.column_stack([u, v])[self._joined(u, v)].astype(np.int32))
        tails, heads = np.concatenate(edges).T.copy()
        return Graph(self.crowded.astype(np.int8) + self.hidden, tails, heads)

    def is_clique(self, vertices: Indices) -> bool:
        """By the coordinates alone."""
        self.poll()
        blocked = self.instance.blocked
        if blocked is not None and np.isin(blocked, vertices).all(axis=1).any():
            return False
        for holds in clique_tests(self.instance, vertices):
            self.poll()
            if not holds:
                return False
        return True

    def _joined(self, u: Indices, v: Indices) -> Mask:
        self.poll()
        answers = joined(self.instance, u, v, in_doubt=self.in_doubt)
        if self.instance.metric == "sphere":
            differ = answers != joined(self.instance, u, v, in_doubt=not self.in_doubt)
            self.doubtful += np.sort(np.column_stack([u, v])[differ]).tolist()
        return answers
