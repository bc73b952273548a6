"""Kept sets for degree deletion, which lean toward the vertices that the bound agrees on."""

import numpy as np
from numpy.typing import NDArray

from cyclepack import _core
from cyclepack.engine import Context, Steps, run_one
from cyclepack.engine.parameters import Parameters
from cyclepack.engine.task import Engine, Task
from cyclepack.model import Graph, Packing

WORK_PER_VERTEX = 100  # Of one run.
LEAST_SIZE = 6_000  # A smaller part gains nothing by more runs.


class Annealing(Engine[Task]):
    name, moves_packing = "annealing", True

    def share(self, parameters: Parameters) -> float:
        return parameters.annealing_share

    def turn(self, task: Task, work: float, context: Context) -> Steps[None]:
        runs = 1 + int(work / WORK_PER_VERTEX / max(task.size, LEAST_SIZE))
        aims = task.graph, task.guide.votes(task), task.packing, runs, task.bound.value
        task.offer((yield from run_one(context.job(work, _anneal, *aims))))


def _anneal(
    graph: Graph,
    votes: NDArray[np.float32],
    start: Packing,
    runs: int,
    enough: int,
    context: Context,
) -> Packing:
    aims = start.vertices, runs, enough, context.seed()
    context.spend(runs * WORK_PER_VERTEX * graph.vertex_count)
    return Packing.from_groups(
        _core.anneal_kept(graph.rows, votes, *aims, context.limits.budget), 1
    )
