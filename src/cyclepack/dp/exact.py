"""The tables on a whole part, once they are predicted to fit."""

import numpy as np

from cyclepack.dp.join_trees import affordable, trees_if_hopeful
from cyclepack.dp.tables import run_tables, terms, trees_of
from cyclepack.engine import Context
from cyclepack.engine.task import Engine, Task
from cyclepack.model import Bound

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
        batch, cost = trees_if_hopeful(task.graph, PREDICTED * sweep, context)
        # More annealing will lower the cost, but only so far.
        self._next_effort = effort * min(cost / sweep / PREDICTED / 4, 16)
        if batch is None:
            return
        allowed = affordable(batch, ALLOWED * sweep, ALLOWED / PREDICTED)
        found = run_tables(batch, allowed, context.limits, *terms(task.graph.weights))
        if found.solved.all():
            task.packing = found.packing
            trees = trees_of(
                batch, found.solved, np.arange(task.graph.vertex_count, dtype=np.int32)
            )
            task.prove(Bound(task.value, "tables", trees))
        elif cost <= PREDICTED * sweep:
            self._next_effort = 4 * effort
