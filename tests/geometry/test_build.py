import math
import re
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree
from witnesses import awkward_instance, exact_edges, on_sphere

from cyclepack import InputError
from cyclepack.engine.limits import Limits, Stopped
from cyclepack.engine.pool import Pool
from cyclepack.geometry import build
from cyclepack.geometry.build import build_graph, build_network, survey
from cyclepack.geometry.projection import plane_disks
from cyclepack.io.memory import as_instance
from cyclepack.model.instance import EARTH_RADIUS


def edges_of(instance):
    return set(map(tuple, build_graph(instance).edges().tolist()))


def notices(points, **rule):
    return build_network(as_instance(points, **rule), Limits()).notices


@pytest.mark.parametrize(
    ("points", "radius", "edges"),
    [
        ([], 1, 0),
        ([(0, 0), (3, 0), (0, 4)], 5, 3),
        ([(0, 0), (3, 0), (0, 4)], 4.999, 2),
        ([(0.3, 0.3), (0.4, 0.3), (0.4, 0.4), (0.3, 0.4)], 0.1, 4),
        ([(0, 0), (1, 0), (0, 1), (1e15, 1e15), (5, 0)], 1.5, 3),
        ([(0, 0), (1, 0), (9, 9)], 1, 1),
        ([(2, 2)] * 7, 1, 21),
        ([(1e99, 0)] * 20 + [(-1e99, 0)], 1e-99, 190),
        ([(0, 0), (1, 0), (1, 5e-324)], 1, 2),
        ([("0", "0"), ("1.00000000000000000000001", "0"), ("-.1E+1", "0")], 1, 1),
        ([(0, 0), (0.2, 0), (0.6, 0)], Fraction(1, 3), 1),
    ],
)
def test_small_inputs(points, radius, edges):
    instance = as_instance(points, radius=radius)
    assert build_graph(instance).edge_count == survey(instance, Limits())[0] == edges


def test_shapes_of_size_zero_meet_only_where_they_coincide():
    assert edges_of(as_instance([(0, 0), (0, 0), (1e-200, 0)], sizes=[0, 0, 0])) == {(0, 1)}


def test_ties_and_near_misses_agree_with_fractions():
    rng, missed = np.random.default_rng(1), 0
    for _ in range(120):
        instance = awkward_instance(rng)
        expected = exact_edges(instance)
        assert edges_of(instance) == expected
        assert survey(instance, Limits())[0] == len(expected)
        near = exact_edges(instance, 1 + Fraction(1, 10**9) - Fraction(1, 10**200)) - expected
        warning = re.search(r"(\d+) pairs? miss", " ".join(survey(instance, Limits())[1]))
        assert len(near) == (int(warning[1]) if warning else 0)
        missed += bool(near)
    assert missed > 10


def test_cells_are_cliques_and_numbers_are_a_permutation():
    rng = np.random.default_rng(2)
    for _ in range(60):
        instance = awkward_instance(rng)
        network, expected = build_network(instance, Limits()), exact_edges(instance)
        renamed = np.sort(network.positions[network.graph.edges()], axis=1)
        assert set(map(tuple, renamed.tolist())) == expected
        for cell in np.unique(network.cells):
            assert (
                set(combinations(sorted(network.positions[network.cells == cell]), 2)) <= expected
            )


def test_sizes_that_differ_widely():
    rng = np.random.default_rng(3)
    points, sizes = rng.random((1500, 2)) * 100, rng.pareto(0.8, 1500) / 10
    meet = np.linalg.norm(points[:, None] - points, axis=2) <= sizes[:, None] + sizes
    expected = np.argwhere(np.triu(meet, 1))
    assert np.array_equal(build_graph(as_instance(points, sizes=sizes)).edges(), expected)


def test_points_of_every_magnitude_keep_the_tree_shallow():
    points = [(sign * 2.0**power, 0) for power in range(-1000, 330) for sign in (1, -1)]
    assert survey(as_instance(points, sizes=[0] * len(points)), Limits())[0] == 0


def test_near_points_get_near_numbers():
    points = np.random.default_rng(4).random((20_000, 2)) * 100
    u, v = build_network(as_instance(points, radius=1), Limits()).graph.edges().T
    assert np.median(v - u) < 20


def test_a_plain_graph_is_taken_as_it_is():
    network = build_network(as_instance(nx.petersen_graph()), Limits(), keep=3)
    assert (network.edge_count, network.graph.edge_count, len(network.spare)) == (15, 15, 0)


@pytest.mark.parametrize(
    ("points", "metres", "edges"),
    [
        ([(10, 60), (10.016, 60), (10.008, 60.004)], 1000, 3),
        ([(179.999, 0), (-179.999, 0), (180, 0.001)], 250, 3),
        ([(0, 89.999), (120, 89.999), (240, 89.999), (0, -90)], 200, 3),
        ([(0, 90), (77, 90), (180, 5), (-180, 5)], 1e-12, 2),
        ([(0, 0), (180, 0)], math.pi * EARTH_RADIUS - 0.001, 0),
        ([(0, 0), (180, 0), (3, 3)], 3e7, 3),
    ],
)
def test_the_sphere(points, metres, edges):
    assert len(edges_of(on_sphere(points, metres))) == edges


@pytest.mark.parametrize("centre", [(0, 0), (180, 40), (30, 90)])
def test_caps_meet_exactly_when_their_projected_disks_do(centre):
    rng = np.random.default_rng(5)
    points = centre + rng.uniform(-1, 0, (150, 2)) * (360 if centre[1] == 90 else 60, 50)
    instance = on_sphere(points, sizes=rng.uniform(1e5, 9e5, 150))
    lon, lat = np.radians(points).T[:, :, None]
    cosine = np.sin(lat) * np.sin(lat.T) + np.cos(lat) * np.cos(lat.T) * np.cos(lon - lon.T)
    sizes = instance.sizes[:, None]
    meet = EARTH_RADIUS * np.arccos(cosine.clip(-1, 1)) <= sizes + sizes.T
    assert np.array_equal(build_graph(instance).edges(), np.argwhere(np.triu(meet, 1)))
    centres, reaches = plane_disks(instance)
    apart = np.linalg.norm(centres[:, None] - centres, axis=2)
    assert np.array_equal(apart <= reaches[:, None] + reaches, meet)


def test_points_all_over_the_globe_have_no_planar_map():
    corners = [(0, 0), (90, 0), (180, 0), (-90, 0), (0, 90), (0, -90)]
    with pytest.raises(InputError, match="too spread out"):
        plane_disks(on_sphere(corners, 1000))


def crowded_instance(rng):
    centres = rng.random((8, 2)) * 6
    spreads = rng.choice([0, 0.02, 0.15, 0.4], 8)
    clumps = [c + s * rng.normal(size=(90, 2)) for c, s in zip(centres, spreads, strict=True)]
    points = np.concatenate([*clumps, rng.random((60, 2)) * 7]).round(rng.choice([1, 6]))
    if rng.random() < 0.3:
        return as_instance(points, sizes=rng.choice([0.01, 0.4, 0.5], len(points)))
    return as_instance(points, radius=1, shape=str(rng.choice(["disk", "square"])))


@pytest.mark.parametrize("seed", range(40))
def test_thinning_keeps_components_and_marks_what_is_missing(seed, monkeypatch):
    monkeypatch.setattr(build, "_ALWAYS_LISTED", 0)
    rng = np.random.default_rng(seed)
    instance, keep, ring = crowded_instance(rng), int(rng.integers(1, 6)), int(rng.integers(1, 6))
    if seed % 2:
        edges = build_graph(instance).edges()
        ends = rng.choice(instance.vertex_count, 40)
        instance = replace(instance, blocked=edges[np.isin(edges, ends).all(axis=1)][::2])
    whole, network = build_graph(instance), build_network(instance, Limits(), keep=keep, ring=ring)
    count, kept, spare = whole.vertex_count, network.positions, network.spare.vertices
    matrix = csr_array((np.ones(len(whole.targets)), whole.targets, whole.offsets), (count, count))
    joined = matrix.toarray() > 0

    assert len(spare) > 0
    assert sorted([*kept, *spare]) == list(range(count))
    assert network.edge_count == whole.edge_count
    assert np.array_equal(network.graph.edges(), whole.induced(kept).edges())
    in_large_cell = np.bincount(network.cells)[network.cells] >= keep
    has_spare_neighbour = joined[kept][:, spare].any(axis=1)
    assert (has_spare_neighbour <= network.incomplete).all()
    assert (network.incomplete <= (has_spare_neighbour | in_large_cell)).all()
    for cluster in set(network.clusters) - {-1}:
        members = kept[network.clusters == cluster]
        assert connected_components(matrix[members][:, members])[0] == 1
    hidden = connected_components(matrix[spare][:, spare])[1]
    for label in set(hidden):
        assert len(set(network.clusters[joined[kept][:, spare[hidden == label]].any(axis=1)])) == 1

    labels = connected_components(matrix)[1]
    assert (
        connected_components(matrix[kept][:, kept])[0] == len(set(labels[kept])) == max(labels) + 1
    )

    np.fill_diagonal(joined, True)
    cells = [kept[network.cells == cell] for cell in np.unique(network.cells)]
    assert all(joined[np.ix_(cell, cell)].all() for cell in cells)
    for group, home in zip(network.spare.to_lists(), network.homes, strict=True):
        assert joined[np.ix_(group, kept[network.cells == network.cells[home]])].all()
    large = [cell for cell in cells if len(cell) >= keep]
    for group in network.spare.to_lists():
        assert len(group) == ring
        assert any(joined[np.ix_(group, [*group, *cell])].all() for cell in large)


@pytest.mark.parametrize("kind", ["scatter", "ties", "texts", "sphere", "dense"])
def test_the_network_is_the_same_for_any_threads_and_order_of_rows(kind):
    rng = np.random.default_rng(0)
    points = rng.random((40_000, 2)) * (30 if kind == "dense" else 150)
    if kind in ("ties", "texts"):
        points = np.argwhere(rng.random((200, 200)) < 0.9) / 10

    def built(points, threads):
        if kind == "sphere":
            instance = on_sphere(points / 1000, 100)
        else:
            given = points.astype(str) if kind == "texts" else points
            instance = as_instance(given, radius=0.1 if kind in ("ties", "texts") else 1)
        with Pool(threads):
            network = build_network(instance, Limits(), keep=12)
        assert (len(network.spare) > 0) == (kind == "dense")
        places = [points[each] for each in (network.positions, network.spare.vertices)]
        return [*network.graph.rows, *places, network.cells, network.clusters, network.edge_count]

    one, many = built(points, 1), built(rng.permutation(points), 3)
    assert all(map(np.array_equal, one, many))
    if kind != "sphere":
        tree, reach = KDTree(points), 0.1001 if kind in ("ties", "texts") else 1
        assert one[-1] == (tree.count_neighbors(tree, reach) - len(points)) // 2


def test_a_single_edge_between_two_crowds_is_kept():
    rng = np.random.default_rng(6)
    left = -rng.random((2000, 2)) * 0.3 - (0.01, 0)
    points = np.concatenate([left, [(0, 0), (1, 0)], (1, 0) - left])
    network = build_network(as_instance(points, radius=1), Limits(), keep=12)
    assert network.graph.vertex_count < 100
    assert {2000, 2001} <= set(network.positions)


def test_piles_at_exactly_the_radius_are_counted_by_multiplicity():
    points = np.repeat([(0.3, 0), (0.4, 0), (0.6, 0)], 100_000, axis=0)
    network = build_network(as_instance(points, radius=0.1), Limits(), keep=12)
    assert network.edge_count == 3 * math.comb(100_000, 2) + 100_000**2
    assert network.graph.vertex_count < 60


def test_a_dense_count_agrees_with_scipy():
    points = np.random.default_rng(7).random((8000, 2)) * 3
    expected = (KDTree(points).count_neighbors(KDTree(points), 1) - 8000) // 2
    assert build_network(as_instance(points, radius=1), Limits(), keep=12).edge_count == expected


def test_a_count_that_would_take_too_long_is_left_out(monkeypatch):
    monkeypatch.setattr(build, "_COUNTING_SHARE", 0)
    instance = as_instance(np.random.default_rng(8).random((8000, 2)) * 3, radius=1)
    network = build_network(instance, Limits(60), keep=12)
    assert network.edge_count is None
    assert len(network.spare) > 0


def test_limits_stop_the_build():
    instance = as_instance(np.zeros((20_000, 2)), radius=1)
    with pytest.raises(Stopped):
        build_network(instance, Limits(0))
    limits = Limits(memory=300 * 10**6)
    with pytest.raises(Stopped):
        build_network(instance, limits)
    assert limits.reason == "memory"
    with pytest.raises(InputError, match="over the limit of 50,000,000 edges"):
        build_graph(instance)


def test_a_near_miss_names_the_tolerance_that_joins_it():
    points = [(0, 0), (0.1 + 0.2, 0), (0.5, 0)]
    (notice,) = notices(points, radius=0.3)
    assert "positions 0 and 1" in notice
    assert "--tolerance 1e-9" in notice
    assert notices(points, radius=0.3, tolerance=1e-9) == ()


@pytest.mark.parametrize(("radius", "words"), [(1e-6, "no edges"), (1300, "nearly every pair")])
def test_a_useless_radius_gets_a_useful_range(radius, words):
    points = np.random.default_rng(9).random((500, 2)) * 1000
    (notice,) = notices(points, radius=radius)
    assert words in notice
    for suggested in re.search(r"--radius from (\S+) to (\S+)", notice).groups():
        assert 2 < survey(as_instance(points, radius=suggested), Limits())[0] / 250 < 14


def test_a_range_on_the_sphere_has_units():
    instance = on_sphere([(0, 0), (0, 0.001), (0, 0.002), (0, 0.1)], 1)
    assert build_network(instance, Limits()).notices[0].endswith("of about 12km")
