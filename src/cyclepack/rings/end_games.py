"""The engine that closes a part of a ring plan, once prices leave few rings open."""

from __future__ import annotations

from dataclasses import replace

from cyclepack import _core
from cyclepack.engine import Context, Steps
from cyclepack.engine.parameters import Parameters
from cyclepack.engine.task import Engine
from cyclepack.model import Packing
from cyclepack.model.plan_proof import Cases, Line, Rates, RingPrices
from cyclepack.rings.batches import run_each
from cyclepack.rings.layout import LINK, Layout
from cyclepack.rings.program import plain_prices
from cyclepack.rings.task import Part, PlanTask


class EndGames(Engine[PlanTask]):
    """Lists the rings that a better plan of a small part could have, and chooses among them."""

    name, gradual = "end games", False

    def share(self, parameters: Parameters) -> float:
        return parameters.rings.games_share

    def turn(self, task: PlanTask, work: float, context: Context) -> Steps[None]:
        parts = [part for part in task.parts if part.layout.site_count <= task.tuned.largest_game]
        # A part that has closed one level, or one rate, goes on to the next at once.
        while chosen := [(part, priced) for part in parts if (priced := _priced(task, part))]:
            sites = sum(part.layout.site_count for part, _ in chosen)
            weight = min(1, 4 * sites / task.size) / sites
            calls, levels = [], [part.open[0] for part, _ in chosen]
            for (part, (rates, prices)), level in zip(chosen, levels, strict=True):
                inputs = part.layout, rates, prices, part.plan, task.tolerance(part, level)
                calls.append((work * weight * part.layout.site_count + 1e6, inputs))
            found, parts = (yield from run_each(play, calls, context)), []
            for (part, _), level, (plan, line) in zip(chosen, levels, found, strict=True):
                part.offer(plan)
                if line is not None:
                    front, best = part.fronts[level], part.layout.figures(plan)
                    front.prove(line)
                    front.exact.add(line.rates)
                    front.leaning = line.rates, best.required, best.value
                    parts.append(part)
            task.update()


def _priced(task: PlanTask, part: Part) -> tuple[Rates, RingPrices] | None:
    if not part.open:
        return None
    rates, line = task.rates(part, part.open[0]), part.fronts[part.open[0]].priced
    sites, tiny = part.layout.site_count, task.tuned.tiny
    if line is not None and line.rates == rates and isinstance(line.proof, RingPrices):
        near = line.bound - task.gain(part, rates) < task.tuned.widest_game * LINK
        return (rates, line.proof) if near or sites <= 3 * tiny else None
    return (rates, plain_prices(part.layout, rates)) if sites <= tiny else None


def play(
    layout: Layout,
    rates: Rates,
    prices: RingPrices,
    plan: Packing,
    tolerance: int,
    work: float,
    context: Context,
) -> tuple[Packing, Line | None]:
    """The plan that gains most, and the line that shows it if the game was played to its end."""
    aim = layout.aim(rates)
    gain = int(layout.gains(aim, plan).sum())
    if layout.rules.unit > 1 and not rates.costed:
        tolerance = max(tolerance - layout.site_count, 0)  # Each site's gain was rounded up.
    each = context.parameters.rings.work_per_entry * (layout.site_count + 100)
    most_rings = int(min(work / each + 1000 + layout.site_count, 200_000))
    rings, reached, proven, proof, spent = _core.ring_end_game(
        layout,
        aim,
        prices,
        gain,
        tolerance,
        most_rings,
        int(work),
        context.seed(),
        context.limits.budget,
    )
    context.spend(spent)
    counts, sets, divisors, priced, amounts, splits, thresholds = proof
    cases = Cases(counts, Packing(*sets), divisors, Packing(*priced), amounts, splits, thresholds)
    line = Line(rates, reached + tolerance, replace(prices, cases=cases)) if proven else None
    return plan if reached == gain else Packing(*rings), line
