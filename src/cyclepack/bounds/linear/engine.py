"""Steps that add cycles and sets to the fractional packing, and prove or round what it gives."""

import copy
import logging

from cyclepack.bounds.linear.cuts import add_classes, add_violated_sets
from cyclepack.bounds.linear.diving import dive
from cyclepack.bounds.linear.program import Program
from cyclepack.bounds.linear.proving import can_price, prove
from cyclepack.engine import Context, Steps, run_one
from cyclepack.engine.parameters import Parameters
from cyclepack.engine.task import Engine, Guide, Task
from cyclepack.model import Graph, Packing
from cyclepack.model.crossing import crossed

logger = logging.getLogger(__name__)

SWEEPS, LARGE_SWEEPS, LARGE = 200, 100, 100_000
STEP_COST, ENTRY_COST = 100_000, 15  # Of the array operations.
WARMING_COST = 150  # For each edge, times half the mean degree.
BYTES_PER_EDGE = 400
WARMING_STEPS = 4
FLOOR_SHARE, MOST_UNUSED = 0.6, 0.4
QUICK_PATIENCE, PATIENCE = 20_000, 100
DIVE_SHARES = 0.05, 0.6  # Of the other work, by whether the dives have gained of late.
LEAST_SHARE = 0.02
NEAR, PERIOD, POLISH = 0.06, 10, 10  # Within so much, every so many steps, times the sweeps.


class Pricing(Engine[Task], Guide):
    name = "prices"
    spent, estimate = 0.0, float("inf")
    _program: Program | None = None
    _steps = _cut_steps = _found = 0
    _floor, _dive_share = 0.0, DIVE_SHARES[1]
    _in_doubt = _unsettled = _polished = False
    # Work that is granted, to all and to its two dear kinds. One step may take several turns' work.
    _allowed = _proof_credit = _dive_credit = 0.0

    def share(self, parameters: Parameters) -> float:
        return parameters.prices_share

    def turn(self, task: Task, work: float, context: Context) -> Steps[None]:
        graph = task.graph
        # The search knows no hidden vertices.
        if task.incomplete.any() or not can_price(graph, context.items):
            return
        branching = graph.edge_count / graph.vertex_count
        longest = 3 if context.items.chordless else min(context.items.most, 9)
        if not self._steps and work < WARMING_COST * graph.edge_count * branching ** (longest / 3):
            return
        own = Task(graph, task.clusters, task.cells, task.packing, task.bound, task.unit)
        later, own = yield from run_one(context.job(work, Pricing._advanced, self, own, work))
        vars(self).update(vars(later))
        task.offer(crossed(graph, task.packing, own.packing))
        task.prove(own.bound, self.estimate, self)

    def _advanced(self, task: Task, work: float, context: Context) -> tuple["Pricing", Task]:
        later, task = copy.deepcopy(self), copy.copy(task)
        if context.limits.fits(BYTES_PER_EDGE * task.graph.edge_count):
            later.advance(task, work, context)
        context.spend(later.spent - self.spent)
        return later, task

    def advance(self, task: Task, work: float, context: Context) -> None:
        program = self._program = self._program or Program(task.graph, context.items.least)
        self._allowed, effort = self.spent + work, work / 6
        while self.spent < self._allowed and not task.closed:
            before = self.spent
            self._search(program, task, effort, context)
            if task.closed:
                return
            self._tighten(program, task, context)
            self._proof_credit += self.spent - before
            self._dive_credit += (self.spent - before) * self._dive_share
            if self._steps > WARMING_STEPS and self._dive_credit > 0:
                self._dive(program, task, context)

    def _search(self, program: Program, task: Task, effort: float, context: Context) -> None:
        """For cheap cycles, and so for a bound. It is patient only where that could gain."""
        patience = QUICK_PATIENCE
        margin = 0 if self._polished else 0.05
        promising = program.total + margin < task.bound.value
        patient = self._in_doubt and promising and (self._proof_credit > 0 or self._polished)
        if patient:
            patience += int(PATIENCE * effort / task.graph.vertex_count)
        proven = prove(task.graph, program.sets, program.prices, patience, context)
        task.prove(proven.bound)
        self.spent += proven.work
        self._in_doubt = proven.cut_short
        # New sets shake the prices. Where that costs a unit of the bound, they get time to settle.
        self._unsettled = not self._unsettled and program.total < task.bound.value
        if patient:
            self._proof_credit = -proven.work
        self._found = program.add_cycles(
            proven.cheap if self._steps else Packing.union([task.packing, proven.cheap])
        )
        logger.debug(
            "prices %.2f, proven %.2f, floor %.4f; %d cycles and %d sets; patience %d",
            program.total,
            proven.total,
            self._floor,
            len(program.cycles),
            len(program.sets),
            patience,
        )

        # Where vertices are free, the search has many paths to tell apart. A floor under their
        # prices helps, and may take up most of what the bound could still gain. Not so where
        # many vertices go unused: there it would be too low to end a path.
        if self._steps >= WARMING_STEPS and (proven.cut_short or self._floor):
            unused = task.graph.vertex_count - float(program.shares @ program.cycles.lengths)
            room = task.bound.value - float(program.shares @ program.worths)
            floor = min(max(FLOOR_SHARE * room, 1e-3) / max(unused, 1), program.unit / 24)
            floor *= unused < MOST_UNUSED * task.graph.vertex_count
            self._floor = floor if proven.cut_short else min(floor, 0.7 * self._floor)

    def _tighten(self, program: Program, task: Task, context: Context) -> None:
        """Add sets, unless the cycles are still changing, and solve the program further."""
        count, shortest = task.graph.vertex_count, context.items.least
        self._steps += 1
        # Once the sets gain little, the prices' own noise can be all that holds the bound up.
        near = abs(program.total - task.bound.value) < NEAR and self._cut_steps > 4 * PERIOD
        self._polished = near and self._steps % PERIOD == 0
        if (
            self._steps > WARMING_STEPS
            and not self._polished
            and self._found < 4 + count / 20
            and not (self._unsettled and self._cut_steps > 3)
        ):
            if self._cut_steps % 16 == 0:
                add_classes(program, shortest)
            self.spent += add_violated_sets(program, self._cut_steps, context)
            self._cut_steps += 1
        # While few cycles are known, many vertices would be free.
        early = program.unit / shortest / 4**self._steps if self._steps < WARMING_STEPS else 0
        sweeps = (SWEEPS if count < LARGE else LARGE_SWEEPS) * (POLISH if self._polished else 1)
        self.spent += program.solve(sweeps, max(early, self._floor), context)
        program.forget()
        entries = len(program.cycles.vertices) + len(program.sets.members.vertices)
        self.spent += STEP_COST + ENTRY_COST * entries
        if self._steps > WARMING_STEPS:
            self.estimate = min(program.total, float(program.shares @ program.worths))

    def _dive(self, program: Program, task: Task, context: Context) -> None:
        before, (packing, work) = task.value, dive(program, context)
        task.offer(crossed(task.graph, task.packing, packing))
        least, most = DIVE_SHARES
        self._dive_share = most if task.value > before else max(least, 0.85 * self._dive_share)
        self._dive_credit = -(1.25 * work + STEP_COST)
        self.spent -= self._dive_credit
        logger.debug("dive %d: %d", packing.worth(task.graph.weights), task.value)

    def promising(self, task: Task) -> Graph:
        """The cycles that have a share mostly hold an optimum, and are far narrower."""
        if self._program is None:
            return task.graph
        support = self._program.cycles.select(self._program.shares > LEAST_SHARE)
        edges = Packing.union([task.packing, support]).edges()
        return Graph(*Graph.from_edges(task.graph.vertex_count, edges).rows, task.graph.weights)
