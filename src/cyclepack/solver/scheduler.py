"""The one scheduler. It shares the work out among the engines of all parts.

Each engine has a clock, which its work moves on: the greater its share, the more slowly. Batches
are merged in the order in which they end by those clocks. That order follows from counts of work
alone, so it is the same on any number of threads, which only run ahead on the batches to come.
"""

from __future__ import annotations

import heapq
import logging
import math
from collections.abc import Generator, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any, NamedTuple

from cyclepack.engine import Context, Steps
from cyclepack.engine.job import Meter
from cyclepack.engine.limits import Stopped
from cyclepack.engine.pool import Batch, Workers
from cyclepack.engine.task import AnyEngine, Gap

logger = logging.getLogger(__name__)

MOST_EFFORT = 1e15


@dataclass(eq=False)
class Account:
    """One engine at work on one task."""

    task: Gap
    engine: AnyEngine
    context: Context
    team: list[Account]
    """The accounts of the task, in the order of their first turns."""
    clock: float = 0
    turns: int = 0
    recent_gain: float = 0
    recent_work: float = 0
    turn: Turn | None = None
    resting: bool = False

    @property
    def rate(self) -> float:
        return self.recent_gain / (self.recent_work + 1)


@dataclass(eq=False)
class Turn:
    steps: Steps[None]
    effort: float
    """How far its allowance moves the clock."""
    allowance: float
    work: float = 0
    gain: float = 0
    batch: Batch | None = None

    def time_for(self, work: float) -> float:
        return self.effort * work / self.allowance


class Step(NamedTuple):
    engine: str
    gained: dict[str, int]


@dataclass(eq=False)
class Scheduler:
    context: Context
    workers: Workers
    stats: dict[str, dict[str, int]]
    rounds: float = math.inf
    """An engine that takes just its share has so many turns."""
    _agenda: list[tuple[float, int, Account]] = field(default_factory=list)
    _serial: Iterator[int] = field(default_factory=count)

    @property
    def _last_effort(self) -> float:
        parameters = self.context.parameters
        return float(
            parameters.first_effort * (1 + parameters.growth) ** (min(self.rounds, 100) - 0.5)
        )

    def run(self, tasks: Sequence[tuple[Gap, Sequence[AnyEngine]]]) -> Generator[Step, None, None]:
        """Work until all tasks are closed. Yields after each step of an engine."""
        limits = self.context.limits.branch()
        try:
            for task, engines in tasks:
                self._enter(task, engines, replace(self.context, limits=limits))
            while self._agenda:
                limits.check()
                account = heapq.heappop(self._agenda)[-1]
                if not account.task.closed:
                    yield self._step(account)
        except Stopped:
            self._gather_last_outcomes()
            raise
        finally:
            limits.budget.stop()
            self._cancel([account for *_, account in self._agenda])

    def _enter(self, task: Gap, engines: Sequence[AnyEngine], context: Context) -> None:
        # Engines take their steps in a fixed order, so they can draw on one stream.
        own = replace(context, limits=context.limits.branch())
        team: list[Account] = []
        for engine in engines:
            if engine.name not in context.parameters.without:
                team.append(Account(task, engine, replace(own, meter=Meter()), team))
        self._begin_turns(team)

    def _step(self, account: Account) -> Step:
        task, before, account.resting = account.task, account.task.standing, False
        if account.turn is not None:
            self._advance(account, account.turn)
        gained = {key: abs(now - before[key]) for key, now in task.standing.items()}
        self._record(account, gained)
        if task.closed:
            account.context.limits.budget.stop()
            self._cancel(account.team)
        else:
            self._begin_turns(account.team)
        return Step(account.engine.name, gained)

    def _begin_turns(self, team: list[Account]) -> None:
        """First turns build on each other, and come one by one. Later ones run side by side."""
        opened = next((i for i, account in enumerate(team) if not account.turns), len(team))
        for account in sorted(team[: opened + 1], key=lambda account: account.clock):
            moving = any(other.turn and other.engine.moves_packing for other in team)
            if account.turn or account.resting or (moving and account.engine.moves_packing):
                continue
            parameters = account.context.parameters
            effort = min(parameters.first_effort + parameters.growth * account.clock, MOST_EFFORT)
            if effort > self._last_effort:
                continue
            sweep = effort * max(1, account.task.size / parameters.vertices_per_effort)
            allowance = sweep * account.engine.share(parameters) * _favour(account, sweep)
            steps = account.engine.turn(account.task, allowance, account.context)
            account.turn = Turn(steps, effort, allowance)
            self._schedule(account, -math.inf)

    def _advance(self, account: Account, turn: Turn) -> None:
        """Merge the outcomes of the turn's batch, and submit its next."""
        task, context, found = account.task, account.context, None
        before = context.spent
        if turn.batch is not None:
            outcomes = self.workers.collect(turn.batch)
            context.spend(sum(outcome.work for outcome in outcomes))
            found = [outcome.found for outcome in outcomes]
        gap = task.gap
        jobs = _resume(turn.steps, found)
        work = context.spent - before
        turn.work, turn.gain = turn.work + work, turn.gain + gap - task.gap
        self._record(account, {"jobs": len(found or ()), "work": round(work)})
        if jobs is None:
            self._end_turn(account, turn)
            return
        # A job that overdraws the turn may well close the task, and should not wait for that.
        expected = turn.work + min(sum(job.work for job in jobs), turn.allowance)
        due = account.clock + turn.time_for(expected)
        turn.batch = Batch(jobs, account.context.limits, due)
        self.workers.submit(turn.batch)
        self._schedule(account, due)

    def _end_turn(self, account: Account, turn: Turn) -> None:
        """What is left of the allowance is lost. What is overdrawn is paid for by waiting."""
        forgetting = account.context.parameters.forgetting
        account.recent_gain = forgetting * account.recent_gain + turn.gain
        account.recent_work = forgetting * account.recent_work + turn.work
        account.clock += turn.time_for(max(turn.work, turn.allowance))
        account.turns, account.turn = account.turns + 1, None
        if turn.batch is None:
            account.resting = True
            self._schedule(account, account.clock)
        logger.debug(
            "%.2f s, part of %d, %s: work %.2g of %.2g, gap %.2f",
            *(account.context.limits.elapsed, account.task.size, account.engine.name),
            *(turn.work, turn.allowance, account.task.gap),
        )

    def _record(self, account: Account, counts: dict[str, int]) -> None:
        stats = self.stats.setdefault(account.engine.name, {})
        for key, amount in counts.items():
            stats[key] = stats.get(key, 0) + amount

    def _schedule(self, account: Account, due: float) -> None:
        heapq.heappush(self._agenda, (due, next(self._serial), account))

    def _cancel(self, accounts: list[Account]) -> None:
        for account in accounts:
            if account.turn and account.turn.batch:
                self.workers.cancel(account.turn.batch)

    def _gather_last_outcomes(self) -> None:
        """A search that a limit has cut short still returns what it has."""
        for *_, account in self._agenda:
            turn = account.turn
            if turn and turn.batch and turn.batch.begun and not account.task.closed:
                with suppress(Stopped):
                    _resume(turn.steps, [each.found for each in self.workers.collect(turn.batch)])


def _favour(account: Account, sweep: float) -> float:
    """The part of its share that an engine gets, by the gap that it has closed for each unit."""
    parameters = account.context.parameters
    if not account.turns or not account.engine.gradual:
        return 1
    notable = parameters.notable_gain * account.task.gap / sweep
    best = max(other.rate for other in account.team)
    favour = max(math.sqrt((account.rate + notable) / (best + notable)), parameters.least_favour)
    lag = account.engine.lag(account.task) / parameters.fair_lag
    return favour / min(max(lag, 1), parameters.most_lag) ** 2


def _resume(steps: Steps[None], found: Any) -> Any:
    """The next batch, or None at the end."""
    try:
        return steps.send(found)
    except StopIteration:
        return None
