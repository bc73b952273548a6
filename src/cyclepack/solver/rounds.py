"""The schedule: rounds of growing effort over the parts that still have a gap."""

from __future__ import annotations

import contextlib
import threading
import time
from collections.abc import Callable
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from cyclepack.model.context import Context
from cyclepack.model.limits import Limits, Stopped
from cyclepack.problems import Problem
from cyclepack.solver.incumbent import Incumbent
from cyclepack.solver.part import Part

# Work is counted in steps of roughly ten nanoseconds.
FIRST_EFFORT = 2e6
GROWTH = 1.6
MOST_EFFORT = 1e15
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

    def changed(part: Part) -> None:
        nonlocal next_publication
        incumbent.phase = part.phase
        # With a target, the first packing to reach it must not be a matter of timing.
        if incumbent.target is None and time.monotonic() >= next_publication:
            with lock:
                began = time.monotonic()
                publish(parts)
                next_publication = began + (time.monotonic() - began) / PUBLISHING_SHARE

    def decide(part: Part) -> None:
        """While no other part is at work, a target can end the run in the middle of a round."""
        incumbent.phase = part.phase
        publish(parts)
        if incumbent.settled:
            raise Stopped

    def advance(part: Part, seed: int, threads: int) -> None:
        own = replace(context, threads=threads, random=np.random.default_rng(seed))
        alone = threads == context.threads and part.graph.vertex_count > LARGE_PART
        deciding = alone and incumbent.target is not None
        part.advance(_effort(part), own, decide if deciding else changed)

    try:
        while rounds > 0 and not incumbent.settled:
            rounds -= 1
            seeds = {i: context.seed() for i, part in enumerate(parts) if not part.closed}
            if executor is not None:
                incumbent.phase = "on the executor"
                _advance_elsewhere(parts, seeds, context, executor)
            else:
                _advance_here([(parts[i], seed) for i, seed in seeds.items()], advance, context)
            publish(parts)
    finally:
        publish(parts)


def _effort(part: Part) -> float:
    return min(FIRST_EFFORT * GROWTH ** min(part.rounds, 100), MOST_EFFORT)


def _advance_here(
    tasks: list[tuple[Part, int]], advance: Callable[[Part, int, int], None], context: Context
) -> None:
    """A part that has more than one thread's share of the work gets all threads; others get one."""
    share = sum(part.sweep(_effort(part)) for part, _ in tasks) / context.threads
    small = []
    for part, seed in tasks:
        if context.threads == 1 or part.sweep(_effort(part)) > share:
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
        i: executor.submit(_advance_alone, parts[i], seed, context.problem, deadline, limits.memory)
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


def _advance_alone(part: Part, seed: int, problem: Problem, deadline: float, memory: int) -> Part:
    context = Context(
        problem, Limits(deadline - time.time(), memory), 1, np.random.default_rng(seed)
    )
    with contextlib.suppress(Stopped):
        part.advance(_effort(part), context, lambda _: None)
    return part
