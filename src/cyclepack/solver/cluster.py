"""All that speaks to Dask, for the jobs of one solve and for the rows of a sweep.

The client only connects; it listens on no port.
"""

import math
import time
import warnings
from collections.abc import Callable
from concurrent.futures import Executor, Future
from contextlib import suppress
from typing import Any, Self, TypeVar

from cyclepack.model import InputError
from cyclepack.model.quoting import shown
from cyclepack.model.version import installed_version

T = TypeVar("T")

CONNECT_SECONDS = 10
ASKING_SECONDS = 2  # How long a scheduler may take to answer.
RECOUNT_SECONDS = 1  # Workers come and go.
CLOSE_SECONDS = 0.5


class Cluster:
    """An executor, and what more can be known of it where it is Dask's."""

    def __init__(self, executor: Executor) -> None:
        self._executor, self._version = executor, installed_version()
        self._client: Any = getattr(executor, "_client", None)
        self._threads, self._counted = 0, -math.inf

    @classmethod
    def at(cls, address: str) -> Self:
        """Connect to the scheduler that ``--scheduler`` names."""
        try:
            import distributed
        except ImportError:
            raise InputError("--scheduler needs Dask: pip install 'dask[distributed]'") from None
        if not address.strip():
            raise InputError("--scheduler needs an address, such as tcp://127.0.0.1:8786")
        connect: Any = distributed.Client
        try:
            with warnings.catch_warnings(action="ignore"):
                client = connect(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except Exception as error:
            place = shown(address, 100)
            if mismatch := _mismatch_at(address):
                raise InputError(f"cannot use {place}: {mismatch}") from None
            cause = shown(str(error) or type(error).__name__, 200)
            raise InputError(f"cannot reach a scheduler at {place}: {cause}") from None
        return cls(client.get_executor(pure=False))

    def submit(self, work: Callable[..., T], *arguments: object) -> Future[T]:
        """It fails on a worker that has another version of cyclepack.

        The arguments travel inside the task: scattered data would be lost with its worker.
        """
        return self._executor.submit(_on_worker, self._version, work, *arguments)

    def threads(self, patience: float = ASKING_SECONDS) -> int | None:
        """Those of all workers, or None for an executor that cannot tell. With none, Dask keeps a
        task waiting for ever. Raises ConnectionError if the scheduler does not answer."""
        if self._client is None:
            return None
        if time.monotonic() >= self._counted + RECOUNT_SECONDS:
            try:
                counts = self._client.sync(self._client.scheduler.ncores, callback_timeout=patience)
            except Exception:
                raise ConnectionError from None
            self._threads, self._counted = sum(counts.values()), time.monotonic()
        return self._threads

    def mismatch(self) -> str | None:
        """Where the client and the cluster differ, if they do and the cluster still says so."""
        with suppress(Exception):
            scheduler, ask = self._client.scheduler, self._client.sync
            soon = {"callback_timeout": ASKING_SECONDS}
            if found := _differing("the scheduler", ask(scheduler.versions, **soon)):
                return found
            workers = ask(scheduler.broadcast, msg={"op": "versions"}, **soon).values()
            return next(filter(None, (_differing("a worker", each) for each in workers)), None)
        return None

    def close(self) -> None:
        """This cancels the client's tasks."""
        with suppress(Exception):
            self._client.close(timeout=CLOSE_SECONDS)


def cancellation() -> Callable[[], bool]:
    """On a Dask worker: a test of whether the task at hand has been cancelled."""
    import distributed

    worker = distributed.get_worker()
    task = worker.state.tasks.get(worker.get_current_task())
    return lambda: task is None or task.state == "cancelled"


def _on_worker(version: str, work: Callable[..., T], *arguments: object) -> T:
    if (own := installed_version()) != version:
        raise RuntimeError(f"a worker has cyclepack {own}, and the caller has {version}")
    return work(*arguments)


def _mismatch_at(address: str) -> str | None:
    """A scheduler of another version may turn a client away, and still answer this question."""
    import asyncio

    import distributed

    dask: Any = distributed

    async def ask() -> Any:
        secured = dask.Security().get_connection_args("client")
        async with dask.rpc(address, connection_args=secured) as scheduler:
            return await scheduler.versions()

    with suppress(Exception):
        return _differing("the scheduler", asyncio.run(asyncio.wait_for(ask(), ASKING_SECONDS)))
    return None


def _differing(who: str, versions: dict[str, Any]) -> str | None:
    from distributed.versions import get_versions

    own = get_versions()["packages"]
    for name in ("distributed", "dask", "python"):
        theirs, ours = (str(each.get(name)) for each in (versions["packages"], own))
        if name == "python":  # Its last figures do not matter.
            theirs, ours = (".".join(each.split(".")[:2]) for each in (theirs, ours))
        if theirs != ours:
            return f"a Dask version mismatch: {who} has {name} {shown(theirs)}, the client {ours}"
    return None
