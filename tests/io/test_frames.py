"""Frames, sparse matrices and igraph graphs give the graph of the file that they came from."""

import io
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
from reading import collection, content_of, feature, load, noticed
from scipy import sparse

from cyclepack import solve
from cyclepack.io.memory import as_instance
from cyclepack.model.errors import InputError

pandas = pytest.importorskip("pandas")

CSV = "SITE_ID,LONGITUDE,LATITUDE,users,note\n7,11.001,48.5,3,a\n9,11.002,48.25,0,\n"


def frame_of(text, **keywords):
    return pandas.read_csv(io.StringIO(text), **keywords)


@pytest.mark.parametrize(
    "keywords", [{}, {"index_col": 0}, {"dtype": str}, {"dtype_backend": "numpy_nullable"}]
)
def test_a_frame_is_read_as_its_file(keywords):
    frame, file = frame_of(CSV, **keywords), load(CSV, radius="1km")
    instance = as_instance(frame, radius="1km")
    assert (content_of(instance), instance.others) == (content_of(file), file.others)
    assert instance.index.equals(frame.index)


def test_latitude_and_longitude_are_never_planar():
    for frame in frame_of(CSV), frame_of(CSV)[["LATITUDE", "LONGITUDE"]]:
        with pytest.raises(InputError, match="the radius needs a unit"):
            as_instance(frame, radius=150)
    points = frame_of(CSV)[["LATITUDE", "LONGITUDE"]].to_numpy()
    assert noticed(as_instance(points, radius=150), "look like degrees")
    with pytest.raises(InputError, match="pass a DataFrame"):
        as_instance(points, radius="150m")


def test_two_columns_of_any_name_are_an_array():
    instance = as_instance(pandas.DataFrame({"height": [1, 2], "x": [3, 4]}, [8, 9]), radius=1)
    assert (instance.points.tolist(), list(instance.index)) == ([[1, 3], [2, 4]], [8, 9])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("X,Y\n11.001,48.5\n11.002,48.25\n", "give lon_column 'X' lat_column 'Y'"),
        ("a,b,c\n1,2,3\n", "choose with lat_column and lon_column"),
        ("lat,b,c\n1,2,3\n", "choose one with lon_column"),
        ("lat,lon\n1,2\n,3\n", "^row 1: latitude is missing .drop such rows first"),
    ],
)
def test_advice_is_in_the_terms_of_a_frame(text, message):
    with pytest.raises(InputError, match=message) as caught:
        as_instance(frame_of(text), radius="1km")
    assert "--" not in str(caught.value)


def test_sizes_and_weights_by_name_or_by_value():
    frame = frame_of(CSV)
    for given in "users", frame["users"], [3, 0]:
        instance = as_instance(frame, sizes=given, weights=given)
        assert instance.sizes.tolist() == instance.weights.tolist() == [3, 0]
        assert set(instance.others) <= {"users", "note"}
    assert as_instance(frame, radius="1m", weights={9: 1, 7: 2}).weights.tolist() == [2, 1]
    assert as_instance(frame, sizes=frame["users"][::-1]).sizes.tolist() == [3, 0]
    graph = nx.path_graph("ab")
    graph.nodes["a"]["n"] = 4
    with pytest.raises(InputError, match="the weight of 'b' is missing"):
        as_instance(graph, weights="n")


def test_a_frame_of_edges():
    text = "source,target\n1,2.0\n2,3.0\n3,1.0\n"
    assert as_instance(frame_of(text)).edges.tolist() == load(text).edges.tolist()


@pytest.mark.parametrize(("code", "radius"), [(4326, "1km"), (25832, "1km"), (25832, 1000)])
def test_a_geo_frame_is_read_as_its_file(code, radius):
    geopandas = pytest.importorskip("geopandas")
    places = {"a": [11.1, 48], "b": None, "c": [11.2, 48.3]}
    features = [feature(place, {"name": name}) for name, place in places.items()]
    frame = geopandas.GeoDataFrame.from_features(features, crs=4326).to_crs(code)
    file = load(frame.to_json(drop_id=True), radius=radius)
    instance = as_instance(frame, radius=radius)
    assert (content_of(instance), list(instance.index)) == (content_of(file), [0, 2])
    assert as_instance(frame.geometry, radius=radius).points.tolist() == file.points.tolist()


def test_shapes_with_no_system_are_planar_unless_they_look_like_degrees():
    series = pytest.importorskip("geopandas").GeoSeries.from_xy
    assert as_instance(series([0, 1], [0, 1]), radius=2).metric == "plane"
    with pytest.raises(InputError, match="needs a unit"):
        as_instance(series([11.001, 11.002], [48.001, 48.002]), radius=2)


@pytest.mark.parametrize("kind", [sparse.csr_matrix, sparse.coo_array, sparse.lil_array])
def test_a_sparse_matrix(kind):
    instance = as_instance(kind(np.array([[0, 1, 0], [1, 0, 0], [2, 0, 0]])))
    assert (instance.edges.tolist(), instance.ids) == ([[0, 1], [0, 2]], None)
    assert noticed(instance, "not symmetric")
    with pytest.raises(InputError, match="square"):
        as_instance(kind(np.ones((3, 2))))


def test_igraph():
    igraph = pytest.importorskip("igraph")
    instance = as_instance(igraph.Graph.TupleList([("a", "b"), ("b", "c"), ("b", "a")]))
    assert content_of(instance) == content_of(load("a b\nb c\nb a\n", "g.edges"))
    with pytest.raises(InputError, match="as_undirected"):
        as_instance(igraph.Graph(2, directed=True))


def test_no_heavy_library_is_imported_unasked(tmp_path):
    (path := tmp_path / "a.json").write_text(collection(feature([1, 2])))
    script = (
        f"import sys, cyclepack; cyclepack.read({str(path)!r}, radius='1m'); "
        "cyclepack.solve([[0, 0]], radius=1); "
        "print({'pandas', 'geopandas', 'igraph', 'pyproj', 'pyogrio'} & {*sys.modules})"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"


def test_a_series_or_a_mapping_is_matched_by_label():
    series, frame = pandas.Series, frame_of(CSV).set_axis([20, 10])
    graph, file = nx.Graph([("b", "a")]), load(CSV, radius="1km")
    for data, keywords, weights in (
        (frame, {"radius": "1km"}, series({10: 5, 20: 4})),
        (frame, {"radius": "1km"}, series({9: 5, 7: 4})),
        (frame, {"radius": "1km"}, {"9": 5, "7": 4}),
        (graph, {}, series({"a": 5, "b": 4})),
        (nx.Graph([(1, 0)]), {}, series([5, 4], dtype="Int64")),
        (file, {}, series({9: 5, 7: 4, 1: 0})),
        (np.eye(2), {"radius": 1}, series({1: 5, 0: 4})),
    ):
        instance = as_instance(data, weights=weights, **keywords)
        assert (instance.weights.tolist(), instance.notices) == ([4, 5], ())
    assert as_instance(np.eye(2), sizes=series({1: 5, 0: 4})).sizes.tolist() == [4, 5]
    assert noticed(as_instance(graph, weights=series([4, 5])), "goes by position")
    for weights, words in (series([4, 5]), "no label for '7'"), (series([4, 5], [7, 7]), "twice"):
        with pytest.raises(InputError, match=words):
            as_instance(frame, radius="1km", weights=weights)


@pytest.mark.parametrize("names", [["x", "y"], ["p", "q"]])
def test_nullable_types_equal_plain_ones(names):
    plain = pandas.DataFrame(np.float32([[0.1, 0.3], [0.2, 7]]), columns=names)
    for frame in plain, plain.astype("Float32"), plain.astype({names[0]: "Float32"}):
        assert as_instance(frame, radius=1).points.tolist() == [[0.1, 0.3], [0.2, 7]]


def test_a_frame_of_links_has_its_own_labels_and_is_no_points():
    frame = pandas.DataFrame({"no": [10, 20, 30], "from_bus": [30, 10, 20], "to_bus": [10, 20, 30]})
    assert sorted(solve(frame).cycles[0]) == [10, 20, 30]
    assert solve(frame, problem="cover", weights={10: 1, 20: 2, 30: 4}).value == 7
    with pytest.raises(InputError, match="leave out radius"):
        solve(frame[["from_bus", "to_bus"]], radius=1)
    unnamed = pandas.DataFrame(frame.to_numpy()[:, 1:])
    with pytest.raises(InputError, match="or from_column and to_column if this is an edge list"):
        solve(unnamed)
    assert solve(unnamed, from_column=0, to_column=1).value == 1


def test_solve_takes_the_column_keywords():
    frame = frame_of("k,p,q,n\na,48.001,11,1\nb,48.002,11,2\nc,48.001,11.001,4\n")
    keywords = {"lat_column": "p", "lon_column": "q", "id_column": "n", "weight_column": "n"}
    result = solve(frame, radius="1km", problem="cover", **keywords)
    assert (result.value, result.instance.ids) == (7, ["1", "2", "4"])


def test_the_error_for_a_directed_graph_warns():
    with pytest.raises(InputError, match=r"to_undirected\(\) drops .* changes the problem"):
        solve(nx.DiGraph([(0, 1)]))
