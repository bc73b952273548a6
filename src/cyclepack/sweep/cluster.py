"""Solving jobs on a Dask cluster. The client only connects; it listens on no port."""

import asyncio
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from functools import lru_cache
from typing import Any

from cyclepack.model import InputError
from cyclepack.model.quoting import shown
from cyclepack.model.version import installed_version
from cyclepack.solver.elsewhere import ASKING_SECONDS, differing, version_mismatch
from cyclepack.sweep.job import Job, Row
from cyclepack.sweep.processes import Processes, Workers

CONNECT_SECONDS = 10
CLOSE_SECONDS = 0.5
RECOUNT_SECONDS = 2
"""Workers come and go during a sweep."""

_processes = Processes()
"""Those of this Dask worker."""


@contextmanager
def cluster_workers(address: str, notify: Callable[[str], None]) -> Iterator[Workers]:
    client = _connect(address)
    executor = client.get_executor(pure=False)
    mine = installed_version()
    lost = InputError(f"lost the scheduler at {shown(address, 100)}; a rerun resumes")
    mismatch = version_mismatch(client)

    def submit(job: Job) -> Future[Row | None]:
        # The bytes travel inside the task: scattered data would be lost with its worker.
        with warnings.catch_warnings(action="ignore"):
            try:
                future: Future[Row | None] = executor.submit(_solve_on_worker, job, mine)
            except Exception:
                raise lost from None
        return future

    @lru_cache(maxsize=1)
    def threads(_period: float) -> int:
        try:
            return int(sum(client.nthreads().values()))
        except Exception:
            raise lost from None

    def capacity() -> int:
        return 2 * threads(time.monotonic() // RECOUNT_SECONDS) or 1

    try:
        if mismatch:
            notify(f"{mismatch}; install the same everywhere if rows fail or never end")
        if capacity() == 1:
            notify(f"the scheduler has no worker yet; waiting for `dask worker {address}`")
        # Closing the client cancels its tasks, and the workers see that.
        yield Workers(submit, capacity, stop=lambda: None)
    except InputError:
        if mismatch := mismatch or version_mismatch(client):
            raise InputError(f"the cluster failed, and there is {mismatch}") from None
        raise
    finally:
        with suppress(Exception):
            client.close(timeout=CLOSE_SECONDS)


def _connect(address: str) -> Any:
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install 'dask[distributed]'") from None
    if not address.strip():
        raise InputError("--scheduler needs an address, such as tcp://127.0.0.1:8786")
    connect: Any = distributed.Client
    try:
        with warnings.catch_warnings(action="ignore"):
            return connect(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except Exception as error:
        if mismatch := _mismatch_at(address):
            raise InputError(f"cannot use {shown(address, 100)}: {mismatch}") from None
        cause = shown(str(error) or type(error).__name__, 200)
        raise InputError(f"cannot reach a scheduler at {shown(address, 100)}: {cause}") from None


def _mismatch_at(address: str) -> str | None:
    """A scheduler of another version may turn a client away, and still answer this question."""
    import distributed

    dask: Any = distributed

    async def ask() -> Any:
        secured = dask.Security().get_connection_args("client")
        async with dask.rpc(address, connection_args=secured) as scheduler:
            return await scheduler.versions()

    with suppress(Exception):
        return differing("the scheduler", asyncio.run(asyncio.wait_for(ask(), ASKING_SECONDS)))
    return None


def _solve_on_worker(job: Job, clients_version: str) -> Row | None:
    import distributed

    worker = distributed.get_worker()
    if (own := installed_version()) != clients_version:
        return job.failed(f"a worker has cyclepack {own}, and the client has {clients_version}")
    task = worker.state.tasks.get(worker.get_current_task())
    return _processes.solve(job, lambda: task is None or task.state == "cancelled")
