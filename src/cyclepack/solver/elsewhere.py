"""A round on an executor. What the executor fails to do is left to the caller."""

import time
from collections.abc import Callable
from concurrent.futures import Executor, Future
from contextlib import suppress
from typing import Any

import numpy as np

from cyclepack.engine import Context, Limits
from cyclepack.engine.limits import Stopped
from cyclepack.model import Items
from cyclepack.model.quoting import shown
from cyclepack.model.version import installed_version
from cyclepack.solver.part import Part

POLL_SECONDS = 0.05
ASKING_SECONDS = 2  # How long a Dask scheduler may take to answer.
PATIENCE = 4  # Seconds without a worker, in which Dask may start one anew.


def advance_elsewhere(
    parts: list[Part], seeds: dict[int, int], context: Context, executor: Executor
) -> str | None:
    """Advance the parts that have a seed, and take each out of ``seeds`` when it is back.

    If the executor fails, return a notice. The seeds that are left give the same outcome here.
    """
    limits = context.limits
    # Workers stop a little early, so that what they have found is back in time.
    # The deadline is by the wall clock, since a task may wait in a queue, on another machine.
    deadline = time.time() + limits.seconds_left - min(1.0, 0.05 * limits.seconds)
    terms = context.items, deadline, limits.memory, installed_version()
    client = getattr(executor, "_client", None)  # Only Dask's executor has one.
    check_cluster = _watch(client)
    futures: dict[int, Future[Part]] = {}
    try:
        for i, seed in seeds.items():
            futures[i] = executor.submit(_advance_alone, parts[i], seed, *terms)
        while futures:
            for i in [i for i, future in futures.items() if future.done()]:
                parts[i] = futures.pop(i).result()
                del seeds[i]
            if futures:
                limits.check()
                check_cluster()
                time.sleep(POLL_SECONDS)
    except Stopped:
        raise
    except Exception as error:
        cause = version_mismatch(client) or shown(f"{type(error).__name__}: {error}", 200)
        return f"the executor failed ({cause.removesuffix(': ')}), so the run went on here"
    finally:
        for future in futures.values():
            with suppress(Exception):
                future.cancel()
    if time.time() >= deadline:
        limits.stop("time")
        limits.check()
    return None


def _advance_alone(
    part: Part, seed: int, items: Items, deadline: float, memory: int, callers_version: str
) -> Part:
    if (own := installed_version()) != callers_version:
        raise RuntimeError(f"a worker has cyclepack {own}, and the caller has {callers_version}")
    context = Context(items, Limits(deadline - time.time(), memory), 1, np.random.default_rng(seed))
    with suppress(Stopped):
        part.advance(context, lambda _: None)
    return part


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
