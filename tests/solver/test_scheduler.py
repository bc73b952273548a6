"""A run that ends does not depend on who did its jobs, and the work goes to what gains."""

import multiprocessing
import pickle
import threading
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from dataclasses import dataclass
from functools import cache

import numpy as np
import pytest
from oracles import random_points
from trials import context_for, tune

from cyclepack import solve
from cyclepack.engine import run_one
from cyclepack.engine.pool import Pool
from cyclepack.engine.task import Engine
from cyclepack.solver.scheduler import Scheduler

LATTICE = np.argwhere(np.random.default_rng(1).random((20, 20)) < 0.93)
WIDE = np.argwhere(np.random.default_rng(1).random((34, 34)) < 0.93)
RUNS = {
    "scatter": (
        random_points(700, 7.5, 3),
        {},
        {"tables", "local search", "waste", "shortest windows"},
    ),
    "lattice": (LATTICE, {}, {"prices", "dives", "windows"}),
    "deletion": (random_points(160, 8, 0), {"problem": "degree-deletion"}, {"tiles", "annealing"}),
    "cover": (random_points(300, 7, 0), {"problem": "cover", "length": (4, None)}, {"matching"}),
}


class Pickling(Executor):
    def submit(self, function, *arguments):
        future = Future()
        future.set_result(
            pickle.loads(pickle.dumps(function(*pickle.loads(pickle.dumps(arguments)))))
        )
        return future


@pytest.fixture
def _small_jobs(monkeypatch):
    tune(
        monkeypatch,
        first_effort=5e4,
        branch_effort=1e4,
        tables_predicted=0.1,
        large_block=20,
        least_zone=100,
        branch_bundle=10,
        region_bundle=20,
    )


@pytest.mark.usefixtures("_small_jobs")
@pytest.mark.parametrize("kind", RUNS)
def test_threads_executors_and_spare_memory_change_nothing(kind):
    points, posed, engines = RUNS[kind]
    one = solve(points, radius=1, threads=1, **posed)
    assert one.status == "optimal"
    assert engines <= {name for name, stats in one.stats.items() if stats.get("jobs")}
    for others in (
        {"threads": 2},
        {"threads": 5},
        {"executor": Pickling()},
        {"memory_limit": "300MB"},
    ):
        other = solve(points, radius=1, **posed, **others)
        assert (other.cycles, other.deleted, other.stats) == (one.cycles, one.deleted, one.stats)


@cache
def connected():
    return solve(WIDE, radius=1, threads=1)


def test_processes_do_the_jobs_of_one_connected_input():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        result = solve(WIDE, radius=1, executor=pool)
    assert (result.cycles, result.notices) == (connected().cycles, ())


def test_the_stats_account_for_the_work_and_the_gains():
    stats = connected().stats
    assert stats["prices"]["work"] > 0 < stats["prices"]["bound"]
    assert stats["local search"]["value"] > 0 == stats["local search"]["bound"]


def test_no_thread_outlives_a_run_that_is_cut_short():
    before = threading.active_count()
    result = solve(
        random_points(3000, 14, 0), radius=1, problem="degree-deletion", threads=4, time_limit=0.2
    )
    assert (result.stop_reason, threading.active_count()) == ("time", before)


@dataclass
class Falling:
    gap: float = 1e4
    size = 1
    closed = False

    @property
    def standing(self):
        return {"bound": int(self.gap)}


class Steady(Engine):
    def __init__(self, name, pace, lag=1):
        self.name, self.pace, self.lag = name, pace, lambda _: lag

    def share(self, _):
        return 1

    def turn(self, task, work, context):
        yield from run_one(context.job(work, lambda own: own.spend(work)))
        task.gap *= 1 - self.pace


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("loser", [Steady("loser", 0), Steady("loser", 0.2, lag=10)])
def test_the_work_goes_to_the_engine_that_gains_and_leads(loser, order):
    stats, engines = {}, [loser, Steady("winner", 0.2)][::order]
    list(Scheduler(context_for("cycles"), Pool(1), stats, rounds=10).run([(Falling(), engines)]))
    assert stats["winner"]["work"] > 2 * stats["loser"]["work"] > 0
    assert stats["winner"]["jobs"] == 10
