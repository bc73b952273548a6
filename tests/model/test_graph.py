"""Graphs and packings in flat arrays, against NetworkX and plain lists."""

import networkx as nx
import numpy as np
from oracles import small_graph, to_networkx

from cyclepack.model.graph import Graph
from cyclepack.model.packing import Packing


def rows(graph):
    return [graph.neighbours(v).tolist() for v in range(graph.vertex_count)]


def test_loops_and_repeated_edges_are_dropped_and_rows_are_sorted():
    graph = Graph.from_edges(5, [(3, 0), (0, 3), (2, 2), (1, 0), (3, 0)])
    assert rows(graph) == [[1, 3], [0], [], [0], []]
    assert graph.edges().tolist() == [[0, 1], [0, 3]]
    assert (graph.edge_count, graph.degrees.tolist()) == (2, [2, 1, 0, 1, 0])


def test_the_empty_graph():
    for graph in (Graph.from_edges(0, []), small_graph(0).induced([])):
        assert (graph.vertex_count, graph.edges().shape, len(graph.components())) == (0, (0, 2), 0)


def test_large_vertex_numbers_do_not_overflow():
    edges = np.int32([[99_998, 99_999], [5, 99_999]])
    graph = Graph.from_edges(100_000, edges)
    assert rows(graph.induced([99_999, 5, 99_998])) == [[1, 2], [0], [0]]


def test_subgraphs_neighbourhoods_and_components_agree_with_networkx():
    for seed in range(60):
        graph, rng = small_graph(seed, 20), np.random.default_rng(seed)
        network, chosen = to_networkx(graph), rng.random(graph.vertex_count) < 0.6
        members = np.flatnonzero(chosen).tolist()
        for order in (members, rng.permutation(members).tolist()):
            expected = [[i for i, u in enumerate(order) if u in network[v]] for v in order]
            assert rows(graph.induced(order)) == expected
        around = set(members) | nx.node_boundary(network, members)
        assert set(np.flatnonzero(graph.around(chosen))) == around

        thinner = graph.with_arcs(chosen[graph.sources] == chosen[graph.targets])
        network.remove_edges_from(list(nx.edge_boundary(network, members)))
        assert rows(thinner) == [sorted(network[v]) for v in network]
        for label, component in enumerate(sorted(nx.connected_components(network), key=min)):
            assert set(np.flatnonzero(thinner.components() == label)) == component


def test_a_packing_is_a_list_of_lists():
    items = [[4, 0, 2], [7], [1, 3, 5, 6]]
    packing = Packing.from_lists(items)
    assert (len(packing), packing.to_lists(), packing.firsts.tolist()) == (3, items, [4, 7, 1])
    assert packing.sums(packing.vertices).tolist() == [6, 7, 15]
    assert packing.covers(9).tolist() == [True] * 8 + [False]
    assert packing.select(np.array([False, True, True])).to_lists() == items[1:]
    assert packing.renamed(np.arange(8) * 10).to_lists()[0] == [40, 0, 20]
    groups = Packing.from_groups(np.arange(10, 17), 3)
    whole = Packing.union([packing, Packing.empty(), groups])
    assert whole.to_lists() == [*items, [10, 11, 12], [13, 14, 15]]


def test_sums_of_prices_do_not_overflow():
    packing = Packing.from_groups(np.arange(6), 3)
    assert packing.sums(np.full(6, 2**30, np.int32)).tolist() == [3 * 2**30] * 2
