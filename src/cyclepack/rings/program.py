"""The fractional plan of the rings and the sets that are known so far. It suggests prices."""

from __future__ import annotations

import copy

import numpy as np
from numpy.typing import NDArray

from cyclepack import _core
from cyclepack.engine import Context
from cyclepack.model import Mask, Packing
from cyclepack.model.plan_proof import Rates, RingPrices
from cyclepack.model.sets import Sets
from cyclepack.rings.layout import LINK, SHORT_RING, Layout

Shorts = NDArray[np.float32]

SIZES = (16, 48, 24, 96, 16, 200, 48, 96, 24, 400)
"""The rows among which a set is sought, by turns."""
LEAST_SHARE = 0.015


class Program:
    """Gains and prices are in usual links here. Methods replace its arrays, and change none."""

    def __init__(self, layout: Layout, rates: Rates) -> None:
        self.rates, self.rings, self.sets = rates, Packing.empty(), Sets.none(layout.size)
        aim, self.gains = layout.aim(rates), np.zeros(0, np.int64)
        self.shares: Shorts = np.zeros(0, np.float32)
        self.margins: Shorts = np.zeros(0, np.float32)
        self.depths, self.idle = np.zeros(0, np.int64), np.zeros(0, np.int64)
        """For each set: how deep it is nested, and how long it has had no price."""
        self.prices = 0.7 * plain_prices(layout, rates).of_rows / LINK
        self.turns = 0
        """Of looking for sets."""
        # Walks are found quickly under any prices, and lead to those that make rings easy to find.
        self.has_walks = aim.of_ring == 0 and layout.most > SHORT_RING
        self.settled = False
        """Whether the last search found little to add."""
        self.patience = self.impatience = 0
        """The search's work for each root, and the rounds in a row in which that was too little."""

    def at(self, layout: Layout, rates: Rates) -> Program:
        """A copy, for these rates."""
        other = copy.copy(self)
        if rates != self.rates:
            other.rates, other.gains = rates, layout.gains(layout.aim(rates), self.rings)
            other.prices = self.prices * (max(rates.value, 1) / max(self.rates.value, 1))
        return other

    def relaxed(
        self,
        layout: Layout,
        gains: Shorts,
        start: tuple[Shorts, NDArray[np.float64]],
        sweeps: int,
        context: Context,
        stiffer: float = 1,
    ) -> tuple[Shorts, NDArray[np.float64], Shorts]:
        stiffness = stiffer * (
            context.parameters.rings.cost_stiffness
            if self.rates.costed
            else context.parameters.rings.stiffness
        )
        shares, prices, margins, work = _core.relax_rings(
            self.rings.rows,
            gains,
            self.sets,
            layout.room,
            *start,
            sweeps,
            stiffness,
            context.limits.budget,
        )
        context.spend(work + 3 * len(self.rings.vertices))
        return shares, prices, margins

    @property
    def rough_gains(self) -> Shorts:
        return (self.gains / LINK).astype(np.float32)

    def solve(self, layout: Layout, sweeps: int, context: Context) -> None:
        start = self.shares, self.prices
        self.shares, self.prices, self.margins = self.relaxed(
            layout, self.rough_gains, start, sweeps, context
        )

    def suggestion(self, layout: Layout) -> RingPrices:
        """Whole prices, with only the sets that they need."""
        prices = np.rint(np.clip(self.prices * LINK, 0, 2**56)).astype(np.int64)
        vertices, of_sets = prices[: layout.size], prices[layout.size :]
        if not layout.rules.limited:
            vertices[layout.site_count :] = 0
        if not self.rates.costed:
            # Where all sites are served, exact ties prune the search, and noise would not.
            plain = plain_prices(layout, self.rates).of_rows
            vertices = np.where(np.abs(vertices - plain) < plain >> 11, plain, vertices)
        kept = self.sets.needed_for(of_sets > 0)
        return RingPrices(self.sets.select(kept), np.concatenate([vertices, of_sets[kept]]))

    def add_rings(self, layout: Layout, rings: Packing) -> int:
        """Each set of vertices keeps its best ring. Returns how many were new or better."""
        known = len(self.rings)
        rings = Packing.union([self.rings, rings])
        new = rings.select(np.arange(len(rings)) >= known)
        gains = np.append(self.gains, layout.gains(layout.aim(self.rates), new))
        digests = rings.digests()
        order = np.lexsort((-gains, digests))
        firsts = np.flatnonzero(np.diff(digests[order], prepend=digests[order[:1]] + 1))
        shares = np.zeros(len(rings), np.float32)
        if len(rings):
            shares[order[firsts]] = np.add.reduceat(
                np.pad(self.shares, (0, len(new)))[order], firsts
            )
        kept = np.zeros(len(rings), bool)
        kept[order[firsts]] = True
        self.rings, self.gains, self.shares = rings, gains, shares
        self.margins = np.pad(self.margins, (0, len(new)))
        self.keep_rings(kept)
        return int(np.count_nonzero(kept[known:]))

    def drop_walks(self, layout: Layout) -> None:
        self.keep_rings(layout.are_rings(self.rings))
        self.has_walks, self.impatience = False, 0

    def keep_rings(self, kept: Mask) -> None:
        self.rings, self.gains = self.rings.select(kept), self.gains[kept]
        self.shares, self.margins = self.shares[kept], self.margins[kept]

    def add_violated_sets(self, layout: Layout, context: Context) -> None:
        """Plain odd sets in the first turns, and then also deeper ones. Any set is valid."""
        count, turn, tuned = layout.size, self.turns, context.parameters.rings
        self.turns += 1
        depth, size = min(1 + turn // tuned.turns_a_level, tuned.deepest), SIZES[turn % len(SIZES)]
        fractional = self.rings.select(np.abs(self.shares - 0.5) < 0.47).covers(count)
        sites = np.flatnonzero(fractional[: layout.site_count]).astype(np.int32)
        support = self.shares > LEAST_SHARE
        for divisor in (2, 3) if len(sites) else ():
            usable = (self.depths < depth) & (self.prices[count:] > 1e-3)
            rows = (np.arange(count) < layout.site_count) | layout.rules.limited
            members, excesses, work = _core.cut_rings(
                self.rings.select(support).rows,
                self.shares[support],
                self.sets,
                layout.room,
                np.concatenate([rows, usable]),
                context.random.choice(
                    sites, 2 + context.parameters.rings.coverings * len(sites) // size
                ),
                size,
                divisor,
                context.seed(),
                context.limits.budget,
            )
            context.spend(work)
            found = Packing(*members)
            ranks = np.argsort(-excesses / np.sqrt(found.lengths), kind="stable")
            chosen = (
                np.argsort(ranks, kind="stable") < 4 + context.parameters.rings.new_sets * count
            )
            self._add_sets(found.select(chosen), divisor)

    def _add_sets(self, members: Packing, divisor: int) -> None:
        known = self.sets.members.select(self.sets.divisors == divisor)
        if len(new := members.not_in(known)):
            inner = np.pad(self.depths, (self.sets.vertex_count, 0))[new.vertices]
            self.depths = np.append(self.depths, 1 + np.maximum.reduceat(inner, new.offsets[:-1]))
            self.sets = self.sets.extended(new, divisor)
            self.prices = np.pad(self.prices, (0, len(new)))
            self.idle = np.pad(self.idle, (0, len(new)))

    def forget(self, layout: Layout, context: Context) -> None:
        """The rings that lose most beyond so many for each site, and the sets that are idle."""
        most = context.parameters.rings.kept_rings * layout.site_count + 200
        if len(self.rings) > most:
            self.keep_rings((self.shares > 0) | (self.margins < np.sort(self.margins)[most]))
        count = layout.size
        idle = np.where(self.prices[count:] > 0, 0, self.idle + 1)
        kept = self.sets.needed_for(idle < context.parameters.rings.most_idle)
        self.sets, self.depths, self.idle = self.sets.select(kept), self.depths[kept], idle[kept]
        self.prices = np.concatenate([self.prices[:count], self.prices[count:][kept]])

    def dive(self, layout: Layout, context: Context) -> Packing:
        """A ring's gain rises with its share, more at each stage, which pulls shares to 0 or 1."""
        shares, prices = self.shares, self.prices
        noise = context.parameters.rings.dive_noise * context.random.random(len(shares), np.float32)
        gains = self.rough_gains + noise
        pull = context.parameters.rings.first_dive_pull
        for _ in range(context.parameters.rings.dive_stages):
            pulled = gains + np.float32(pull) * np.minimum(shares, 1)
            start = shares, prices
            shares, prices, _ = self.relaxed(
                layout, pulled, start, context.parameters.rings.dive_sweeps, context, max(1, pull)
            )
            if not (np.abs(shares - 0.5) < 0.4).any():
                break
            pull *= context.parameters.rings.dive_growth
        return _fitting(layout, self.rings.select(shares > 0.5))


def plain_prices(layout: Layout, rates: Rates) -> RingPrices:
    """Each site costs all that it gains, and its share of the shortest ring's gain."""
    aim = layout.aim(rates)
    share = -(-aim.of_ring // layout.rules.least) * (np.arange(layout.size) < layout.site_count)
    return RingPrices(Sets.none(layout.size), aim.of_vertices + share)


def _fitting(layout: Layout, rings: Packing) -> Packing:
    """Without each ring for which earlier ones have left no room."""
    order = np.argsort(rings.vertices, kind="stable")
    vertices = rings.vertices[order]
    crowded = np.zeros(len(order), bool)
    earlier = np.arange(len(order)) - np.searchsorted(vertices, vertices)
    crowded[order] = earlier >= layout.room[vertices]
    return rings.select(rings.sums(crowded) == 0)
