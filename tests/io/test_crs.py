"""Named coordinate systems, on the way in and on the way out."""

import numpy as np
import pytest
from reading import collection, feature, follow, load, noticed, refusal

from cyclepack.io import crs

pyproj = pytest.importorskip("pyproj")

LONDON = np.array([[-0.1276, 51.5072], [-0.1261, 51.5077]])


def in_system(name, points, copies=None):
    copies = [None] * len(points) if copies is None else [{"lon": x, "lat": y} for x, y in copies]
    features = map(feature, np.asarray(points).tolist(), copies)
    return collection(*features, crs={"type": "name", "properties": {"name": name}})


def projected(code, points=LONDON):
    return np.transpose(
        pyproj.Transformer.from_crs(4326, code, always_xy=True).transform(*points.T)
    )


@pytest.mark.parametrize(
    ("code", "points"),
    [
        (3857, LONDON),
        (27700, LONDON),
        (3035, LONDON),  # northing first
        (2263, np.array([[-73.98, 40.75], [-73.97, 40.76]])),  # feet
        (4807, np.array([[2.351, 48.856], [2.352, 48.857]])),  # grads, from Paris
    ],
)
def test_a_unit_means_ground_distance_and_output_lands_in_place(code, points):
    text = in_system(f"urn:ogc:def:crs:EPSG::{code}", own := projected(code, points))
    instance = load(text, radius="150m")
    assert (instance.metric, instance.original.tolist()) == ("sphere", own.tolist())
    planar = load(text, radius=150)
    assert (planar.metric, planar.points.tolist()) == ("plane", own.tolist())
    for each in instance, planar:
        placed, are_degrees, member = crs.for_geojson(each)
        assert (np.abs(placed - points).max() < 1e-6, are_degrees, member) == (True, True, None)


def test_a_bare_radius_is_told_what_its_unit_measures():
    assert noticed(load(in_system("EPSG:3857", projected(3857)), radius=5), "0.622 m on the ground")


def test_another_datum_keeps_its_degrees_and_is_shifted_only_for_output():
    instance = load(in_system("EPSG:4277", own := projected(4277)), radius="1km")
    assert instance.points.tolist() == own.tolist()
    assert np.abs(crs.lon_lat(instance) - LONDON).max() < 1e-6 < np.abs(own - LONDON).max()


def test_longitudes_are_wrapped():
    instance = load("lon,lat\n-190,0\n190,1\n180,2\n", radius="1km")
    assert crs.lon_lat(instance)[:, 0].tolist() == [170, -170, 180]


def test_an_srid_in_the_cells():
    rows = "".join(f"SRID=27700;POINT({x} {y})\n" for x, y in projected(27700))
    assert np.abs(load("geom\n" + rows, radius="1km").points - LONDON).max() < 1e-6


def test_degrees_under_the_name_of_a_projection():
    text = in_system("EPSG:3857", LONDON)
    instance = load(text, radius="1km", **follow(refusal(text, radius="1km")))
    assert instance.points.tolist() == crs.lon_lat(instance).tolist() == LONDON.tolist()


@pytest.mark.parametrize(
    "name", ["EPSG:999999", "+proj=merc +nadgrids=a.gsb", "+init=file:1", 'LOCAL_CS["mine"]']
)
def test_a_system_that_is_unknown_or_names_a_file_stays_planar(name):
    text = in_system(name, [[5000, 7000]])
    assert "unknown" in refusal(text, radius="1km")
    assert crs.for_geojson(load(text, radius=1))[2] is not None


def test_proj_is_kept_off_the_network(monkeypatch):
    state, seen, make = [True], [], pyproj.Transformer.from_crs

    def watched(*arguments, **keywords):
        seen.append(state[-1])
        return make(*arguments, **keywords)

    monkeypatch.setattr(pyproj.network, "is_network_enabled", lambda: state[-1])
    monkeypatch.setattr(pyproj.network, "set_network_enabled", state.append)
    monkeypatch.setattr(pyproj.Transformer, "from_crs", watched)
    crs.to_degrees("EPSG:3857", np.zeros((2, 2)))
    assert (seen, state[-1]) == ([False], True)


def test_without_pyproj(monkeypatch):
    text = in_system("EPSG:27700", own := projected(27700))
    monkeypatch.setattr(crs, "is_available", lambda: False)
    assert 'pip install ".[geo]"' in refusal(text, radius="1km")
    points, are_degrees, member = crs.for_geojson(load(text, radius=1))
    assert (points.tolist(), are_degrees) == (own.tolist(), False)
    assert member["properties"]["name"] == "urn:ogc:def:crs:EPSG::27700"
    for name in "EPSG:4258", "urn:ogc:def:crs:OGC:1.3:CRS84":
        assert load(in_system(name, LONDON), radius="1km").points.tolist() == LONDON.tolist()


def test_a_geometry_with_the_latitude_first_is_refused_with_advice_that_works():
    text = in_system("CRS84", LONDON[:, ::-1], LONDON)
    instance = load(text, radius="1km", **follow(refusal(text, radius="1km")))
    assert instance.points.tolist() == LONDON.tolist()


def test_a_copy_that_differs_gets_a_notice():
    assert load(in_system("CRS84", LONDON, LONDON.round(2)), radius="1km").notices == ()
    assert noticed(load(in_system("CRS84", LONDON, LONDON + 1), radius="1km"), "differ in 2 of")
    stale = load(in_system("EPSG:3857", projected(3857), LONDON + 1), radius="1km")
    assert (noticed(stale, "differ"), stale.reading["lat_column"]) == (True, "geometry")
    exact = load(in_system("EPSG:3857", projected(3857), LONDON), radius="1km")
    assert exact.reading["lat_column"] == "lat"
    assert noticed(load("wkt,lat,lon\nPOINT (48 11),48,11\n", radius="1km"), "swapped")
