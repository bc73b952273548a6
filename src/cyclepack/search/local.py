"""Lower bounds by the compiled local search."""

from cyclepack import _core
from cyclepack.model import Context, Graph, Packing
from cyclepack.model.task import Engine, Task
from cyclepack.search.greedy import weights_of

MOST_SEARCHES = 12


class LocalSearch(Engine):
    phase = "local search"

    def advance(self, task: Task, effort: float, context: Context) -> None:
        """Nothing else gains as cheaply, so it goes on while it closes a fair share of the gap."""
        for _ in range(MOST_SEARCHES):
            before = task.value
            search_from(task.packing, task, task.sweep(effort) / 2, context)
            if task.closed or 16 * (task.value - before) < task.bound.value - before:
                return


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
