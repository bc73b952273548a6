"""Blocked pairs are no edges, and no bound forgets that, in crowded cells either."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from oracles import PROBLEMS, brute_force, disk_graph
from trials import assert_optimal, assert_sound, thin_even_small_crowds

from cyclepack import InputError, solve, verify
from cyclepack.geometry.build import build_graph
from cyclepack.io.memory import as_instance
from cyclepack.model import Graph


def without(graph, pairs):
    edges = set(map(tuple, graph.edges().tolist())) - set(map(tuple, np.sort(pairs).tolist()))
    return Graph.from_edges(graph.vertex_count, list(edges))


@pytest.mark.parametrize(("name", "length"), [*PROBLEMS[:4], PROBLEMS[-1], ("cover", (4, 5))])
def test_one_cell_with_blocked_pairs_has_the_optimum_of_its_graph(name, length):
    for seed in range(10):
        rng = np.random.default_rng(seed)
        points = (rng.random((9, 2)) * rng.choice([0, 0.5, 1.2])).round(3)
        pairs = np.argwhere(np.triu(rng.random((9, 9)) < rng.uniform(0.2, 0.7), 1))
        graph = without(disk_graph(points), pairs)
        if name == "cover":
            graph = replace(graph, weights=np.ones(9, np.int64))
        result = solve(
            points, radius=1, blocked=pairs, problem=name, length=length, certificate=True
        )
        assert_optimal(result, graph, brute_force(graph, name, length))
        assert result.edges == graph.edge_count
        assert verify(
            as_instance(points, radius=1), result.to_dict(), result.certificate
        ).bound_checked


@pytest.mark.parametrize("name", ["cycles", "odd", "degree-deletion"])
def test_a_thinned_crowd_with_blocked_pairs_keeps_a_sound_bound(name, monkeypatch):
    for seed in range(3):
        rng = np.random.default_rng(seed)
        points = np.vstack([np.zeros((10, 2)), (rng.random((2, 2)) * 1.2).round(3)])
        pairs = [(0, 1), (0, 2), (1, 2), (0, 10), (1, 11)][seed % 3 :]
        graph = without(disk_graph(points), pairs)
        networks = thin_even_small_crowds(monkeypatch, 12, then_stop=True)
        result = solve(points, radius=1, blocked=pairs, problem=name, certificate=True)
        assert len(networks[0].spare) > 0
        assert_sound(result, graph, brute_force(graph, name))
        assert result.edges == graph.edge_count
        assert verify(result.instance, result, result.certificate).bound_checked


def test_a_pile_with_a_blocked_pair_is_still_not_listed():
    result = solve(np.zeros((30_000, 2)), radius=1, blocked=[(0, 1), (1, 2)], memory_limit="300MB")
    assert (result.value, result.status) == (10_000, "optimal")
    assert result.edges == 30_000 * 29_999 // 2 - 2
    assert verify(result.instance, result)


def test_a_plain_graph_loses_the_edges_and_the_paper_refuses():
    result = solve(nx.complete_graph("abcd"), blocked=[("b", "a"), ("c", "a")])
    assert (result.edges, sorted(result.cycles[0])) == (4, ["b", "c", "d"])
    assert result.to_dict()["blocked"] == [[0, 1], [0, 2]]
    assert build_graph(result.instance).edge_count == 4
    with pytest.raises(InputError, match="blocked"):
        solve([(0, 0), (0, 1), (1, 0)], radius=2, blocked=[(0, 1)], method="paper")
