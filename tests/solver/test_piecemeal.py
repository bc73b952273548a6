"""A graph that does not fit in memory gives a good packing, or says that there is none."""

import networkx as nx
import numpy as np
import pytest
from oracles import disk_graph, random_points

from cyclepack import solve, verify
from cyclepack.cli.app import run
from cyclepack.geometry import build
from cyclepack.solver import piecemeal

POINTS = random_points(1500, 6, 0)


@pytest.fixture
def tight(monkeypatch):
    """Room for 2,000 edges, and pieces of 300 sites."""
    monkeypatch.setattr(build, "_edges_that_fit", lambda *_: 2000)
    monkeypatch.setattr(piecemeal, "MOST_SITES", 300)


@pytest.mark.parametrize(
    "keywords",
    [
        {},
        {"length": 4, "blocked": disk_graph(POINTS).edges()[::5]},
        {"problem": "cover", "weights": np.arange(1500) % 4},
    ],
    ids=["cycles", "blocked", "weights"],
)
def test_pieces_come_near_the_optimum_and_prove_only_what_counting_does(keywords, request):
    whole = solve(POINTS, radius=1, **keywords)
    request.getfixturevalue("tight")
    result = solve(POINTS, radius=1, certificate=True, **keywords)
    assert (result.stop_reason, result.bound_source) == ("memory", "counting")
    assert 0.97 * whole.value < result.value <= whole.bound < result.bound
    assert result.edges == whole.edges
    assert verify(result.instance, result, result.certificate).bound_checked


@pytest.mark.parametrize(
    ("keywords", "value"),
    [({"length": 250}, 12), ({"blocked": np.arange(2000).reshape(-1, 2)}, 1000)],
    ids=["long rings", "blocked"],
)
def test_a_crowd_that_thinning_leaves_dense_is_packed_without_its_graph(
    keywords, value, monkeypatch
):
    monkeypatch.setattr(build, "_edges_that_fit", lambda *_: 200_000)
    points = np.random.default_rng(0).random((3000, 2)) * 2
    result = solve(points, radius=1, certificate=True, tidy=False, **keywords)
    assert (result.value, result.stop_reason) == (value, "proved")
    assert verify(result.instance, result, result.certificate).bound_checked


def test_with_no_packing_python_gets_a_notice_and_the_command_refuses(tight, tmp_path, capsys):
    result = solve(POINTS, radius=1, problem="degree-deletion")
    assert (result.value, result.stop_reason) == (1500, "memory")
    assert "more than the memory limit" in result.notices[0]
    np.savetxt(tmp_path / "p.csv", POINTS, "%.3f", ",", header="x,y", comments="")
    assert (
        run(["solve", str(tmp_path / "p.csv"), "--radius", "1", "--problem=degree-deletion"]) == 2
    )
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert "raise --memory-limit" in err


def test_a_plain_graph_that_does_not_fit_is_not_built(monkeypatch):
    monkeypatch.setattr(build, "_GIVEN_BYTES_PER_EDGE", 10**10)
    result = solve(nx.cycle_graph(3))
    assert (result.value, result.stop_reason, len(result.notices)) == (0, "memory", 1)
