"""The steps of a certificate, as docs/certificates.md defines them.

Each removes something from the graph, and returns what it pays. The optimum before a step is at
most that payment plus the optimum after it. Degree deletion packs the vertices that it keeps.
"""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclepack._checker import SHORT_CYCLE, Graph, Problem
from cyclepack.checker.claim import Claim
from cyclepack.checker.fields import LARGEST, Fields, Places, Values, require
from cyclepack.checker.input_graph import InputGraph
from cyclepack.checker.matching import weight_left_out

_NONE = np.zeros(0, np.int32)
_KEPT_OF_A_CLIQUE = 3


@dataclass(frozen=True)
class Steps:
    claim: Claim
    problem: Problem
    network: InputGraph
    graph: Graph
    weights: Values

    def reduce(self, step: Fields) -> int:
        letters, vertices = step.get("moves", str), step.places("vertices", len(self.weights))
        require(letters.isascii(), "there is no such move")
        return self.graph.reduce(self.problem, letters, vertices)

    def tables(self, step: Fields) -> int:
        count, bonus = len(self.weights), int(self.claim.counts_cycles)
        worth = np.zeros(count, np.int64) if bonus else self.weights
        return self.graph.solve_trees(self.problem, *step.trees(count), bonus, worth, _NONE)

    def count(self, step: Fields) -> int:
        """A cycle lies within one component."""
        vertices, part = self._part(step)
        shortest = self._shortest(step, vertices, part)
        return counted(self.claim, part.components(), self.weights[vertices], shortest)

    def branches(self, step: Fields) -> int:
        """Where a set has one neighbour at most, the cycles that meet it lie within the two."""
        require(self.claim.counts_cycles, "this problem has no such step")
        vertices, sizes = step.sets(len(self.weights))
        require(not self.network.crowded[vertices].any(), "a branch meets a crowd")
        require(len(np.unique(vertices)) == len(vertices), "a vertex is listed twice")
        labels = np.full(len(self.weights), -1)
        labels[vertices] = np.repeat(np.arange(len(sizes)), sizes)
        tails, heads = self.graph.arcs().reshape(-1, 2).T
        leaving = (labels[tails] >= 0) & (labels[tails] != labels[heads])
        touching = np.unique([labels[tails[leaving]], heads[leaving]], axis=1)[0]
        cuts = np.bincount(touching, minlength=len(sizes))
        require((cuts <= 1).all(), "a branch has two neighbours")
        self.graph.reduce(self.problem, "p" * len(vertices), vertices)
        return int(((sizes + cuts) // self.claim.least).sum())

    def regions(self, step: Fields) -> int:
        """Grant all outer vertices, and let the tables find what the cycles gain beyond them.

        Counted in vertices, a cycle gains ``shortest`` less its outer ones. For cover, it gains
        the weight of its inner ones. Either way it gains nothing without an inner vertex, or with
        ``limit`` outer ones.
        """
        vertices, part = self._part(step)
        inner, pools = step.places("inner", len(vertices)), np.full(len(vertices), -1, np.int32)
        pools[inner] = step.places("pools", 2**31, len(inner), least=-1)
        weights, trees = self.weights[vertices], step.trees(len(vertices))
        outer = weights.copy()
        outer[inner] = 0
        if self.claim.counts_cycles:
            limit = bonus = self._shortest(step, vertices, part)
        else:
            limit, bonus = self.claim.most, 0
        part.keep_regions(inner, limit)
        gains = part.solve_trees(
            self.problem, *trees, bonus, -outer if bonus else weights - outer, pools
        )
        require(part.gone()[inner].all(), "an inner vertex is in no tree")
        total = int(outer.sum()) + gains
        return total // bonus if bonus else self._rounded(total, weights)

    def prices(self, step: Fields) -> int:
        """If each cycle pays ``scale`` times its worth, a packing is worth at most what it can pay.

        It pays once at most for a vertex. So it pays for a set at most as often as the divisor
        goes into the capacities of the rows that the set lists.
        """
        vertices, part = self._part(step)
        require(not self.network.hidden[vertices].any(), "a hidden cycle may be too cheap")
        count, scale, prices = len(vertices), step.number("scale"), step.values("prices")
        rows, sizes = step.sets(len(prices), "rows")
        divisors = step.places("divisors", 2**31, len(sizes), least=1)
        sets = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)
        require(len(prices) == count + len(sizes), "'prices' has the wrong length")
        require((rows < count + sets).all(), "a set lists a row that does not come before it")
        order = step.places("order", count, count)
        require(len(np.unique(order)) == count, "'order' repeats a vertex")
        capacities = [1] * count
        for members, divisor in zip(_split(rows, sizes), divisors.tolist(), strict=True):
            capacities.append(sum(capacities[row] for row in members.tolist()) // divisor)
            require(capacities[-1] < LARGEST, "a capacity is too large")
        total, weights = sum(map(operator.mul, prices.tolist(), capacities)), self.weights[vertices]
        require(total + 4 * scale * int(weights.sum()) < LARGEST, "the prices are too large")
        if not self.claim.counts_cycles:
            require(self.claim.most <= SHORT_CYCLE, "cycles are too long for this step")
            prices[:count] -= scale * weights
        limit = scale * self.claim.counts_cycles
        cheap = part.has_cheap_cycle(self.problem, order, prices, limit, divisors, sets, rows)
        require(not cheap, "a cycle is too cheap")
        return total // scale if limit else self._rounded(total // scale, weights)

    def matching(self, step: Fields) -> int:
        require(self.claim.problem == "cover", "this problem has no such step")
        vertices, part = self._part(step)
        weights, seen = self.weights[vertices], np.count_nonzero(~self.network.hidden[vertices])
        require(not self.network.hidden[vertices[:seen]].any(), "hidden vertices must come last")
        arcs, crowded = part.arcs().reshape(-1, 2), self.network.crowded[vertices[:seen]]
        lost = weight_left_out(step, arcs[(arcs < seen).all(axis=1)], weights[:seen], crowded)
        return self._rounded(int(weights.sum()) - lost, weights)

    def cliques(self, step: Fields) -> int:
        """A fourth kept vertex of a clique would have three neighbours."""
        require(self.claim.deleted is not None, "this problem has no such step")
        vertices, sizes = step.sets(len(self.weights))
        tails, heads = self.graph.take(self.problem, vertices).arcs().reshape(-1, 2).T
        labels, seen = np.repeat(np.arange(len(sizes)), sizes), ~self.network.hidden[vertices]
        inside = seen[tails] & seen[heads] & (labels[tails] == labels[heads])
        arcs = np.bincount(labels[tails[inside]], minlength=len(sizes))
        known = np.bincount(labels[seen], minlength=len(sizes))
        large, ends = sizes > _KEPT_OF_A_CLIQUE, np.cumsum(sizes)
        require((arcs == known * (known - 1))[large].all(), "a set is no clique")
        for i in np.flatnonzero(large & (known < sizes)):
            members = vertices[ends[i] - sizes[i] : ends[i]].astype(np.int64)
            require(self.network.is_clique(members), "a set with hidden vertices is no clique")
        return int(np.minimum(sizes, _KEPT_OF_A_CLIQUE).sum())

    def tiles(self, step: Fields) -> int:
        """Each kept vertex earns ``scale`` from its tiles, and is kept in each of them."""
        require(self.claim.deleted is not None, "this problem has no such step")
        members, sizes = step.sets(len(self.weights))
        require(not self.network.hidden[members].any(), "a tile holds a hidden vertex")
        scale = step.number("scale", below=2**31)
        shares = step.values("shares", len(members), below=scale + 1)
        vertices, places = np.unique(members, return_inverse=True)
        totals = np.zeros(len(vertices), np.int64)
        np.add.at(totals, places, shares)
        require((totals >= scale).all(), "the shares of a vertex fall short")
        part, tiles = (
            self.graph.take(self.problem, vertices),
            _split(places.astype(np.int32), sizes),
        )
        earned = map(partial(part.most_kept, self.problem), tiles, _split(shares, sizes))
        return sum(earned) // scale

    def _part(self, step: Fields) -> tuple[Places, Graph]:
        require(self.claim.deleted is None, "this problem has no such step")
        vertices = step.places("vertices", len(self.weights))
        return vertices, self.graph.take(self.problem, vertices)

    def _shortest(self, step: Fields, vertices: Places, part: Graph) -> int:
        """No cycle of the part has fewer vertices."""
        shortest = step.number("shortest", below=2**31)
        if shortest > self.claim.least:
            require(not self.network.hidden[vertices].any(), "a hidden cycle may be shorter")
            order, ones = np.arange(len(vertices), dtype=np.int32), np.ones(len(vertices), np.int64)
            short = part.has_cheap_cycle(self.problem, order, ones, shortest, _NONE, _NONE, _NONE)
            require(not short, "a cycle is shorter")
        return shortest

    def _rounded(self, bound: int, weights: Values) -> int:
        """Where all cycles weigh the same, a packing weighs a multiple of that."""
        alike = self.claim.least == self.claim.most and len(np.unique(weights)) == 1
        return bound - bound % max(alike and int(weights[0]) * self.claim.least, 1)


KINDS: dict[str, Callable[[Steps, Fields], int]] = {
    name: kind for name, kind in vars(Steps).items() if callable(kind) and name[0] != "_"
}


def counted(claim: Claim, labels: Places, weights: Values, shortest: int) -> int:
    """The items that fit into each set of equal labels; for cover, their weight at most."""
    sizes = np.bincount(labels)
    if claim.problem != "cover":
        return int((sizes // shortest).sum())
    order = np.lexsort((-weights, labels))
    heavier = np.arange(len(labels)) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    return int(weights[order][heavier < np.repeat(sizes // shortest * claim.most, sizes)].sum())


def _split(members: NDArray[Any], sizes: Values) -> list[NDArray[Any]]:
    return np.split(members, np.cumsum(sizes))[:-1]
