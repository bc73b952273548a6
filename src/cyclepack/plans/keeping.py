"""A packing as good as a given one, which gives up few of the rings that an earlier plan had.

Every step puts disjoint rings of true edges in place of rings that are worth no more, so the value
never falls. How few rings change is a matter of search, and no optimum is claimed.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from cyclepack.engine import Context
from cyclepack.engine.incumbent import Incumbent
from cyclepack.geometry.build import numbers_of
from cyclepack.geometry.pairs import nearest
from cyclepack.model import Graph, Instance, Mask, Offsets, Packing, Vertices
from cyclepack.plans.start import Start
from cyclepack.problems import Problem
from cyclepack.solver.default import solve_by_default

NEAREST = 24
# A region grows by so many steps, each to so many of a site's neighbours, and their rings.
REGIONS = ((0, 0), (1, 2), (1, 4), (1, 8), *((steps, NEAREST) for steps in (1, 2, 3, 4, 6, 9, 14)))
ROUNDS = 3
BYTES_PER_SITE = 300
# Each of the two searches solves at most so many regions, and so many sites beyond the input's own.
MOST_REGIONS, MOST_SITES = 60, 20_000


def intact(rings: Packing, among: Packing, count: int) -> Mask:
    """Which of the rings the other packing has too, from whichever site and in either direction."""
    onward = np.full(count, -1, np.int32)
    onward[among.vertices] = among.edges()[:, 1]
    u, v = rings.edges().T
    return ~rings.sums((onward[u] != v) & (onward[v] != u)).astype(bool)


def keep(
    instance: Instance,
    problem: Problem,
    start: Start,
    best: Packing,
    weights: Offsets | None,
    context: Context,
    offer: Callable[[Packing], None],
) -> None:
    """Offer packings of at least the worth of ``best``, with more and more of the held rings."""
    count = instance.vertex_count
    best = better(start.held, best, weights, count)
    offer(best)
    if intact(start.held, best, count).all():
        return
    context.limits.need(BYTES_PER_SITE * count)
    positions, near = nearest(instance, NEAREST, context.limits)
    numbers = numbers_of(positions, count)
    held, best = start.held.renamed(numbers), best.renamed(numbers)
    regions = _Regions(
        near, held, None if weights is None else weights[positions], problem, context
    )
    plan = regions.repaired(best, start.disturbed[positions])
    plan = max(plan, best, key=lambda each: np.count_nonzero(intact(held, each, count)))
    offer(plan.renamed(positions))
    regions.put_back(plan, lambda each: offer(each.renamed(positions)))


def _overlaps(first: Packing, second: Packing, count: int) -> Vertices:
    """A label for each site, which rings that share a site have in common."""
    return Graph.from_edges(count, np.concatenate([first.edges(), second.edges()])).components()


def _worths(rings: Packing, labels: Vertices, weights: Offsets | None) -> NDArray[np.generic]:
    """By label. Doubles hold these sums exactly, since all weights add up to under 2^53."""
    each = None if weights is None else rings.sums(weights[rings.vertices])
    return np.bincount(labels[rings.firsts], each, len(labels))


def _mixed(old: Packing, new: Packing, taken: Mask) -> Packing:
    """The new rings on the taken sites, and the old ones elsewhere. No ring may be on both."""
    return Packing.union([old.select(~taken[old.firsts]), new.select(taken[new.firsts])])


def better(old: Packing, new: Packing, weights: Offsets | None, count: int) -> Packing:
    """The old rings, but for each overlapping group where the new ones are worth more."""
    labels = _overlaps(old, new, count)
    gains = np.greater(_worths(new, labels, weights), _worths(old, labels, weights))
    return _mixed(old, new, gains[labels])


class _Regions:
    """Solves regions of the graph of each site's nearest neighbours."""

    def __init__(
        self,
        near: Packing,
        held: Packing,
        weights: Offsets | None,
        problem: Problem,
        context: Context,
    ) -> None:
        self.near, self.held, self.weights, self.count = near, held, weights, len(near)
        self.problem, self.context = problem, context

    def repaired(self, best: Packing, disturbed: Mask) -> Packing:
        """From the held rings, gain what ``best`` gains, in regions that grow round free sites."""
        held, goal = self.held, best.worth(self.weights)
        labels = _overlaps(held, best, self.count)
        changing = np.isin(labels, labels[best.firsts[~intact(best, held, self.count)]])
        plan, sites_left = held, self.count + MOST_SITES
        for seeds in (changing & disturbed, changing):
            before = -1
            for steps, breadth in REGIONS:
                if plan.worth(self.weights) >= goal:
                    return plan
                region = self._grown(seeds & ~plan.covers(self.count), plan, steps, breadth)
                if (size := int(np.count_nonzero(region))) != before and size <= sites_left:
                    found = self._solved(np.where(region, 0, -1), plan)
                    plan = better(plan, found, self.weights, self.count)
                    before, sites_left = size, sites_left - size
        return better(held, better(plan, best, self.weights, self.count), self.weights, self.count)

    def put_back(self, plan: Packing, offer: Callable[[Packing], None]) -> None:
        """Try each lost ring: can the rest of its group make up the worth without its sites?"""
        held, count, weights = self.held, self.count, self.weights
        tried, sites_left = np.zeros(len(held), bool), count + MOST_SITES
        for _ in range(MOST_REGIONS):
            lost = np.flatnonzero(~intact(held, plan, count) & ~tried)
            if not len(lost) or sites_left < 0:
                return
            labels = _overlaps(held, plan, count)
            groups, first = np.unique(labels[held.firsts[lost]], return_index=True)
            chosen = np.isin(np.arange(len(held)), lost[first])
            tried |= chosen
            back, inside = held.select(chosen), np.isin(labels, groups)
            # A site that is free in both packings joins a group next to it.
            u, v = self._arcs(inside, NEAREST).T
            spare = ~(held.covers(count) | plan.covers(count))[v]
            labels[v[spare]], inside[v[spare]] = labels[u[spare]], True

            found = self._solved(np.where(inside & ~back.covers(count), labels, -1), plan)
            trial = Packing.union([back, found])
            enough = np.greater_equal(
                _worths(trial, labels, weights), _worths(plan, labels, weights)
            )
            plan = better(held, _mixed(plan, trial, inside & enough[labels]), weights, count)
            offer(plan)
            sites_left -= int(np.count_nonzero(inside))

    def _arcs(self, sites: Mask, breadth: int) -> Vertices:
        rows = self.near.select(sites)
        arcs = np.column_stack([np.repeat(np.flatnonzero(sites), rows.lengths), rows.vertices])
        ranks = np.arange(len(arcs)) - np.repeat(rows.offsets[:-1], rows.lengths)
        return arcs[(ranks < breadth) | (breadth >= NEAREST)].astype(np.int32)

    def _grown(self, region: Mask, plan: Packing, steps: int, breadth: int) -> Mask:
        for _ in range(steps):
            region[self._arcs(region, breadth)[:, 1]] = True
            region[plan.select(plan.sums(region[plan.vertices]) > 0).vertices] = True
        return region

    def _solved(self, labels: Vertices, plan: Packing) -> Packing:
        """A good packing of the sites with a label from 0 on, where no ring has two labels."""
        members = np.flatnonzero(labels >= 0).astype(np.int32)
        known = [self._arcs(labels >= 0, NEAREST), plan.edges(), self.held.edges()]
        u, v = (arcs := np.concatenate(known)).T
        arcs = numbers_of(members, self.count)[arcs[(labels[u] == labels[v]) & (labels[u] >= 0)]]
        region = Instance(
            vertex_count=len(members),
            metric="graph",
            edges=Graph.from_edges(len(members), arcs).edges(),
            weights=None if self.weights is None else self.weights[members],
        )
        incumbent, context = Incumbent(*self.problem.begin(region)), self.context
        context.limits.check()
        solve_by_default(
            region,
            self.problem,
            incumbent,
            context.limits,
            seed=context.seed(),
            rounds=ROUNDS,
        )
        return incumbent.packing.renamed(members)
