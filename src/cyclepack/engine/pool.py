"""The threads of a run. They take jobs and, when there are none, help with compiled loops."""

from __future__ import annotations

import heapq
import threading
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from typing import Any, Protocol, Self

from cyclepack import _core
from cyclepack.engine.job import Context, Found, Job, Outcome, Steps
from cyclepack.engine.limits import Limits

_local = threading.local()


@dataclass(eq=False)
class Batch:
    """Jobs whose outcomes are merged together. Those of the earliest ``due`` run first."""

    jobs: Sequence[Job[Any]]
    limits: Limits
    due: float = 0
    outcomes: dict[int, Outcome[Any]] = field(default_factory=dict)
    failure: BaseException | None = None
    waiting: list[int] = field(default_factory=list)
    """The jobs that no thread has taken, the largest last."""
    running: int = 0

    @property
    def begun(self) -> bool:
        return bool(self.running or self.outcomes)


class Workers(Protocol):
    def submit(self, batch: Batch) -> None: ...
    def collect(self, batch: Batch) -> list[Outcome[Any]]: ...
    def cancel(self, batch: Batch) -> None: ...


class Pool:
    """No more than ``threads`` work at once, its owner among them. While the owner waits, one more
    thread takes its place. None outlives the ``with`` block."""

    def __init__(self, threads: int) -> None:
        self._size, self._crew, self._changed = threads, _core.Crew(), threading.Condition()
        self._threads: list[threading.Thread] = []
        self._queue: list[tuple[float, int, Batch]] = []
        self._serial = count()
        self._at_work = 1
        self._awaited: Batch | None = None
        self._closed = False

    @staticmethod
    def current() -> Pool:
        """The pool that this thread owns, or else one with no other threads."""
        return getattr(_local, "pool", None) or Pool(1)

    def __enter__(self) -> Self:
        _local.pool = self
        if self._size > 1:
            _core.Crew.belong_to(self._crew)
            with suppress(RuntimeError):  # The system grants no more threads; fewer will do.
                for _ in range(self._size):
                    thread = threading.Thread(target=self._serve, name="cyclepack pool")
                    thread.start()
                    self._threads.append(thread)
        return self

    def __exit__(self, *_: object) -> None:
        with self._changed:
            self._closed = True
            self._changed.notify_all()
        self._crew.call()
        for thread in self._threads:
            thread.join()
        _core.Crew.belong_to(None)
        _local.pool = None

    def submit(self, batch: Batch) -> None:
        undone = [i for i in range(len(batch.jobs)) if i not in batch.outcomes]
        batch.waiting = sorted(undone, key=lambda i: (batch.jobs[i].work, -i))
        if self._threads:
            with self._changed:
                heapq.heappush(self._queue, (batch.due, next(self._serial), batch))
            self._crew.call()

    def collect(self, batch: Batch) -> list[Outcome[Any]]:
        """The outcomes, in the jobs' order."""
        while (index := self._take(batch)) is not None:
            self._run(batch, index)
        with self._changed:
            if batch.running:
                self._awaited, self._at_work = batch, self._at_work - 1
                self._changed.notify_all()
                self._changed.wait_for(lambda: not batch.running)
        if batch.failure is not None:
            raise batch.failure
        return [batch.outcomes[index] for index in range(len(batch.jobs))]

    def cancel(self, batch: Batch) -> None:
        """Jobs that are running end when their limits tell them to."""
        with self._changed:
            batch.waiting.clear()

    def _serve(self) -> None:
        _core.Crew.belong_to(self._crew)
        with self._changed:
            self._at_work += 1
        while True:
            with self._changed:
                if self._at_work > self._size:
                    self._at_work -= 1
                    self._changed.wait_for(lambda: self._closed or self._at_work < self._size)
                    self._at_work += 1
                if self._closed:
                    return
                calls = self._crew.calls()
                while self._queue and not self._queue[0][-1].waiting:
                    heapq.heappop(self._queue)
                batch = self._queue[0][-1] if self._queue else None
                index = None if batch is None else self._take(batch)
            if batch is None or index is None:
                self._crew.stand_by(calls)
            else:
                self._run(batch, index)

    def _take(self, batch: Batch) -> int | None:
        with self._changed:
            if not batch.waiting:
                return None
            batch.running += 1
            return batch.waiting.pop()

    def _run(self, batch: Batch, index: int) -> None:
        try:
            batch.outcomes[index] = batch.jobs[index].run(batch.limits)
        except BaseException as failure:
            batch.failure = batch.failure or failure
            self.cancel(batch)
        with self._changed:
            batch.running -= 1
            if batch is self._awaited and not batch.running:
                self._awaited, self._at_work = None, self._at_work + 1
                self._changed.notify_all()


def finish(steps: Steps[Found], context: Context, workers: Workers | None = None) -> Found:
    """Run steps to their end, with nothing beside them."""
    workers = workers or Pool.current()
    try:
        batch = Batch(next(steps), context.limits)
        while True:
            workers.submit(batch)
            outcomes = workers.collect(batch)
            context.spend(sum(outcome.work for outcome in outcomes))
            batch = Batch(steps.send([outcome.found for outcome in outcomes]), context.limits)
    except StopIteration as end:
        found: Found = end.value
        return found
