"""A plan as good as a given one, which gives up few of the rings that an earlier plan had.

This is the quick search, at any size. Each step solves regions anew, and takes what is no worse.
"""

from collections.abc import Callable

import numpy as np

from cyclepack.engine import Context
from cyclepack.geometry.build import numbers_of
from cyclepack.model import Mask, Packing, Vertices
from cyclepack.plans.ground import Ground, heads

NEAREST = 24
# A region grows by so many steps, each to so many of a site's neighbours, and their rings.
REGIONS = ((0, 0), (1, 2), (1, 4), (1, 8), *((steps, NEAREST) for steps in (1, 2, 3, 4, 6, 9, 14)))
# Each of the two searches solves at most so many regions, and so many sites beyond the input's own.
MOST_REGIONS, MOST_SITES = 60, 20_000


class Regions:
    """``near`` lists each site's neighbours, the nearest first."""

    def __init__(self, ground: Ground, near: Packing, held: Packing, context: Context) -> None:
        self.ground, self.near, self.held, self.context = ground, near, held, context

    def repaired(self, best: Packing, disturbed: Mask) -> Packing:
        """From the held rings, gain what ``best`` gains, in regions that grow round free sites."""
        ground, held = self.ground, self.held
        new, goal = best.select(~ground.intact(best, held)), ground.worth(best)
        labels = ground.groups(new, held.select(~ground.intact(held, best)))
        changing = np.isin(labels, labels[heads(new)]) & ~ground.gateways
        plan, sites_left = held, ground.count + MOST_SITES
        for seeds in (changing & disturbed, changing):
            before = -1
            for steps, breadth in REGIONS:
                if ground.worth(plan) >= goal:
                    return plan
                region = self._grown(seeds & ~plan.covers(ground.count), plan, steps, breadth)
                if (size := int(np.count_nonzero(region))) != before and size <= sites_left:
                    plan = ground.better(plan, self._anew(region, plan), held)
                    before, sites_left = size, sites_left - size
        return ground.better(held, ground.better(plan, best, held))

    def put_back(self, plan: Packing, offer: Callable[[Packing], None]) -> Packing:
        """Try each lost ring: can the rest of its group make up the worth without its sites?"""
        ground, held, count = self.ground, self.held, self.ground.count
        tried, sites_left = np.zeros(len(held), bool), count + MOST_SITES
        for _ in range(MOST_REGIONS):
            is_lost, is_new = ~ground.intact(held, plan), ~ground.intact(plan, held)
            lost = np.flatnonzero(is_lost & ~tried)
            if not len(lost) or sites_left < 0:
                break
            labels = ground.groups(held.select(is_lost), plan.select(is_new))
            groups, first = np.unique(labels[heads(held)[lost]], return_index=True)
            tried[lost[first]] = True
            back, inside = held.taken(lost[first]), np.isin(labels, groups) & ~ground.gateways
            inside[self._around(inside, ~(held.covers(count) | plan.covers(count)))] = True
            others = Packing.union([plan.select(~inside[heads(plan)]), back])
            trial = self._anew(inside & ~back.covers(count), others)
            offer(plan := ground.better(held, ground.better(plan, trial, held)))
            sites_left -= int(np.count_nonzero(inside))
        return plan

    def cheapest(self, plan: Packing) -> Packing:
        """With the new rings made cheap, on their own sites and the free ones beside them."""
        ground = self.ground
        region = plan.select(~ground.intact(plan, self.held)).covers(ground.count)
        region &= ~ground.gateways
        for _ in range(2):
            region[self._around(region, ~plan.covers(ground.count))] = True
        return self._anew(region, plan, cheapest=True)

    def _around(self, sites: Mask, among: Mask, breadth: int = NEAREST) -> Vertices:
        rows = self.near.select(sites)
        ranks = np.arange(len(rows.vertices)) - np.repeat(rows.offsets[:-1], rows.lengths)
        found = rows.vertices[(ranks < breadth) | (breadth >= NEAREST)]
        return found[(among & ~self.ground.gateways)[found]]

    def _grown(self, region: Mask, plan: Packing, steps: int, breadth: int) -> Mask:
        for _ in range(steps):
            region[self._around(region, ~region, breadth)] = True
            region[plan.select(plan.sums(region[plan.vertices]) > 0).vertices] = True
            region &= ~self.ground.gateways
        return region

    def _anew(self, region: Mask, plan: Packing, *, cheapest: bool = False) -> Packing:
        """The plan with the region solved again. No ring may lie partly in the region."""
        ground, is_inside = self.ground, region[heads(plan)]
        inside, outside = plan.select(is_inside), plan.select(~is_inside)
        reached = inside.covers(ground.count)
        reached[self.near.select(region).vertices] = True
        sites = np.flatnonzero(region | (reached & ground.gateways)).astype(np.int32)
        part = ground.part(sites, ground.room_beside(outside))
        known = inside.renamed(numbers_of(sites, ground.count))
        found = part.solved(known, self.context, cheapest=cheapest).rings
        return Packing.union([outside, found.renamed(sites)])
