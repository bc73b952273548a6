"""``verify`` says what it checked, takes flags as assertions, and has limits of its own."""

import json
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from certifying import NO_CROWDS, random_plan
from reading import collection, feature

import cyclepack
from cyclepack.cli import app
from cyclepack.model import Graph, machine

FILES = {
    "s.csv": "id,x,y,v,w,gw\nA,0,0,0,1,x\nB,1,0,0,2,\nC,0,1,2,3,\nD,1,1,1,4,\nE,5,5,5,5,\n",
    "cut.csv": "B,C\n",
    "other.csv": "A,D\n",
    "none.csv": "from,to\n",
    "links.csv": "from,to,cost,dear\nA,B,1,1\nB,D,1,1\nD,C,1,1\nC,A,1,2\nD,E,1,1\n",
}
COVER = "--radius 1.5 --problem cover --length 3-4 --weight-column w --blocked cut.csv"
PLAN = "--links links.csv --gateways A --demand-column w --capacity 9"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text, "utf-8")

    def run(command):
        status = app.run(command.split())
        return status, "".join(capsys.readouterr())

    return run


def solved(run, flags):
    assert run(f"solve s.csv {flags} --threads 1 -o r.json --certificate c.json")[0] == 0
    return json.loads(Path("r.json").read_text("utf-8"))


def test_the_whole_question_is_printed(run):
    solved(run, COVER)
    text = run("verify s.csv r.json")[1]
    for words in "radius 1.5, shape disk, tolerance 0", "weight = 'w'", "'B' to 'C'", "3 to 4":
        assert words in text
    question = json.loads(run("verify s.csv r.json --json")[1])["question"]
    assert (question["radius"], question["blocked"], question["weights"]) == ("1.5", [[1, 2]], 15)
    solved(run, PLAN)
    text = run("verify s.csv r.json")[1]
    for words in "5 links", "gateways 1: 'A'", "least cost, homing same, capacity 9", "is listed":
        assert words in text


@pytest.mark.parametrize(
    ("flags", "same", "others"),
    [
        (
            COVER,
            "--radius 3/2 --x-column 2 --tolerance 0.0 --shape disk",
            "--radius 1.4, --radius 1.5m, --shape square, --tolerance 1e-9, --problem cycles, "
            "--length 3-, --length 4, --k 1, --least-cost, --weight-column v, --y-column v, "
            "--lat-column y, --size-column w, --blocked other.csv, --blocked none.csv, "
            "--links links.csv, --gateways A, --capacity 3",
        ),
        (
            PLAN,
            "--gateway-column gw --least-cost --homing same --problem cover --length 1-",
            "--gateways B, --capacity 10, --homing any, --rings-per-gateway 1, --radius 9, "
            "--max-perimeter 9, --demand-column v, --require-column gw, --links cut.csv, "
            "--links links.csv --cost-column dear, --blocked cut.csv",
        ),
    ],
)
def test_flags_are_assertions(run, flags, same, others):
    solved(run, flags)
    for agreeing in flags, same:
        assert run(f"verify s.csv r.json --certificate c.json {agreeing}")[0] == 0
    for other in others.split(", "):
        status, text = run(f"verify s.csv r.json {other}")
        assert (status, other.split()[-2 if " " in other else 0] in text) == (1, True), other


@pytest.mark.parametrize(
    "changes",
    [
        {"length": 4},
        {"min_length": 4},
        {"max_length": 9},
        {"deleted": [0]},
        {"decision": "yes"},
        {"cost_status": "optimal"},
        {"capacity": 3},
        {"link_costs": [1]},
        {"metric": "sphere"},
    ],
)
def test_keys_that_contradict_the_problem(run, changes):
    Path("r.json").write_text(json.dumps(solved(run, "--radius 1.5") | changes), "utf-8")
    status, text = run("verify s.csv r.json")
    assert (status, next(iter(changes)) in text.split("rejected")[1]) == (1, True)


def test_repeated_keys_and_named_files_are_refused(run):
    record = solved(run, "--radius 1.5")
    for name, key in ("r.json", "bound"), ("c.json", "steps"):
        before = (path := Path(name)).read_text("utf-8")
        path.write_text(f'{{"{key}": [], {before[1:]}', "utf-8")
        status, text = run("verify s.csv r.json --certificate c.json")
        assert (status, f"the key '{key}' is repeated" in text) == (2, True)
        path.write_text(before, "utf-8")
    record["reading"]["links"] = "links.csv"
    Path("r.json").write_text(json.dumps(record), "utf-8")
    assert "unknown key 'links'" in run("verify s.csv r.json")[1]


@pytest.mark.parametrize("flag", ["--time-limit 0.5", "--memory-limit"])
def test_no_number_in_the_files_raises_the_limits(run, flag, monkeypatch):
    monkeypatch.setattr("cyclepack.cli.process.started", None)
    nx.write_edgelist(nx.random_regular_graph(5, 60, seed=0), "g.edges", data=False)
    record = cyclepack.solve(graph := cyclepack.read("g.edges"), k=1, threads=1).to_dict()
    step = {"step": "tables", **random_plan(range(60), np.random.default_rng(0))}
    proof = {key: record[key] for key in ("format", "fingerprint", "problem")}
    proof |= {"crowds": NO_CROWDS, "steps": [step]}
    Path("r.json").write_text(json.dumps(record | {"seconds": 1e8}), "utf-8")
    Path("c.json").write_text(json.dumps(proof), "utf-8")
    if flag == "--memory-limit":
        flag += f" {max(machine.resident_bytes() + 10**7, 2 * 10**8)}"
    else:
        verdict = cyclepack.verify(graph, record, proof, time_limit=0.1)
        assert (bool(verdict), verdict.ran_out, "time_limit" in verdict.reason) == (
            False,
            True,
            True,
        )
    status, text = run(f"verify g.edges r.json --certificate c.json {flag}")
    assert (status, "undecided" in text, f"raise {flag.split()[0]}" in text) == (3, True, True)


def test_the_check_relies_on_no_graph_of_the_solver(run, monkeypatch):
    solved(run, "--links links.csv --radius 1 --blocked cut.csv")
    assert run("solve links.csv -o g.json --certificate p.json")[0] == 0
    monkeypatch.setattr(Graph, "from_edges", None)
    monkeypatch.setattr("cyclepack.geometry.pairs.joined", lambda _, pairs, __: pairs[:, 0] < 0)
    assert run("verify s.csv r.json --certificate c.json")[0] == 0
    assert run("verify links.csv g.json --certificate p.json")[0] == 0


@pytest.mark.parametrize(
    ("text", "then", "reading"),
    [
        ("x;y\n1.125;1.250\n1.375;1.500\n", {"decimal": "."}, {"x_column": "x", "y_column": "y"}),
        (
            collection(*(feature([at, 0], {"id": f"s{at}"}, id=at) for at in (0, 1))),
            {"id_column": "feature.id", "x_column": "geometry"},
            {"id_column": "id", "x_column": "geometry"},
        ),
    ],
    ids=["decimal mark", "feature id"],
)
def test_a_result_of_release_1_1_is_read_as_it_was_then(run, text, then, reading):
    Path("old.txt").write_text(text, "utf-8")
    record = cyclepack.solve(cyclepack.read("old.txt", radius=1, **then)).to_dict()
    for version, is_valid in ("1.1.0", True), ("1.2.0", False):
        changes = {"version": version, "reading": reading}
        Path("r.json").write_text(json.dumps(record | changes), "utf-8")
        status, text = run("verify old.txt r.json")
        assert (status == 0, "as the result's release did" in text) == (is_valid, is_valid)
