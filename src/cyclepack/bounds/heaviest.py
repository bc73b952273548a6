"""What the lengths alone say about the weight on cycles."""

import numpy as np

from cyclepack.engine import Context
from cyclepack.engine.task import Engine, Task
from cyclepack.model import Bound, Items, Offsets
from cyclepack.model.proof import Counted


def heaviest_bound(weights: Offsets, items: Items) -> Bound:
    """So many vertices make few cycles, and those may have no room for all."""
    room = len(weights) // items.least * items.most
    heaviest = weights if room >= len(weights) else np.sort(weights)[len(weights) - room :]
    return Bound(int(heaviest.sum()), "counting", Counted(items.least))


class Heaviest(Engine):
    """Also rounds the bound down, if every cycle of the input weighs the same ``unit``."""

    phase = "bounds"

    def __init__(self, unit: int) -> None:
        self._unit = unit

    def goes_first(self, task: Task) -> bool:
        return task.rounds == 0

    def advance(self, task: Task, effort: float, context: Context) -> None:
        if task.graph.weights is not None and not task.incomplete.any():
            task.prove(heaviest_bound(task.graph.weights, context.items))
        bound = task.bound
        task.prove(Bound(bound.value - bound.value % self._unit, bound.source, bound.proof))
