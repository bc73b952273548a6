"""One independent part of a graph, and the order in which its engines run."""

import logging
from collections.abc import Callable
from dataclasses import dataclass

from cyclepack.engine import Context
from cyclepack.engine.task import Engine, Task
from cyclepack.model import Vertices

logger = logging.getLogger(__name__)

# Work is counted in steps of roughly ten nanoseconds.
FIRST_EFFORT = 2e6
GROWTH = 1.6
MOST_EFFORT = 1e15


@dataclass(eq=False)
class Part:
    """It can travel to another process and back between rounds."""

    names: Vertices
    task: Task
    engines: list[Engine]

    @property
    def effort(self) -> float:
        return min(FIRST_EFFORT * GROWTH ** min(self.task.rounds, 100), MOST_EFFORT)

    def advance(self, context: Context, report: Callable[[str], None]) -> None:
        """One round. ``report`` is told each phase as it begins."""
        task = self.task
        for engine in sorted(self.engines, key=lambda engine: not engine.goes_first(task)):
            if task.closed:
                break
            context.limits.check()
            report(engine.phase)
            engine.advance(task, self.effort, context)
            logger.debug(
                "%.2f s, part of %d vertices, round %d, %s: %d to %d",
                *(context.limits.elapsed, len(self.names), task.rounds, engine.phase),
                *(task.value, task.bound.value),
            )
        task.rounds += 1
