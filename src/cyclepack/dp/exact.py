"""The tables on a whole part, once they are predicted to fit."""

import math
from typing import NamedTuple

import numpy as np

from cyclepack import _core
from cyclepack.dp.join_trees import ALWAYS_TRIED, affordable, join_trees, listed_trees, refine
from cyclepack.dp.tables import run_tables, trees_of
from cyclepack.engine import Context, Steps, run_all, run_one
from cyclepack.engine.parameters import Parameters
from cyclepack.engine.task import Engine, Task
from cyclepack.model import Bound, Graph, Packing
from cyclepack.model.proof import JoinTrees

PROBE = 10_000
MOST_ANNEALING_GAIN = 300
LONGEST_PAUSE = 16


class Trial(NamedTuple):
    cost: float
    tree: JoinTrees | None = None


class Exact(Engine[Task]):
    name, gradual = "tables", False
    _best = Trial(math.inf)
    _least_work = 0.0  # With less, a turn would be in vain.

    def share(self, parameters: Parameters) -> float:
        return parameters.planning_share

    def turn(self, task: Task, work: float, context: Context) -> Steps[None]:
        if task.incomplete.any() or work < self._least_work:
            return
        graph, parameters = task.graph, context.parameters
        most = parameters.tables_predicted * work
        if self._best.cost > most:
            # Annealing seldom moves the largest cuts, so the best tree so far meets a new one.
            starts = [None] + [self._best.tree] * (self._best.cost < MOST_ANNEALING_GAIN * most)
            each = work / len(starts)
            jobs = [context.job(each, _try_tree, graph, start, most, each) for start in starts]
            trials = yield from run_all(jobs)
            self._best = min([*trials, self._best], key=lambda trial: trial.cost)
        cost, tree = self._best
        # More annealing will lower the cost, but only so far.
        self._least_work = work * min(cost / most / 4, LONGEST_PAUSE)
        if tree is None or (cost > most and graph.vertex_count > ALWAYS_TRIED):
            return
        allowed = parameters.tables_allowed * work
        job = context.job(min(cost, allowed), _solve, graph, tree, allowed, allowed / most)
        if (packing := (yield from run_one(job))) is not None:
            task.offer(packing)
            task.prove(Bound(task.value, "tables", tree))
        elif cost <= most:
            self._least_work = 4 * work


def _try_tree(
    graph: Graph, start: JoinTrees | None, most: float, work: float, context: Context
) -> Trial:
    """Little work is spent where the cost cannot come down to ``most``."""
    if start is not None:
        batch = listed_trees(graph, start, context)
    else:
        if graph.vertex_count > 4 * PROBE:
            planning = work / 4 * PROBE / graph.vertex_count
            piece = join_trees(graph.induced(np.arange(PROBE)), planning, context)
            if (cost := float(piece.costs().sum())) > most:
                return Trial(cost * graph.vertex_count / PROBE)
        batch = join_trees(graph, work / 8, context)
    if batch.costs().sum() <= MOST_ANNEALING_GAIN * most:
        refine(batch, 0.8 * work, context)
    return _trial(batch, graph)


def _trial(batch: _core.Batch, graph: Graph) -> Trial:
    costs = batch.costs()
    if math.isinf(costs.sum()):
        return Trial(math.inf)
    return Trial(float(costs.sum()), trees_of(batch, costs >= 0, np.arange(graph.vertex_count)))


def _solve(
    graph: Graph, tree: JoinTrees, effort: float, margin: float, context: Context
) -> Packing | None:
    batch = listed_trees(graph, tree, context)
    efforts = affordable(batch, effort, margin)
    found = run_tables(batch, efforts, context.limits, *graph.objective.for_tables())
    context.spend(found.work.sum())
    return found.packing if found.solved.all() else None
