import networkx as nx
import numpy as np
import pytest
from oracles import to_networkx
from scipy.spatial import KDTree

from cyclepack.generate import KINDS, generate_points, road_network
from cyclepack.model.errors import InputError
from cyclepack.model.graph import Graph


def graph_of(points):
    pairs = KDTree(points).query_pairs(1 + 1e-10, output_type="ndarray")
    return Graph.from_edges(len(points), pairs)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("degree", [3, 6.5, 30])
def test_the_mean_degree_is_as_asked(kind, degree):
    points = generate_points(5000, degree, kind, seed=3)
    assert graph_of(points).degrees.mean() == pytest.approx(degree, rel=0.07)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("count", [1, 2, 50])
@pytest.mark.parametrize("degree", [0.01, 5, 10_000])
def test_any_count_gives_that_many_short_decimals(kind, count, degree):
    points = generate_points(count, degree, kind)
    assert points.shape == (count, 2)
    assert all(float(f"{number:.4f}") == number for number in points.ravel().tolist())


@pytest.mark.parametrize("kind", KINDS)
def test_the_seed_decides_the_points(kind):
    first, again, other = (generate_points(300, 2.8, kind, seed) for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


def test_degree_four_is_the_full_lattice():
    assert graph_of(generate_points(400, 4, "lattice")).edge_count == 2 * 20 * 19


def test_a_honeycomb_has_hexagons_and_nothing_shorter():
    assert nx.girth(to_networkx(graph_of(generate_points(400, 2.9, "honeycomb")))) == 6


def test_spaced_points_keep_their_distance():
    points = generate_points(2000, 5, "spaced")
    assert KDTree(points).query(points, 2)[0][:, 1].min() > 0.5


def test_clusters_vary_the_degree_more_than_uniform_points():
    uniform, clustered = (graph_of(generate_points(3000, 8, k)) for k in ("uniform", "clustered"))
    assert clustered.degrees.std() > 1.5 * uniform.degrees.std()


def test_stretching_roads_keeps_the_junctions_and_the_cycles():
    shapes = []
    for chain in (2, 4, 9, 60):
        graph = graph_of(road_network(6, chain, seed=5))
        assert graph.vertex_count > 45 * chain
        junctions = sorted(graph.degrees[graph.degrees != 2].tolist())
        shapes.append((junctions, graph.edge_count - graph.vertex_count))
        network = to_networkx(graph)
        assert not any(set(network[u]) & set(network[v]) for u, v in network.edges())
    assert all(shape == shapes[0] for shape in shapes)


@pytest.mark.parametrize(
    ("arguments", "word"),
    [
        ((0, 5), "points"),
        ((2.5, 5), "points"),
        ((10**9, 5), "points"),
        ((10, 0), "degree"),
        ((10, float("nan")), "degree"),
        ((10, "5"), "degree"),
        ((10, 5, "spiral"), "uniform, clustered, lattice, honeycomb"),
        ((10, 5, "uniform", -1), "seed"),
    ],
)
def test_bad_arguments_are_named(arguments, word):
    with pytest.raises(InputError, match=word):
        generate_points(*arguments)
