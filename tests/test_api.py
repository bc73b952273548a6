"""``cyclepack.solve`` as a caller meets it."""

import doctest
import json
import logging
import threading
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest
from oracles import PROBLEMS, assert_packing, random_points

import cyclepack
from cyclepack import InputError, api, solve, verify

TRIANGLE = [(0, 0), (3, 0), (0, 4)]


def test_the_example_in_the_docstring_holds():
    assert doctest.testmod(api) == (0, 1)


def test_every_public_name_is_there():
    assert all(getattr(cyclepack, name) for name in dir(cyclepack))
    assert not hasattr(cyclepack, "missing")


def test_a_result_tells_of_its_run():
    result = solve([*TRIANGLE, (9, 9)], radius=5, seed=7)
    assert (result.vertices, result.edges, result.value, result.bound) == (4, 3, 1, 1)
    assert (result.problem, result.method, result.seed) == ("cycles", "auto", 7)
    assert (result.decision, result.deleted, result.stop_reason) == (None, None, "proved")
    assert sorted(result.cycles[0]) == [0, 1, 2]
    assert verify(result.instance, json.loads(json.dumps(result.to_dict())))


def test_tolerance_widens_the_radius():
    assert solve(TRIANGLE, radius=4.999).value == 0
    assert solve(TRIANGLE, radius=4.999, tolerance=0.001).value == 1


def test_a_networkx_graph_keeps_its_labels():
    network = nx.grid_2d_graph(4, 4)
    result = solve(network)
    assert result.value == 4
    assert_packing(network, result.cycles)
    assert verify(result.instance, result)
    claw = nx.Graph([("hub", "a"), ("hub", "b"), ("hub", "c"), ("hub", "d")])
    assert solve(claw, problem="degree-deletion").deleted == ["hub"]


@pytest.mark.parametrize("count", [1, 2])
@pytest.mark.parametrize(("name", "length"), PROBLEMS)
def test_too_few_vertices_for_a_cycle(name, length, count):
    for data, rule in ((np.zeros((count, 2)), {"radius": 1}), (nx.path_graph(count), {})):
        result = solve(data, problem=name, length=length, **rule)
        assert (result.value, result.status, result.edges) == (0, "optimal", count - 1)


def test_progress_comes_in_the_callers_thread_and_ends_with_the_result():
    seen, threads = [], set()

    def note(progress):
        seen.append(progress)
        threads.add(threading.current_thread())

    result = solve(random_points(500, 5, 0), radius=1, progress=note)
    assert threads == {threading.current_thread()}
    assert all(progress.value <= result.value <= progress.bound for progress in seen)
    assert (seen[-1].value, seen[-1].bound) == (result.value, result.bound)


def test_a_failure_in_the_callback_or_the_solver_reaches_the_caller(monkeypatch):
    def fail(*_):
        raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        solve(TRIANGLE, radius=5, progress=fail)
    monkeypatch.setattr("cyclepack.solver.default.greedy_packing", fail)
    with pytest.raises(ZeroDivisionError):
        solve(TRIANGLE, radius=5)


def test_runs_in_several_threads_do_not_meet():
    def run(seed):
        return solve(random_points(200, 5, seed), radius=1).cycles

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(run, range(6))) == list(map(run, range(6)))


def test_notices_are_logged_and_nothing_is_printed(caplog, capfd):
    with caplog.at_level(logging.WARNING, "cyclepack"):
        result = solve([(0, 0), (1.0000000001, 0), (0, 0.5)], radius=1)
    assert any("--tolerance" in notice for notice in result.notices)
    assert caplog.messages == list(result.notices)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("data", "keywords", "words"),
    [
        (TRIANGLE, {}, "radius"),
        (TRIANGLE, {"radius": 0}, "radius"),
        ([(0, 0), (1, np.nan)], {"radius": 1}, "finite"),
        (TRIANGLE, {"radius": 1, "k": -1}, "^k must"),
        (nx.cycle_graph(3), {"method": "paper"}, "no map"),
        (TRIANGLE, {"radius": 1, "method": "paper", "executor": object()}, "default method"),
    ],
)
def test_bad_input_raises_a_value_error_that_names_the_cause(data, keywords, words):
    with pytest.raises(InputError, match=words) as caught:
        solve(data, **keywords)
    assert isinstance(caught.value, ValueError)
