"""The engine that tightens the fractional packing, and proves what it suggests."""

import logging
from dataclasses import replace

from cyclepack.bounds.linear.program import Program
from cyclepack.bounds.linear.proving import Proven, can_price, prove
from cyclepack.bounds.linear.tightening import Tightened, tighten
from cyclepack.engine import Context, Steps, run_both, run_one
from cyclepack.engine.parameters import Parameters
from cyclepack.engine.task import Engine, Guide, Task
from cyclepack.model import Graph
from cyclepack.model.ragged import Ragged

logger = logging.getLogger(__name__)

WARMING_WORK = 150  # For each edge, times half the mean degree.
LEAST_PATIENCE = 20_000
LEAST_SHARE = 0.02


class Pricing(Engine[Task], Guide):
    name = "prices"
    _state: Tightened | None = None
    _proof_work = 0.0
    _cheap = Ragged.empty()  # What the last proof found.

    @property
    def program(self) -> Program | None:
        return self._state.program if self._state and self._state.warm else None

    def share(self, parameters: Parameters) -> float:
        return parameters.prices_share

    def lag(self, task: Task) -> float:
        return task.lag_of(self.program.total) if self.program else 1

    def turn(self, task: Task, work: float, context: Context) -> Steps[None]:
        """While one job proves a bound from the last program, another tightens it further."""
        parameters, end = context.parameters, context.spent + work
        if self._state is None and not _can_begin(task, work, context):
            return
        self._state = self._state or Tightened(Program.empty(task.graph, context.items.least))
        patience = LEAST_PATIENCE + int(parameters.patience * work / task.size)
        while context.spent < end and not task.closed:
            stride, known = parameters.tightening * self._proof_work, [task.packing, self._cheap]
            tightening = context.job(stride, tighten, self._state, Ragged.union(known), stride)
            if (program := self.program) is None:
                tightened = yield from run_one(tightening)
            else:
                near = program.total < task.value + task.unit
                proving = context.job(self._proof_work, _prove, program, patience, near)
                proven, tightened = yield from run_both(proving, tightening)
                task.prove(proven.bound, proven.total, self)
                self._proof_work, self._cheap = proven.work, proven.cheap
                logger.debug(
                    "prices %.2f, proven %.2f%s; %d cycles, %d sets; proof %.1e",
                    *(program.total, proven.total, ", cut short" * proven.cut_short),
                    *(len(program.cycles), len(program.sets), proven.work),
                )
            if tightened is None:
                return
            self._state = tightened

    def promising(self, task: Task) -> Graph:
        """The cycles that have a share mostly hold an optimum, and are far narrower."""
        if (program := self.program) is None:
            return task.graph
        edges = Ragged.union(
            [task.packing, program.cycles.select(program.shares > LEAST_SHARE)]
        ).edges()
        return Graph(*Graph.from_edges(task.size, edges).rows, task.graph.weights)


def _can_begin(task: Task, work: float, context: Context) -> bool:
    """The search knows no hidden vertices, and takes long in a dense graph."""
    graph, items = task.graph, context.items
    branching, longest = graph.edge_count / task.size, 3 if items.chordless else min(items.most, 9)
    affordable = work >= WARMING_WORK * graph.edge_count * branching ** (longest / 3)
    return affordable and not task.incomplete.any() and can_price(graph, items)


def _prove(program: Program, patience: int, near: bool, context: Context) -> Proven:
    """The prices first get time to settle. Where that may close the gap, they get more, and a
    second search once they have seen the cycles of the first."""
    parameters = context.parameters
    cheap = Ragged.empty()
    for attempt in range(1 + near):
        for stiffness in parameters.settling:
            sweeps = parameters.settling_sweeps * (1 + attempt)
            program = program.relaxed(sweeps, stiffness, context)
        proven = prove(program.graph, program.sets, program.prices, patience, context)
        cheap, program = Ragged.union([cheap, proven.cheap]), program.with_cycles(proven.cheap)
    return replace(proven, cheap=cheap)
