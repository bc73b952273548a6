"""KML, GPX, OpenStreetMap and GTFS, and what XML may not do."""

import json

import pytest
from reading import load, noticed, refusal, zipped

PLACES = [[11, 48], [11.5, 48.25]]


def kml(body):
    return f'\n<?xml version="1.0"?><kml xmlns="x"><Document>{body}</Document></kml>'


def placemark(name, coordinates, kind="Point", rest=""):
    shape = f"<{kind}><coordinates>{coordinates}</coordinates></{kind}>"
    return f"<Placemark><name>{name}</name>{rest}{shape}</Placemark>"


DATA = '<ExtendedData><Data name="mast"><value>30</value></Data></ExtendedData>'
KML = kml(
    f"<Folder>{placemark('a &amp; b', '11,48,0', rest=DATA)}</Folder>"
    f"<Folder>{placemark('path', '1,2 3,4', 'LineString')}"
    f"{placemark('c', ' 11.5, 48.25 ')}</Folder>"
)


@pytest.mark.parametrize("data", [KML, KML.encode("utf-16"), zipped({"doc.kml": KML, "a.png": ""})])
def test_kml_takes_the_points_of_all_folders(data):
    instance = load(data, radius="1km")
    assert (instance.points.tolist(), instance.ids) == (PLACES, ["a & b", "c"])
    assert instance.others["mast"] == ["30", ""]
    assert instance.notices == ("left out 1 placemark with no point: placemark 2 ('path')",)


@pytest.mark.parametrize("coordinates", ["11,5,48,2", "11 48", "", "east,48"])
def test_a_malformed_point_does_not_vanish(coordinates):
    text = kml(placemark("a", "1,2") + placemark("b", coordinates))
    assert refusal(text, radius="1km").startswith("placemark 2: ")


def test_a_declared_code_page():
    text = '<?xml version="1.0" encoding="ISO-8859-9"?><kml>' + placemark("Şile", "1,2") + "</kml>"
    instance = load(text.encode("iso8859_9"), radius="1km")
    assert (instance.ids, instance.notices) == (["Şile"], ())


def test_gpx_prefers_waypoints():
    track = '<trk><trkseg><trkpt lat="1" lon="2"/></trkseg></trk>'
    points = '<wpt lat="48" lon="11"><name>a</name></wpt><wpt lon="11.5" lat="48.25"/>'
    instance = load(f"<gpx>{points}{track}</gpx>", radius="1km")
    assert instance.points.tolist() == PLACES
    assert noticed(instance, "left out 1 track point")
    assert load(f"<gpx>{track}</gpx>", radius="1km").points.tolist() == [[2, 1]]
    assert refusal(f'<gpx>{points}<wpt lat="1"/></gpx>', radius="1km").startswith("waypoint 3")


@pytest.mark.parametrize("root", ["kml", "gpx", "osm", "graphml"])
def test_xml_expands_no_entities_and_has_a_limit_on_nesting(root, tmp_path):
    keywords = {} if root == "graphml" else {"radius": "1km"}
    (other := tmp_path / "other").write_text("1,2")
    for entity in '"1,2"', f'SYSTEM "{other.as_uri()}"':
        text = f"<!DOCTYPE {root} [<!ENTITY e {entity}>]><{root}>{placemark('a', '&e;')}</{root}>"
        assert "declares entities" in refusal(text, **keywords)
    assert "100 levels of nesting" in refusal(f"<{root}>" * 500, **keywords)
    assert "ends too early" in refusal(f"<{root}><a>", **keywords)


def test_no_file_that_xml_names_is_read(tmp_path):
    (rules := tmp_path / "a.dtd").write_text('<!ENTITY e "seen">')
    (linked := tmp_path / "a.kml").write_text(KML)
    link = f"<NetworkLink><Link><href>{linked}</href></Link></NetworkLink>"
    text = f'<!DOCTYPE kml SYSTEM "{rules}"><kml>{link}{placemark("a&e;", "1,2")}</kml>'
    instance = load(text, radius="1km")
    assert instance.ids == ["a"]
    assert noticed(instance, "not followed")
    assert "not followed" in refusal(kml(link), radius="1km")


NODE = {"type": "node", "id": 1, "lat": 48, "lon": 11, "tags": {"name": "a"}}
WAY = {"type": "way", "id": 1, "center": {"lat": 48.25, "lon": 11.5}, "nodes": [5, 6]}
OSM = (
    '<osm><node id="1" lat="48" lon="11"><tag k="name" v="a"/></node>'
    '<way id="2"><nd ref="1"/></way>'
    '<way id="1"><center lat="48.25" lon="11.5"/></way><node id="1" lat="48" lon="11"/>'
    "<remark>runtime error</remark></osm>"
)
OVERPASS = {"elements": [NODE, {"type": "way", "id": 2}, WAY, NODE], "remark": "runtime error"}


@pytest.mark.parametrize("text", [OSM, json.dumps(OVERPASS)])
def test_overpass(text):
    instance = load(text, radius="1km")
    assert (instance.points.tolist(), instance.ids) == (PLACES, ["1", "way/1"])
    assert all(noticed(instance, words) for words in ("out center", "merged 1", "incomplete"))


def test_the_columns_of_centres_can_still_be_named():
    columns = {"lat_column": "center.lat", "lon_column": "center.lon"}
    assert load(json.dumps({"elements": [WAY]}), radius="1km", **columns).ids == ["1"]


def test_gtfs():
    stops = "stop_id,stop_lat,stop_lon,location_type\nA,48,11,\nn,,,3\nB,48.25,11.5,1\n"
    instance = load(zipped({"f/agency.txt": "", "f/stops.txt": stops}), radius="1km")
    assert (instance.points.tolist(), instance.ids) == (PLACES, ["A", "B"])
    assert noticed(instance, "no position (1)")
    data = zipped({"agency.txt": "", "stops.txt": stops + "C,,,0\n"})
    assert refusal(data, radius="1km").startswith("line 5")
