"""Saved results come back, as objects, frames and pictures."""

import json
import os
from pathlib import Path

import networkx as nx
import pytest

import cyclepack
from cyclepack import InputError, load, read, solve
from cyclepack.cli.app import run

FIXTURES = Path(__file__).parent / "fixtures"
SITES, OLD = FIXTURES / "sites.csv", FIXTURES / "result-format-1.json"


@pytest.mark.parametrize(
    "keywords",
    [
        {"k": 1},
        {"problem": "degree-deletion"},
        {"problem": "cover", "length": (3, None)},
        {"length": 4, "blocked": [("a", "c")]},
    ],
    ids=str,
)
def test_a_result_loads_as_it_was_saved(keywords, tmp_path):
    for instance in (read(SITES, radius="150m"), solve(nx.complete_graph("abcd")).instance):
        result = solve(instance, **keywords)
        result.save(tmp_path / "r.json")
        loaded = load(instance, tmp_path / "r.json")
        assert loaded.to_dict() == result.to_dict()
        assert (loaded.cycles, loaded.deleted) == (result.cycles, result.deleted)
        assert loaded.to_dict()["version"] == cyclepack.__version__


def test_a_result_of_release_1_0_loads_under_its_radius_however_that_is_written():
    result = load(read(SITES, radius="0.1km"), OLD)
    assert (result.value, result.status, round(result.total_length)) == (2, "optimal", 516)


@pytest.mark.parametrize(
    ("rule", "change", "words"),
    [
        ({"radius": "150m"}, {}, "for the radius 100m, and the input has 150m"),
        ({"tolerance": 0.1}, {}, "for the tolerance 0,"),
        ({}, {"fingerprint": ""}, "another input"),
        ({}, {"cycles": [[0, 1, 7], [3, 4, 5, 6]]}, "not joined"),
        ({}, {"seconds": "long"}, "'seconds' has a value of the wrong type"),
    ],
)
def test_a_result_that_does_not_fit_is_refused(rule, change, words):
    with pytest.raises(InputError, match=words):
        load(read(SITES, **{"radius": "100m"} | rule), json.loads(OLD.read_text()) | change)


def test_the_command_draws_a_saved_result(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert run(["plot", str(SITES), str(OLD), "--plot", "p.svg"]) == 0
    assert "2 disjoint cycles" in Path("p.svg").read_text()
    Path("false.json").write_text(OLD.read_text().replace("[2, 0, 1]", "[7, 0, 1]"))
    assert run(["plot", str(SITES), "false.json", "--plot", "q.svg"]) == 2
    assert capsys.readouterr().err.startswith("error: false.json: cycles[1]")
    assert sorted(os.listdir()) == ["false.json", "p.svg"]


def test_the_frame_is_on_the_inputs_index():
    pd = pytest.importorskip("pandas")
    given = pd.DataFrame({"x": [0, 3, 0, 50], "y": [0, 0, 4, 0], "zip": "007"}, index=[9, 7, 7, 1])
    frame = solve(given, radius=5).to_frame()
    assert frame.index.equals(given.index)
    assert frame["ring"].tolist() == [1, 1, 1, pd.NA]
    assert (frame["hop"].sum(), frame["zip"].iloc[0]) == (12, "007")
    assert frame["reason"].dropna().to_dict() == {1: "no neighbour"}
    star = nx.star_graph([(0, 0), "a", "b", "c", "d"])
    frame = solve(star, problem="degree-deletion").to_frame()
    assert frame.index[frame["deleted"]].tolist() == [(0, 0)]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: solve([(0, 0)], radius=1, time_limit=0), "time_limit must"),
        (
            lambda: solve([(0, 0)], radius=1, crossing_limit=2),
            "crossing_limit goes with method='paper'",
        ),
        (lambda: solve([(0, 0)], radius=1, weights=[1]), "weights goes with problem='cover'"),
        (lambda: solve([(0, 0)], radius=1, blocked=[(0, 5)]), "blocked: pair 0"),
        (lambda: read(SITES, radius=1, x_column="a", lat_column="b"), "x_column and y_column"),
        (lambda: solve(nx.path_graph(2), radius=1), "shape and tolerance"),
        (lambda: read(SITES, radius="1m", id_column="a --b"), "'a --b'"),
    ],
)
def test_errors_name_keywords_and_leave_the_users_text_alone(call, words):
    with pytest.raises(InputError, match=words):
        call()
