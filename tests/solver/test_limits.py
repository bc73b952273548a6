"""Wherever a limit or Ctrl-C strikes, the packing is valid and the bound is proven."""

import itertools
import threading
from concurrent.futures import Executor, Future

import numpy as np
import pytest
from certifying import solve
from oracles import disk_graph, random_points
from trials import (
    assert_sound,
    crowded_optimum,
    crowded_points,
    leave_all_to_the_rounds,
    optimal_packing,
    thin_even_small_crowds,
    tune,
)

from cyclepack import api, verify
from cyclepack.dp import tables
from cyclepack.engine.limits import Limits, Stopped

INPUTS = {
    "disks": random_points(70, 6.5, 1),
    "lattice": np.argwhere(np.random.default_rng(1).random((8, 8)) < 0.9),
    "crowds": crowded_points(4),
}


def striking_at(moment, strike):
    """Limits that end the run when the solver reaches for the budget for the ``moment``-th time.

    Each compiled step is handed the budget, so each in turn finds that it has run out.
    """

    class Striking(Limits):
        def __getattribute__(self, name):
            solving = threading.current_thread() is not threading.main_thread()
            if name == "budget" and solving and next(moments) == moment:
                strike(self)
            return super().__getattribute__(name)

    moments = itertools.count()
    return Striking


STRIKES = {
    "time": lambda limits: limits.stop("time"),
    "memory": lambda limits: limits.stop("memory"),
    "interrupt": Limits.interrupt,
}


@pytest.mark.parametrize(
    ("kind", "name", "length", "exact"),
    [
        ("disks", "cycles", None, True),
        ("disks", "cycles", None, False),
        ("disks", "odd", None, False),
        ("disks", "length", 4, False),
        ("disks", "degree-deletion", None, False),
        ("lattice", "cycles", None, False),
        ("crowds", "cycles", None, True),
    ],
)
def test_a_stop_at_any_step_leaves_a_sound_result(kind, name, length, exact, monkeypatch):
    points = INPUTS[kind]
    graph = disk_graph(points)
    leave_all_to_the_rounds(monkeypatch, tables=exact)
    if kind == "crowds":
        optimum = crowded_optimum(4, name, length)
        thin_even_small_crowds(monkeypatch, len(points))
    else:
        optimum = len(optimal_packing(graph, name, length))
    moment = stopped = 0
    for reason, strike in itertools.cycle(STRIKES.items()):
        monkeypatch.setattr(api, "Limits", striking_at(moment, strike))
        result = solve(points, radius=1, problem=name, length=length, threads=1)
        assert_sound(result, graph, optimum)
        if result.status == "optimal":
            break
        assert result.stop_reason == reason
        stopped += 1
        moment += 1 + moment // 40
    assert stopped >= 5


def test_a_time_limit_that_has_passed_still_gives_a_result():
    points = INPUTS["disks"]
    result = solve(points, radius=1, time_limit=1e-9, k=5)
    graph = disk_graph(points)
    assert_sound(result, graph, len(optimal_packing(graph, "cycles")))
    assert (result.status, result.stop_reason, result.decision) == ("feasible", "time", "unknown")


def hard(**keywords):
    """Degree deletion on a dense graph stays open far longer than any test waits."""
    return solve(random_points(3000, 14, 0), radius=1, problem="degree-deletion", **keywords)


def assert_open(result, reason):
    assert (result.status, result.stop_reason) == ("feasible", reason)
    assert result.bound < result.value
    assert verify(result.instance, result)


def test_the_clock_ends_a_hard_run():
    assert_open(hard(time_limit=0.3), "time")


def test_ctrl_c_returns_what_was_last_reported_or_better():
    seen = []

    def press(progress):
        if not seen and progress.value < 3000:
            seen.append(progress)
            raise KeyboardInterrupt

    result = hard(progress=press)
    assert_open(result, "interrupt")
    assert seen[0].bound <= result.bound < result.value <= seen[0].value


def test_the_watch_on_memory_ends_a_run(monkeypatch):
    def fill(progress):
        if progress.value < 3000:
            monkeypatch.setattr("cyclepack.engine.limits._resident_bytes", lambda: 10**12)

    result = hard(progress=fill)
    assert_open(result, "memory")
    assert result.value < 3000


def test_a_failed_allocation_counts_as_the_memory_limit(monkeypatch):
    def fail(*_):
        raise MemoryError

    monkeypatch.setattr("cyclepack.solver.default.apply_rules", fail)
    result = hard()
    assert_open(result, "memory")
    assert result.value < 3000


@pytest.mark.parametrize("name", ["cycles", "degree-deletion"])
def test_tables_that_get_no_memory_prove_nothing(name, monkeypatch):
    points = INPUTS["disks"]
    graph = disk_graph(points)
    optimum = len(optimal_packing(graph, name))
    monkeypatch.setattr(tables, "MEMORY_SHARE", 0)
    tune(monkeypatch, ["prices", "tiles"])
    result = solve(points, radius=1, problem=name, time_limit=0.3)
    assert_sound(result, graph, optimum)
    assert result.status == "feasible"


def test_an_executor_that_never_answers_is_left_at_the_time_limit():
    class Silent(Executor):
        def submit(self, *_):
            return Future()

    assert_open(hard(executor=Silent(), time_limit=0.4), "time")


def test_the_first_reason_stands_but_for_ctrl_c():
    limits = Limits()
    limits.check()
    assert limits.reason is None
    limits.stop("memory")
    limits.stop("time")
    assert limits.reason == "memory"
    limits.interrupt()
    assert limits.reason == "interrupt"
    with pytest.raises(Stopped):
        limits.check()
