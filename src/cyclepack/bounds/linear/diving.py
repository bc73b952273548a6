"""Packings from the fractional one."""

import numpy as np

from cyclepack.bounds.linear.engine import Pricing
from cyclepack.bounds.linear.program import Program
from cyclepack.engine import Context, Steps, run_all
from cyclepack.engine.parameters import Parameters
from cyclepack.engine.task import Engine, Task
from cyclepack.model import Packing
from cyclepack.model.crossing import crossed
from cyclepack.model.ragged import Ragged

STAGES, SWEEPS, STIFFNESS = 24, 24, 0.5
NOISE, LEAST_PULL, MOST_PULL = 0.01, 0.02, 1.0
AT_ONCE = 2


class Diving(Engine[Task]):
    name = "dives"
    _dive_work = 0.0

    def __init__(self, pricing: Pricing) -> None:
        self._pricing = pricing

    def share(self, parameters: Parameters) -> float:
        return parameters.dives_share

    def lag(self, task: Task) -> float:
        return self._pricing.lag(task)

    def turn(self, task: Task, work: float, context: Context) -> Steps[None]:
        end = context.spent + work
        while context.spent < end and (program := self._pricing.program) and not task.closed:
            before, count = context.spent, AT_ONCE if work > AT_ONCE * self._dive_work > 0 else 1
            jobs = [context.job(self._dive_work, dive, program) for _ in range(count)]
            for packing in (yield from run_all(jobs)):
                task.offer(crossed(task.graph, task.packing, packing))
            self._dive_work = (context.spent - before) / count


def dive(program: Program, context: Context) -> Packing:
    """A cycle's worth rises with its share, more at each stage, which pulls shares to 0 or 1."""
    worths = program.worths * (1 + NOISE * context.random.random(len(program.shares), np.float32))
    for pull in np.geomspace(LEAST_PULL, MOST_PULL, STAGES).round(4).tolist():
        pulled = worths * (1 + pull * np.minimum(program.shares, 1))
        program = program.relaxed(SWEEPS, STIFFNESS, context, worths=pulled)
        if not (np.abs(program.shares - 0.5) < 0.4).any():
            break
    return _disjoint(program.cycles.select(program.shares > 0.5), program.vertex_count)


def _disjoint(cycles: Ragged, vertex_count: int) -> Packing:
    """Without each cycle that meets an earlier one."""
    numbers = np.repeat(np.arange(len(cycles)), cycles.lengths)
    first = np.full(vertex_count, len(cycles))
    np.minimum.at(first, cycles.vertices, numbers)
    return Packing(*cycles.select(cycles.sums(first[cycles.vertices] != numbers) == 0).rows)
