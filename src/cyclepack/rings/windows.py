"""The engine that improves a ring plan window by window, as the prices guide it."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from cyclepack import _core
from cyclepack.engine import Context, Steps
from cyclepack.engine.parameters import Parameters
from cyclepack.engine.task import Engine
from cyclepack.model import Graph, Packing
from cyclepack.model.plan_proof import Level, Line, Rates
from cyclepack.rings.improving import guidance, ranking_rates
from cyclepack.rings.layout import LINK, Layout
from cyclepack.rings.program import Program, Shorts
from cyclepack.rings.task import Part, PlanTask
from cyclepack.rings.zones import in_zones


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
            if not inputs:
                return
            before = {part: part.failures for part in inputs}
            found = yield from in_zones(solve_windows, inputs, work / batches, context)
            for part, zones in found.items():
                failures = before[part] + sum(own - before[part] for _, own in zones)
                failures = np.where(part.failures < before[part], 0, failures)
                part.offer(Packing.union(plan for plan, _ in zones))
                part.failures = failures
            task.update()

    def _inputs(self, task: PlanTask, part: Part) -> tuple[Any, ...]:
        layout, tuned = part.layout, task.tuned
        guiding = guidance(part, self._batches % tuned.value_turns == 0)
        if not part.open or not guiding or layout.site_count <= tuned.tiny:
            return ()
        line, program = guiding
        if part.mean_length > (tuned.long_ring if layout.crowded else tuned.least_window):
            return ()
        notches = (0, 4)[self._batches % 2] if line.rates.costed else 10
        sought = task.rates(part, Level.COST, part.notch + notches)
        # A better plan is likely to differ along the links that the fractional one uses.
        guide = Graph.from_edges(layout.size, program.rings.select(program.shares > 0.03).edges())
        sizes = tuned.least_window, tuned.most_window, tuned.window_patience
        windows = _Windows(guide, _promise(part, program), part.failures, *sizes, LINK >> 14)
        return line, sought, ranking_rates(task, part), windows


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
