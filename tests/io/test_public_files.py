"""Published files are read correctly or refused with the true reason. Skipped without them."""

import re
from pathlib import Path

import pytest

from cyclepack.io.read import read
from cyclepack.model.errors import InputError

DATA = Path(__file__).parents[3] / "shared" / "data"
pytestmark = pytest.mark.skipif(not DATA.is_dir(), reason="the published files are absent")


@pytest.mark.parametrize("path", sorted(DATA.glob("tsplib/*.tsp")), ids=lambda path: path.stem)
def test_tsplib(path):
    text = path.read_text()
    if "EXPLICIT" in text:
        with pytest.raises(InputError, match="no coordinates, only a matrix"):
            read(path, radius=1)
        return
    rows = [line.split() for line in text.splitlines() if re.match(r" *\d", line)]
    is_geo = re.search(r"TYPE *: *GEO", text)
    instance = read(path, radius="1km" if is_geo else 1)
    assert instance.vertex_count == int(re.search(r"\d+", path.stem)[0])
    assert instance.ids == [row[0] for row in rows]
    if not is_geo:
        assert instance.points.tolist() == [[float(x), float(y)] for _, x, y in rows]


@pytest.mark.parametrize(
    ("name", "radius", "count", "distinct", "id_column"),
    [
        ("mote_locs.txt", 1, 54, 54, "moteid"),
        ("NYC_Wi-Fi_Hotspot_Locations.csv", "1m", 2566, 2407, "OBJECTID"),
        ("airports.csv", "1m", 3376, 3376, "iata"),
        ("iotlab_grenoble.csv", 1, 250, 249, "mac"),
        ("iotlab_strasbourg.json", 1, 311, 99, "network_address"),
        ("cycle_hire.geojson", "1m", 742, 742, "id"),
        ("site-optus-melbCBD.csv", "1m", 125, 125, "SITE_ID"),
        ("D_Bahnhof_2017_09.csv", "1m", 6605, 6602, "EVA_NR"),
        ("velib-emplacement-des-stations.csv", "1m", 68, 68, "station_id"),
        ("Localization_AWS.xlsx", "1m", 589, 589, "OMM"),
        ("DOITT_SUBWAY_STATION_01_13SEPT2010.csv", "1m", 470, 470, "NAME"),
    ],
)
def test_sites(name, radius, count, distinct, id_column):
    instance = read(DATA / "sites" / name, radius=radius)
    assert (instance.vertex_count, len(set(map(tuple, instance.points)))) == (count, distinct)
    assert instance.reading["id_column"] == id_column


def test_shifted_rows():
    path = DATA / "sites" / "D_Bahnhof_2016_01_alle.csv"
    with pytest.raises(InputError, match=r"line 211: .*--skip-bad-rows"):
        read(path, radius="4km")
    instance = read(path, radius="4km", skip_bad_rows=True)
    assert instance.vertex_count == 6586
    assert instance.notices[0].startswith("skipped 12 bad rows")


def test_ids_stay_as_typed():
    assert {"0E0", "0E8"} <= set(read(DATA / "sites" / "airports.csv", radius="1m").ids)
    assert (
        "Köln Hbf" in read(DATA / "sites/D_Bahnhof_2017_09.csv", radius="1m", id_column="name").ids
    )


@pytest.mark.parametrize(
    ("name", "vertices", "edges"),
    [
        ("PetersenGraph.gr", 10, 15),
        ("DodecahedralGraph.gr", 20, 30),
        ("Grid2dGraph_5_5.gr", 25, 40),
        ("ex070.gr", 48, 96),
        ("miles250.col", 128, 387),
    ],
)
def test_graphs(name, vertices, edges):
    instance = read(DATA / "graphs" / name)
    assert (instance.vertex_count, len(instance.edges)) == (vertices, edges)
