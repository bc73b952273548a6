"""Steps that add cycles and sets to the fractional packing, and prove or round what it gives."""

import logging
import math

from cyclepack.bounds.contest import Contestant
from cyclepack.bounds.linear.cuts import add_classes, add_violated_sets
from cyclepack.bounds.linear.diving import crossed, dive
from cyclepack.bounds.linear.program import Program
from cyclepack.bounds.linear.proving import can_price, prove
from cyclepack.model import Context, Graph, Packing
from cyclepack.model.task import Task
from cyclepack.search.local import search_from

logger = logging.getLogger(__name__)

SWEEPS, LARGE_SWEEPS, LARGE = 200, 100, 100_000
STEP_COST, ENTRY_COST = 100_000, 15  # Of the array operations.
SWEEPS_A_TURN = 6
WARMING_COST = 150  # For each edge, times half the mean degree.
BYTES_PER_EDGE = 400
FLOOR_STEPS = 4
PLAIN_STEPS, DEEPEST = 8, 5  # Sets may nest one level deeper after so many steps.
QUICK_PATIENCE = 20_000
LEAST_SHARE = 0.02


class Pricing(Contestant):
    phase = "prices"
    _program: Program | None = None
    _allowed = 0.0  # A step of a large part may take several rounds' work.
    _steps = _cut_steps = 0
    _floor, _concession = 0.0, 0
    _proof_credit = _dive_credit = 0.0

    def least_work(self, task: Task, context: Context) -> float:
        graph = task.graph
        if self._program is not None:
            return 0
        fits = BYTES_PER_EDGE * graph.edge_count < context.limits.memory_left
        # The search knows no hidden vertices.
        if not fits or task.incomplete.any() or not can_price(graph, context.items):
            return math.inf
        return WARMING_COST * graph.edge_count**2 / graph.vertex_count

    def advance(self, task: Task, effort: float, context: Context) -> None:
        program = self._program = self._program or Program(task.graph, context.items.least)
        self._allowed += SWEEPS_A_TURN * task.sweep(effort)
        while (self.spent < self._allowed or self._steps <= FLOOR_STEPS) and not task.closed:
            work = self._step(program, task, context)
            self.spent += work
            self._proof_credit += work
            self._dive_credit += work / 2
            if self._steps <= FLOOR_STEPS or task.closed:
                continue
            if self._proof_credit > 0 and self._in_doubt and program.total + 0.1 < task.bound.value:
                work = self._prove_patiently(program, task, effort, context)
                self.spent, self._proof_credit = self.spent + work, -work
            if self._dive_credit > 0 and not task.closed:
                work = self._dive(program, task, context)
                self.spent, self._dive_credit = self.spent + work, -work

    def _step(self, program: Program, task: Task, context: Context) -> float:
        count = task.graph.vertex_count
        proven = prove(task.graph, program.sets, program.prices, QUICK_PATIENCE, context)
        task.prove(proven.bound)
        self._in_doubt, work = proven.cut_short, proven.work
        new = program.add_cycles(proven.cheap)
        if not self._steps:
            program.add_cycles(task.packing)
        self._steps += 1
        if self._steps > FLOOR_STEPS and new < 4 + count / 20:
            self._cut_steps += 1
            if self._cut_steps % 16 == 1:
                add_classes(program, context.items.least)
            depth = min(1 + self._cut_steps // PLAIN_STEPS, DEEPEST)
            divisors = (2,) if self._cut_steps < 4 else (2, 3)
            work += add_violated_sets(program, self._cut_steps - 1, depth, divisors, context)[1]
        # While few cycles are known, many vertices would be free, and the search would go far.
        early = (
            program.unit / context.items.least / 4**self._steps if self._steps < FLOOR_STEPS else 0
        )
        sweeps = SWEEPS if count < LARGE else LARGE_SWEEPS
        work += program.solve(sweeps, max(early, self._floor), context)
        program.forget()
        self.estimate = program.total if self._steps > FLOOR_STEPS else math.inf
        logger.debug(
            "%.2f step %d: %.2f, proven %.2f, %d cycles, %d new, %d sets, work %d %d",
            context.limits.elapsed,
            self._steps,
            program.total,
            proven.total,
            len(program.cycles),
            new,
            len(program.sets),
            proven.work,
            work,
        )
        entries = len(program.cycles.vertices) + len(program.sets.members.vertices)
        return work + STEP_COST + ENTRY_COST * entries

    def _prove_patiently(
        self, program: Program, task: Task, effort: float, context: Context
    ) -> float:
        """Where vertices are free, the search has many paths to tell apart. If it does not end, a
        floor under the prices takes up what rounding down would have cut off anyway, or else one
        unit more."""
        patience = int(QUICK_PATIENCE + 32 * task.sweep(effort) / task.graph.vertex_count)
        proven = prove(task.graph, program.sets, program.prices, patience, context)
        task.prove(proven.bound)
        program.add_cycles(proven.cheap)
        logger.debug(
            "patient %d: %.2f, floor %.4f, work %d",
            patience,
            proven.total,
            self._floor,
            proven.work,
        )
        if proven.cut_short and proven.bound.value > program.total:
            unused = max(
                1.0, task.graph.vertex_count - float(program.shares @ program.cycles.lengths)
            )
            unfloored = program.total - self._floor * unused
            aim = math.floor(unfloored) + self._concession
            self._concession = self._concession + 1 if aim + 1 < task.bound.value else 0
            self._floor = 0.7 * (min(aim + 1, task.bound.value) - unfloored) / unused
        elif not proven.cut_short:
            self._floor, self._concession = self._floor / 2, 0
        return proven.work

    def _dive(self, program: Program, task: Task, context: Context) -> float:
        before = task.value
        packing, work = dive(program, 1, context)
        task.offer(crossed(task.graph, task.packing, packing))
        mid = task.value
        search_from(task.packing, task, work / 4, context)
        logger.debug(
            "dive %d: %d %d %d work %d",
            packing.worth(task.graph.weights),
            before,
            mid,
            task.value,
            work,
        )
        return 1.25 * work + STEP_COST

    def promising(self, task: Task) -> Graph:
        """The cycles that have a share mostly hold an optimum, and are far narrower."""
        if self._program is None:
            return task.graph
        support = self._program.cycles.select(self._program.shares > LEAST_SHARE)
        edges = Graph.from_edges(
            task.graph.vertex_count, Packing.union([task.packing, support]).edges()
        )
        return Graph(*edges.rows, task.graph.weights)
