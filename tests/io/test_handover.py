"""Each table that is handed over, read back by the library that a colleague would use."""

import csv
import json
import sqlite3
from contextlib import closing
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from witnesses import on_sphere, result_for, small_plan

from cyclepack import InputError, read, solve
from cyclepack.io import write
from cyclepack.io.memory import as_instance
from cyclepack.io.writers.typed import cells, kind_of, typed

pd = pytest.importorskip("pandas")
pyogrio = pytest.importorskip("pyogrio")
openpyxl = pytest.importorskip("openpyxl")

IDS = ["007", "=1+1", "0E0", 'Süd, "東"\n;', "<r>x</r>", "1-2", "https://a.example"]
INPUT = {
    "id": IDS,
    "x": [0.1 + 0.2, 3, 0, 10, 13, 10, 50],
    "y": [0, 0, 4, 0, 0, 4, 50],
    "mbps": ["100", "200", "400", "100", "", "5", "123456789012345"],
    "share": ["0.30000000000000004", "1.50", "-2", "1e-07", "", "3", "4"],
    "zip": ["00123", "1", "2", "3", "4", "5", "6"],
    "FID": ["1"] * 7,
    "geom": ["@SUM(A1)", "{=A1}", "TRUE", "", "_x000D_", "pad ", "2020-01-01"],
}


@pytest.fixture
def result(tmp_path):
    pd.DataFrame(INPUT).to_csv(tmp_path / "in.csv", index=False)
    return result_for(read(tmp_path / "in.csv", radius=5), [[0, 1, 2], [5, 3, 4]])


def tables_of(result, path):
    """By table and column, with None for an empty cell."""
    if path.suffix == ".xlsx":
        result.save(path)
        book = openpyxl.load_workbook(path)
        assert {cell.data_type for sheet in book for row in sheet for cell in row} <= {*"snb"}
        return {s.title: {c[0]: [*c[1:]] for c in s.iter_cols(values_only=True)} for s in book}
    if path.suffix == ".gpkg":
        result.save(path)
        layers = pyogrio.list_layers(path)[:, 0]
        frames = {name: pyogrio.read_dataframe(path, layer=name) for name in layers}
    else:
        frames = {name: result.to_frame(name) for name in ("sites", "links", "rings")}
    return {
        name: {c: [None if pd.isna(v) or v == "" else v for v in frame[c]] for c in frame}
        for name, frame in frames.items()
    }


each_format = pytest.mark.parametrize("name", ["p.xlsx", "p.gpkg", "frames"])


@each_format
def test_numbers_are_numbers_and_text_is_whole(result, name, tmp_path):
    tables = tables_of(result, tmp_path / name)
    assert list(tables) == ["sites", "links", "rings"]
    sites, links, rings = tables.values()
    assert (sites["id"], sites["x"], sites["zip"]) == (IDS, INPUT["x"], INPUT["zip"])
    # openpyxl leaves a workbook's own escape of an underscore in place.
    assert [text and text.replace("_x005F", "") for text in sites["geom"]] == [
        text or None for text in INPUT["geom"]
    ]
    assert sites["mbps"] == [100, 200, 400, 100, None, 5, 123456789012345]
    assert sites["share"] == [0.1 + 0.2, 1.5, -2, 1e-7, None, 3, 4]
    assert (sites["FID"], sites["ring"]) == ([1] * 7, [1, 1, 1, 2, 2, 2, None])
    assert links["from"] == [IDS[v] for v in (0, 1, 2, 5, 3, 4)]
    assert links["to"] == [IDS[v] for v in (1, 2, 0, 3, 4, 5)]
    assert (links["place"], links["distance"][3:]) == ([1, 2, 3] * 2, [4, 3, 5])
    assert (rings["ring"], rings["ring_length"][1]) == ([1, 2], 12)
    assert rings["route"][0] == "007 > =1+1 > 0E0 > 007"


@each_format
def test_a_plan_has_gateways_loads_and_costs(name, tmp_path):
    sites, links, rings = tables_of(small_plan(), tmp_path / name).values()
    assert sites["is_gateway"] == [True, False, False, False, True, False, False]
    assert sites["ring"] == [None, 1, 1, 2, None, None, None]
    assert sites["next"] == [None, "b", "G", "H", None, None, None]
    assert sites["to_gateway"] == [None, "G", "G", "H", None, None, None]
    assert sites["reason"] == [*[None] * 5, "no neighbour", "demand above the capacity"]
    assert sites["blocked_to"] == [None, "c", *[None] * 5]
    assert [*map("".join, zip(links["from"], links["to"], strict=True))] == "Ga ab bG Gc cH".split()  # noqa: SIM905
    assert (links["cost"], rings["cost"]) == ([3, 5, 4, 5, 5], [12, 10])
    assert (rings["sites"], rings["load"]) == ([2, 1], [0.3, 0.25])
    assert rings["route"] == ["G > a > b > G", "G > c > H"]
    if name == "p.gpkg":
        assert [line.length for line in rings["geometry"]] == [12, 10]


@each_format
def test_no_rings_and_a_deletion(name, tmp_path):
    instance = as_instance([(0, 0), (1, 0), (2, 0)], radius=1)
    _, links, rings = tables_of(result_for(instance), tmp_path / name).values()
    assert links["from"] == rings["ring"] == []
    sites, links, _ = tables_of(result_for(instance, deleted=[0]), tmp_path / name).values()
    assert (sites["deleted"], links["from"], links["to"]) == ([True, False, False], [1], [2])


def test_gdal_and_pandas_read_the_files_of_text(result, tmp_path):
    result.save(tmp_path / "p.geojson")
    features = pyogrio.read_dataframe(tmp_path / "p.geojson")
    sites = features[features.geom_type == "Point"]
    assert (sites["id"].tolist(), sites["zip"].tolist()) == (IDS, INPUT["zip"])
    assert sites["mbps"].iloc[:4].sum() == 800
    result.save(tmp_path / "p.csv")
    table = pd.read_csv(tmp_path / "p.csv", dtype={"id": str})
    assert table["id"].str.removeprefix("'").tolist() == IDS
    assert (table["mbps"].iloc[:4].sum(), table["x"].tolist()) == (800, pytest.approx(INPUT["x"]))

    small_plan().save(tmp_path / "p.geojson")
    closed, open_ring = sorted(
        json.loads((tmp_path / "p.geojson").read_text("utf-8"))["features"][:2],
        key=lambda feature: feature["properties"]["ring"],
    )
    assert len(closed["geometry"]["coordinates"]) == 4
    assert open_ring["geometry"]["coordinates"] == [[0, 0], [4, 3], [8, 0]]
    assert open_ring["properties"].items() >= {("to_gateway", "H"), ("load", 0.25)}


def test_a_geopackage_declares_its_types_and_its_place(result, tmp_path):
    result.save(path := tmp_path / "p.gpkg")
    with closing(sqlite3.connect(path)) as base:
        types = dict(base.execute("SELECT name, type FROM pragma_table_info('sites')"))
    assert [types[name] for name in ("id", "ring", "mbps", "share")] == [
        *("TEXT", "INTEGER", "INTEGER", "REAL")
    ]
    assert pyogrio.list_layers(path)[:, 1].tolist() == ["Point", "LineString", "LineString"]

    across = on_sphere([(179.999, 0), (-179.999, 0.002), (179.999, 0.002)], 500)
    converted = replace(across, system="EPSG:32660", original=np.array([[0, 0], [3, 0], [0, 4.0]]))
    for instance, code, length in (across, 4326, 0.004 + 0.002 * 2**0.5), (converted, 32660, 12):
        result_for(instance, [[0, 1, 2]]).save(path)
        in_memory = result_for(instance, [[0, 1, 2]]).to_geodataframe("rings")
        for frame in pyogrio.read_dataframe(path, layer="rings"), in_memory:
            assert frame.crs.to_epsg() == code
            assert frame.geometry[0].length == pytest.approx(length)


@pytest.mark.parametrize("name", ["p.xlsx", "p.gpkg", "p.csv", "p.geojson"])
def test_our_own_files_are_inputs_again(name, tmp_path):
    sites = replace(on_sphere([(11.1, 48.2), (11.101, 48.2), (11.1, 48.201)], 200), ids=IDS[2:5])
    result_for(sites, [[0, 1, 2]]).save(tmp_path / name)
    again = read(tmp_path / name, radius="200m")
    assert (again.ids, again.points.tolist()) == (IDS[2:5], sites.points.tolist())


def test_the_byte_order_mark_is_for_excel(result, tmp_path):
    path, mark = tmp_path / "p.csv", "\ufeff".encode()
    (notice,) = write.write(result, path)
    assert ("--bom" in notice, path.read_bytes()[:3]) == (True, b"pos")
    assert (write.write(result, path, bom=True), path.read_bytes()[:3]) == ([], mark)
    for ids, start in ("GabcHfé", mark), ("GabcHfe", b"pos"):
        assert (write.write(small_plan(ids), path), path.read_bytes()[:3]) == ([], start)


def test_blocked_ids_can_be_told_apart():
    result = small_plan(["G", "a", "b;", '"c', "H", "f", "h"])
    blocked = replace(result.instance, blocked=np.array([[0, 2], [0, 3]], np.int32))
    cell = replace(result, instance=blocked).to_frame()["blocked_to"][0]
    assert next(csv.reader([cell], delimiter=";")) == ["b;", '"c']


@pytest.mark.parametrize(
    "code", ["007", "+49", "0E0", "12e3", "1,5", "1234567890123456", "nan", "1_0", "\u0663", "1."]
)
def test_a_code_is_no_number(code):
    assert typed(["1", code]) == ["1", code]


def test_what_the_input_types_as_text_stays_text():
    given = pd.DataFrame({"x": [0, 1], "y": [0, 0], "zip": ["80331", "10115"], "users": [3, 4]})
    frame = solve(given, radius=1).to_frame()
    assert (frame["zip"].tolist(), frame["users"].sum()) == (["80331", "10115"], 7)


def test_a_decimal_comma(tmp_path):
    (tmp_path / "in.csv").write_text("id;x;y;mbps\na;0,5;0;2,5\n", "utf-8")
    result_for(read(tmp_path / "in.csv", radius=1)).save(tmp_path / "p.csv")
    assert pd.read_csv(tmp_path / "p.csv")["mbps"].tolist() == [2.5]
    numbers = typed(["1,5", " 2", ""], ",")
    assert (kind_of(numbers), cells(numbers)) == ("real", [1.5, 2, None])
    assert typed(["1,5", "1.000"], ",") == ["1,5", "1.000"]


def test_graphs_have_the_nodes_that_cycles_name(tmp_path):
    plan = small_plan()
    graph, whole = plan.to_networkx(), plan.instance.to_networkx()
    assert sorted(graph.edges) == [(0, 1), (0, 2), (0, 3), (1, 2), (3, 4)]
    assert graph.edges[3, 4] == {"ring": 2, "place": 2, "distance": 5, "cost": 5}
    assert graph.nodes[3].items() >= {("id", "c"), ("x", 4), ("ring", 2), ("mbps", 0.25)}
    assert set(whole.edges) - set(graph.edges) == {(0, 6), (1, 6), (2, 6)}
    nx.write_graphml(graph, tmp_path / "plan.graphml")

    given = nx.grid_2d_graph(2, 3)
    result = solve(given)
    assert nx.utils.edges_equal(result.instance.to_networkx().edges, given.edges)
    assert nx.is_path(result.to_networkx(), result.cycles[0] + result.cycles[0][:1])


def test_what_a_format_cannot_hold_is_refused(result, tmp_path, monkeypatch):
    graph = result_for(as_instance(nx.path_graph(2)))
    long = replace(result, instance=replace(result.instance, ids=["x" * 40_000] * 7))
    for call, words in [
        (lambda: graph.save(tmp_path / "p.gpkg"), "needs coordinates"),
        (graph.to_geodataframe, "needs coordinates"),
        (lambda: graph.to_frame("edges"), "'sites', 'links' or 'rings'"),
        (lambda: long.save(tmp_path / "p.xlsx"), "a cell of 'id' has more than"),
    ]:
        with pytest.raises(InputError, match=words):
            call()
    monkeypatch.setattr(write, "_MOST_ROWS", 6)
    with pytest.raises(InputError, match="room for 6 rows"):
        result.save(tmp_path / "p.xlsx")
    assert [path.name for path in tmp_path.iterdir()] == ["in.csv"]
