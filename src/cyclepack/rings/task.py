"""A ring plan as its engines share it: each part's plan, its lines, and the rates to work at."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np

from cyclepack.engine import Context
from cyclepack.model import Graph, Packing
from cyclepack.model.plan_proof import (
    Level,
    Line,
    PartProof,
    PlanBounds,
    PlanProof,
    Rates,
    RingPrices,
)
from cyclepack.model.terms import COST_TOLERANCE
from cyclepack.rings.layout import LINK, MOST_GAIN, Figures, Layout
from cyclepack.rings.program import Program

LOWEST_NOTCH = -4


@dataclass(eq=False)
class Front:
    """What is known of one part, at one level."""

    lines: dict[Rates, Line] = field(default_factory=dict)
    priced: Line | None = None
    """The best by prices alone, at the latest rates."""
    exact: set[Rates] = field(default_factory=set)
    """The rates at which no line can be lower."""
    program: Program | None = None
    leaning: tuple[Rates, float, float] | None = None
    """The required sites and the value that gain most at these rates, as far as is known."""

    def prove(self, line: Line) -> None:
        known, priced = self.lines.get(line.rates), self.priced
        if known is None or line.bound < known.bound:
            self.lines[line.rates] = line
        by_prices = isinstance(line.proof, RingPrices) and line.proof.cases is None
        if by_prices and (
            priced is None or priced.rates != line.rates or line.bound < priced.bound
        ):
            self.priced = line


@dataclass(eq=False)
class Part:
    layout: Layout
    notch: int
    pull: int
    """They set its rates for value and for required sites: see RingParameters."""
    plan: Packing = field(default_factory=Packing.empty)
    figures: Figures = field(default_factory=lambda: Figures(0, 0, 0))
    fronts: tuple[Front, ...] = field(default_factory=lambda: tuple(Front() for _ in Level))
    most_value: int = 0
    long: bool = False
    """Whether its rings have been found too long to search."""
    open: list[Level] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.failures = np.zeros(self.layout.site_count, np.float32)
        """Of windows round each site, since its ring last changed."""

    @property
    def mean_length(self) -> float:
        return len(self.plan.vertices) / max(len(self.plan), 1)

    def offer(self, plan: Packing) -> None:
        """Where the two plans differ in separate places, each place takes the better."""
        layout, both = self.layout, Packing.union([self.plan, plan])
        if not len(both):
            return
        owners = np.repeat(np.arange(len(both)), both.lengths)
        shared = (both.vertices < layout.site_count) | layout.rules.limited
        meetings = np.column_stack([owners, both.vertices + len(both)])[shared]
        places = Graph.from_edges(len(both) + layout.size, meetings).components()[: len(both)]
        new, figures = np.arange(len(both)) >= len(self.plan), layout.ring_figures(both)
        leads = np.zeros((places.max() + 1, len(figures)), np.int64)
        np.add.at(leads, places, (figures * np.where(new, 1, -1)).T)
        kept = (np.sign(leads) @ [4, 2, 1] >= 0)[places] == new
        changed = both.select(kept & new & (np.abs(leads).sum(axis=1) > 0)[places]).covers(
            layout.size
        )
        self.failures = np.where(changed[: layout.site_count], 0, self.failures)
        self.plan, self.figures = both.select(kept), Figures(*(figures @ kept).tolist())


class PlanTask:
    """``most_value`` is a bound that is known beforehand. ``update`` must follow every change."""

    def __init__(
        self, whole: Layout, shift: int, least_cost: bool, most_value: int, context: Context
    ) -> None:
        self.tuned = tuned = context.parameters.rings
        self._gateways_are_rows = whole.rules.limited
        self.parts = [
            Part(layout, tuned.first_notch, tuned.first_pull)
            for layout in whole.parts(context.limits)
        ]
        self.shift, self.unit, self.usual_rate = shift, whole.rules.unit, whole.usual_rate()
        self.least_cost, self.most_value = least_cost, most_value
        self.sites = sum(part.layout.site_count for part in self.parts)
        self._highest_rate = MOST_GAIN * self.unit // max(whole.most_value, 1)
        self.gap = math.inf
        self.update()

    @property
    def closed(self) -> bool:
        return not self.size

    @property
    def standing(self) -> dict[str, int]:
        return {"value": self.figures.value, "bound": self.value_bound}

    def batches(self, work: float) -> int:
        return 1 + int(work / self.tuned.batch / max(1, self.size / self.tuned.zone))

    def decides(self, target: int) -> bool:
        """Whether a plan with the most required sites is known to reach this value, or not to."""
        known = self.figures.required == sum(self.bounds.required)
        return known and not self.figures.value < target <= self.value_bound

    def rate(self, notch: int) -> int:
        above = max(notch - LOWEST_NOTCH, 0)
        rate = (self.usual_rate * (10, 14)[above % 2] << above // 2) // (10 << -LOWEST_NOTCH // 2)
        return max(min(rate, self._highest_rate), 1)

    def rates(
        self, part: Part, level: Level, notch: int | None = None, least_pull: int = 0
    ) -> Rates:
        if level == Level.REQUIRED:
            return Rates(LINK, 0, False)
        if notch is None:
            notch = part.notch if level == Level.COST else 0
        rate, required = self.rate(notch), int(np.count_nonzero(part.layout.required))
        pull = max(part.pull, least_pull) * LINK * rate // self.usual_rate
        return Rates(required and min(pull, MOST_GAIN // required), rate, level == Level.COST)

    def gain(self, part: Part, rates: Rates) -> int:
        required, value, saving = part.figures
        return rates.required * required + rates.value * value // self.unit + rates.costed * saving

    def tolerance(self, part: Part, level: Level) -> int:
        """A line this far above the plan's gain closes the level."""
        if level == Level.REQUIRED:
            return LINK - 1
        if level == Level.VALUE:
            return max(self.rate(0) * part.layout.grain // self.unit - 1, 0)
        cost = -part.figures.saving - self.figures.saving * part.layout.site_count // self.sites
        return int(cost * COST_TOLERANCE / 5)

    def packing(self) -> Packing:
        return Packing.union(part.plan.renamed(part.layout.positions) for part in self.parts)

    def update(self) -> None:
        parts = self.parts
        self.figures = Figures(*(sum(part.figures[i] for part in parts) for i in Level))
        self.proof = PlanProof(
            tuple(map(_proof_of, parts)), self.unit, self.shift, self._gateways_are_rows
        )
        self.bounds = bounds = self.proof.bounds(self.figures.required, self.figures.value)
        for part, most in zip(parts, bounds.values, strict=True):
            part.most_value = most
        self.value_bound = min(sum(bounds.values), self.most_value)
        cost, required = -self.figures.saving, sum(bounds.required)
        cost_gap = (cost - bounds.cost) / max(cost, 1) * self.least_cost
        gaps = 1 - self.figures.value / max(self.value_bound, 1), required - self.figures.required
        self.gap = min(self.gap, sum(gaps) + cost_gap)
        if self.least_cost:
            self._turn_rates(bounds)
        for index, part in enumerate(parts):
            self._pull_harder(part)
            gaps_left = (
                part.figures.required < bounds.required[index],
                part.figures.value < bounds.values[index] and self.figures.value < self.value_bound,
                cost_gap > 0.9 * COST_TOLERANCE and self._may_be_cheaper(part),
            )
            part.open = [
                level
                for level in Level
                if gaps_left[level] and self.rates(part, level) not in part.fronts[level].exact
            ]
        self.size = sum(part.layout.site_count for part in parts if part.open)

    def _may_be_cheaper(self, part: Part) -> bool:
        """A line at a lower rate is as good, once the part's own value is proven."""
        rate, tolerance = self.rate(part.notch), self.tolerance(part, Level.COST)
        return not any(
            (rates.value == rate or (rates.value < rate and part.figures.value == part.most_value))
            and line.bound <= self.gain(part, rates) + 2 * tolerance
            for rates, line in part.fronts[Level.COST].lines.items()
        )

    def _leaning(self, part: Part, level: Level) -> tuple[float, float]:
        """How far the plan is ahead of what gains most, in required sites and in value."""
        leaning = part.fronts[level].leaning
        if leaning is None or leaning[0] != self.rates(part, level):
            return 0, 0
        return part.figures.required - leaning[1], part.figures.value - leaning[2]

    def _pull_harder(self, part: Part) -> None:
        if max(self._leaning(part, level)[0] for level in (Level.VALUE, Level.COST)) > 0.2:
            part.pull = min(2 * part.pull, MOST_GAIN)

    def _turn_rates(self, bounds: PlanBounds) -> None:
        """The cost bound is highest at the rate at which the plan's value gains most. Until each
        part's own value is proven, they can trade value, and need one rate for all."""
        apart = sum(bounds.values) == self.figures.value
        for group in [[part] for part in self.parts] if apart else [self.parts]:
            for part in group:
                part.notch = group[0].notch
            notch = self._next_notch(group) if group else 0
            for part in group:
                part.notch = notch

    def _next_notch(self, group: list[Part]) -> int:
        notch, gap, slope, known, settled = group[0].notch, 0, 0.0, True, True
        for part in filter(self._may_be_cheaper, group):
            rates, front = self.rates(part, Level.COST), part.fronts[Level.COST]
            known, settled = known and rates in front.lines, settled and rates in front.exact
            if rates in front.lines:
                gap += front.lines[rates].bound - self.gain(part, rates)
                slope += self._leaning(part, Level.COST)[1]
        if abs(slope) < group[0].layout.grain / 4:
            slope = 0  # That much is the program's noise.
        # A higher rate leads the search to the value that it lacks, and the lines so far stay.
        lacking = self.value_bound - self.figures.value
        if known and gap < 0.3 * lacking * self.rate(notch) / self.unit:
            slope += lacking

        def promise(other: int) -> float:
            return (self.rate(other) - self.rate(notch)) * slope / self.unit

        if settled and slope > 0:
            higher = [n for n in range(notch + 2, notch + 14) if self.rate(n) > self.rate(n - 2)]
            return next((n for n in higher if promise(n) > gap), max([notch, *higher]))
        other = notch + (1 if slope > 0 else -1)
        return other if promise(other) > self.tuned.notch_promise * max(gap, 0) else notch


def _proof_of(part: Part) -> PartProof:
    layout = part.layout
    return PartProof(
        layout.positions,
        layout.load_steps,
        int(np.count_nonzero(layout.required)),
        layout.most_value,
        layout.grain,
        tuple(tuple(front.lines.values()) for front in part.fronts),
    )
