"""The matching is optimal, and its dual values prove that, also where vertices are hidden."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from oracles import (
    assert_packing,
    brute_force,
    disk_graph,
    random_points,
    shuffled,
    small_graph,
    weighed,
)
from trials import context_for

from cyclepack.bounds.matching import matching, relaxed_matching
from cyclepack.engine import Limits
from cyclepack.heuristics.greedy import greedy_packing
from cyclepack.model import Graph, Packing


def assert_feasible(graph, proof):
    count, values, parents = graph.vertex_count, proof.values.tolist(), proof.parents.tolist()
    arcs = {
        arc: 2 * count + i for i, arc in enumerate(zip(graph.sources, graph.targets, strict=True))
    }
    holders, sizes = [None] * len(values), np.zeros(len(values), int)
    for i in reversed(range(len(values))):
        holders[i] = {i} | (holders[parents[i]] if parents[i] >= 0 else set())
    nodes = 2 * count + len(arcs)
    for node in range(nodes):
        sizes[list(holders[node])] += 1
    assert (sizes % 2 == 1).all()
    assert min(values[nodes:], default=0) >= 0
    edges = [(2 * v, 2 * v + 1, 2 * graph.weights[v]) for v in range(count)]
    edges += [(i, j, 0) for (u, v), i in arcs.items() for j in (arcs[v, u], 2 * u, 2 * u + 1)]
    assert all(sum(values[i] for i in holders[a] ^ holders[b]) <= cost for a, b, cost in edges)


def greedy(graph):
    return greedy_packing(graph, context_for("cover").items, Limits())


def test_the_matching_is_the_brute_force_optimum():
    for seed in range(150):
        graph = weighed(small_graph(seed, 11 if seed % 5 else 8), "cover", seed)
        packing, bound, _ = matching(
            graph, greedy(graph) if seed % 2 else Packing.empty(), np.inf, Limits()
        )
        assert_packing(graph, packing)
        assert packing.worth(graph.weights) == bound.value == brute_force(graph, "cover"), seed


@pytest.mark.parametrize("disks", [True, False])
def test_the_dual_values_prove_larger_matchings(disks):
    nested = 0
    for seed in range(24):
        rng = np.random.default_rng(seed)
        if disks:
            graph = disk_graph(random_points(200, rng.uniform(4, 7), seed))
        else:
            graph = shuffled(nx.gnm_random_graph(200, int(rng.integers(230, 400)), seed), rng)
        graph = weighed(graph, "cover", seed)
        packing, bound, _ = matching(
            graph, greedy(graph) if seed % 2 else Packing.empty(), np.inf, Limits()
        )
        assert_packing(graph, packing)
        assert packing.worth(graph.weights) == bound.value
        assert_feasible(graph, bound.proof)
        nested += (bound.proof.parents[2 * 200 + len(graph.targets) :] >= 0).any()
    assert nested >= 6


def test_a_wheel_takes_work_in_proportion_to_its_spokes():
    graph = weighed(Graph.from_edges(3000, list(nx.wheel_graph(3000).edges())), "cover", 0)
    found = matching(graph, greedy(graph), 100 * len(graph.targets), Limits())
    assert found.packing.worth(graph.weights) == 3000


def test_a_matching_that_is_cut_short_keeps_a_bound_and_whole_cycles():
    graph = weighed(disk_graph(random_points(2000, 6, 0)), "cover", 1)
    packing, bound, finished = matching(graph, greedy(graph), 0, Limits())
    assert not finished
    assert_packing(graph, packing)
    assert_feasible(graph, bound.proof)
    assert (
        packing.worth(graph.weights)
        < matching(graph, packing, np.inf, Limits())[1].value
        < bound.value
    )


def test_the_bound_holds_for_cycles_through_hidden_vertices():
    needed = 0
    for seed in range(150):
        whole = weighed(small_graph(seed, 16), "cover", seed)
        hidden = np.arange(whole.vertex_count) < 1 + seed % 3
        graph, incomplete = whole.induced(np.flatnonzero(~hidden)), whole.around(hidden)[~hidden]
        packing, bound, _ = relaxed_matching(graph, incomplete, Packing.empty(), np.inf, Limits())
        assert_packing(graph, packing)
        shown = replace(whole, weights=whole.weights * ~hidden)
        optimum = matching(shown, Packing.empty(), np.inf, Limits())[1].value
        assert bound.value >= optimum
        needed += optimum > matching(graph, packing, np.inf, Limits())[1].value
    assert needed >= 30
