"""Lower bounds by the compiled local search."""

from cyclepack import _core
from cyclepack.engine import Context
from cyclepack.engine.task import Engine, Task
from cyclepack.heuristics.greedy import weights_of
from cyclepack.model import Graph, Packing

MOST_SEARCHES = 12
LARGE_PART = 2_500


class LocalSearch(Engine):
    phase = "local search"

    def work(self, task: Task, effort: float) -> float:
        return task.sweep(effort) / 2

    def advance(self, task: Task, effort: float, context: Context) -> None:
        """Nothing else gains as cheaply, so it goes on while it closes a fair share of the gap."""
        for _ in range(MOST_SEARCHES):
            before = task.value
            search_from(task.packing, task, self.work(task, effort), context)
            if task.closed or 16 * (task.value - before) < task.bound.value - before:
                return


class PatchSearch(LocalSearch):
    """Where cycles have chords, the search of a large part gains for far longer."""

    def work(self, task: Task, effort: float) -> float:
        return 3 * task.sweep(effort) * min(task.graph.vertex_count / LARGE_PART, 1)


def search_from(start: Packing, task: Task, work: float, context: Context) -> None:
    """The task gets what the search makes of ``start``, unless its own packing is better."""
    task.offer(local_search(task.graph, start, work, task.bound.value, context))


def local_search(
    graph: Graph, start: Packing, work: float, enough: int, context: Context
) -> Packing:
    """A packing no worse than ``start``, after ``work`` steps or on being worth ``enough``."""
    items, budget = context.items.compiled, context.limits.budget
    aims = start.rows, work, enough, context.seed(), context.threads
    return Packing(*_core.local_search(graph.rows, items, *aims, budget, weights_of(graph)))
