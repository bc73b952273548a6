"""Solving jobs in child processes, on this machine or beside a Dask worker.

A process of its own gives each job its own memory limit, lets it be stopped at any moment, and
keeps a crash from harming any other job.
"""

from __future__ import annotations

import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from cyclepack.sweep.job import Job, Row

ATTEMPTS = 2
POLL_SECONDS = 0.05
GRACE_SECONDS = 0.9
"""How long an interrupted job may take to hand in its best result."""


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


class Processes:
    """One process for each thread that calls :meth:`solve`, kept for the next job."""

    def __init__(self) -> None:
        self._idle: queue.SimpleQueue[_Process] = queue.SimpleQueue()

    def solve(self, job: Job, stopped: Callable[[], bool]) -> Row | None:
        for _ in range(ATTEMPTS):
            if stopped():
                return None
            try:
                process = self._take()
            except OSError as error:
                return job.failed(f"cannot start a solver process: {error.strerror}")
            row = process.solve(job, stopped)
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

    def _take(self) -> _Process:
        with suppress(queue.Empty):
            while (process := self._idle.get_nowait()).status is not None:
                process.close()
            return process
        return _Process()


class _Process:
    def __init__(self) -> None:
        self._child = subprocess.Popen(
            [sys.executable, "-P", "-m", "cyclepack.sweep.child"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={"OPENBLAS_NUM_THREADS": "1", **os.environ},
            start_new_session=True,  # Ctrl-C reaches the parent alone, which passes it on once.
        )
        assert self._child.stdin is not None
        assert self._child.stdout is not None
        self._requests, self._replies = self._child.stdin, self._child.stdout
        self._listening = False

    @property
    def status(self) -> int | None:
        return self._child.poll()

    def solve(self, job: Job, stopped: Callable[[], bool]) -> Row | None:
        """None if the process died, or was stopped with nothing in hand."""
        reply: queue.SimpleQueue[Row | None] = queue.SimpleQueue()
        self._listening = False
        threading.Thread(target=lambda: reply.put(self._exchange(job)), daemon=True).start()
        while not stopped():
            with suppress(queue.Empty):
                return reply.get(timeout=POLL_SECONDS)
        with suppress(OSError, queue.Empty):
            if self._listening:
                self._send(None)
                return reply.get(timeout=GRACE_SECONDS)
        return None

    def close(self) -> None:
        if self._listening:
            # Given a moment, the process removes its copy of the file and ends by itself.
            with suppress(OSError):
                self._requests.close()
            patience = time.monotonic() + 2 * POLL_SECONDS
            while self.status is None and time.monotonic() < patience:
                time.sleep(0.005)
        self._child.kill()
        self._child.wait()
        for pipe in (self._requests, self._replies):
            with suppress(OSError):
                pipe.close()

    def _exchange(self, job: Job) -> Row | None:
        try:
            self._send(job)
            self._listening = True
            row: Row = pickle.load(self._replies)
        except (OSError, ValueError, EOFError, pickle.UnpicklingError):
            return None
        return row

    def _send(self, message: Job | None) -> None:
        pickle.dump(message, self._requests)
        self._requests.flush()
