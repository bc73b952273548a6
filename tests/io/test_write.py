import csv
import json
import os
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from systems import needs_links, only_windows, windows_lacks
from witnesses import on_sphere, result_for

from cyclepack import InputError, read
from cyclepack.geometry.build import build_graph
from cyclepack.io.atomic import check_output, write_text
from cyclepack.io.memory import as_instance
from cyclepack.io.writers import rows as batches

POINTS = [(0, 0), (9, -9.5), (1, 0), (0.1, 0.7)]
RESULT = result_for(as_instance(POINTS, radius=1.5), [[2, 0, 3]])


def rows(result, path):
    result.save(path)
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def features(result, path):
    result.save(path)
    return json.loads(path.read_text("utf-8"))["features"]


def test_json_is_the_results_dictionary(tmp_path):
    RESULT.save(tmp_path / "r.JSON")
    record = json.loads((tmp_path / "r.JSON").read_text())
    assert record == RESULT.to_dict()
    assert (record["format"], record["radius"], record["cycles"]) == (1, "1.5", [[2, 0, 3]])
    assert "ids" not in record


def test_labels_become_positions_and_ids():
    record = result_for(as_instance(nx.cycle_graph([7, (1, 2), "c"])), [["c", 7, (1, 2)]]).to_dict()
    assert (record["cycles"], record["ids"]) == ([[2, 0, 1]], ["7", "(1, 2)", "c"])


def test_csv_has_each_sites_ring_and_place_and_reads_back(tmp_path, monkeypatch):
    monkeypatch.setattr(batches, "_BATCH", 3)
    table = rows(RESULT, tmp_path / "r.csv")
    assert [r["ring"] + r["place"] for r in table] == ["12", "", "11", "13"]
    assert np.array_equal(read(tmp_path / "r.csv", radius=1).points, POINTS)


def test_csv_keeps_digits_that_a_float_would_lose(tmp_path):
    instance = as_instance([("0.10000000000000000001", "2")], sizes=["3"])
    (row,) = rows(result_for(instance, deleted=[0]), tmp_path / "r.csv")
    assert (row["x"], row["size"], row["deleted"]) == ("0.10000000000000000001", "3", "true")


def test_ids_stay_text_and_no_formula_is_live(tmp_path):
    plain = ["0E0", "007", 'a,"b"\nc', "Süd;=1", "-5", "%s", ""]
    formulas = ["=1+1", "@SUM(A1)", "-2+3", " +A1", "\t=1"]
    ids = plain + formulas
    result = result_for(replace(as_instance(np.zeros((len(ids), 2)), radius=1), ids=ids))
    assert [r["id"] for r in rows(result, tmp_path / "r.csv")] == plain + [
        "'" + f for f in formulas
    ]
    assert [f["properties"]["id"] for f in features(result, tmp_path / "r.geojson")] == ids


def test_geojson_has_closed_lines_and_points(tmp_path, monkeypatch):
    monkeypatch.setattr(batches, "_BATCH", 3)
    ring, *points = features(RESULT, tmp_path / "r.geojson")
    line = [[1, 0], [0, 0], [0.1, 0.7], [1, 0]]
    assert ring["geometry"] == {"type": "LineString", "coordinates": line}
    assert [point["properties"]["ring"] for point in points] == [1, None, 1, 1]


@pytest.mark.parametrize("west", [-179.999, 180.001])
def test_a_ring_is_cut_at_the_180th_meridian(tmp_path, west):
    instance = on_sphere([(179.999, 0), (west, 0.002), (179.999, 0.002)], 500)
    geometry = features(result_for(instance, [[0, 1, 2]]), tmp_path / "r.geojson")[0]["geometry"]
    assert geometry["type"] == "MultiLineString"
    assert geometry["coordinates"][0][-1] == pytest.approx([180, 0.001])
    assert all(np.ptp(part, axis=0)[0] < 0.01 for part in geometry["coordinates"])


def test_a_plain_graph_has_no_geojson(tmp_path):
    with pytest.raises(InputError, match="needs coordinates"):
        result_for(as_instance(nx.path_graph(2))).save(tmp_path / "r.geojson")


def test_the_graph_reads_back(tmp_path):
    RESULT.save(tmp_path / "g.gr")
    again = read(tmp_path / "g.gr")
    assert again.vertex_count == 4
    assert np.array_equal(build_graph(again).edges(), build_graph(RESULT.instance).edges())


@pytest.mark.parametrize("failure", [OSError(28, "No space left on device"), KeyboardInterrupt()])
def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, failure):
    def pieces():
        yield "new"
        raise failure

    (tmp_path / "r.json").write_text("old")
    with pytest.raises((InputError, KeyboardInterrupt)):
        write_text(tmp_path / "r.json", pieces())
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@needs_links
@windows_lacks("modes of files")
def test_a_link_stays_a_link_and_the_mode_is_kept(tmp_path):
    (tmp_path / "real").touch(0o600)
    (tmp_path / "link").symlink_to("real")
    write_text(tmp_path / "link", "new")
    assert (tmp_path / "real").read_text() == "new"
    assert (tmp_path / "real").stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("r.txt", "must end in"),
        ("missing/r.csv", "folder does not exist"),
        ("folder.csv", "is a folder"),
        ("in.csv", "never overwritten"),
        pytest.param("soft.csv", "never overwritten", marks=needs_links),
        ("hard.csv", "never overwritten"),
        ("n" * 300 + ".csv", "too long"),
        pytest.param("IN.csv", "never overwritten", marks=only_windows),
        pytest.param("12:30.csv", "no file of that name", marks=only_windows),
        pytest.param("aux.csv", "no file of that name", marks=only_windows),
    ],
    ids=range(10),
)
def test_bad_output_paths(tmp_path, name, words):
    (tmp_path / "in.csv").touch()
    (tmp_path / "folder.csv").mkdir()
    if name == "soft.csv":
        (tmp_path / name).symlink_to("in.csv")
    os.link(tmp_path / "in.csv", tmp_path / "hard.csv")
    with pytest.raises(InputError, match=words):
        check_output(tmp_path / name, suffixes=[".csv"], inputs=[tmp_path / "in.csv"])


@only_windows
def test_a_file_that_another_program_holds_is_refused_early_and_kept(tmp_path):
    import _winapi

    (path := tmp_path / "r.csv").write_text("old")
    # As Excel opens it: others may only read.
    held = _winapi.CreateFile(str(path), _winapi.GENERIC_READ, 1, 0, _winapi.OPEN_EXISTING, 0, 0)
    try:
        for attempt in (check_output, lambda path: write_text(path, "new")):
            with pytest.raises(InputError, match="another program has it open"):
                attempt(path)
    finally:
        _winapi.CloseHandle(held)
    assert (os.listdir(tmp_path), path.read_text()) == (["r.csv"], "old")


def test_each_site_has_its_next_hop_or_the_reason_why_not(tmp_path):
    triangle, others = [(0, 0), (3, 0), (0, 4)], [(4, 4), (-4, 7), (-8, 10), (50, 50)]
    instance = replace(as_instance(triangle + others, radius=5), ids=list("abcdefg"))
    result = result_for(instance, [[0, 1, 2]])
    table = rows(result, tmp_path / "r.csv")
    assert [r["next"] + r["hop"] for r in table] == ["b3", "c5", "a4", "", "", "", ""]
    reasons = ["left over", "no ring can pass", "one neighbour", "no neighbour"]
    assert [r["reason"] for r in table] == ["", "", "", *reasons]
    ring, first, *_ = (f["properties"] for f in features(result, tmp_path / "r.geojson"))
    assert ring == {"ring": 1, "sites": 3, "ring_length": 12, "longest_hop": 5}
    assert (first["next"], first["hop"], first["reason"]) == ("b", 3, None)


def test_other_columns_stay_text_and_harmless_whatever_their_names(tmp_path):
    header = ["id", "x", "y", "zip", "Ring", '=a"%s', "input_Ring"]
    with (tmp_path / "in.csv").open("w", newline="") as file:
        csv.writer(file).writerows([header, ["a", 0, 0, "00123", "=1+1", "-1.5e3", "one\ntwo"]])
    result = result_for(read(tmp_path / "in.csv", radius=1))
    (row,) = rows(result, tmp_path / "r.csv")
    assert list(row.items())[9:] == [
        ("zip", "00123"),
        ("input_Ring", "'=1+1"),
        ("'=a\"%s", "-1.5e3"),
        ("input_input_Ring", "one\ntwo"),
    ]
    properties = features(result, tmp_path / "r.geojson")[0]["properties"]
    assert [properties[key] for key in ("zip", "input_Ring", '=a"%s')] == [
        "00123",
        "=1+1",
        "-1.5e3",
    ]


def test_geojson_lands_in_the_right_place(tmp_path):
    (site,) = features(result_for(on_sphere([(-190, 5)], 1)), tmp_path / "r.geojson")
    assert site["geometry"]["coordinates"] == [170, 5]
    flat = as_instance([(500_000, 0)], radius=1)
    result_for(replace(flat, system="LOCAL:7")).save(tmp_path / "r.geojson")
    assert (
        "LOCAL::7" in json.loads((tmp_path / "r.geojson").read_text())["crs"]["properties"]["name"]
    )
    converted = replace(on_sphere([(9, 0)], 1), system="EPSG:32632", original=flat.points)
    assert rows(result_for(converted), tmp_path / "r.csv")[0]["input_x"] == "500000"
    pytest.importorskip("pyproj")
    (site,) = features(result_for(replace(flat, system="EPSG:32632")), tmp_path / "r.geojson")
    assert site["geometry"]["coordinates"] == pytest.approx([9, 0])
