"""The engines that find better ring plans: by rebuilding, by dives and by windows."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from cyclepack import _core
from cyclepack.engine import Context, Steps
from cyclepack.engine.parameters import Parameters
from cyclepack.engine.task import Engine
from cyclepack.model import Graph, Packing
from cyclepack.model.plan_proof import Level, Line, Rates
from cyclepack.rings.batches import Found, run_each
from cyclepack.rings.layout import LINK, Layout
from cyclepack.rings.program import Program, Shorts
from cyclepack.rings.task import Part, PlanTask

CROWDED_DEGREE = 16
BOLD_NOTCH, BOLD_HEAT = 8, 8
RANKING_NOTCH = 20
"""At this rate, value comes before cost in all but extreme inputs."""


def _zones(part: Part, context: Context) -> Iterator[tuple[Layout, Packing]]:
    """Layouts that leave room only for one zone's rings and free sites, each with those rings."""
    layout, plan = part.layout, part.plan
    count, sites = 1 + layout.site_count // context.parameters.rings.zone, layout.site_count
    if count == 1:
        yield layout, plan
        return
    # Near sites have near numbers. A gateway's spare room goes to the zone of a neighbour.
    zones = (np.arange(layout.size) + context.random.integers(sites)) % sites * count // sites
    zones[sites:] = zones[layout.graph.targets[layout.graph.offsets[sites:-1]]]
    owners = zones[plan.vertices[plan.offsets[:-1] + 1]]
    spare = layout.room - np.bincount(plan.vertices, minlength=layout.size)
    for zone in range(count):
        rings = plan.select(owners == zone)
        room = spare * (zones == zone) + np.bincount(rings.vertices, minlength=layout.size)
        if not layout.rules.limited:
            room[sites:] = layout.room[sites:]
        yield replace(layout, room=room), rings


def _in_zones(
    function: Callable[..., Found],
    inputs: dict[Part, tuple[Any, ...]],
    work: float,
    context: Context,
) -> Steps[dict[Part, list[Found]]]:
    """Calls the function with each zone's layout and rings, and its part's inputs."""
    sites = sum(part.layout.site_count for part in inputs)
    zones = {part: list(_zones(part, context)) for part in inputs}
    calls = [
        (work * part.layout.site_count / sites / len(own), (*zone, *inputs[part]))
        for part, own in zones.items()
        for zone in own
    ]
    found = iter((yield from run_each(function, calls, context)))
    return {part: [next(found) for _ in own] for part, own in zones.items()}


def _ranking(task: PlanTask, part: Part) -> Rates:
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
        roomy = [part for part in parts if _is_roomy(part)]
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
            rates = task.rates(part, Level.COST, BOLD_NOTCH) if bold else _ranking(task, part)
            inputs[part] = rates, BOLD_HEAT if bold else task.tuned.heat
        for part, plans in (yield from _in_zones(rebuild, inputs, work, context)).items():
            part.offer(Packing.union(plans))
        task.update()


def _is_roomy(part: Part) -> bool:
    layout = part.layout
    crowded = layout.graph.edge_count > CROWDED_DEGREE * layout.size / 2
    return crowded or part.has_long_rings or part.long


def rebuild(
    layout: Layout, plan: Packing, rates: Rates, heat: float, work: float, context: Context
) -> Packing:
    heat *= _short_link(layout) * context.random.choice([1, 0.3, 0.1])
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


def _guiding(part: Part, for_value: bool = False) -> tuple[Line, Program] | None:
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
                guiding = _guiding(part, self._batches % task.tuned.value_turns == 0)
                if part.open and guiding and not guiding[1].has_walks:
                    parts.append(part)
                    inputs = part.layout, guiding[1], _ranking(task, part)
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


class _Windows(NamedTuple):
    """As in cpp/rings/windows.h."""

    guide: Graph
    promise: Shorts
    failures: Shorts
    least_size: int
    most_size: int
    patience: int
    tolerance: int


class Windows(Engine[PlanTask]):
    """Chooses the rings of a few dozen sites anew, by a quick end game."""

    name, gradual = "ring windows", False

    def __init__(self) -> None:
        self._batches = 0

    def share(self, parameters: Parameters) -> float:
        return parameters.rings.windows_share

    def turn(self, task: PlanTask, work: float, context: Context) -> Steps[None]:
        # Where every place has failed many times, the plan is likely the best.
        tired = sum(part.failures.sum() for part in task.parts if part.open) / task.size
        work /= 1 + min(float(tired) / task.tuned.tiring_failures, 5)
        for _ in range(batches := task.batches(work)):
            self._batches += 1
            inputs = {part: own for part in task.parts if (own := self._inputs(task, part))}
            before = {part: part.failures for part in inputs}
            found = yield from _in_zones(solve_windows, inputs, work / batches, context)
            for part, zones in found.items():
                failures = before[part] + sum(own - before[part] for _, own in zones)
                failures = np.where(part.failures < before[part], 0, failures)
                part.offer(Packing.union(plan for plan, _ in zones))
                part.failures = failures
            task.update()

    def _inputs(self, task: PlanTask, part: Part) -> tuple[Any, ...]:
        layout, tuned = part.layout, task.tuned
        guiding = _guiding(part, self._batches % tuned.value_turns == 0)
        if not part.open or not guiding or layout.site_count <= tuned.tiny:
            return ()
        line, program = guiding
        if len(part.plan.vertices) > tuned.least_window * len(part.plan):
            return ()
        notches = (0, 4)[self._batches % 2] if line.rates.costed else 10
        sought = task.rates(part, Level.COST, part.notch + notches)
        # A better plan is likely to differ along the links that the fractional one uses.
        guide = Graph.from_edges(layout.size, program.rings.select(program.shares > 0.03).edges())
        sizes = tuned.least_window, tuned.most_window, tuned.window_patience
        windows = _Windows(guide, _promise(part, program), part.failures, *sizes, LINK >> 14)
        return line, sought, _ranking(task, part), windows


def _promise(part: Part, program: Program) -> Shorts:
    """What the plan loses at each site against the prices: by leaving it, or by a dear ring."""
    layout, plan = part.layout, part.plan
    losses = program.prices[: layout.size].copy()
    paid = np.add.reduceat(losses[plan.vertices], plan.offsets[:-1])
    dear = np.maximum(paid - layout.gains(layout.aim(program.rates), plan) / LINK, 0)
    losses[plan.vertices] = np.repeat(dear / plan.lengths, plan.lengths)
    # No window can serve a site that the fractional plan does not.
    reached = program.rings.select(program.shares > 0.03).covers(layout.size)
    return (losses + 0.01 + 0.1 * reached)[: layout.site_count].astype(np.float32)


def solve_windows(
    layout: Layout,
    plan: Packing,
    line: Line,
    sought: Rates,
    ranking: Rates,
    windows: _Windows,
    work: float,
    context: Context,
) -> tuple[Packing, Shorts]:
    aims = layout.aim(sought), layout.aim(ranking)
    rings, failures, spent = _core.ring_windows(
        layout,
        plan.rows,
        layout.aim(line.rates),
        line.proof,
        *aims,
        windows,
        int(work),
        context.seed(),
        context.limits.budget,
    )
    context.spend(spent)
    return Packing(*rings), failures
