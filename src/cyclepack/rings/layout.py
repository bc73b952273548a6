"""A ring plan's input in whole numbers, and the independent parts that it falls into."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cyclepack.engine import Limits
from cyclepack.model import Graph, Mask, Offsets, Packing, Vertices
from cyclepack.model.graph import members_by_label
from cyclepack.model.plan_proof import Rates

LINK = 2**28
"""About what a usual link costs."""
MOST_GAIN = 2**55
"""Of all the sites of a part, for their value, and again for being required."""
SHORT_RING = 8
"""Up to so many sites, counting them prunes a search better than their loads do."""
MOST_LOAD_STEPS = 256
CROWDED_DEGREE = 16


@dataclass(frozen=True, kw_only=True)
class Rules:
    least: int
    most: int
    odd: bool
    returns: bool
    crosses: bool
    """Whether a ring may end where it began, and at another gateway."""
    limited: bool
    """Whether the room at a gateway can run out."""
    capacity: int
    perimeter: int
    """Each is 0 where there is no limit, and so are the loads or lengths."""
    load_steps: int
    """Into which the capacity is best divided."""
    unit: int
    """Of value, to which rates apply."""


class Aim(NamedTuple):
    """What a ring gains: for itself, and for each of its vertices, less its cost if ``costed``."""

    of_vertices: Offsets
    of_ring: int
    costed: bool


class Figures(NamedTuple):
    """Of a plan. A better one compares as greater."""

    required: int
    value: int
    saving: int
    """Minus the cost."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Layout:
    """Sites come first, and then gateways. No link joins two gateways."""

    rules: Rules
    graph: Graph
    positions: Vertices
    site_count: int
    costs: Offsets
    lengths: Offsets
    """Of each arc."""
    loads: Offsets
    room: Offsets
    """The rings that each vertex may lie on."""
    weights: Offsets | None
    """None where rings count, and not their sites."""
    required: Mask

    @property
    def size(self) -> int:
        return self.graph.vertex_count

    @property
    def crowded(self) -> bool:
        return 2 * self.graph.edge_count > CROWDED_DEGREE * self.size

    @cached_property
    def most(self) -> int:
        """The sites of a ring, as far as the lightest ones fit."""
        lightest = np.cumsum(np.sort(self.loads[: self.site_count]), dtype=np.float64)
        fitting = np.searchsorted(lightest, self.rules.capacity * (1 + 1e-9), side="right")
        return min(self.rules.most, int(fitting))

    @cached_property
    def load_steps(self) -> int:
        """0 if the search counts sites, and not loads."""
        sites = self.loads[: self.site_count]
        uneven = self.rules.capacity and self.most > SHORT_RING and np.ptp(sites) > 0
        return self.rules.load_steps if uneven else 0

    @cached_property
    def _steps(self) -> tuple[Vertices, int]:
        if not self.load_steps:
            return np.ones(self.size, np.int32), self.most
        # A whole share is not lost to rounding. No ring has sites enough to gain a step by that.
        steps = (self.loads + (self.rules.capacity >> 40)) * self.load_steps // self.rules.capacity
        if steps[: self.site_count].min() > 0:
            return steps.astype(np.int32), self.load_steps
        return steps.astype(np.int32) + 1, self.load_steps + self.most

    @property
    def steps(self) -> Vertices:
        return self._steps[0]

    @property
    def most_steps(self) -> int:
        return self._steps[1]

    @cached_property
    def most_value(self) -> int:
        if self.weights is None:
            return self.site_count // self.rules.least
        return int(self.weights.sum())

    @cached_property
    def grain(self) -> int:
        """Every plan's value is a multiple of this."""
        if self.weights is None:
            return 1
        weights = self.weights[: self.site_count]
        alike = self.rules.least == self.rules.most and np.ptp(weights) == 0
        return max(int(np.gcd.reduce(weights)) * (self.rules.least if alike else 1), 1)

    def aim(self, rates: Rates) -> Aim:
        """Gains are rounded up, so a bound on them is one on the exact ones."""
        gains = self.required * np.int64(rates.required)
        if self.weights is None:
            return Aim(gains, rates.value, rates.costed)
        if self.rules.unit == 1:
            return Aim(gains + self.weights * rates.value, 0, rates.costed)
        exact = -(-self.weights.astype(object) * rates.value // self.rules.unit)
        return Aim(gains + exact.astype(np.int64), 0, rates.costed)

    @cached_property
    def _arc_keys(self) -> Offsets:
        return self.graph.sources.astype(np.int64) * self.size + self.graph.targets

    def _along(self, amounts: Offsets, rings: Packing) -> Offsets:
        """Sums over links. A ring that ends at another gateway has no closing one."""
        tails, heads = rings.edges().astype(np.int64).T
        arcs = np.searchsorted(self._arc_keys[:-1], tails * self.size + heads)
        return rings.sums(amounts[arcs] * (np.minimum(tails, heads) < self.site_count))

    def ring_costs(self, rings: Packing) -> Offsets:
        return self._along(self.costs, rings)

    def are_rings(self, walks: Packing) -> Mask:
        """Which of these walks repeat no site, and obey all rules."""
        rules, sites = self.rules, walks.sums(walks.vertices < self.site_count)
        owners = np.repeat(np.arange(len(walks)), walks.lengths)
        good: Mask = (
            walks.sums(np.diff(np.sort(owners * self.size + walks.vertices), prepend=-1) == 0) == 0
        )
        good &= (rules.least <= sites) & (sites <= rules.most) & (sites % 2 >= rules.odd)
        good &= walks.sums(self.loads[walks.vertices]) <= rules.capacity
        return good & (self._along(self.lengths, walks) <= rules.perimeter)

    def gains(self, aim: Aim, rings: Packing) -> Offsets:
        gains = rings.sums(aim.of_vertices[rings.vertices]) + aim.of_ring
        return gains - self.ring_costs(rings) if aim.costed else gains

    def ring_figures(self, rings: Packing) -> Offsets:
        """A row for each of the :class:`Figures`."""
        values = np.ones(len(rings), np.int64)
        if self.weights is not None:
            values = rings.sums(self.weights[rings.vertices])
        return np.array(
            [rings.sums(self.required[rings.vertices]), values, -self.ring_costs(rings)]
        )

    def figures(self, rings: Packing) -> Figures:
        return Figures(*self.ring_figures(rings).sum(axis=1).tolist())

    def parts(self, limits: Limits) -> list[Layout]:
        """Largest first, and only those with room for a ring. Sites that share only gateways are
        apart, unless they compete for them."""
        sites = np.arange(self.size) < self.site_count
        labels = (self.graph if self.rules.limited else self.graph.within(sites)).components()
        labels = labels[: self.site_count]
        homed = self.site_count < self.size
        at_gateways = np.flatnonzero(self.graph.sources >= self.site_count)
        served = np.bincount(labels) >= self.rules.least
        if homed:
            served &= np.bincount(labels[self.graph.targets[at_gateways]], None, len(served)) > 0
        groups = members_by_label(labels)
        kept = sorted((groups[label] for label in np.flatnonzero(served)), key=len, reverse=True)
        places, parts = np.zeros(self.size, np.int32), []
        for members in kept:
            limits.check()
            parts.append(self._part(members, places))
        return parts

    def _part(self, sites: Vertices, places: Vertices) -> Layout:
        """Takes time for this part alone. ``places`` is scratch."""
        starts = self.graph.offsets[sites]
        degrees = self.graph.offsets[sites + 1] - starts
        arcs = np.repeat(starts + degrees - np.cumsum(degrees), degrees) + np.arange(degrees.sum())
        heads = self.graph.targets[arcs]
        outward = heads >= self.site_count
        names = np.concatenate([sites, np.unique(heads[outward])])
        places[names] = np.arange(len(names))
        tails, heads = np.repeat(places[sites], degrees), places[heads]
        back = np.flatnonzero(outward)[np.argsort(heads[outward], kind="stable")]
        offsets = np.searchsorted(np.append(tails, heads[back]), np.arange(len(names) + 1))
        arcs = np.append(arcs, arcs[back])
        return replace(
            self,
            graph=Graph(offsets.astype(np.int64), np.append(heads, tails[back])),
            positions=self.positions[names],
            site_count=len(sites),
            costs=self.costs[arcs],
            lengths=self.lengths[arcs],
            loads=self.loads[names],
            room=np.minimum(self.room[names], len(sites) + 1),
            weights=None if self.weights is None else self.weights[names],
            required=self.required[names],
        )

    def usual_rate(self) -> int:
        """At which a usual site gains what a usual link costs."""
        if self.weights is None:
            return LINK * self.rules.least
        weights = self.weights[self.weights > 0]
        return math.ceil(LINK * self.rules.unit / (np.median(weights) if len(weights) else 1))
