"""The proof of a ring plan's bounds, as plain data: docs/ring-plans.md has the argument."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from cyclepack.model.graph import Offsets, Vertices
from cyclepack.model.packing import Packing
from cyclepack.model.sets import Sets


class Level(IntEnum):
    """What a plan is judged by, in this order."""

    REQUIRED, VALUE, COST = range(3)


class Rates(NamedTuple):
    """A plan *gains* so much for each required site and for each ``unit`` of its value, less its
    cost if that is counted."""

    required: int
    value: int
    costed: bool


@dataclass(frozen=True, eq=False)
class Cases:
    """A tree, in preorder. Each case adds some sets as rows, and prices some rows. It is then
    closed (-2), or goes on (-1), or splits on a row: first above the threshold, then not."""

    set_counts: Vertices
    sets: Packing
    divisors: Vertices
    priced: Packing
    prices: Offsets
    splits: Vertices
    thresholds: Vertices


@dataclass(frozen=True, eq=False)
class RingPrices:
    """No ring gains more than it pays for the rows that it holds."""

    sets: Sets
    of_rows: Offsets
    cases: Cases | None = None
    """They show that no choice among the rings that lose little gains more than the bound."""


@dataclass(frozen=True, eq=False)
class LinkPrices:
    """A plan gains at most the prices of its vertices, and half of what its links gain beyond."""

    of_rows: Offsets


@dataclass(frozen=True, eq=False)
class Line:
    """At these rates, no plan of a part gains more than ``bound``."""

    rates: Rates
    bound: int
    proof: RingPrices | LinkPrices


@dataclass(frozen=True, eq=False)
class PartProof:
    positions: Vertices
    """Of the part's sites, which no link joins to other sites, and then of its gateways."""
    load_steps: int
    required: int
    value: int
    """All that the part has of each."""
    grain: int
    """Every value is a multiple of this."""
    lines: tuple[tuple[Line, ...], ...]
    """For each level."""


@dataclass(frozen=True, eq=False)
class PlanBounds:
    required: list[int]
    values: list[int]
    """Of each part."""
    cost: int
    rate: int
    """For value, at which the parts' lines are added up."""
    used: list[list[Line]]
    """The lines that these rest on."""


@dataclass(frozen=True, eq=False)
class PlanProof:
    parts: tuple[PartProof, ...]
    unit: int
    shift: int
    """Costs are whole multiples of 2 ** -shift, rounded down."""
    gateways_are_rows: bool

    def bounds(self, required: int, value: int) -> PlanBounds:
        """On the required sites of any plan; on the value of one with so many of them; and on the
        cost of one that also has this value."""
        used: list[list[Line]] = [[] for _ in self.parts]

        def least(index: int, trivial: int, offers: list[tuple[int, Line]]) -> int:
            best, line = min(offers, key=lambda offer: offer[0], default=(trivial, None))
            if line is not None and best < trivial:
                used[index].append(line)
            return min(best, trivial)

        most_required = [
            least(i, part.required, [(x.bound // x.rates.required, x) for x in part.lines[0]])
            for i, part in enumerate(self.parts)
        ]
        # A part must serve what the others cannot.
        spare = sum(most_required) - required
        owed = [max(most - spare, 0) for most in most_required]

        def net(index: int, line: Line) -> int:
            return (line.bound - line.rates.required * owed[index]) * self.unit

        values = []
        for i, part in enumerate(self.parts):
            offers = [(net(i, line) // line.rates.value, line) for line in part.lines[1]]
            values.append(least(i, part.value, offers) // part.grain * part.grain)

        # At any rate, a plan costs what its value gains, less what the parts gain at most. A line
        # at a lower rate serves too, with the difference granted on all of its part's value.
        def offers_at(rate: int, index: int) -> list[tuple[int, Line]]:
            lines = [line for line in self.parts[index].lines[2] if line.rates.value <= rate]
            return [(net(index, x) + (rate - x.rates.value) * values[index], x) for x in lines]

        def cost_at(rate: int) -> int:
            return rate * value - sum(
                min([rate * most, *(gain for gain, _ in offers_at(rate, i))])
                for i, most in enumerate(values)
            )

        rates = sorted({line.rates.value for part in self.parts for line in part.lines[2]})
        rate = max([0, *(rates[-1:] if value >= sum(values) else rates)], key=cost_at)
        gains = sum(least(i, rate * most, offers_at(rate, i)) for i, most in enumerate(values))
        return PlanBounds(most_required, values, (rate * value - gains) // self.unit, rate, used)
