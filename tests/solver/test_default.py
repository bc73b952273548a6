"""The default method, end to end, against brute force and a complete integer program."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from certifying import solve
from oracles import (
    PROBLEMS,
    brute_force,
    disk_graph,
    random_points,
    shuffled,
    small_graph,
)
from trials import (
    assert_optimal,
    assert_sound,
    crowded_optimum,
    crowded_points,
    leave_all_to_the_rounds,
    medium_graph,
    medium_optimum,
    optimal_packing,
    plain,
    thin_even_small_crowds,
    tune,
    with_paths,
)
from witnesses import exact_edges

import cyclepack
from cyclepack import verify
from cyclepack.engine.limits import Stopped
from cyclepack.geometry.network import Network
from cyclepack.model.graph import Graph
from cyclepack.model.packing import Packing
from cyclepack.solver import default

FAMILY = [("cycles", None), ("odd", None), ("length", 4), ("degree-deletion", None)]


@pytest.mark.parametrize(("name", "length"), PROBLEMS)
def test_small_graphs_agree_with_brute_force(name, length):
    for seed in range(200, 240):
        graph = small_graph(seed, 11)
        result = solve(plain(graph), problem=name, length=length, seed=seed)
        assert_optimal(result, graph, brute_force(graph, name, length))


@pytest.mark.parametrize("route", ["branches", "tables", "bounds"])
@pytest.mark.parametrize(("name", "length"), PROBLEMS)
def test_each_route_agrees_with_an_integer_program(name, length, route, monkeypatch):
    if route != "branches":
        leave_all_to_the_rounds(monkeypatch, tables=route == "tables")
    for seed in range(9):
        graph = medium_graph(seed)
        result = solve(plain(graph), problem=name, length=length, seed=seed)
        assert_optimal(result, graph, medium_optimum(seed, name, length))


@pytest.mark.parametrize("unequal", [False, True])
@pytest.mark.parametrize("shape", ["disk", "square"])
@pytest.mark.parametrize(("name", "length"), FAMILY)
def test_shapes_and_sizes_agree_with_brute_force(name, length, shape, unequal):
    for seed in range(8):
        # One decimal makes many ties.
        points = np.round(random_points(11, 6, seed), 1)
        sizes = np.random.default_rng(seed).integers(1, 10, 11) / 10
        rule = {"sizes": sizes} if unequal else {"radius": 1}
        result = solve(points, shape=shape, problem=name, length=length, **rule)
        graph = Graph.from_edges(11, list(exact_edges(result.instance)))
        assert result.edges == graph.edge_count
        assert_optimal(result, graph, brute_force(graph, name, length))


@pytest.mark.parametrize(
    ("name", "length", "degree", "source"),
    [
        ("cycles", None, 7, "local waste"),
        ("odd", None, 7, "local waste"),
        ("length", 3, 7, "local waste"),
        ("length", 4, 5, "local waste"),
        ("degree-deletion", None, 5, "tiles"),
    ],
)
def test_bounds_alone_close_disk_graphs(name, length, degree, source, monkeypatch):
    leave_all_to_the_rounds(monkeypatch, tables=False)
    sources = []
    for seed in range(4):
        points = random_points(120, degree, seed)
        graph = disk_graph(points)
        result = solve(points, radius=1, problem=name, length=length)
        assert_optimal(result, graph, len(optimal_packing(graph, name, length)))
        sources += result.bound_source.split(", ")
    assert source in sources


def test_prices_close_graphs_with_few_triangles(monkeypatch):
    leave_all_to_the_rounds(monkeypatch, tables=False)
    tune(monkeypatch, ["waste"])
    sources = []
    for seed in range(8):
        rng = np.random.default_rng(seed)
        points = rng.permutation(np.argwhere(rng.random((9, 9)) < 0.88))
        graph, result = disk_graph(points), solve(points, radius=1)
        assert_optimal(result, graph, len(optimal_packing(graph, "cycles")))
        sources += result.bound_source.split(", ")
    assert "LP prices" in sources


def test_the_girth_closes_a_full_lattice():
    result = solve(np.argwhere(np.ones((20, 20))), radius=1)
    assert (result.value, result.bound) == (100, 100)


@pytest.mark.parametrize(("name", "length"), [*FAMILY, ("length", 3)])
def test_what_a_thinned_graph_proves_holds_for_the_whole(name, length, monkeypatch):
    leave_all_to_the_rounds(monkeypatch)
    beyond_counting = 0
    for seed in range(8):
        points = crowded_points(seed)
        networks = thin_even_small_crowds(monkeypatch, len(points), then_stop=True)
        graph, result = disk_graph(points), solve(points, radius=1, problem=name, length=length)
        assert len(networks[0].spare)
        assert result.edges == graph.edge_count
        assert_sound(result, graph, crowded_optimum(seed, name, length))
        beyond_counting += result.bound_source != "counting"
    assert beyond_counting


def solve_with_hidden_cliques(monkeypatch, shown, contacts, name, length=None):
    """Each hidden vertex has its list of ``contacts``; each cycle's worth of them is a clique."""
    count, ring = shown.vertex_count, length or 3
    shown = with_paths(shown, [np.ravel(contacts)])
    spare = Packing.from_groups(np.arange(count, count + len(contacts)), ring)
    edges = [(count + i, v) for i, near in enumerate(contacts) for v in near]
    edges += [pair for clique in spare.to_lists() for pair in combinations(clique, 2)]
    whole = Graph.from_edges(count + len(contacts), np.vstack([shown.edges(), edges]))
    incomplete, names = whole.around(spare.covers(whole.vertex_count)), np.arange(count, dtype="i4")
    networks = [Network(shown, names, spare, np.int32(incomplete[:count]) - 1, names, None, ())]

    def build_once(*_, **__):
        if not networks:
            raise Stopped
        return networks.pop()

    leave_all_to_the_rounds(monkeypatch)
    monkeypatch.setattr(default, "build_network", build_once)
    # A certificate has hidden vertices only among points.
    result = cyclepack.solve(plain(whole), problem=name, length=length)
    assert_sound(result, whole, len(optimal_packing(whole, name, length)))
    return result


@pytest.mark.parametrize(("name", "length"), FAMILY[:3])
def test_bounds_allow_for_hidden_vertices_where_triangles_are_scarce(name, length, monkeypatch):
    for seed in (1, 2, 4, 5, 7, 8):
        shown, rng = medium_graph(seed), np.random.default_rng(seed)
        labels = shown.components()
        edges = shown.edges()[labels[shown.edges()[:, 0]] == np.bincount(labels).argmax()]
        contacts = rng.permutation(edges)[: 3 * (length or 3)]
        solve_with_hidden_cliques(monkeypatch, shown, contacts, name, length)


def test_no_rule_parts_the_vertices_that_hidden_ones_join(monkeypatch):
    """The graph shown is a triangle with a tail; each edge of that makes a hidden triangle."""
    shown = Graph.from_edges(9, [(0, 1), (1, 2), (0, 2), (0, 3)])
    result = solve_with_hidden_cliques(monkeypatch, shown, [(3, 4), (5, 6), (7, 8)], "cycles")
    assert (result.value, result.bound) == (2, 4)


def test_crowds_that_are_thinned_keep_their_remainders(monkeypatch):
    """Four heaps by a ring road each have a point over, and these make no cycle together."""
    angles = np.arange(24) * np.pi / 12
    road = 3.5 * np.column_stack([np.cos(angles), np.sin(angles)])
    points = np.vstack([road, np.repeat(1.25 * road[::6], 3001, axis=0)])
    networks = thin_even_small_crowds(monkeypatch, len(points), then_stop=True)
    result = solve(points, radius=1)
    assert len(networks[0].spare)
    assert (result.value, result.bound) == (4001, 4001)


def test_a_gap_that_thinning_leaves_is_closed_by_thinning_less(monkeypatch):
    """A bridge joins 32 points to 31, but looks as if a cycle of spare vertices could use it."""
    points = np.repeat([(0, 0), (0.9, 0), (1.8, 0), (2.7, 0)], (31, 1, 1, 30), axis=0)
    networks = thin_even_small_crowds(monkeypatch, len(points))
    assert_optimal(solve(points, radius=1), disk_graph(points), 20)
    assert len(networks) > 1


def test_a_crowd_is_not_filled_with_triangles_first(monkeypatch):
    """Each far point makes a triangle only with the two points of the crowd on its ray."""
    angles = np.arange(16) * np.pi / 8
    rays = np.column_stack([np.cos(angles), np.sin(angles)])
    points = np.round(np.vstack([r * rays for r in (0.345, 0.35, 1.34)] + [np.zeros((30, 2))]), 4)
    networks = thin_even_small_crowds(monkeypatch, len(points))
    result = solve(points, radius=1)
    assert len(networks[0].spare)
    assert (result.value, result.bound) == (26, 26)


@pytest.mark.parametrize(
    ("name", "length", "value"),
    [("cycles", None, 1667), ("length", 7, 714), ("degree-deletion", None, 4999)],
)
def test_coincident_points(name, length, value):
    result = solve(np.zeros((5002, 2)), radius=1, problem=name, length=length)
    assert (result.value, result.bound, result.edges) == (value, value, 5002 * 5001 // 2)


@pytest.mark.parametrize(
    ("name", "length", "value"),
    [("cycles", None, 1), ("odd", None, 1), ("length", 4, 0), ("degree-deletion", None, 0)],
)
def test_a_very_long_cycle_needs_no_deep_recursion(name, length, value):
    names = np.arange(50_001)
    graph = Graph.from_edges(len(names), np.column_stack([names, np.roll(names, 1)]))
    result = solve(plain(graph), problem=name, length=length)
    assert (result.value, result.bound) == (value, value)
    assert [len(cycle) for cycle in result.cycles] == [len(names)] * value


@pytest.mark.parametrize(("length", "value"), [(599, 0), (600, 1), (601, 0)])
def test_a_great_length_is_counted_exactly(length, value):
    network = nx.cycle_graph(600)
    nx.add_path(network, [0, 600, 601, 602, 300])
    graph = shuffled(network, np.random.default_rng(0))
    assert_optimal(solve(plain(graph), problem="length", length=length), graph, value)


@pytest.mark.parametrize(("name", "length"), FAMILY)
def test_k_is_answered_on_both_sides_of_the_optimum(name, length, monkeypatch):
    leave_all_to_the_rounds(monkeypatch)
    for seed in range(3):
        graph, optimum = medium_graph(seed), medium_optimum(seed, name, length)
        deleting = name == "degree-deletion"
        best = graph.vertex_count - optimum if deleting else optimum
        for k in {0, max(best - 1, 0), best, best + 1, 1000}:
            result = solve(plain(graph), problem=name, length=length, k=k)
            assert_sound(result, graph, optimum)
            assert result.decision == ("yes" if (k >= best if deleting else k <= best) else "no")
            assert result.stop_reason == ("proved" if result.status == "optimal" else "decided")


def test_an_easy_k_stops_before_the_proof():
    result = solve(random_points(2000, 9, 0), radius=1, k=20)
    assert (result.decision, result.status, result.stop_reason) == ("yes", "feasible", "decided")


def test_a_target_ends_a_large_part_before_the_bounds_begin():
    points = random_points(6000, 10, 0)
    k = solve(points, radius=1, k=1).value + 10
    result = solve(points, radius=1, k=k)
    assert (result.decision, result.stop_reason) == ("yes", "decided")
    assert "waste" not in result.stats
    assert verify(result.instance, result)
