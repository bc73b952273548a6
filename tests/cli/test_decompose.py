import json

import numpy as np
import pytest
from drawings import DEGENERATE_POINTS
from oracles import disk_graph, random_points, to_networkx

from cyclepack import paper
from cyclepack.cli.app import run


@pytest.fixture
def sites(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    points = random_points(80, 4, 0)
    np.savetxt("sites.csv", points, "%.3f", ",", header="x,y", comments="")
    return to_networkx(disk_graph(points))


def decompose(*flags):
    return run(["decompose", "sites.csv", "--radius", "1", *flags])


def test_json_leaves_partition_the_input(sites, capsys):
    assert decompose("--json", "-o", "tree.json") == 0
    record = json.loads(capsys.readouterr().out)
    with open("tree.json") as file:
        assert json.load(file) == record
    nodes = record["nodes"]
    assert record["branch_vertices"] == sum(degree > 2 for _, degree in sites.degree)
    assert record["width"] > 0
    assert [node["parent"] for node in nodes].count(None) == 1
    assert not any(nodes[node["parent"]]["vertices"] for node in nodes[1:])
    assert sorted(v for node in nodes for v in node["vertices"]) == list(range(80))


def test_td_is_a_tree_decomposition_of_the_graph(sites, capsys):
    goatd = pytest.importorskip("goatd", reason="goatd, which lacks some wheels, is not installed")
    assert decompose("-o", "sites.td") == 0
    assert "clique-weighted" in capsys.readouterr().out
    with open("sites.td") as file:
        found = goatd.TreeDecomposition.from_td(file.read())
    found.validate(goatd.Graph(80, list(sites.edges)))
    assert len(found.edges) == len(found.bags) - 1


def test_plots_one_stage(sites, tmp_path):
    assert decompose("--plot", "map.svg", "--stage", "map") == 0
    assert "each cell is a clique" in (tmp_path / "map.svg").read_text()


@pytest.mark.parametrize("name", ["nothing", "one point", "roads"])
def test_draws_every_stage(name):
    figure = paper.plot_decomposition(
        paper.surface_cut_decomposition(DEGENERATE_POINTS[name], radius=1)
    )
    titles = [ax.get_title().split()[0].rstrip(":") for ax in figure.axes]
    assert titles == ["Map", "Map", "Cycle", "Pieces", "Pieces", "Pieces"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["-o", "tree.txt"], "must end in"),
        (["-o", "missing/tree.td"], "folder does not exist"),
        (["-o", "a.td", "-o", "a.td"], "twice"),
        (["--stage", "map"], "needs --plot"),
        (["--plot", "a.png", "--stage", "all"], "must be one of"),
    ],
)
def test_bad_flags_get_one_line(sites, capsys, flags, message):
    assert decompose(*flags) == 2
    assert message in capsys.readouterr().err


def test_a_plain_graph_is_refused(tmp_path, capsys):
    (tmp_path / "triangle.gr").write_text("p tw 3 3\n1 2\n2 3\n1 3\n")
    assert run(["decompose", str(tmp_path / "triangle.gr")]) == 2
    assert "no map" in capsys.readouterr().err
