"""Ranges of lengths and covering, end to end, each with its certificate."""

import certifying
import networkx as nx
import numpy as np
import pytest
from oracles import COVERS, RANGES, brute_force, disk_graph, random_points, small_graph, weighed
from trials import (
    assert_optimal,
    assert_sound,
    leave_all_to_the_rounds,
    optimal_packing,
    plain,
    thin_even_small_crowds,
    tune,
)

from cyclepack import InputError, problems, solve
from cyclepack.bounds import matching


def certified(data, name, length, **options):
    return certifying.solve(data, problem=name, length=length, threads=1, **options)


@pytest.mark.parametrize(("name", "length"), RANGES + COVERS)
def test_small_graphs_agree_with_brute_force(name, length):
    for seed in range(200, 224):
        graph = weighed(small_graph(seed, 11 if seed % 5 else 8), name, seed)
        result = certified(plain(graph), name, length, seed=seed)
        assert_optimal(result, graph, brute_force(graph, name, length))


@pytest.mark.parametrize(("name", "length"), [*RANGES[:3], *COVERS[:5]])
def test_search_and_bounds_alone_agree_with_the_tables(name, length, monkeypatch):
    leave_all_to_the_rounds(monkeypatch, tables=False)
    for seed in range(6):
        graph = weighed(disk_graph(random_points(60, 5, seed)), name, seed)
        optimum = optimal_packing(graph, name, length).worth(graph.weights)
        assert_optimal(certified(plain(graph), name, length, seed=seed), graph, optimum)


@pytest.mark.parametrize(("name", "length"), [("length", 5), *RANGES[1:3], *COVERS])
def test_what_a_thinned_graph_proves_holds_for_the_whole(name, length, monkeypatch):
    tune(monkeypatch, rounds_while_thinned=3)
    for seed in range(6):
        sites = random_points(18, 4, seed)
        points = np.repeat(sites, [14 + seed % 2, *[1] * 17], axis=0)
        graph = weighed(disk_graph(points), name, seed)
        with monkeypatch.context() as thinning:
            networks = thin_even_small_crowds(thinning, 2 * len(points), then_stop=True)
            result = certified(points, name, length, radius=1, weights=graph.weights)
        assert len(networks[0].spare)
        best = solve(plain(graph), problem=name, length=length, k=result.bound + 1, time_limit=1)
        assert_sound(result, graph, max(best.value, result.value))


def test_a_triangle_that_suits_counting_is_not_taken_for_covering():
    house = nx.cycle_graph(9)
    house.add_edge(0, 2)
    assert [len(cycle) for cycle in solve(house).cycles] == [3]
    assert solve(house, problem="cover").value == 9


def test_matchings_are_repaired_where_a_cycle_is_too_short(monkeypatch):
    leave_all_to_the_rounds(monkeypatch, tables=False)
    repaired, gains = matching._repaired, []

    def recorded(graph, packing, *rest):
        better = repaired(graph, packing, *rest)
        gains.append(better.worth(graph.weights) - packing.worth(graph.weights))
        return better

    monkeypatch.setattr(matching, "_repaired", recorded)
    tune(monkeypatch, ["local search", "windows"])
    result = solve(random_points(600, 9, 0), radius=1, problem="cover", length=(4, None), k=595)
    assert result.decision == "yes"
    assert max(gains) > 0


@pytest.mark.parametrize("weights", [None, list(range(50))])
def test_a_clique_leaves_out_its_lightest(weights):
    points = np.repeat([[0, 0], [9, 9]], 25, axis=0)
    result = certified(points, "cover", 6, radius=1, weights=weights)
    assert result.value == result.bound == (48 if weights is None else sum(weights) - 25)


@pytest.mark.parametrize(
    ("length", "words"), [((8, 4), "reversed"), ((2, 5), "at least 3"), ((4, 10**6), "at most")]
)
@pytest.mark.parametrize("name", ["length", "cover"])
def test_a_bad_range_is_refused(name, length, words):
    with pytest.raises(InputError, match=words):
        problems.named(name, length)


def test_weights_add_up_exactly_or_are_refused():
    triangle = nx.complete_graph(3)
    assert solve(triangle, problem="cover", weights=[2**52, 2**52 - 2, 1]).value == 2**53 - 1
    with pytest.raises(InputError, match="add up to"):
        solve(triangle, problem="cover", weights=[2**52, 2**52, 0])
    with pytest.raises(InputError, match=r"goes with .*cover"):
        solve(triangle, weights=[1, 2, 3])
