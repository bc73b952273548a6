"""Streamed JSON, and the memory that reading is allowed."""

import gzip
import json
import tracemalloc

import numpy as np
import pytest
from reading import collection, content_of, feature, load, refusal, workbook

from cyclepack.io.memory import as_instance
from cyclepack.io.read import read
from cyclepack.io.readers import allowance, caps
from cyclepack.io.readers.tables import json_stream, json_text

ROWS = [{"id": f'a"[\\{at}', "lon": at / 8, "lat": 1e-7 * at, "n": [at] * 4} for at in range(300)]
FEATURES = [feature([row["lon"], row["lat"]], row, id=at) for at, row in enumerate(ROWS)]
DOCUMENTS = {
    "GeoJSON": collection(*FEATURES, feature(None)),
    "crs last": collection(*FEATURES, crs={"properties": {"name": "EPSG:4258"}}),
    "records": "\ufeff" + json.dumps(ROWS, indent=1),
    "wrapped": json.dumps({"bbox": [1, 2], "a": {"links": [{"b": 1}] * 200, "sites": ROWS}}),
    "rows": json.dumps([["lon", "lat"], *([row["lon"], row["lat"]] for row in ROWS)]),
    "lines": "".join(f"\x1e{json.dumps(each)}\n" for each in FEATURES),
    "Overpass": json.dumps({"elements": [{"type": "node", **row} for row in ROWS]}),
    "MultiPoint": json.dumps({"type": "MultiPoint", "coordinates": [[1, 2]] * 300}),
}


@pytest.fixture
def stream(monkeypatch):
    """Call it to have small files streamed in short steps; it lists the lists that were."""

    def start():
        seen, items = [], json_stream.Streamed.__iter__
        monkeypatch.setattr(caps, "STREAMED", 0)
        monkeypatch.setattr(json_stream, "STEP", 211)
        monkeypatch.setattr(
            json_stream.Streamed, "__iter__", lambda it: seen.append(it) or items(it)
        )
        return seen

    return start


@pytest.mark.parametrize("kind", DOCUMENTS)
def test_streamed_json_is_read_as_other_json_is(stream, monkeypatch, kind):
    whole = load(DOCUMENTS[kind], radius="1km")
    seen = stream()
    monkeypatch.setattr(json_text, "parse_json", None)  # no falling back
    for data in DOCUMENTS[kind], gzip.compress(DOCUMENTS[kind].encode()):
        streamed = load(data, radius="1km")
        assert content_of(streamed) == content_of(whole)
        assert (streamed.notices, streamed.system) == (whole.notices, whole.system)
    assert seen


@pytest.mark.parametrize("value", [b"NaN", b'"K\xf6ln"', b'"a\tb"', b"9" * 5000])
def test_json_that_is_not_strict_is_still_read(stream, value):
    data = json.dumps(ROWS).encode()[:-1] + b',{"lat": 1, "lon": 2, "id": ' + value + b"}]"
    whole = load(data, radius="1km")
    stream()
    assert content_of(load(data, radius="1km")) == content_of(whole)


def test_streamed_json_keeps_its_messages_and_limits(stream):
    stream()
    assert "ends too early" in refusal(DOCUMENTS["GeoJSON"][:-9], radius="1km")
    assert "line 1, column" in refusal(DOCUMENTS["rows"][:-1] + ",]", radius="1km")
    assert "levels of nesting" in refusal("[" * 500 + "]" * 500, radius=1)


def peak(work):
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_large_json_is_never_whole_in_memory(tmp_path):
    (path := tmp_path / "a.json").write_text(
        json.dumps([{"x": 1, "y": 2, "a": "b" * 999}] * 12_000)
    )
    with allowance.allowed(allowance.resident_bytes() + 10**8):
        assert peak(lambda: read(path, radius=1)) < path.stat().st_size * 0.6


def test_short_floats_do_not_go_through_text():
    points = np.random.default_rng(0).random((100_000, 2), np.float32)
    assert peak(lambda: as_instance(points, radius=1)) < 8 * points.nbytes


@pytest.mark.parametrize(
    "data",
    [
        "p tw 9000000 0\n",
        gzip.compress(b"1 2\n" * 5_000_000, 1),
        json.dumps({"x": [1] * 150_000, "y": [2] * 150_000}),
        "graph [" + " node [ id 1 ]" * 30_000,
        workbook(a=[[1]] + [[]] * 5000 + [[None] * 100 + [1]]),
    ],
    ids=["vertices", "packed", "JSON by column", "GML", "workbook"],
)
def test_what_cannot_fit_is_refused_before_it_is_built(monkeypatch, data):
    monkeypatch.setattr(allowance, "resident_bytes", lambda: 0)
    with allowance.allowed(15 * 10**6):
        assert refusal(data).endswith("raise --memory-limit")
        assert load("x,y,note\n1,2,a\n", radius=1).others == {}
