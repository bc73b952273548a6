"""Jobs on an executor. What the executor fails to do is done here."""

import time
from concurrent.futures import Executor, Future, wait
from contextlib import suppress
from typing import Any

from cyclepack.engine import Job, Limits
from cyclepack.engine.job import Outcome
from cyclepack.engine.limits import Stopped
from cyclepack.engine.pool import Batch, Pool
from cyclepack.model.quoting import shown
from cyclepack.solver.cluster import Cluster

POLL_SECONDS = 0.05
PATIENCE = 4  # Seconds without a worker, in which Dask may start one anew.


class Elsewhere:
    """Takes a pool's place. Jobs are pure, so it matters to no outcome where it was made."""

    def __init__(self, executor: Executor, here: Pool, limits: Limits, notices: list[str]) -> None:
        self._cluster, self._failed = Cluster(executor), False
        self._here, self._limits, self._notices = here, limits, notices
        self._seen_working = time.monotonic()
        self._futures: dict[Batch, list[Future[Outcome[Any] | None]]] = {}
        # Workers stop a little early, so that what they have found is back in time.
        # The deadline is by the wall clock, since a job may wait in a queue, on another machine.
        self._deadline = time.time() + limits.seconds_left - min(1.0, 0.05 * limits.seconds)
        self._terms = self._deadline, limits.memory

    def submit(self, batch: Batch) -> None:
        if self._failed:
            self._here.submit(batch)
            return
        futures = self._futures[batch] = []
        try:
            for job in batch.jobs:
                futures.append(self._cluster.submit(_run_alone, job, *self._terms))
        except Exception as error:
            self._give_up(error)

    def collect(self, batch: Batch) -> list[Outcome[Any]]:
        try:
            for index, future in enumerate(self._futures.get(batch, ())):
                batch.outcomes[index] = self._outcome(future)
        except Stopped:
            self.cancel(batch)
            raise
        except Exception as error:
            self._give_up(error)
        self._futures.pop(batch, None)
        if time.time() >= self._deadline:
            self._limits.stop("time")
        return self._here.collect(batch)

    def cancel(self, batch: Batch) -> None:
        self._here.cancel(batch)
        for future in self._futures.pop(batch, ()):
            with suppress(Exception):
                future.cancel()

    def _outcome(self, future: Future[Outcome[Any] | None]) -> Outcome[Any]:
        while not future.done():
            self._limits.check()
            self._check_cluster()
            wait([future], POLL_SECONDS)
        if (outcome := future.result()) is None:
            self._limits.stop("time")
            raise Stopped
        return outcome

    def _check_cluster(self) -> None:
        with suppress(ConnectionError):
            if self._cluster.threads() != 0:
                self._seen_working = time.monotonic()
        if time.monotonic() > self._seen_working + PATIENCE:
            raise ConnectionError("the Dask cluster has no worker, or does not answer")

    def _give_up(self, error: Exception) -> None:
        cause = self._cluster.mismatch() or shown(f"{type(error).__name__}: {error}", 200)
        notice = f"the executor failed ({cause.removesuffix(': ')}), so the run went on here"
        self._notices += [notice] * (notice not in self._notices)
        self._failed = True
        for batch in list(self._futures):
            self.cancel(batch)
            self._here.submit(batch)


def _run_alone(job: Job[Any], deadline: float, memory: int) -> Outcome[Any] | None:
    """None if the time ran out."""
    with suppress(Stopped):
        return job.run(Limits(deadline - time.time(), memory))
    return None
