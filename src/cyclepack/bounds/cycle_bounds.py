"""The bounds on cycles: waste, which suits thin places in a dense graph, and prices."""

from cyclepack.bounds.classes import class_bound, may_have_classes
from cyclepack.bounds.contest import Contest, Contestant
from cyclepack.bounds.linear.engine import Pricing
from cyclepack.bounds.prices import equal_prices, girth
from cyclepack.bounds.waste.growth import Growth
from cyclepack.engine import Context
from cyclepack.engine.task import Task
from cyclepack.model import Mask

MOST_GROWINGS = 3
GROWING_COST = 60  # For each edge, beside what the tables take.


class CycleBounds(Contest):
    def __init__(self) -> None:
        super().__init__(Wasting(), Pricing())


class Wasting(Contestant):
    phase = "waste"
    _growth: Growth | None = None
    _reach, _last = 1.2, 0.0

    def advance(self, task: Task, effort: float, context: Context) -> None:
        """Wider and wider, with three times ``effort`` for each region, and for all together."""
        graph, spent = task.graph, 0.0
        if self._growth is None:
            prices = equal_prices(
                graph.vertex_count,
                girth(graph, task.incomplete, context)
                if graph.weights is None
                else context.items.most,
            )
            self._growth = Growth(graph, task.clusters, prices)
            task.prove(self._growth.ledger.bound)
            if not task.closed and not task.incomplete.any() and may_have_classes(graph, context):
                task.prove(class_bound(graph, context))
        growth = self._growth
        for _ in range(MOST_GROWINGS):
            if task.closed or spent > 3 * task.sweep(effort):
                break
            self._reach += 0.5 * (spent > 0)
            wanted = growth.surroundings(growth.unexplained(task.packing), self._reach)
            spent += growth.grow(wanted, 3 * effort, context) + GROWING_COST * graph.edge_count
            task.prove(growth.ledger.bound)
        else:
            self._reach += 0.5 * (spent <= 3 * task.sweep(effort))
        self.estimate, self._last = growth.ledger.bound.value + 0.99, spent
        self.spent += spent

    def least_work(self, task: Task, context: Context) -> float:
        return self._last

    def doubtful(self, task: Task) -> Mask:
        return self._growth.unexplained(task.packing) if self._growth else super().doubtful(task)
