"""Whatever becomes of an executor, the run ends as it would have without one."""

import os
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from multiprocessing import get_context
from types import SimpleNamespace

import numpy as np
import pytest
from oracles import random_points
from trials import leave_all_to_the_rounds

from cyclepack import solve
from cyclepack.solver import cluster, elsewhere

TOWNS = np.vstack([random_points(70, 6.5, town) + 100 * town for town in range(3)])


@pytest.fixture(autouse=True)
def _rounds_are_needed(monkeypatch):
    leave_all_to_the_rounds(monkeypatch)


class Failing(Executor):
    """Does its first task, and then meets its fate."""

    def __init__(self, fate):
        self.fate, self.tasks = fate, 0

    def submit(self, function, *arguments):
        self.tasks += 1
        future = Future()
        if self.tasks == 1:
            future.set_result(function(*arguments))
        else:
            self.fate(future)
        return future


def refuse(_):
    raise RuntimeError("cannot schedule new futures after shutdown")


def assert_went_on(executor, words):
    result = solve(TOWNS, radius=1, threads=1, executor=executor)
    assert (result.status, result.cycles) == ("optimal", solve(TOWNS, radius=1, threads=1).cycles)
    (notice,) = result.notices
    assert words in notice


@pytest.mark.parametrize(
    ("fate", "words"),
    [(Future.cancel, "CancelledError"), (lambda f: f.set_exception(OSError("gone")), "gone")],
)
def test_a_task_that_fails_is_done_here(fate, words):
    assert_went_on(Failing(fate), words)


def test_an_executor_that_takes_no_more_is_left():
    executor = Failing(refuse)
    executor.tasks = 1
    assert_went_on(executor, "after shutdown")


def test_a_worker_process_that_dies():
    with ProcessPoolExecutor(1, get_context("spawn"), os._exit, (1,)) as pool:
        assert_went_on(pool, "BrokenProcessPool")


def test_a_dask_cluster_with_no_worker_is_not_waited_for(monkeypatch):
    monkeypatch.setattr(elsewhere, "PATIENCE", 0)
    executor = Failing(lambda _: None)
    executor._client = SimpleNamespace(
        sync=lambda *_, **__: {}, scheduler=SimpleNamespace(ncores=0)
    )
    assert_went_on(executor, "no worker")


def test_another_version_of_cyclepack_is_named(monkeypatch):
    versions = iter(["1.1.0"])
    monkeypatch.setattr(cluster, "installed_version", lambda: next(versions, "0.9"))
    executor = Failing(None)
    executor.submit = lambda *task: Failing(None).submit(*task)
    assert_went_on(executor, "a worker has cyclepack 0.9")
