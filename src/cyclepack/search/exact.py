"""The tables on a whole part, once they are predicted to fit."""

import numpy as np

from cyclepack.model import Bound, Context
from cyclepack.model.task import Engine, Task
from cyclepack.search.local import LocalSearch
from cyclepack.tables.planning import affordable, plan_if_hopeful
from cyclepack.tables.run import plan_of, run_tables, terms

# The tables end a part, so they may take about as many sweeps as all rounds so far have taken.
PREDICTED, ALLOWED = 24, 60


class Exact(Engine):
    phase = "tables"
    _next_effort = 0.0

    def goes_first(self, task: Task) -> bool:
        return task.rounds == 0 and task.sparse

    def advance(self, task: Task, effort: float, context: Context) -> None:
        if task.incomplete.any() or effort < self._next_effort:
            return
        sweep = task.sweep(effort)
        batch, cost = plan_if_hopeful(task.graph, PREDICTED * sweep, context)
        # More annealing will lower the cost, but only so far.
        self._next_effort = effort * min(cost / sweep / PREDICTED / 4, 16)
        if batch is None:
            return
        if task.rounds == 0 and cost > 4 * sweep:
            LocalSearch().advance(task, effort, context)  # In case the time runs out first.
            if task.closed:
                return
        allowed = affordable(batch, ALLOWED * sweep, ALLOWED / PREDICTED)
        found = run_tables(batch, allowed, context.limits, *terms(task.graph.weights))
        if found.solved.all():
            task.packing = found.packing
            plan = plan_of(batch, found.solved, np.arange(task.graph.vertex_count, dtype=np.int32))
            task.prove(Bound(task.value, "tables", plan))
        elif cost <= PREDICTED * sweep:
            self._next_effort = 4 * effort
