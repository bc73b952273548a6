"""CP-SAT and HiGHS on the models of an instance, one thread each, within one time limit.

The peers get the benefit of every doubt. Building the graph, the models and a greedy start is off
their clock, and the clock stops when their models are solved, even if a length cap leaves the true
problem open.
"""

import math
import time
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from benchmarks.models import Model

LEAST_SHARE = 0.5
"""Seconds that even a small part may take, so that it is solved at the first try."""


class Part:
    """A model with the best that is known about it."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.solution = model.greedy()
        self.value = int(self.solution @ model.worths)
        self.bound = model.ceiling

    @property
    def solved(self) -> bool:
        return self.value >= self.bound

    def improve(self, value: float = 0, bound: float = math.inf) -> None:
        if math.isfinite(value):
            self.value = max(self.value, round(value))
        if math.isfinite(bound):
            self.bound = min(self.bound, math.floor(bound + 1e-6))

    def accept(self, solution: np.ndarray) -> None:
        if (self.model.matrix @ solution.astype(int) > self.model.limits).any():
            raise AssertionError("a peer returned an infeasible solution")
        worths = self.model.worths
        if solution @ worths > self.solution @ worths:
            self.solution = solution
        self.improve(int(solution @ worths))


class Clock:
    """Runs only while a peer's own code does."""

    def __init__(self) -> None:
        self._state: tuple[float, float | None] = (0.0, None)

    @property
    def seconds(self) -> float:
        spent, since = self._state
        return spent if since is None else spent + time.perf_counter() - since

    def __enter__(self) -> None:
        self._state = (self.seconds, time.perf_counter())

    def __exit__(self, *_) -> None:
        self._state = (self.seconds, None)


def solve_parts(parts: list[Part], peer: str, limit: float, clock: Clock) -> None:
    """Smallest first, each with its share of the time. Any rest goes to those still open."""
    solve: Callable[[Part, float, Clock], None] = PEERS[peer]
    granted = dict.fromkeys(parts, 0.0)
    for _ in range(2):
        waiting = sorted((p for p in parts if not p.solved), key=lambda p: p.model.columns)
        columns = sum(part.model.columns for part in waiting)
        for part in waiting:
            left = limit - clock.seconds
            share = max(left * part.model.columns / columns, min(left / 4, LEAST_SHARE))
            columns -= part.model.columns
            # A second try starts afresh from the best solution, so it needs more time to be of use.
            if share > granted[part]:
                granted[part] = share
                solve(part, share, clock)


def _highs(part: Part, seconds: float, clock: Clock) -> None:
    import highspy

    model, highs = part.model, highspy.Highs()
    settings = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "time_limit": seconds}
    for name, value in settings.items():
        highs.setOptionValue(name, value)
    program = highspy.HighsLp()
    program.num_row_, program.num_col_ = model.matrix.shape
    program.sense_ = highspy.ObjSense.kMaximize
    program.col_cost_, program.col_upper_ = model.worths.astype(float), np.ones(model.columns)
    program.col_lower_ = np.zeros(model.columns)
    program.integrality_ = [highspy.HighsVarType.kInteger] * model.columns
    program.row_lower_ = np.full(len(model.limits), -highspy.kHighsInf)
    program.row_upper_ = model.limits.astype(float)
    program.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    program.a_matrix_.start_ = model.matrix.indptr
    program.a_matrix_.index_ = model.matrix.indices
    program.a_matrix_.value_ = model.matrix.data.astype(float)
    highs.passModel(program)
    start = highspy.HighsSolution()
    start.col_value = part.solution.astype(float)
    highs.setSolution(start)

    def watch(event) -> None:
        part.improve(event.data_out.mip_primal_bound, event.data_out.mip_dual_bound)
        if part.solved:
            event.interrupt()

    highs.cbMipImprovingSolution += lambda e: part.improve(e.data_out.objective_function_value)
    highs.cbMipInterrupt += watch
    with clock:
        highs.run()
    if highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible:
        part.accept(np.array(highs.getSolution().col_value) > 0.5)
        part.improve(bound=highs.getInfo().mip_dual_bound)


def _cp_sat(part: Part, seconds: float, clock: Clock) -> None:
    from ortools.sat.python import cp_model

    model, program = part.model, cp_model.CpModel()
    x = [program.new_bool_var("") for _ in range(model.columns)]
    for (start, end), limit in zip(pairwise(model.matrix.indptr), model.limits, strict=True):
        row = [x[column] for column in model.matrix.indices[start:end].tolist()]
        if limit == 1:
            program.add_at_most_one(row)
        else:
            uses = model.matrix.data[start:end].tolist()
            program.add(cp_model.LinearExpr.weighted_sum(row, uses) <= int(limit))
    program.maximize(cp_model.LinearExpr.weighted_sum(x, model.worths.tolist()))
    program.proto.solution_hint.vars.extend(range(model.columns))
    program.proto.solution_hint.values.extend(part.solution.astype(int).tolist())
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = 1
    # Without this, a single worker leaves the packing rows out of its linear relaxation.
    solver.parameters.linearization_level = 2

    class Watch(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            part.improve(self.objective_value, self.best_objective_bound)
            if part.solved:
                self.stop_search()

    solver.best_bound_callback = lambda bound: part.improve(bound=bound)
    with clock:
        status = solver.solve(program, Watch())
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        part.accept(np.array(list(solver.response_proto.solution)) > 0)
        part.improve(bound=solver.best_objective_bound)


PEERS = {"CP-SAT": _cp_sat, "HiGHS": _highs}
