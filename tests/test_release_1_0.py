"""A user's program, written against release 1.0. It must pass in every release: never adapt it."""

import csv
import json
import math
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest

import cyclepack
from cyclepack import paper

FIXTURES = Path(__file__).parent / "fixtures"
RULE = "radius shape tolerance"
READING = """x-column y-column lat-column lon-column id-column skip-bad-rows input-format encoding
    sheet decimal"""
SEARCH = "problem length k method crossing-limit time-limit memory-limit threads seed"
FLAGS = {
    "solve": f"json output plot size-column {RULE} {READING} {SEARCH}",
    "sweep": f"output plot jobs scheduler {RULE} {READING} {SEARCH}",
    "decompose": f"json output plot stage size-column {RULE} {READING}",
    "generate": "output points degree kind seed",
}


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


def table(path):
    with open(path, encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def has(thing, names):
    return all(hasattr(thing, name) for name in names.split())


@pytest.mark.parametrize("name", FLAGS)
def test_the_flags(name):
    assert set(FLAGS[name].split()) <= set(re.findall(r"--([a-z-]+)", command(f"{name} --help")))


def test_solve_writes_the_old_keys_and_columns():
    outputs = "-o r.json -o r.csv -o r.geojson -o r.gr --plot r.svg"
    new = json.loads(command(f"solve sites.csv --radius 100m --json {outputs}"))
    old = json.loads(Path("result-format-1.json").read_text())
    assert {key: type(new[key]) for key in old} == {key: type(value) for key, value in old.items()}
    for key in old.keys() - {"seconds", "cycles", "bound_source"}:
        assert new[key] == old[key], key
    assert sorted(map(sorted, new["cycles"])) == sorted(map(sorted, old["cycles"]))
    assert list(table("r.csv")[0])[:6] == "position id longitude latitude ring place".split()  # noqa: SIM905
    features = json.loads(Path("r.geojson").read_text("utf-8"))["features"]
    assert {"ring", "sites"} <= features[0]["properties"].keys()
    assert {"position", "id", "ring", "place"} <= features[-1]["properties"].keys()
    assert json.loads(command("solve r.gr --problem odd --json"))["value"] == 1

    command("solve sites.csv --radius 150m --problem degree-deletion -o d.json -o d.csv")
    assert len(json.loads(Path("d.json").read_text())["deleted"]) == 1
    assert [row["deleted"] for row in table("d.csv")].count("true") == 1


def test_verify_reads_the_old_result_and_keeps_its_exit_statuses():
    command("verify sites.csv result-format-1.json")
    record = json.loads(Path("result-format-1.json").read_text())
    Path("false.json").write_text(json.dumps(record | {"cycles": [[0, 1, 7], [3, 4, 5, 6]]}))
    command("verify sites.csv false.json", status=1)
    command("verify sites.csv sites.csv", status=2)


def test_a_sweep_resumes_from_the_old_table():
    old = table("sweep-table-1.csv")
    command("sweep sites.csv --radius 50m,100m,150m -o sweep-table-1.csv")
    first, added, last = table("sweep-table-1.csv")
    assert old[0].items() <= first.items()
    assert old[1].items() <= last.items()
    assert (added["radius"], added["value"], added["status"]) == ("100m", "2", "optimal")


def test_a_decomposition_has_the_old_format():
    old = json.loads(Path("decomposition-format-1.json").read_text())
    new = json.loads(command("decompose sites.csv --radius 150m --json -o tree.td"))
    for key in ("format", "vertices", "branch_vertices"):
        assert new[key] == old[key]
    assert isinstance(new["width"], float)
    assert all(node.keys() >= old["nodes"][0].keys() for node in new["nodes"])
    assert sorted(v for node in new["nodes"] for v in node["vertices"]) == list(range(8))
    assert Path("tree.td").read_text().startswith("s td ")


def test_the_library():
    columns = {"lat_column": "lat", "lon_column": "lon", "id_column": "id"}
    unset = dict.fromkeys(["size_column", "x_column", "y_column", "sheet"])
    text = {"input_format": "csv", "encoding": "utf-8", "decimal": ".", "skip_bad_rows": False}
    sites = cyclepack.read(
        path="sites.csv", radius="100m", shape="disk", tolerance=0, **columns, **unset, **text
    )
    assert isinstance(sites, cyclepack.Instance)
    assert (sites.name, sites.vertex_count, sites.metric) == ("sites.csv", 8, "sphere")
    assert (sites.radius, sites.sizes, sites.ids[0], sites.notices) == (100, None, "007", ())
    assert (sites.points.shape, sites.reading["id_column"]) == ((8, 2), "id")

    seen = []
    with ThreadPoolExecutor(1) as executor:
        limits = {"time_limit": math.inf, "memory_limit": "1GB", "threads": 1, "seed": 3}
        result = cyclepack.solve(data=sites, k=3, executor=executor, progress=seen.append, **limits)
    assert isinstance(result, cyclepack.Result)
    assert isinstance(seen[-1], cyclepack.Progress)
    assert has(seen[-1], "seconds phase value bound bound_source")
    assert (result.value, result.bound, result.status, result.decision) == (2, 2, "optimal", "no")
    assert (result.problem, result.length, result.method, result.k) == ("cycles", None, "auto", 3)
    assert (result.vertices, result.edges, result.deleted, result.seed) == (8, 7, None, 3)
    assert has(result, "instance bound_source stop_reason branch crossing_limit seconds notices")
    assert str(result) == "2 disjoint cycles, bound 2 (optimal)"
    result.save(path="saved.json")
    assert result.plot(path="saved.png", ax=None).axes
    for claim in (result, result.to_dict()):
        verdict = cyclepack.verify(instance=sites, result=claim)
        assert isinstance(verdict, cyclepack.Verdict)
        assert verdict
        assert (verdict.valid, type(verdict.reason)) == (True, str)

    squares = cyclepack.solve(nx.grid_2d_graph(4, 4), problem="length", length=4)
    assert (squares.value, squares.length) == (4, 4)
    assert any((0, 0) in cycle for cycle in squares.cycles)
    corners = [(0, 0), (2, 0), (0, 2)]
    assert cyclepack.solve(corners, sizes=[1, 1, 1], shape="square", tolerance="0").value == 1
    by_paper = cyclepack.solve(corners, radius=Fraction(3), method="paper", crossing_limit=2)
    assert (by_paper.value, by_paper.crossing_limit) == (1, 2)
    with pytest.raises(cyclepack.InputError) as caught:
        cyclepack.solve(corners, radius=-1)
    assert isinstance(caught.value, ValueError)


def test_the_constructions_of_the_paper():
    points = cyclepack.generate_points(points=60, degree=5, kind="uniform", seed=1)
    rule = {"radius": 1, "sizes": None, "shape": "disk"}
    plane = paper.PlaneGraph.from_drawing([(0, 0), (1, 0), (0, 1)], [(0, 1), (1, 2), (2, 0)])
    cuts = paper.surface_cut_decomposition(points=points, seed=0, **rule)
    for structure, kind, names in [
        (
            paper.grid_map(points, **rule),
            paper.GridMap,
            "cells side alpha clique_weights neighbours",
        ),
        (
            paper.map_sparsifier(points, trim=False, **rule),
            paper.MapSparsifier,
            "graph weights minor minor_weights",
        ),
        (
            paper.cycle_separator(nx.grid_2d_graph(5, 5)),
            paper.CycleSeparator,
            "vertices sides weight balance levels fundamental_cycle level_cycles",
        ),
        (
            paper.surface_decomposition(plane),
            paper.SurfaceDecomposition,
            "parents edges boundary ranks node_weights width",
        ),
        (
            cuts,
            paper.SurfaceCutDecomposition,
            """tree vertices node_widths width boundary_curves joining_curve grid sparsifier surface
            branch_vertices""",
        ),
    ]:
        assert isinstance(structure, kind)
        assert has(structure, names)
        structure.validate()
    assert has(cuts.tree, "parents homes")
    assert paper.plot_decomposition(cuts, "map.svg", stage="map").axes
    assert paper.icf_violation(cyclepack.read("sites.csv", radius="150m")) is None
    assert len(list(paper.crossing_free_pairings(8, 1))) == 14
    assert issubclass(paper.StructureError, ValueError)
