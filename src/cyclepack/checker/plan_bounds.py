"""From the lines of a ring plan's certificate to its bounds on required sites, value and cost."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from cyclepack._checker import Graph, Problem
from cyclepack.checker.claim import Claim
from cyclepack.checker.fields import Fields, Places, Values, require
from cyclepack.checker.plan_lines import MOST_GAIN, Gains, check_line
from cyclepack.checker.plan_sites import Sites
from cyclepack.model import Instance


class Proven(NamedTuple):
    required: int
    value: int
    """Of a plan with the given required sites."""
    cost: Fraction
    """Of one that also has the given value."""


class _Line(NamedTuple):
    per_required: int
    per_value: int
    costed: bool
    bound: int


@dataclass
class _Share:
    """Sites that no link leaves."""

    required: int
    value: int
    grain: int
    lines: list[_Line]


class PlanCheck:
    def __init__(
        self,
        instance: Instance,
        claim: Claim,
        weights: Values | None,
        links: Values,
        plan: Fields,
        poll: Callable[[], None],
    ) -> None:
        """``weights`` is None where rings count. ``links`` has each link once."""
        assert claim.plan is not None
        self.claim, self.weights, self.plan, self.poll = claim, weights, plan, poll
        self.terms, limits = claim.plan.terms, claim.plan.gateway_limits
        if limits is None and self.terms.rings_per_gateway is not None:
            limits = np.full(instance.vertex_count, self.terms.rings_per_gateway)
        self.unit, self.shift = plan.number("unit"), plan.number("shift", -1100, 1200)
        self.sites = Sites(instance, self.terms, links, limits, self.shift)
        self.required = ~self.sites.is_gateway
        self.required &= False if instance.required is None else instance.required
        # A ring that returns to its gateway has two sites or more.
        self.least = max(claim.least, 2 if self.terms.homing == "same" else 1)

    def proven(self, required: int, value: int) -> Proven:
        shares, unit = list(self._shares()), self.unit
        for share in shares:
            for line in share.lines:
                if line.per_required and not line.per_value and not line.costed:
                    share.required = min(share.required, line.bound // line.per_required)
        most_required = sum(share.required for share in shares)

        rate = self.plan.number("rate", least=0)
        most_value = most_gain = 0
        for share in shares:
            owed = max(required - (most_required - share.required), 0)
            nets = [(x, (x.bound - x.per_required * owed) * unit) for x in share.lines]
            values = [net // x.per_value for x, net in nets if x.per_value and not x.costed]
            own = min([share.value, *values]) // share.grain * share.grain
            gains = [net + (rate - x.per_value) * own for x, net in nets if x.per_value <= rate]
            most_value, most_gain = most_value + own, most_gain + min([rate * own, *gains])
        cost = Fraction(rate * value - most_gain, unit) / Fraction(2) ** self.shift
        return Proven(most_required, most_value, max(cost, Fraction(0)))

    def _shares(self) -> Iterator[_Share]:
        sites, count = self.sites, len(self.required)
        left = ~sites.is_gateway
        for index, record in enumerate(self.plan.get("parts", list)):
            fields = Fields(record, f"parts[{index}]")
            vertices = fields.places("vertices", count)
            own = vertices[~sites.is_gateway[vertices]]
            distinct = len(np.unique(vertices)) == len(vertices)
            require(distinct and left[own].all(), "a vertex is listed twice")
            left[own] = False
            lines = list(self._lines(fields, vertices))
            yield self._share(own, lines)

        # What is in no part is counted by its components. One with no gateway holds no ring.
        tails, heads = sites.links[left[sites.links[:, 0]]].T.astype(np.int32)
        inner = left[heads]
        labels = Graph(np.zeros(count, np.int8), tails[inner], heads[inner]).components()
        alive = np.bincount(labels[left], minlength=count) >= self.least
        if self.terms.homing is not None:
            alive &= np.bincount(labels[tails[~inner]], minlength=count) > 0
        rest = np.flatnonzero(left & alive[labels]).astype(np.int32)
        rest = rest[np.argsort(labels[rest], kind="stable")]
        for own in np.split(rest, np.flatnonzero(np.diff(labels[rest])) + 1) if len(rest) else ():
            self.poll()
            yield self._share(own, [])

    def _share(self, sites: Places, lines: list[_Line]) -> _Share:
        required = int(np.count_nonzero(self.required[sites]))
        if self.weights is None:
            return _Share(required, len(sites) // self.least, 1, lines)
        weights = self.weights[sites].tolist()
        grain = math.gcd(*weights) or 1
        if self.least == self.claim.most and len(set(weights)) == 1:
            grain *= self.least
        return _Share(required, sum(weights), grain, lines)

    def _lines(self, fields: Fields, vertices: Places) -> Iterator[_Line]:
        claim, rows = self.claim, bool(self.plan.number("gateways_are_rows", 0, 2))
        part = self.sites.part(vertices, claim.most, fields.number("load_steps", 0, 1025), rows)
        problem = Problem(False, False, claim.problem == "odd", self.least, part.most, self.poll)
        for index, record in enumerate(fields.get("lines", list)):
            self.poll()
            line = Fields(record, f"{fields.name}.lines[{index}]")
            per_required, per_value = (line.number(key, 0) for key in ("required", "value"))
            costed = bool(line.number("costed", 0, 2))
            gains = [per_required * wanted for wanted in self.required[vertices].tolist()]
            of_ring = -(-per_value // self.unit) if self.weights is None else 0
            if self.weights is not None:
                for i, weight in enumerate(self.weights[vertices[: part.site_count]].tolist()):
                    gains[i] += -(-weight * per_value // self.unit)
            require(sum(gains) + of_ring < MOST_GAIN, "the rates are too high")
            aim = Gains(np.array(gains, np.int64), of_ring, costed)
            yield _Line(
                per_required, per_value, costed, check_line(part, problem, self.least, aim, line)
            )
