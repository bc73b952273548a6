"""The engine that grows the regions."""

from cyclepack.bounds.classes import class_bound, may_have_classes
from cyclepack.bounds.prices import equal_prices, girth
from cyclepack.bounds.waste.growth import Growth
from cyclepack.engine import Context, Steps
from cyclepack.engine.parameters import Parameters
from cyclepack.engine.task import Engine, Guide, Task
from cyclepack.model import Mask

MOST_GROWINGS = 3
FIRST_REACH, REACH_STEP = 1.2, 0.5


class Wasting(Engine[Task], Guide):
    name = "waste"
    _growth: Growth | None = None
    _reach = FIRST_REACH

    def share(self, parameters: Parameters) -> float:
        return parameters.waste_share

    def lag(self, task: Task) -> float:
        return task.lag_of(self._growth.ledger.bound.value + 1) if self._growth else 1

    def turn(self, task: Task, work: float, context: Context) -> Steps[None]:
        """Wider and wider, while that is cheap. One region may take what all are granted."""
        growth = self._growth = self._growth or self._begin(task, context)
        effort, spent = work / 2 / max(1, task.size / context.parameters.vertices_per_effort), 0.0
        for _ in range(MOST_GROWINGS):
            if task.closed:
                return
            wanted = growth.surroundings(growth.unexplained(task.packing), self._reach)
            spent += yield from growth.grow(wanted, effort, context)
            task.prove(growth.ledger.bound, guide=self)
            if spent > work / 2:
                return
            self._reach += REACH_STEP

    def _begin(self, task: Task, context: Context) -> Growth:
        graph = task.graph
        counting = graph.objective.counts
        shortest = girth(graph, task.incomplete, context) if counting else context.items.most
        growth = Growth(graph, task.clusters, equal_prices(graph.vertex_count, shortest))
        task.prove(growth.ledger.bound)
        if not task.closed and not task.incomplete.any() and may_have_classes(graph, context):
            task.prove(class_bound(graph, context))
        return growth

    def doubtful(self, task: Task) -> Mask:
        return self._growth.unexplained(task.packing) if self._growth else super().doubtful(task)
