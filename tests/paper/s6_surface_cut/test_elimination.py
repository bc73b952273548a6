"""An elimination order dissects the graph along the cuts of its tree."""

import networkx as nx
import numpy as np
from oracles import small_graph

from cyclepack.model.graph import Graph
from cyclepack.paper.s6_surface_cut.elimination import elimination_order, largest_boundary
from cyclepack.paper.s6_surface_cut.tree import DecompositionTree


def halving(homes, leaves):
    """A complete binary tree; ``homes`` counts its leaves from the left."""
    parents = (np.arange(2 * leaves - 1, dtype=np.int32) - 1) // 2
    return DecompositionTree(parents, np.int32(homes) + leaves - 1)


def test_any_tree_lists_each_vertex_once():
    for seed in range(60):
        graph, rng = small_graph(seed, 20), np.random.default_rng(seed)
        parents = np.int32([-1, *(rng.integers(node) for node in range(1, 1 + seed % 15))])
        homes = rng.integers(len(parents), size=graph.vertex_count, dtype="i4")
        order = elimination_order(graph, DecompositionTree(parents, homes))
        assert sorted(order) == list(range(graph.vertex_count))


def test_the_last_vertices_are_a_least_cover_of_the_top_cut():
    for seed in range(60):
        graph, rng = small_graph(seed, 20), np.random.default_rng(seed)
        homes = rng.integers(8, size=graph.vertex_count)
        cut = nx.Graph([(u, v) for u, v in graph.edges() if (homes[u] < 4) != (homes[v] < 4)])
        size = len(nx.max_weight_matching(cut))
        last = set(elimination_order(graph, halving(homes, 8))[::-1][:size])
        assert all(u in last or v in last for u, v in cut.edges()), seed


def test_the_boundary_follows_the_quality_of_the_tree():
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(64, 3))
    graph, columns = Graph.from_edges(192, list(grid.edges())), np.arange(192) // 3
    assert 3 <= largest_boundary(graph, halving(columns, 64)) <= 9
    assert largest_boundary(graph, halving(np.random.default_rng(0).permutation(columns), 64)) > 9


def test_a_deep_tree_and_a_graph_without_edges():
    nodes = np.arange(5000, dtype=np.int32)
    tree = DecompositionTree(nodes - 1, nodes)
    for edges in (np.column_stack([nodes[:-1], nodes[1:]]), []):
        assert (elimination_order(Graph.from_edges(5000, edges), tree) == nodes[::-1]).all()
