"""The engines that find better ring plans: by rebuilding, and by dives."""

from __future__ import annotations

import numpy as np

from cyclepack import _core
from cyclepack.engine import Context, Steps
from cyclepack.engine.parameters import Parameters
from cyclepack.engine.task import Engine
from cyclepack.model import Packing
from cyclepack.model.plan_proof import Level, Line, Rates
from cyclepack.rings.batches import run_each
from cyclepack.rings.layout import CROWDED_DEGREE, LINK, Layout
from cyclepack.rings.program import Program
from cyclepack.rings.task import Part, PlanTask
from cyclepack.rings.zones import in_zones

BOLD_NOTCH, BOLD_HEAT = 8, 8
RANKING_NOTCH = 20
"""At this rate, value comes before cost in all but extreme inputs."""


def ranking_rates(task: PlanTask, part: Part) -> Rates:
    return task.rates(part, Level.COST, RANKING_NOTCH, least_pull=64)


class Rebuilding(Engine[PlanTask]):
    """It works mostly where windows do not: on long rings, and where links are many."""

    name, gradual = "rebuilding", False

    def __init__(self) -> None:
        self._turns = 0

    def share(self, parameters: Parameters) -> float:
        return parameters.rings.rebuilding_share

    def turn(self, task: PlanTask, work: float, context: Context) -> Steps[None]:
        parts = [part for part in task.parts if part.open]
        roomy = [part for part in parts if _is_roomy(task, part)]
        if not self._turns:
            work = min(work, 2000 * task.size)
        elif roomy and self._turns % 4:
            parts, work = roomy, work * sum(part.layout.site_count for part in roomy) / task.size
        elif not roomy:
            work *= task.tuned.idle_share
        self._turns += 1
        inputs = {}
        for part in parts:
            # More value may take a search that gives some up on the way.
            bold = Level.VALUE in part.open and self._turns % 3 == 0
            rates = task.rates(part, Level.COST, BOLD_NOTCH) if bold else ranking_rates(task, part)
            inputs[part] = rates, BOLD_HEAT if bold else task.tuned.heat
        for part, plans in (yield from in_zones(rebuild, inputs, work, context)).items():
            part.offer(Packing.union(plans))
        task.update()


def _is_roomy(task: PlanTask, part: Part) -> bool:
    return part.layout.crowded or part.mean_length > task.tuned.long_ring or part.long


def rebuild(
    layout: Layout, plan: Packing, rates: Rates, heat: float, work: float, context: Context
) -> Packing:
    heat *= _short_link(layout) * context.random.choice([1, 1, 0.3])
    rings, spent = _core.rebuild_rings(
        layout, layout.aim(rates), plan.rows, heat, int(work), context.seed(), context.limits.budget
    )
    context.spend(spent)
    return Packing(*rings)


def _short_link(layout: Layout) -> float:
    """A usual link, of as many of the cheapest as a sparse layout has."""
    costs = layout.costs[layout.costs > 0]
    share = min(0.5, CROWDED_DEGREE * layout.size / max(len(costs), 1))
    return float(np.quantile(costs, share)) if len(costs) else LINK


def guidance(part: Part, for_value: bool = False) -> tuple[Line, Program] | None:
    """The prices that know most of what a good plan is like, and their program."""
    first = [part.fronts[level] for level in part.open[:for_value]]
    for front in (*first, *reversed(part.fronts)):
        if front.priced is not None and front.program is not None:
            return front.priced, front.program
    return None


class Dives(Engine[PlanTask]):
    """They gain most at first, so each turn takes less of its share."""

    name, gradual = "dives", False

    def __init__(self) -> None:
        self._turns = self._batches = 0
        self._credit = 0.0

    def share(self, parameters: Parameters) -> float:
        return parameters.rings.dives_share

    def turn(self, task: PlanTask, work: float, context: Context) -> Steps[None]:
        self._turns += 1
        self._credit += work / self._turns
        while self._credit > 0:
            parts, calls = [], []
            self._batches += 1
            for part in task.parts:
                guiding = guidance(part, self._batches % task.tuned.value_turns == 0)
                if part.open and guiding and not guiding[1].has_walks:
                    parts.append(part)
                    inputs = part.layout, guiding[1], ranking_rates(task, part)
                    calls.append((1e5 + 400.0 * len(guiding[1].rings.vertices), inputs))
            plans = yield from run_each(dive, calls, context)
            for part, plan in zip(parts, plans, strict=True):
                part.offer(plan)
            task.update()
            self._credit -= sum(expected for expected, _ in calls) or self._credit


def dive(layout: Layout, program: Program, rates: Rates, work: float, context: Context) -> Packing:
    plan = program.dive(layout, context)
    rings, spent = _core.rebuild_rings(
        layout,
        layout.aim(rates),
        plan.rows,
        0,
        int(work / 20),
        context.seed(),
        context.limits.budget,
    )
    context.spend(spent)
    return Packing(*rings)
