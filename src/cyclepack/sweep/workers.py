"""Solving jobs in child processes, on this machine or beside a Dask worker."""

from __future__ import annotations

import pickle
import queue
import threading
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from functools import partial

from cyclepack.io.child import Child
from cyclepack.model import InputError
from cyclepack.model.quoting import shown
from cyclepack.solver.cluster import Cluster, cancellation
from cyclepack.sweep.job import Job, Row
from cyclepack.sweep.solving import solve_job

ATTEMPTS = 2
POLL_SECONDS = 0.05
GRACE_SECONDS = 0.9
"""How long an interrupted job may take to hand in its best result."""
SILENCE_SECONDS = 60
"""A scheduler that is silent for so long is taken for lost."""


@dataclass(frozen=True)
class Workers:
    """Where the jobs of a sweep run. A job that was stopped with nothing in hand gives None."""

    submit: Callable[[Job], Future[Row | None]]
    capacity: Callable[[], int]
    """How many jobs should be under way. Each holds a copy of its file."""
    stop: Callable[[], None]
    """Ends the jobs under way, and returns once those that can hand in a row have."""


@contextmanager
def local_workers(count: int) -> Iterator[Workers]:
    processes, threads, stopped = Processes(), ThreadPoolExecutor(count), threading.Event()

    def stop() -> None:
        stopped.set()
        threads.shutdown()

    try:
        yield Workers(
            lambda job: threads.submit(processes.solve, job, stopped.is_set), lambda: count, stop
        )
    finally:
        stop()
        processes.close()


@contextmanager
def cluster_workers(address: str, notify: Callable[[str], None]) -> Iterator[Workers]:
    cluster = Cluster.at(address)
    lost = InputError(f"lost the scheduler at {shown(address, 100)}; a rerun resumes")

    def submit(job: Job) -> Future[Row | None]:
        try:
            with warnings.catch_warnings(action="ignore"):  # Dask warns of a large task.
                return cluster.submit(_solve_beside_worker, job)
        except Exception:
            raise lost from None

    def capacity() -> int:
        try:
            return 2 * (cluster.threads(SILENCE_SECONDS) or 0) or 1
        except ConnectionError:
            raise lost from None

    with closing(cluster):
        if mismatch := cluster.mismatch():
            notify(f"{mismatch}; install the same everywhere if rows fail or never end")
        try:
            if capacity() == 1:
                notify(f"the scheduler has no worker yet; waiting for `dask worker {address}`")
            # Closing cancels the tasks, and the workers see that.
            yield Workers(submit, capacity, stop=lambda: None)
        except InputError:
            if mismatch := mismatch or cluster.mismatch():
                raise InputError(f"the cluster failed, and there is {mismatch}") from None
            raise


class Processes:
    """One process for each thread that calls :meth:`solve`, kept for the next job."""

    def __init__(self) -> None:
        self._idle: queue.SimpleQueue[Child] = queue.SimpleQueue()

    def solve(self, job: Job, stopped: Callable[[], bool]) -> Row | None:
        for _ in range(ATTEMPTS):
            if stopped():
                return None
            try:
                process = self._take()
            except OSError as error:
                return job.failed(f"cannot start a solver process: {error.strerror}")
            row = _row(process, job, stopped)
            # After a limit, the process may still be winding down or holding on to memory.
            if row is not None and row["stop_reason"] in ("proved", "decided") and not stopped():
                self._idle.put(process)
            else:
                process.close()
            if row is not None or stopped():
                return row
        return job.failed(f"the solver process died {ATTEMPTS} times (status {process.status})")

    def close(self) -> None:
        while not self._idle.empty():
            self._idle.get().close()

    def _take(self) -> Child:
        with suppress(queue.Empty):
            while (process := self._idle.get_nowait()).status is not None:
                process.close()
            return process
        return Child()


_beside_worker = Processes()


def _solve_beside_worker(job: Job) -> Row | None:
    return _beside_worker.solve(job, cancellation())


def _row(child: Child, job: Job, stopped: Callable[[], bool]) -> Row | None:
    """None if the process died, or was stopped with nothing in hand."""
    reply = child.call(partial(solve_job, job))
    while not reply.done() and not stopped():
        wait([reply], POLL_SECONDS)
    if not reply.done() and child.interrupt():
        wait([reply], GRACE_SECONDS)
    answer = reply.result() if reply.done() else None
    return None if answer is None else pickle.loads(answer)
