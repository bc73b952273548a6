"""Kinds of bound that suit different graphs, given work by the progress that they make."""

import copy
import math

import numpy as np

from cyclepack.engine import Context
from cyclepack.engine.task import Engine, Guide, Task

SAMPLE = 4_000
SWEEPS_A_TURN = 6
NEXT_GAIN = 0.4  # Of a turn's gain, what the next is likely to repeat.
STALLED_SHARE = 2  # Of a stalled leader's work, toward the first turn of another.
NEARLY_CLOSED = 2  # A gap so small is as likely the packing's, and not worth that hurry.
LEAST_PACE = 0.4  # While the leader stalls, the search gets more of each round.


class Contestant(Engine, Guide):
    estimate = math.inf
    """The bound that it has reached by itself, not rounded."""
    spent = 0.0
    """All its work so far."""

    def least_work(self, task: Task, context: Context) -> float:
        """What its next turn will take at least. Infinite where it does not apply."""
        return 0


class Contest(Engine):
    """The leader is the one that would be ahead after one more turn. At the outset that is the
    first or, in a large part, the one that does best on a sample."""

    phase = "bounds"

    def __init__(self, *contestants: Contestant) -> None:
        self._outlooks = dict.fromkeys(contestants, math.inf)
        self._credits = dict.fromkeys(contestants, 0.0)
        self._pace = 1.0

    def advance(self, task: Task, effort: float, context: Context) -> None:
        if not task.rounds and task.graph.vertex_count > 10 * SAMPLE:
            self._try_on_sample(task, effort, context)
        able = [one for one in self._outlooks if one.least_work(task, context) < math.inf]
        if not able:
            return
        leader, *others = sorted(able, key=self._outlooks.__getitem__)
        value, estimate = task.value, leader.estimate
        work = self._turn(leader, task, self._pace * effort, context)
        moving = task.value > value or leader.estimate < estimate - 0.01
        self._pace = 1 if moving else max(LEAST_PACE, 0.7 * self._pace)
        stalled = not moving and task.bound.value - task.value > NEARLY_CLOSED
        for other in others:
            share = _share(leader.estimate - value, other.estimate - value)
            untried = math.isinf(other.estimate)
            self._credits[other] += work * (STALLED_SHARE if untried and stalled else share)
            if not task.closed and self._credits[other] > other.least_work(task, context):
                own = min(effort, self._credits[other] / task.sweep(SWEEPS_A_TURN))
                self._credits[other] -= self._turn(other, task, own, context)
        task.guide = min(able, key=self._outlooks.__getitem__)

    def _try_on_sample(self, task: Task, effort: float, context: Context) -> None:
        """Near vertices have near numbers, so the first few are a piece of the whole."""
        graph, packing = task.graph.induced(np.arange(SAMPLE)), task.packing
        packing = packing.select(packing.sums(packing.vertices >= SAMPLE) == 0)
        bounds = {}
        for one in self._outlooks:
            sample = Task(graph, task.clusters[:SAMPLE], task.cells[:SAMPLE], packing, task.bound)
            trial = copy.deepcopy(one)
            if trial.least_work(sample, context) < math.inf:
                trial.advance(sample, effort, context)
            bounds[one] = sample.bound.value
            self._credits[one] = -trial.spent * task.graph.vertex_count / SAMPLE
        self._outlooks = dict.fromkeys(sorted(bounds, key=bounds.__getitem__), math.inf)

    def _turn(self, one: Contestant, task: Task, effort: float, context: Context) -> float:
        estimate, spent = one.estimate, one.spent
        one.advance(task, effort, context)
        gain = max(0, estimate - one.estimate) if estimate < math.inf else 0
        self._outlooks[one] = float(np.floor(one.estimate - NEXT_GAIN * gain))
        return one.spent - spent


def _share(leading_gap: float, own_gap: float) -> float:
    """Of the leader's work: the further behind, the less."""
    if math.isinf(own_gap):
        return 0.2
    return 0.4 * float(np.clip(max(leading_gap, 1) / max(own_gap, 1), 0.05, 1))
