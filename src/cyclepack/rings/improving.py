"""The engines that find better ring plans: by rebuilding, by dives and by windows."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from cyclepack import _core
from cyclepack.engine import Context, Steps
from cyclepack.engine.parameters import Parameters
from cyclepack.engine.task import Engine
from cyclepack.model import Graph, Packing
from cyclepack.model.plan_proof import Level, Line, Rates
from cyclepack.rings.batches import run_each
from cyclepack.rings.layout import LINK, Layout
from cyclepack.rings.program import Program
from cyclepack.rings.task import Part, PlanTask

CROWDED_DEGREE, LONG_RING = 16, 10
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


def _improve(
    task: PlanTask,
    function: Callable[..., Packing],
    inputs: dict[Part, tuple[Any, ...]],
    work: float,
    context: Context,
) -> Steps[None]:
    sites = sum(part.layout.site_count for part in inputs)
    zones = {part: list(_zones(part, context)) for part in inputs}
    calls = [
        (work * part.layout.site_count / sites / len(own), (*zone, *inputs[part]))
        for part, own in zones.items()
        for zone in own
    ]
    plans = iter((yield from run_each(function, calls, context)))
    for part, own in zones.items():
        part.offer(Packing.union([next(plans) for _ in own]))
    task.update()


def _ranking(task: PlanTask, part: Part) -> Rates:
    return task.rates(replace(part, pull=max(part.pull, 64)), Level.COST, RANKING_NOTCH)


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
        inputs = {part: (_ranking(task, part),) for part in parts}
        yield from _improve(task, rebuild, inputs, work, context)


def _is_roomy(part: Part) -> bool:
    guiding, layout = _guiding(part), part.layout
    crowded = layout.graph.edge_count > CROWDED_DEGREE * layout.size / 2
    long = len(part.plan.vertices) > LONG_RING * len(part.plan)
    return crowded or long or part.long or (guiding is not None and guiding[1].has_walks)


def rebuild(layout: Layout, plan: Packing, rates: Rates, work: float, context: Context) -> Packing:
    links = layout.costs[layout.graph.offsets[0] : layout.graph.offsets[layout.site_count]]
    heat = float(np.median(links)) if len(links) else 0
    heat *= context.parameters.rings.heat * context.random.choice([1, 0.3, 0.1])
    rings, spent = _core.rebuild_rings(
        layout, layout.aim(rates), plan.rows, heat, int(work), context.seed(), context.limits.budget
    )
    context.spend(spent)
    return Packing(*rings)


def _guiding(part: Part, for_value: bool = False) -> tuple[Line, Program] | None:
    """The prices that know most of what a good plan is like, and their program."""
    first = [part.fronts[level] for level in part.open[:for_value]]
    for front in (*first, *reversed(part.fronts)):
        if front.priced is not None and front.program is not None:
            return front.priced, front.program
    return None


class Dives(Engine[PlanTask]):
    name = "dives"

    def __init__(self) -> None:
        self._batches = 0

    def share(self, parameters: Parameters) -> float:
        return parameters.rings.dives_share

    def turn(self, task: PlanTask, work: float, context: Context) -> Steps[None]:
        while work > 0:
            parts, calls = [], []
            self._batches += 1
            for part in task.parts:
                guiding = _guiding(part, self._batches % task.tuned.value_turns == 0)
                if part.open and guiding and not guiding[1].has_walks:
                    parts.append(part)
                    inputs = part.layout, guiding[1], _ranking(task, part)
                    calls.append((1e5 + 150.0 * len(guiding[1].rings.vertices), inputs))
            plans = yield from run_each(dive, calls, context)
            for part, plan in zip(parts, plans, strict=True):
                part.offer(plan)
            task.update()
            work -= sum(expected for expected, _ in calls) or work


def dive(layout: Layout, program: Program, rates: Rates, work: float, context: Context) -> Packing:
    plan = program.dive(layout, context)
    rings, spent = _core.rebuild_rings(
        layout,
        layout.aim(rates),
        plan.rows,
        0,
        int(work / 8),
        context.seed(),
        context.limits.budget,
    )
    context.spend(spent)
    return Packing(*rings)


class Windows(Engine[PlanTask]):
    """Their size follows how many of them are solved to the end."""

    name = "ring windows"

    def __init__(self) -> None:
        self._batches = 0

    def share(self, parameters: Parameters) -> float:
        return parameters.rings.windows_share

    def turn(self, task: PlanTask, work: float, context: Context) -> Steps[None]:
        batches = task.batches(work)
        for _ in range(batches):
            self._batches += 1
            inputs = {}
            for part in task.parts:
                guiding = _guiding(part, self._batches % task.tuned.value_turns == 0)
                if part.open and guiding and part.layout.site_count > task.tuned.tiny:
                    line, program = guiding
                    notches = (0, 4)[self._batches % 2] if line.rates.costed else 10
                    sought = task.rates(part, Level.COST, part.notch + notches)
                    size = int(
                        context.parameters.rings.window * context.random.choice([0.7, 1, 1.5, 2])
                    )
                    guide = _guide(part, program)
                    inputs[part] = line, guide, sought, _ranking(task, part), size
            yield from _improve(task, solve_windows, inputs, work / batches, context)


def _guide(part: Part, program: Program) -> Graph:
    """The links that the fractional plan uses: a better plan is likely to differ along them."""
    return Graph.from_edges(part.layout.size, program.rings.select(program.shares > 0.03).edges())


def solve_windows(
    layout: Layout,
    plan: Packing,
    line: Line,
    guide: Graph,
    sought: Rates,
    ranking: Rates,
    size: int,
    work: float,
    context: Context,
) -> Packing:
    aim, prices = layout.aim(line.rates), line.proof.of_rows[: layout.size]
    # Where the plan loses against the prices: on sites that it leaves, and on dear rings.
    losses = prices.astype(np.float64)
    dear = np.maximum(plan.sums(prices[plan.vertices]) - layout.gains(aim, plan), 0)
    losses[plan.vertices] = np.repeat(dear / plan.lengths, plan.lengths)
    odds = ((losses + 0.1 * LINK) * (layout.room > 0))[: layout.site_count]
    if not odds.any():
        return plan
    centres = context.random.choice(len(odds), 1 + int(work / 5e4), p=odds / odds.sum())
    rings, *_, spent = _core.ring_windows(
        layout,
        plan.rows,
        aim,
        line.proof,
        layout.aim(sought),
        layout.aim(ranking),
        guide.rows,
        centres.astype(np.int32),
        size,
        int(context.parameters.rings.window_patience * size * size),
        LINK >> 14,
        int(work),
        context.seed(),
        context.limits.budget,
    )
    context.spend(spent)
    return Packing(*rings)
