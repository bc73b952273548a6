"""Shapefiles and GeoPackages. Each read starts a process, so there are few."""

import functools
import os
import sqlite3
import time
from contextlib import closing

import pytest
import shapely
from reading import load, noticed, refusal, zipped

from cyclepack.io.read import read
from cyclepack.io.readers import isolated, source
from cyclepack.model.errors import InputError

geopandas = pytest.importorskip("geopandas")
pytest.importorskip("pyogrio")

PLACES = [[11, 48], [11.5, 48.25], [12, 49]]
SITES = geopandas.GeoDataFrame(
    {"name": ["Köln", "b", "c", "d"], "users": [1, 2, 3, None]},
    geometry=[*shapely.points(PLACES), None],
    crs=4326,
)


def test_a_shapefile_is_read_with_the_files_beside_it(tmp_path):
    SITES.to_crs(25832).to_file(path := tmp_path / "a.shp")
    (tmp_path / "a.shx").unlink()
    instance = read(path, radius="1km")
    assert (instance.points.round(7).tolist(), instance.ids) == (PLACES, ["Köln", "b", "c"])
    assert (instance.system, instance.others["users"]) == ("EPSG:25832", ["1", "2", "3"])
    assert noticed(instance, "feature 4")
    (copy := tmp_path / "copy").write_bytes(source.load(str(path))[0])
    assert read(copy, radius=5).points.tolist() == instance.original.tolist()


@pytest.mark.parametrize("part", ["shp", "dbf"])
def test_a_shapefile_cut_short_loses_no_rows_unnoticed(tmp_path, part):
    SITES.to_file(tmp_path / "a.shp")
    (path := tmp_path / f"a.{part}").write_bytes(path.read_bytes()[:-30])
    with pytest.raises(InputError, match=r"cut short|damaged"):
        read(tmp_path / "a.shp", radius="1km")


def test_only_a_true_shapefile_reaches_gdal():
    data = zipped({"a.shp": "<OGRVRTDataSource>" + " " * 100})
    assert "is not a shapefile" in refusal(data, radius="1km")
    assert "not that of" in refusal("<OGRVRTDataSource>", radius="1km", input_format="gpkg")


def test_the_layers_of_a_geopackage(tmp_path):
    SITES.to_file(path := tmp_path / "a.gpkg", layer="masts")
    SITES.set_geometry(shapely.buffer(SITES.geometry.to_numpy(), 1)).to_file(path, layer="zones")
    instance = read(path, radius="1km")
    assert (instance.points.tolist(), instance.reading["sheet"]) == (PLACES, "masts")
    with pytest.raises(InputError, match="feature 1: its geometry is a 'Polygon'"):
        read(path, radius="1km", sheet="zones")
    (tmp_path / "a.gpkg-wal").write_text("changes")
    with pytest.raises(InputError, match="has it open"):
        read(path, radius="1km")


@pytest.mark.parametrize(
    "sql",
    [
        "CREATE VIEW masts AS SELECT * FROM plain",
        "CREATE VIRTUAL TABLE masts USING VirtualOGR('{other}')",
    ],
)
def test_a_geopackage_cannot_make_gdal_compute_or_open_anything(tmp_path, sql):
    SITES.to_file(other := tmp_path / "other.geojson")
    SITES.to_file(path := tmp_path / "a.gpkg", layer="masts", SPATIAL_INDEX="NO")
    with closing(sqlite3.connect(path, isolation_level=None)) as base:
        base.execute("ALTER TABLE masts RENAME TO plain")
        base.execute("PRAGMA writable_schema = ON")
        row = ["view" if "VIEW" in sql else "table", sql.format(other=other)]
        base.execute("INSERT INTO sqlite_master VALUES (?, 'masts', 'masts', 0, ?)", row)
    with pytest.raises(InputError, match="computed layers are not read: 'masts'"):
        read(path, radius="1km")


def test_without_the_extra_one_line_says_what_to_install(monkeypatch, tmp_path):
    (tmp_path / "pyogrio.py").write_text("raise ImportError")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(InputError, match=r'pip install "\.\[geo\]"'):
        load(source.SHAPEFILE + bytes(96), radius="1km")


def test_a_reader_that_crashes_or_swells_is_one_line(monkeypatch):
    with pytest.raises(InputError, match="its reader gave up"):
        isolated.isolated("file", 0, functools.partial(os._exit, 134))
    monkeypatch.setattr(isolated, "_BASE_BYTES", 1)
    with pytest.raises(InputError, match="its reader gave up"):
        isolated.isolated("file", 0, functools.partial(time.sleep, 100))
