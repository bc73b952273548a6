"""The schedule: rounds of growing effort over the parts that still have a gap."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from cyclepack.engine import Context
from cyclepack.engine.incumbent import Incumbent
from cyclepack.engine.limits import Stopped
from cyclepack.solver.elsewhere import advance_elsewhere
from cyclepack.solver.part import Part

LARGE_PART = 5_000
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
                if failure := advance_elsewhere(parts, seeds, context, executor):
                    executor = None
                    incumbent.notices += [failure] * (failure not in incumbent.notices)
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
