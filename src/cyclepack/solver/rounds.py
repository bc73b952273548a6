"""The schedule: rounds of growing effort over the parts that still have a gap."""

import contextlib
import threading
import time
from collections.abc import Callable
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from cyclepack.model import Context, Items, Limits
from cyclepack.model.limits import Stopped
from cyclepack.solver.incumbent import Incumbent
from cyclepack.solver.part import Part

LARGE_PART = 5_000
POLL_SECONDS = 0.05
PUBLISHING_SHARE = 0.05  # Of the time. Lifting a packing of a million vertices is not free.


def run_rounds(
    parts: list[Part],
    rounds: float,
    incumbent: Incumbent,
    publish: Callable[[list[Part]], None],
    context: Context,
    executor: Executor | None,
) -> None:
    """Each part draws on a seed of its own, so the outcome does not depend on who runs it when."""
    lock = threading.Lock()
    next_publication = 0.0

    def advance(part: Part, seed: int, threads: int) -> None:
        alone = threads == context.threads and len(part.names) > LARGE_PART

        def report(phase: str) -> None:
            nonlocal next_publication
            incumbent.phase = phase
            # With a target, the first packing to reach it must not be a matter of timing. It can
            # end the run in the middle of a round only while no other part is at work.
            if time.monotonic() >= next_publication if incumbent.target is None else alone:
                with lock:
                    began = time.monotonic()
                    publish(parts)
                    next_publication = began + (time.monotonic() - began) / PUBLISHING_SHARE
                if incumbent.target is not None and incumbent.settled:
                    raise Stopped

        part.advance(replace(context, threads=threads, random=np.random.default_rng(seed)), report)

    try:
        while rounds > 0 and not incumbent.settled:
            rounds -= 1
            seeds = {i: context.seed() for i, part in enumerate(parts) if not part.task.closed}
            if executor is not None:
                incumbent.phase = "on the executor"
                _advance_elsewhere(parts, seeds, context, executor)
            else:
                _advance_here([(parts[i], seed) for i, seed in seeds.items()], advance, context)
            publish(parts)
    finally:
        publish(parts)


def _advance_here(
    tasks: list[tuple[Part, int]], advance: Callable[[Part, int, int], None], context: Context
) -> None:
    """A part that has more than one thread's share of the work gets all threads; others get one."""
    share = sum(part.task.sweep(part.effort) for part, _ in tasks) / context.threads
    small = []
    for part, seed in tasks:
        if context.threads == 1 or part.task.sweep(part.effort) > share:
            advance(part, seed, context.threads)
        else:
            small.append((part, seed))
    with ThreadPoolExecutor(context.threads) as pool:
        for future in [pool.submit(advance, part, seed, 1) for part, seed in small]:
            future.result()


def _advance_elsewhere(
    parts: list[Part], seeds: dict[int, int], context: Context, executor: Executor
) -> None:
    limits = context.limits
    # Workers stop a little early, so that what they have found is back in time.
    # The deadline is by the wall clock, since a task may wait in a queue, on another machine.
    deadline = time.time() + limits.seconds_left - min(1.0, 0.05 * limits.seconds)
    futures = {
        i: executor.submit(_advance_alone, parts[i], seed, context.items, deadline, limits.memory)
        for i, seed in seeds.items()
    }
    try:
        while futures:
            for i in [i for i, future in futures.items() if future.done()]:
                parts[i] = futures.pop(i).result()
            if futures:
                limits.check()
                time.sleep(POLL_SECONDS)
    finally:
        for future in futures.values():
            future.cancel()
    if time.time() >= deadline:
        limits.stop("time")
        limits.check()


def _advance_alone(part: Part, seed: int, items: Items, deadline: float, memory: int) -> Part:
    context = Context(items, Limits(deadline - time.time(), memory), 1, np.random.default_rng(seed))
    with contextlib.suppress(Stopped):
        part.advance(context, lambda _: None)
    return part
