"""The engine that tightens the fractional packing, and proves what it suggests."""

import logging
import math

from cyclepack.bounds.linear.program import Easing, Program
from cyclepack.bounds.linear.proving import Proven, can_price
from cyclepack.bounds.linear.settling import eased, settle_and_prove
from cyclepack.bounds.linear.tightening import Tightened, tighten
from cyclepack.engine import Context, Job, Steps, run_both, run_one
from cyclepack.engine.parameters import Parameters
from cyclepack.engine.task import Engine, Guide, Task
from cyclepack.model import Graph
from cyclepack.model.ragged import Ragged

logger = logging.getLogger(__name__)

WARMING_WORK = 150  # For each edge, times half the mean degree.
# Where another bound has left so small a gap for each vertex, only many steps can beat it.
SMALL_GAP, CATCHING_UP_WORK = 0.003, 4_000
LEAST_SHARE = 0.02


class Pricing(Engine[Task], Guide):
    name = "prices"
    _state: Tightened | None = None
    _proven: Proven | None = None

    @property
    def program(self) -> Program | None:
        return self._state.program if self._state and self._state.warm else None

    def share(self, parameters: Parameters) -> float:
        return parameters.prices_share

    def lag(self, task: Task) -> float:
        return task.lag_of(self.program.priced) if self.program else 1

    def turn(self, task: Task, work: float, context: Context) -> Steps[None]:
        """While one job proves a bound from the last program, another tightens it further."""
        end = context.spent + work
        if self._state is None and not _can_begin(task, work, context):
            return
        self._state = self._state or Tightened(Program.empty(task.graph, context.items.least))
        while context.spent < end and not task.closed:
            tightening = self._tightening(self._state, task, context)
            if (program := self.program) is None:
                tightened = yield from run_one(tightening)
            else:
                proving = self._proving(program, task, work, context)
                self._proven, tightened = yield from run_both(proving, tightening)
                task.prove(self._proven.bound, self._proven.total, self)
                logger.debug(
                    "prices %.2f after %d steps, proven %.2f%s; %d cycles, %d sets; %s",
                    *(program.total, self._state.cuts, self._proven.total),
                    *(", cut short" * self._proven.cut_short, len(program.cycles)),
                    *(len(program.sets), program.easing),
                )
            if tightened is None:
                return
            self._state = tightened

    def _tightening(self, state: Tightened, task: Task, context: Context) -> Job[Tightened | None]:
        parameters, last = context.parameters, self._proven
        if last is None:
            return context.job(0, tighten, state, task.packing, Easing(0, parameters.leeway), 0)
        easing = eased(state.program, last.cut_short, task.bound.value, parameters)
        # A proof that was cut short is better tried again soon.
        work = last.work * (1 if last.cut_short else parameters.tightening)
        known = Ragged.union([task.packing, last.cheap])
        return context.job(work, tighten, state, known, easing, work)

    def _proving(self, program: Program, task: Task, work: float, context: Context) -> Job[Proven]:
        last, parameters = self._proven, context.parameters
        goal = min(task.bound.value, math.floor(program.total) + 1 + task.gap // 4)
        hindered = last is not None and last.cut_short and program.total < task.bound.value
        spare = work * parameters.hard_roots[hindered]
        return context.job(last.work if last else 0, settle_and_prove, program, spare, goal)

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
    needed = WARMING_WORK * graph.edge_count * branching ** (longest / 3)
    if task.gap < SMALL_GAP * task.size:
        needed = max(needed, CATCHING_UP_WORK * task.size * branching)
    return work >= needed and not task.incomplete.any() and can_price(graph, items)
