"""A user's program, written against release 1.1. It must pass in every release: never adapt it."""

import csv
import gzip
import json
import re
import shutil
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

import cyclepack

FIXTURES = Path(__file__).parent / "fixtures"
FLAGS = {
    "solve": "blocked certificate no-tidy start streets weight-column",
    "verify": "certificate json",
    "plot": "plot streets",
}
OLD_RUNS = ["cycles", "odd", "length", "cover", "degree-deletion"]


@pytest.fixture(autouse=True)
def _among_the_old_files(tmp_path, monkeypatch):
    shutil.copytree(FIXTURES, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def command(line, status=0):
    done = subprocess.run(
        [sys.executable, "-m", "cyclepack", *line.split()], capture_output=True, text=True
    )
    assert done.returncode == status, done.stderr
    return done.stdout


def old_run(problem):
    return json.loads(gzip.decompress(Path("runs-1.1.json.gz").read_bytes()))[problem]


@pytest.mark.parametrize("name", FLAGS)
def test_the_flags(name):
    assert set(FLAGS[name].split()) <= set(re.findall(r"--([a-z-]+)", command(f"{name} --help")))


@pytest.mark.parametrize("problem", OLD_RUNS)
def test_an_old_run_is_verified_loaded_and_repeated(problem):
    run = old_run(problem)
    old = run["result"]
    Path("points.csv").write_text(run["points"], encoding="utf-8")
    sites = cyclepack.read("points.csv", radius=1)
    assert cyclepack.verify(sites, old, certificate=run["certificate"]).bound_checked
    assert cyclepack.load(sites, old).value == old["value"]

    length = (old["min_length"], old["max_length"]) if old["min_length"] else None
    new = cyclepack.solve(sites, problem=problem, length=length, certificate=True)
    record = new.to_dict()
    assert {key: type(record[key]) for key in old} == {key: type(old[key]) for key in old}
    for key in ("format", "value", "bound", "status", "fingerprint", "edges", "stop_reason"):
        assert record[key] == old[key], key
    assert cyclepack.verify(sites, new, new.certificate).bound_checked


def test_a_plan_is_solved_checked_revised_and_drawn():
    outputs = "-o r.json -o r.csv -o r.geojson --certificate p.json.gz"
    command(f"solve sites.csv --radius 100m --length 3-8 --no-tidy {outputs}")
    verdict = json.loads(command("verify sites.csv r.json --certificate p.json.gz --json"))
    assert (verdict["valid"], verdict["bound_checked"]) == (True, True)
    assert isinstance(verdict["reason"], str)
    with open("r.csv", encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert {"position", "id", "ring", "place", "reason", "next", "hop"} <= rows[0].keys()
    ring = json.loads(Path("r.geojson").read_text("utf-8"))["features"][0]["properties"]
    assert {"ring", "sites", "ring_length", "longest_hop"} <= ring.keys()

    first = json.loads(Path("r.json").read_text("utf-8"))
    a, b = first["cycles"][0][:2]
    Path("cut.csv").write_text(f"{first['ids'][a]},{first['ids'][b]}\n", encoding="utf-8")
    again = "solve sites.csv --radius 100m --length 3-8 --start r.json --blocked cut.csv --json"
    revised = json.loads(command(again))
    assert (revised["value"], revised["blocked"]) == (1, [sorted([a, b])])
    assert revised["cycles"] == [first["cycles"][1]]
    assert revised["ring_numbers"] == [2]
    command("plot sites.csv r.json --plot r.png --plot r.html")


def test_the_library():
    frame = pd.DataFrame({"x": [0, 1, 0, 5, 6, 5], "y": [0, 0, 1, 0, 0, 1], "w": range(1, 7)})
    heavy = cyclepack.solve(frame, radius=2, problem="cover", weights="w", length=(3, None))
    assert (heavy.value, heavy.min_length, heavy.max_length) == (21, 3, None)
    assert (heavy.lengths, heavy.ring_numbers, heavy.certificate) == ((3, None), None, None)
    assert heavy.total_length == pytest.approx(2 * (2 + 2**0.5))
    assert {"position", "ring", "place", "next", "hop"} <= set(heavy.to_frame().columns)
    assert heavy.plot(path="heavy.png", ax=None, streets=False).axes

    cut = cyclepack.solve(frame, radius=2, blocked=[(0, 1)], tidy=False)
    assert cut.value == 1
    assert cyclepack.solve(frame, radius=2, start=cut.to_dict(), blocked=[]).value == 2
    frame.to_csv("weighed.csv", index=False)
    sites = cyclepack.read("weighed.csv", radius=2, weight_column="w")
    cyclepack.solve(sites, problem="cover").save("weighed.json")
    assert cyclepack.load(instance=sites, path="weighed.json").value == 21

    wheel = nx.wheel_graph(7)
    weights = dict.fromkeys(wheel, 2)
    assert cyclepack.solve(wheel, problem="cover", weights=weights).value == 14
    with ProcessPoolExecutor(1, get_context("spawn")) as executor:
        assert cyclepack.solve(nx.grid_2d_graph(16, 16), executor=executor).value == 64
