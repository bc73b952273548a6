"""Ids survive, a file has one decimal mark, and whatever is assumed or left out gets a notice."""

import io
import json
import sqlite3
import struct
from contextlib import closing

import pytest
from reading import collection, feature, load, noticed, refusal, workbook, zipped

from cyclepack import read, solve

PLACES = [[11.5, 48.1], [11.501, 48.1], [11.5005, 48.1007]]
FEATURES = [feature(place) for place in PLACES]
RECORDS = [{"lon": lon, "lat": lat} for lon, lat in PLACES]


@pytest.mark.parametrize(
    "text",
    [
        collection(*FEATURES, exceededTransferLimit=True),
        collection(*FEATURES, properties={"exceededTransferLimit": True}),
        collection(*FEATURES, numberMatched=40, numberReturned=3),
        collection(*FEATURES, links=[{"rel": "next", "href": "items?offset=3"}]),
        json.dumps({"result": {"records": RECORDS, "total": 4}}),
        json.dumps({"results": RECORDS, "next": "?page=2"}),
    ],
    ids=range(6),
)
def test_a_download_that_was_cut_short(text):
    assert noticed(load(text, radius="1km"), "incomplete")
    whole = collection(*FEATURES, feature(None), numberMatched=4, exceededTransferLimit=False)
    assert not noticed(load(whole, radius="1km"), "incomplete")


def test_hidden_rows():
    import openpyxl

    plain = workbook(a=[["lon", "lat"], *PLACES])
    (book := openpyxl.load_workbook(io.BytesIO(plain))).active.row_dimensions[3].hidden = True
    book.save(hiding := io.BytesIO())
    assert noticed(load(hiding.getvalue(), radius="1km"), "hidden")
    assert load(plain, radius="1km").notices == ()


def test_a_loose_gtfs_file():
    text = "stop_id,stop_lat,stop_lon,location_type\nP,48,11,1\nP1,48,11,0\nN,,,3\n"
    instance = load(text, "stops.txt", radius="1km")
    assert (instance.ids, noticed(instance, "stations")) == (["P", "P1"], True)


def test_a_doubtful_code_page():
    assert noticed(load("id,x,y\nKöln,0,0\n", radius=1, encoding="cp1252"), "looks like UTF-8")


@pytest.mark.parametrize(
    ("text", "weights"),
    [
        ("lat;lon;E\n48,001;11,001;2.000\n48,002;11,001;500\n", [2000, 500]),
        ("x;y;E\n0,5;1;2.000\n1;1;3.000\n", [2000, 3000]),
        ('lat,lon,E\n48.001,11.001,"2,000"\n48.002,11.001,500\n', [2000, 500]),
        ("x,y,E\n0.500,1.000,2.000\n1.000,1.000,0.000\n", [2, 0]),
        ("x;y;E\n1;1;2.000\n2;1;3.000\n", None),
        ("lat;lon;E\n48.001;11.001;2.000\n48.002;11.001;500\n", None),
        ("x\ty\tE\n0,5\t1\t2.000\n1\t1\t3.000\n", None),
        ("x,y,E\n1,1,2.000\n2,1,500\n", None),
    ],
)
def test_a_file_has_one_decimal_mark(text, weights):
    keywords = {"radius": "1km" if "lat" in text else 1, "weight_column": "E"}
    if weights is None:
        message = refusal(text, **keywords)
        assert ("may be 2000 or 2.000" in message, "--skip" in message) == (True, False)
        assert load(text, decimal=",", **keywords).weights[0] == 2000
    else:
        instance = load(text, **keywords)
        assert instance.weights.tolist() == weights
        assert noticed(instance, "was read as 2000") == (weights[0] == 2000)


def test_thousands_in_coordinates():
    for text in "x;y\n900;900\n1.000;950\n", "x y\n900 900\n1.000 950\n", "x;y\n1.250;1.125\n":
        assert "--decimal" in refusal(text, radius=1)
    assert load("x;y;h\n1.250;1.125;0.5\n", radius=1).points.tolist() == [[1.25, 1.125]]
    assert load('[{"x": 900, "y": 1.000}]', radius=1).points.tolist() == [[900, 1]]


def test_cells_in_apostrophes():
    text = "id,tags,x,y\n1,'a, \"b\"',0,0\n2,'c, d, e',1,2\n"
    assert load(text, radius=1).points.tolist() == [[0, 0], [1, 2]]
    assert load("id,x,y\n'Tis,0,0\nAnn',1,2\n", radius=1).ids == ["'Tis", "Ann'"]


def test_split_angles_are_not_read_by_their_degrees():
    text = "id,latdeg,latmin,lngdeg,lngmin\na,48,1,11,1\nb,48,20,11,5\n"
    for flags in {}, {"lat_column": "latdeg", "lon_column": "lngdeg"}:
        assert "minutes" in refusal(text, radius="1km", **flags)
    assert load("lat,lat_min,lon\n48.5,48,11.5\n", radius="1km").vertex_count == 1


def test_esri_json_and_the_area_of_use():
    pytest.importorskip("pyproj")
    features = [{"attributes": {"OBJECTID": 7}, "geometry": {"x": 1224514.4, "y": 6106854.8}}]
    text = json.dumps({"spatialReference": {"wkid": 102100}, "features": features})
    instance = load(text, radius="1km")
    assert (instance.points.round(4).tolist(), instance.ids) == ([[11, 48]], ["7"])
    crs = {"properties": {"name": "EPSG:31468"}}
    for place, is_outside in ([4468000, 5335000], False), ([5335000, 4468000], True):
        for radius in 150, "150m":
            instance = load(collection(feature(place), crs=crs), radius=radius)
            assert noticed(instance, "outside the area") == is_outside


def test_a_features_id_beside_a_column_id():
    for own, usual in (["0", "1"], ["A7", "B8"]), (["way/4", "way/9"], ["way/4", "way/9"]):
        text = collection(
            *(feature([0, 0], {"id": n}, id=k) for k, n in zip(own, ["A7", "B8"], strict=True))
        )
        assert load(text, radius="1m").ids == usual
        for column in "id", "properties.id":
            assert load(text, radius="1m", id_column=column).ids == ["A7", "B8"]


def test_kml_ids_and_a_kmz_of_linked_layers():
    mark = '<Placemark id="k7">{}<Point><coordinates>11,48</coordinates></Point></Placemark>'
    named = f"<kml>{mark.format('<name>Mill</name>')}</kml>"
    assert load(f"<kml>{mark.format('')}</kml>", radius="1m").ids == ["k7"]
    assert load(named, radius="1m", id_column="id").ids == ["k7"]
    files = {"doc.kml": "<kml><NetworkLink/></kml>", "layers/a.kml": named}
    assert load(zipped(files), radius="1m").ids == ["Mill"]


@pytest.mark.parametrize(
    ("text", "radius"),
    [("x,y\n0,0\n1,0\n0,1\n", 2), ("id,lat,lon\na,48,11\nb,48,11.001\nc,48.001,11\n", "1km")],
)
def test_our_own_geojson_reads_back(tmp_path, text, radius):
    solve(instance := load(text, radius=radius)).save(tmp_path / "plan.geojson")
    again = read(tmp_path / "plan.geojson", radius=radius)
    assert (again.points.tolist(), again.ids) == (instance.points.tolist(), instance.ids)


def test_graph_formats():
    foreign = '<node id="a"><data><x:node id="b"/></data></node><x:node id="c"/>'
    foreign += '<node xmlns="urn:y" id="d"/>'
    assert load(f'<graphml xmlns:x="urn:x"><graph>{foreign}</graph></graphml>').ids == ["a"]
    matrix = load("%%MatrixMarket matrix coordinate real general\n3 3 3\n2 1 1\n2 1 -1\n3 1 1\n")
    assert (matrix.edges.tolist(), noticed(matrix, "repeated")) == ([[0, 2]], True)
    assert len(load("3 3 010 0\n5 2 3\n5 1 3\n5 1 2\n", "g.graph").edges) == 3
    assert noticed(load("p sp 2 1\na 1 2 5\n", "g.gr"), "directed")


@pytest.fixture
def sites():
    geopandas = pytest.importorskip("geopandas")
    points = geopandas.points_from_xy(*zip(*PLACES, strict=True))
    return geopandas.GeoDataFrame({"name": ["Zürich", "Genève", "Köln"]}, geometry=points, crs=4326)


def test_a_geopackages_key_and_long_numbers(tmp_path, sites):
    cells = [2**60 + 1, None, 5]
    sites.assign(id=[7, 9, 205], cell=[1, 2, 3]).to_file(
        path := tmp_path / "a.gpkg", FID="id", SPATIAL_INDEX="NO"
    )
    with closing(sqlite3.connect(path, isolation_level=None)) as base:
        base.executemany("UPDATE a SET cell = ? WHERE id = ?", zip(cells, [7, 9, 205], strict=True))
    instance = read(path, radius="1km", id_column="id")
    assert (instance.ids, instance.others["cell"]) == (["7", "9", "205"], [str(2**60 + 1), "", "5"])


@pytest.mark.parametrize(("encoding", "stated"), [("cp1252", None), ("utf-8", "ANSI 1252")])
def test_a_shapefile_with_a_gap_and_no_true_code_page(tmp_path, sites, encoding, stated):
    sites.to_file(path := tmp_path / "a.shp", encoding=encoding)
    (page := path.with_suffix(".cpg")).unlink(missing_ok=True)
    if stated:
        page.write_text(stated, "utf-8")
    shapes, index = bytearray(path.read_bytes()), bytearray(path.with_suffix(".shx").read_bytes())
    shapes[-28:-28] = bytes(28)
    struct.pack_into(">i", shapes, 24, len(shapes) // 2)
    struct.pack_into(">i", index, len(index) - 8, len(shapes) // 2 - 14)
    path.write_bytes(shapes)
    path.with_suffix(".shx").write_bytes(index)
    instance = read(path, radius="1km")
    assert (instance.points.tolist(), instance.ids) == (PLACES, list(sites["name"]))
    assert noticed(instance, "encoding")
