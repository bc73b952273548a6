"""JSON records and GeoJSON."""

import gc
import json

import pytest
from reading import TRIANGLE, collection, feature, load, noticed, refusal

RECORDS = [{"x": x, "y": y} for x, y in TRIANGLE]


@pytest.mark.parametrize(
    "document",
    [
        RECORDS,
        TRIANGLE,
        [["x", "y"], *TRIANGLE],
        [{"Y": str(y), "X": str(x), "tags": [1, 2, 3, 4], "up": True} for x, y in TRIANGLE],
        [{"position": record} for record in RECORDS],
        {"count": 3, "links": [{"a": 1}], "data": {"nodes": RECORDS}},
        dict(zip("abc", RECORDS, strict=True)),
        dict(zip("abc", TRIANGLE, strict=True)),
        {"x": [0.5, 2, 4.75], "y": [1.25, -3.5, 6]},
        {"x": {"0": 0.5, "1": 2, "2": 4.75}, "y": {"0": 1.25, "1": -3.5, "2": 6}},
    ],
)
def test_shapes_of_records(document):
    assert load(json.dumps(document), "sites.txt", radius=1).points.tolist() == TRIANGLE


def test_json_lines():
    assert load("\n".join(map(json.dumps, RECORDS)), radius=1).points.tolist() == TRIANGLE


def test_numbers_stay_as_typed():
    instance = load('[{"id": 1.10, "x": 0.10000000000000000001, "y": 0}]', radius=1)
    assert (instance.ids, instance.written[0][0]) == (["1.10"], "0.10000000000000000001")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[{"x": 0, "y": 0},\n{"x": 1', "line 2, column 8: not valid JSON: it ends too early"),
        ('[{"x": 0, "y": 0}, {"x": NaN, "y": 0}]', "record 2: x 'NaN' is not finite"),
        ('[{"x": 0, "y": 0}, {"x": true, "y": 0}]', "record 2: x 'true' is not a number"),
        ('[{"x": 0, "y": 0}, {"y": 0}]', "record 2: x is missing"),
        ('[{"x": 0, "y": 0}, null]', "record 2: 'null' is not an object"),
        ("[[0, 0], [null, null]]", "record 2: no values"),
        ('{"x": [0, 1], "y": [0]}', "record 2: y is missing"),
        (json.dumps({"a": RECORDS, "b": RECORDS}), "several lists"),
        ("[]", "no points"),
        ("7", "no points"),
        ("[" * 101 + "]" * 101, "100 levels of nesting"),
        ("[" * 200_000, "100 levels of nesting"),
    ],
    ids=lambda value: value[:30],
)
def test_refusals(text, message):
    assert message in refusal(text, "sites.json", radius=1)


def test_half_a_character_is_replaced():
    text = r'[{"id": "\ud800 \ud83d\ude00 \\ud800", "x": 0, "y": 0}]'
    assert load(text, radius=1).ids == ["\ufffd \U0001f600 \\ud800"]


def test_the_garbage_collector_runs_again_after_a_refusal():
    refusal("[{", "sites.json", radius=1)
    assert gc.isenabled()


def test_brackets_in_strings_are_no_nesting():
    name = '\\"' + "[" * 200
    assert load(json.dumps([{"id": name, "x": 0, "y": 0}]), radius=1).ids == [name]


def test_geojson_takes_the_geometry_and_not_a_copy_among_the_properties():
    text = collection(feature([11, 48, 500], {"lat": 0, "lon": 0, "name": "a"}))
    instance = load(text, radius="1km")
    assert (instance.points.tolist(), instance.ids) == ([[11, 48]], ["a"])
    assert noticed(instance, "height")
    assert "needs a unit" in refusal(text, radius=1)


def test_geojson_ids_and_sizes():
    instance = load(collection(feature([1, 2], {"id": 5, "r": 30}, id="w7")), size_column="r")
    assert (instance.ids, instance.sizes.tolist()) == (["w7"], [30])


@pytest.mark.parametrize(
    "text",
    [
        json.dumps({"type": "MultiPoint", "coordinates": [[1, 2], [3, 4]]}),
        collection(feature([[1, 2]], kind="MultiPoint"), feature([3, 4])),
        f"{json.dumps(feature([1, 2]))}\n{json.dumps(feature([3, 4]))}",
        json.dumps([{"at": feature(point)["geometry"]} for point in ([1, 2], [3, 4])]),
    ],
)
def test_other_places_for_geojson_points(text):
    assert load(text, radius="1km").points.tolist() == [[1, 2], [3, 4]]


def test_other_geometries_are_bad_rows():
    text = collection(feature([1, 2]), feature([[0, 0], [1, 1]], kind="LineString"))
    assert refusal(text, radius="1km").startswith("feature 2: its geometry is a 'LineString'")
    assert load(text, radius="1km", skip_bad_rows=True).vertex_count == 1


def test_points_after_many_other_geometries_are_found():
    lines = [feature([[0, 0], [1, 1]], kind="LineString")] * 300
    instance = load(collection(*lines, feature([1, 2])), radius="1km", skip_bad_rows=True)
    assert instance.points.tolist() == [[1, 2]]
