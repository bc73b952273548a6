"""Every engine treats a vertex with very many neighbours apart. That must change no optimum."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from oracles import assert_packing, brute_force, small_graph, weighed
from trials import context_for, optimal_packing, plain

from cyclepack import solve
from cyclepack.model import Graph
from cyclepack.reduce.reductions import Kernel, apply_rules

RINGS = [("cycles", None), ("odd", None), ("length", 5), ("length", (4, 6)), ("cover", (4, 6))]


@pytest.mark.parametrize(("name", "length"), RINGS)
def test_the_tables_are_exact_where_two_vertices_have_many_leaves(name, length):
    for seed in range(12):
        graph = weighed(small_graph(seed, 11 if seed % 5 else 8), name, seed)
        count, leaves = graph.vertex_count, np.arange(1200)
        edges = np.vstack([graph.edges(), np.column_stack([leaves % 2, count + leaves])])
        leafy = Graph.from_edges(count + 1200, edges)
        if graph.weights is not None:
            leafy = replace(leafy, weights=np.pad(graph.weights, (0, 1200)))
        packing = optimal_packing(leafy, name, length)
        assert_packing(graph, packing, name, length)
        assert packing.worth(graph.weights) == brute_force(graph, name, length)


def test_one_chain_between_two_hubs_is_bypassed_and_no_other():
    graph = Graph.from_edges(202, list(nx.complete_bipartite_graph(2, 200).edges()))
    kernel = apply_rules(
        Kernel.whole(graph, np.zeros(202, bool)), ("chains",), context_for("cycles")
    )
    assert (kernel.graph.vertex_count, kernel.graph.edge_count) == (201, 399)


@pytest.mark.parametrize(
    ("network", "name", "length", "optimum"),
    [
        (nx.wheel_graph, "length", 5, 1),
        (nx.wheel_graph, "cover", None, 1000),
        (nx.wheel_graph, "cover", (4, 6), 6),
        (lambda n: nx.complete_bipartite_graph(2, n), "length", 5, 0),
        (lambda n: nx.windmill_graph(n // 2, 3), "cover", None, 3),
    ],
)
def test_graphs_with_hubs_are_proven(network, name, length, optimum):
    result = solve(network(1000), problem=name, length=length)
    assert result.value == result.bound == optimum


def test_a_hub_may_be_in_more_stars_than_16_bits_count():
    rim = np.arange(1, 70_000)
    edges = np.vstack([np.column_stack([0 * rim, rim]), np.column_stack([rim[1:], rim[:-1]])])
    result = solve(plain(Graph.from_edges(70_000, edges)), length=3)
    assert result.value == result.bound == 1
