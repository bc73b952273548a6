"""The engines that bound a ring plan: by prices on rings, and by prices on links."""

from __future__ import annotations

import logging
import math
from dataclasses import dataclass, replace

import numpy as np

from cyclepack import _core
from cyclepack.engine import Context, Steps
from cyclepack.engine.parameters import Parameters
from cyclepack.engine.task import Engine
from cyclepack.model import Packing
from cyclepack.model.plan_proof import Level, Line, LinkPrices, Rates
from cyclepack.rings.batches import run_each
from cyclepack.rings.layout import LINK, Layout
from cyclepack.rings.program import Program, plain_prices
from cyclepack.rings.task import PlanTask

logger = logging.getLogger(__name__)

MOST_IMPATIENCE = 8
"""After so many rounds in a row whose search was cut short, walks stand in for rings."""
ROUND_WORK = 2e5
"""What a round takes in Python."""


class Prices(Engine[PlanTask]):
    """A linear program suggests prices, which an exact search raises until no ring gains."""

    gradual = False

    def __init__(self, costed: bool) -> None:
        self.name, self.costed = "cost prices" if costed else "value prices", costed
        self.levels = (Level.COST,) if costed else (Level.REQUIRED, Level.VALUE)

    def share(self, parameters: Parameters) -> float:
        return parameters.rings.cost_share if self.costed else parameters.rings.value_share

    def turn(self, task: PlanTask, work: float, context: Context) -> Steps[None]:
        batches = task.batches(work)
        for _ in range(batches):
            parts = [
                p for p in task.parts if not p.long and p.mean_length < task.tuned.longest_walk
            ]
            chosen = [
                (part, level) for part in parts for level in part.open if level in self.levels
            ]
            if not chosen:
                return
            sites = sum(part.layout.site_count for part, _ in chosen)
            calls = []
            for part, level in chosen:
                rates, program = task.rates(part, level), part.fronts[level].program
                enough = task.gain(part, rates) + task.tolerance(part, level)
                inputs = part.layout, rates, program, part.plan, enough, work
                calls.append((work / batches * part.layout.site_count / sites, inputs))
            found = yield from run_each(tighten, calls, context)
            for (part, level), tightened in zip(chosen, found, strict=True):
                front = part.fronts[level]
                front.program, front.leaning = tightened.program, tightened.leaning
                part.long |= tightened.line is None and not context.limits.budget.expired()
                if tightened.line is not None:
                    front.prove(tightened.line)
            task.update()


@dataclass(eq=False)
class Tightened:
    program: Program
    line: Line | None = None
    leaning: tuple[Rates, float, float] | None = None


def tighten(
    layout: Layout,
    rates: Rates,
    known: Program | None,
    plan: Packing,
    enough: int,
    effort: float,
    work: float,
    context: Context,
) -> Tightened:
    """Rounds of solving, pricing and cutting, until the line is low ``enough``."""
    program = (known or Program(layout, rates)).at(layout, rates)
    found, aim, end = Tightened(program), layout.aim(rates), context.meter.work + work
    program.add_rings(layout, plan)
    tuned = context.parameters.rings
    patience = int(tuned.patience + effort / 8 / math.sqrt(layout.size - layout.site_count + 1))
    if program.has_walks and program.settled and patience > 2 * program.patience:
        program.drop_walks(layout)
    if not program.has_walks:
        program.patience = patience
    while not context.limits.budget.expired():
        if known is not None or found.line is not None:
            program.solve(layout, tuned.sweeps if program.turns else tuned.first_sweeps, context)
        prices = program.suggestion(layout)
        limit = tuned.walks_patience if program.has_walks else patience
        rises, rings, walks, proven, spent = _core.price_rings(
            layout, aim, prices, limit, context.limits.budget
        )
        context.spend(spent + ROUND_WORK + 10 * len(program.rings.vertices))
        if not proven:
            break
        suggested = int(prices.of_rows @ prices.sets.capacities(layout.room))
        loss = int(rises.sum())
        if found.line is None or suggested + loss < found.line.bound:
            raised = prices.of_rows + np.pad(rises, (0, len(prices.sets)))
            found.line = Line(rates, suggested + loss, replace(prices, of_rows=raised))
        converged = loss < tuned.converged * (suggested - enough)
        if 3 * loss < suggested - enough:
            required, value = layout.ring_figures(program.rings)[:2] @ program.shares
            found.leaning = rates, float(required), float(value)
        program.forget(layout, context)
        # Under rough prices the search is long, but its rings are progress enough.
        program.impatience = (program.impatience + 1) * (len(walks[1]) > 0)
        program.has_walks |= program.impatience > MOST_IMPATIENCE
        new = program.add_rings(layout, Packing(*rings))
        new += program.add_rings(layout, Packing(*walks)) if program.has_walks else 0
        for step in range(tuned.cuts_a_round * (converged and not program.has_walks)):
            if step:
                program.solve(layout, tuned.sweeps, context)
            program.add_violated_sets(layout, context)
        logger.debug(
            "%d sites at %s: gap %.2f and %.2f, %d rings, %d walks, %d sets",
            *(layout.site_count, rates, (suggested - enough) / LINK, loss / LINK),
            *(len(program.rings), len(walks[0]) - 1, len(program.sets)),
        )
        program.settled = not new or loss < 0.03 * (suggested - enough)
        stalled = program.has_walks and program.settled
        if found.line.bound <= enough or context.meter.work > end or stalled:
            break
    return found


class LinkBounds(Engine[PlanTask]):
    """For long rings. It cannot tell which rate is best, and so tries several in turn."""

    name, gradual = "link prices", False
    NOTCHES = (-2, 0, -4, 4, -2, 8, -3, 2)

    def __init__(self) -> None:
        self._turns = 0

    def share(self, parameters: Parameters) -> float:
        return parameters.rings.links_share

    def turn(self, task: PlanTask, work: float, context: Context) -> Steps[None]:
        chosen, calls = [], []
        for part in task.parts:
            if part.long or part.mean_length > task.tuned.long_ring or not self._turns:
                chosen += [(part, level) for level in part.open]
        shift = self.NOTCHES[self._turns % len(self.NOTCHES)]
        self._turns += 1
        for part, level in chosen:
            notch = part.notch + shift if level == Level.COST else None
            rates = task.rates(part, level, notch)
            inputs = part.layout, rates, part.fronts[level].lines.get(rates), task.gain(part, rates)
            share = part.layout.site_count / task.size / len(part.open)
            calls.append((work * share * (1 if self._turns > 1 else 0.1), inputs))
        lines = yield from run_each(price_links, calls, context)
        for (part, level), line in zip(chosen, lines, strict=True):
            part.fronts[level].prove(line)
        task.update()


def price_links(
    layout: Layout, rates: Rates, known: Line | None, reached: int, work: float, context: Context
) -> Line:
    if known is not None and isinstance(known.proof, LinkPrices):
        prices = known.proof.of_rows
    else:
        prices, cheapest = plain_prices(layout, rates).of_rows, np.full(layout.size, LINK << 20)
        np.minimum.at(cheapest, layout.graph.sources, layout.costs * rates.costed)
        prices = np.maximum(prices - cheapest, 0)
    prices, bound, spent = _core.bound_by_links(
        layout, layout.aim(rates), prices, reached, int(work), context.limits.budget
    )
    context.spend(spent)
    return Line(rates, bound, LinkPrices(prices))
