"""The engine that tightens the fractional packing, and proves what it suggests."""

import logging
import math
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
LEAST_SHARE = 0.02
FLOOR_SHARE, HIGHEST_FLOOR, MOST_UNUSED = 0.5, 1 / 24, 0.4


class Pricing(Engine[Task], Guide):
    name = "prices"
    _state: Tightened | None = None
    _proof_work = _floor = 0.0
    _least_total = math.inf
    _cheap = Ragged.empty()  # What the last proof found.

    @property
    def program(self) -> Program | None:
        return self._state.program if self._state and self._state.warm else None

    def share(self, parameters: Parameters) -> float:
        return parameters.prices_share

    def lag(self, task: Task) -> float:
        return task.lag_of(self._least_total) if self._least_total < math.inf else 1

    def turn(self, task: Task, work: float, context: Context) -> Steps[None]:
        """While one job proves a bound from the last program, another tightens it further."""
        parameters, end = context.parameters, context.spent + work
        if self._state is None and not _can_begin(task, work, context):
            return
        self._state = self._state or Tightened(Program.empty(task.graph, context.items.least))
        while context.spent < end and not task.closed:
            stride, known = parameters.tightening * self._proof_work, [task.packing, self._cheap]
            tightening = context.job(
                stride, tighten, self._state, Ragged.union(known), self._floor, stride
            )
            if (program := self.program) is None:
                tightened = yield from run_one(tightening)
            else:
                goal = min(task.bound.value, math.floor(program.total) + 1 + task.gap // 4)
                spare = parameters.hard_roots * work * (program.total < task.bound.value)
                proving = context.job(self._proof_work, _prove, program, spare, goal)
                proven, tightened = yield from run_both(proving, tightening)
                task.prove(proven.bound, proven.total, self)
                self._proof_work, self._cheap = proven.work, proven.cheap
                self._least_total = min(self._least_total, proven.total)
                self._floor = _next_floor(program, proven, task.bound.value)
                logger.debug(
                    "prices %.2f, proven %.2f%s; %d cycles, %d sets; floor %.1e; proof %.1e",
                    *(program.total, proven.total, ", cut short" * proven.cut_short),
                    *(len(program.cycles), len(program.sets), program.floor, proven.work),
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


def _next_floor(program: Program, proven: Proven, bound: int) -> float:
    """Where vertices are free, the search has many paths to tell apart. A floor under their prices
    helps, and may take up half of what the bound could still gain. Not so where many vertices go
    unused: there it would be too low to end a path."""
    unused = program.vertex_count - float((program.shares * program.cycles.lengths).sum())
    room = max(FLOOR_SHARE * (bound - program.total) / program.unit, 1e-3)
    floor = min(room / max(unused, 1), HIGHEST_FLOOR) * (
        unused < MOST_UNUSED * program.vertex_count
    )
    return floor if proven.cut_short else min(floor, 0.7 * program.floor)


def _prove(program: Program, spare: float, goal: float, context: Context) -> Proven:
    """The prices first get time to settle. While cycles that they had not seen are all that keeps
    the bound from falling under ``goal``, they settle again, gently, so that few more get cheap."""
    parameters, cheap, best = context.parameters, Ragged.empty(), None
    for attempt in range(parameters.attempts):
        for stiffness in parameters.settling[min(attempt, 1) :]:
            program = program.relaxed(
                parameters.settling_sweeps * (1 + attempt), stiffness, context
            )
        proven = prove(
            program.graph, program.sets, program.prices, parameters.patience, context, spare
        )
        best = proven if best is None or proven.total < best.total else best
        cheap, program = Ragged.union([cheap, proven.cheap]), program.with_cycles(proven.cheap)
        if proven.cut_short or not program.priced < goal <= best.total:
            break
    assert best is not None
    return replace(
        best, cheap=cheap, cut_short=proven.cut_short, work=context.spent / (1 + attempt)
    )
