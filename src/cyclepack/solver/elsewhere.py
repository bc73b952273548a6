"""Jobs on an executor. What the executor fails to do is done here."""

import time
from collections.abc import Callable
from concurrent.futures import Executor, Future, wait
from contextlib import suppress
from typing import Any

from cyclepack.engine import Job, Limits
from cyclepack.engine.job import Outcome
from cyclepack.engine.limits import Stopped
from cyclepack.engine.pool import Batch, Pool
from cyclepack.model.quoting import shown
from cyclepack.model.version import installed_version

POLL_SECONDS = 0.05
ASKING_SECONDS = 2  # How long a Dask scheduler may take to answer.
PATIENCE = 4  # Seconds without a worker, in which Dask may start one anew.


class Elsewhere:
    """Takes a pool's place. Jobs are pure, so it matters to no outcome where it was made."""

    def __init__(self, executor: Executor, here: Pool, limits: Limits, notices: list[str]) -> None:
        self._executor: Executor | None = executor
        self._here, self._limits, self._notices = here, limits, notices
        self._client = getattr(executor, "_client", None)  # Only Dask's executor has one.
        self._check_cluster = _watch(self._client)
        self._futures: dict[Batch, list[Future[Outcome[Any] | None]]] = {}
        # Workers stop a little early, so that what they have found is back in time.
        # The deadline is by the wall clock, since a job may wait in a queue, on another machine.
        self._deadline = time.time() + limits.seconds_left - min(1.0, 0.05 * limits.seconds)
        self._terms = self._deadline, limits.memory, installed_version()

    def submit(self, batch: Batch) -> None:
        if self._executor is None:
            self._here.submit(batch)
            return
        futures = self._futures[batch] = []
        try:
            for job in batch.jobs:
                futures.append(self._executor.submit(_run_alone, job, *self._terms))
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

    def _give_up(self, error: Exception) -> None:
        cause = version_mismatch(self._client) or shown(f"{type(error).__name__}: {error}", 200)
        notice = f"the executor failed ({cause.removesuffix(': ')}), so the run went on here"
        self._notices += [notice] * (notice not in self._notices)
        self._executor = None
        for batch in list(self._futures):
            self.cancel(batch)
            self._here.submit(batch)


def _run_alone(job: Job[Any], deadline: float, memory: int, version: str) -> Outcome[Any] | None:
    """None if the time ran out."""
    if (own := installed_version()) != version:
        raise RuntimeError(f"a worker has cyclepack {own}, and the caller has {version}")
    with suppress(Stopped):
        return job.run(Limits(deadline - time.time(), memory))
    return None


def _watch(client: Any) -> Callable[[], None]:
    """Dask keeps a task waiting for as long as it has no worker, so one has to ask."""
    asked = alive = time.monotonic()

    def check() -> None:
        nonlocal asked, alive
        if client is None or time.monotonic() < asked + 1:
            return
        with suppress(Exception):
            if client.sync(client.scheduler.ncores, callback_timeout=ASKING_SECONDS):
                alive = time.monotonic()
        asked = time.monotonic()
        if asked > alive + PATIENCE:
            raise ConnectionError("the Dask cluster has no worker, or does not answer")

    return check


def version_mismatch(client: Any) -> str | None:
    """Where a Dask client and its cluster differ, if they do and the cluster still says so."""
    with suppress(Exception):
        ask, soon = client.sync, {"callback_timeout": ASKING_SECONDS}
        if found := differing("the scheduler", ask(client.scheduler.versions, **soon)):
            return found
        workers = ask(client.scheduler.broadcast, msg={"op": "versions"}, **soon).values()
        return next(filter(None, (differing("a worker", each) for each in workers)), None)
    return None


def differing(who: str, versions: dict[str, Any]) -> str | None:
    from distributed.versions import get_versions

    own = get_versions()["packages"]
    for name in ("distributed", "dask", "python"):
        theirs, ours = (str(each.get(name)) for each in (versions["packages"], own))
        if name == "python":  # Its last figures do not matter.
            theirs, ours = (".".join(each.split(".")[:2]) for each in (theirs, ours))
        if theirs != ours:
            return f"a Dask version mismatch: {who} has {name} {shown(theirs)}, the client {ours}"
    return None
