"""Columns are found by name or by flag, and no guess goes unsaid."""

import pytest
from reading import load, noticed, refusal

BOTH = "X,Y,Latitude,Longitude\n1000,2000,40.5,-73.25\n"


@pytest.mark.parametrize(
    "header",
    [
        "lat,lon",
        "LATITUDE,LONGITUDE",
        "Lat.,Long.",
        "stop_lat,stop_lng",
        "decimalLatitude,decimalLongitude",
        "Latitude (deg N),Longitude (deg E)",
        "LAT_WGS84,LON_WGS84",
        "GPSLatitude,GPSLongitude",
        "Breitengrad,Längengrad",
        "latitud,longitud",
        "Широта,Долгота",
        "緯度,経度",
    ],
)
def test_names_of_angles(header):
    instance = load(f"{header}\n10,20\n", radius="1km")
    assert (instance.metric, instance.points.tolist()) == ("sphere", [[20, 10]])


@pytest.mark.parametrize(
    "header",
    ["y,x", "Y (m),X (m)", "ycoord,xcoord", "POINT_Y,POINT_X", "Northing,Easting", "posY,posX"],
)
def test_names_of_planar_axes(header):
    assert load(f"{header}\n10,20\n", radius=1).points.tolist() == [[20, 10]]


def test_the_radius_chooses_between_both_kinds():
    assert load(BOTH, radius="1km").points.tolist() == [[-73.25, 40.5]]
    assert load(BOTH, radius=1).points.tolist() == [[1000, 2000]]
    assert load(BOTH, radius=1).reading == {"radius": "1", "x_column": "X", "y_column": "Y"}


def test_a_radius_of_the_wrong_kind_says_what_to_do():
    assert "--radius 150m or --radius 150km" in refusal("lat,lon\n1,2\n", radius=150)
    assert "--lon-column 'x' --lat-column 'y'" in refusal("x,y\n1,2\n", radius="150m")
    assert "give --radius" in refusal("x,y\n1,2\n")


def test_rival_columns_are_listed_with_the_flag():
    text = "start_lat,start_lon,end_lat,end_lon\n1,2,3,4\n"
    assert "'start_lon', 'end_lon': choose one with --lon-column" in refusal(text, radius="1m")
    instance = load(text, radius="1m", lat_column="END_LAT", lon_column=4)
    assert instance.points.tolist() == [[4, 3]]


def test_an_exact_name_beats_a_partial_one_with_a_notice():
    instance = load("lat,lon,old_lat,long_name\n1,2,3,a\n", radius="1m")
    assert instance.points.tolist() == [[2, 1]]
    assert noticed(instance, "not 'old_lat';")


@pytest.mark.parametrize(
    "text",
    [
        "LatD,LatM,LonD,LonM\n1,30,2,30\n",
        "lat_deg,lat_min,lon_deg,lon_min\n1,30,2,30\n",
        "lat,ns,lon,ew\n1,N,2,E\n1,S,2,E\n",
    ],
)
def test_an_angle_in_several_columns_is_not_read_in_part(text):
    message = refusal(text, radius="1m")
    assert ("split over columns" in message, "--l" in message) == (True, False)


def test_a_repeated_name_is_chosen_by_number():
    text = "x,y,x\n1,2,3\n"
    assert "several columns" in refusal(text, radius=1)
    assert "give its number" in refusal(text, radius=1, x_column="x")
    assert load(text, radius=1, x_column=3).points.tolist() == [[3, 2]]


def test_flags_that_do_not_fit():
    assert "no such column; there are 'x', 'y'" in refusal("x,y\n1,2\n", radius=1, x_column="e")
    assert "both coordinates" in refusal("x,y\n1,2\n", radius=1, x_column="y")
    assert "either" in refusal(BOTH, radius=1, x_column="X", lat_column="Y")
    assert "number from 1 to 2" in refusal("1,2\n", radius=1, x_column="x", y_column="y")


def test_unknown_names():
    assert noticed(load("a,b\n1,2\n", radius=1), "'a' and 'b' were taken as x and y")
    text = "Cities\ntown,people,year\nA,1,2\n"
    assert "'people', 'year' hold numbers: choose with --x-column" in refusal(text, radius=1)
    assert load(text, radius=1, x_column="year", y_column="people").points.tolist() == [[2, 1]]


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        ("1 5 6\n2 7 8\n", ["1", "2"]),
        ("a 5 6\nb 7 8\n", ["a", "b"]),
        ("5 6 a\n7 8 b\n", ["a", "b"]),
        ("0 5 6 1\n1 7 8 1\n", ["0", "1"]),
        ("a 5 6 1\nb 7 8 1\n", ["a", "b"]),
    ],
)
def test_usual_layouts_without_a_header(text, ids):
    instance = load(text, radius=1)
    assert (instance.points.tolist(), instance.ids) == ([[5, 6], [7, 8]], ids)
    assert noticed(instance, "there is no header")


def test_unclear_layouts_without_a_header_are_refused():
    assert "columns '1', '2', '3' hold numbers" in refusal("10 5 6\n4 7 8\n", radius=1)
    assert "which of columns '1' and '2' is the latitude" in refusal("10 20\n", radius="1km")
    assert load("10 120\n", radius="1km").points.tolist() == [[120, 10]]


def test_a_height_is_left_out_with_a_notice():
    assert noticed(load("x,y,Altitude\n1,2,3\n", radius=1), "'Altitude' is left out")
    assert noticed(load("0.5 2 3\n1.5 2 3\n", radius=1), "column 3 is left out")


@pytest.mark.parametrize(
    ("header", "chosen"),
    [
        ("zone_id,name,other", "name"),
        ("zone,name,site_id", "site_id"),
        ("zone,name,ID", "ID"),
        ("zone,a,b", None),
    ],
)
def test_the_id_column(header, chosen):
    instance = load(f"{header},x,y\n1,a,7,0,0\n1,b,8,1,1\n", radius=1)
    assert instance.reading.get("id_column") == chosen


def test_wkt_points():
    text = "name,geom\na,POINT (2.5 48)\nb,SRID=4326;point z(-3 40 12)\n"
    instance = load(text, radius="1km")
    assert (instance.points.tolist(), instance.ids) == ([[2.5, 48], [-3, 40]], ["a", "b"])
    assert noticed(instance, "height")
    assert "--x-column 'geom'" in refusal(text, radius=1)
    assert load(text, radius=1, x_column="geom").metric == "plane"
    assert load("POINT (500 4000)\nPOINT (600 4000)\n", radius=1).metric == "plane"
    assert "not a single WKT point" in refusal(text + 'c,"LINESTRING (0 0, 1 1)"', radius="1m")
    assert "line 4: geom 'POINT EMPTY' is missing" in refusal(text + "c,POINT EMPTY", radius="1m")


@pytest.mark.parametrize(
    ("name", "cell"), [("geo_point_2d", "48.5, 2.25"), ("lonlat", "(2.25,48.5)")]
)
def test_a_pair_in_one_cell(name, cell):
    instance = load(f"name;{name}\na;{cell}\n", radius="1km")
    assert instance.points.tolist() == [[2.25, 48.5]]
    assert noticed(instance, "was read as")


def test_sizes():
    instance = load("x,y,r\n0,0,1.5\n1,1,0\n", size_column="R", shape="square")
    assert (instance.sizes.tolist(), instance.radius, instance.shape) == ([1.5, 0], None, "square")
    assert load("0 0 2\n1 0 3\n", size_column=3).sizes.tolist() == [2, 3]


def test_sizes_on_the_sphere_are_in_metres():
    assert load("lat,lon,r\n0,0,5\n0,0,2km\n", size_column="r").sizes.tolist() == [5, 2000]
    assert load("lat,lon,r_km\n0,0,1.5\n", size_column="r_km").sizes.tolist() == [1500]


@pytest.mark.parametrize(
    ("text", "keywords", "message"),
    [
        ("x,y,r\n0,0,1\n1,1,-2\n", {}, "line 3: size '-2' is negative"),
        ("x,y,r\n0,0,1\n1,1,\n", {}, "line 3: size is missing"),
        ("x,y\n0,0\n", {}, "--size-column 'r': no such column"),
        ("x,y,r\n0,0,1\n", {"radius": 1}, "only one of them"),
        ("lat,lon,r\n0,0,1\n", {"shape": "square"}, "needs plain x and y"),
        ("x,y,lat,lon,r\n0,0,0,0,1\n", {}, "both x, y and latitude, longitude"),
    ],
)
def test_bad_sizes(text, keywords, message):
    assert message in refusal(text, size_column="r", **keywords)
