import networkx as nx
import numpy as np
import pytest
from oracles import (
    assert_packing,
    brute_force,
    disk_graph,
    random_points,
    small_graph,
    to_networkx,
)

from cyclepack.engine.limits import Limits, Stopped
from cyclepack.model.graph import Graph
from cyclepack.paper.s7_structure.win_win import disjoint_claws, win_win_cycles


def holed_lattice(side, seed):
    points = np.argwhere(np.ones((side, side)))
    return points[np.random.default_rng(seed).random(len(points)) < 0.85]


def test_the_two_faces_of_a_bow_tie_give_one_cycle():
    bow_tie = disk_graph([(0, 0), (0.8, 0.3), (0.8, -0.3), (-0.8, 0.3), (-0.8, -0.3)])
    assert len(win_win_cycles(bow_tie, Limits(), 2)) == 1


@pytest.mark.parametrize("seed", range(20))
def test_branch_vertices_are_at_most_36_per_triangle_and_30_per_other_cycle(seed):
    points = random_points(200, 2 + seed / 2, seed) if seed % 2 else holed_lattice(14, seed)
    graph = disk_graph(points)
    packing = win_win_cycles(graph, Limits())
    assert_packing(graph, packing)
    core = nx.k_core(to_networkx(graph), 2)
    branches = sum(degree > 2 for _, degree in core.degree())
    assert 0 < branches <= np.where(packing.lengths == 3, 36, 30).sum()


def test_no_cycle_is_left_in_any_graph():
    dense = nx.convert_node_labels_to_integers(nx.complete_bipartite_graph(12, 12))
    for graph in [Graph.from_edges(24, list(dense.edges)), *map(small_graph, range(60))]:
        packing = win_win_cycles(graph, Limits())
        assert_packing(graph, packing)
        rest = nx.restricted_view(to_networkx(graph), packing.vertices.tolist(), [])
        assert not nx.cycle_basis(rest)


def test_it_stops_at_the_number_wanted_and_at_a_limit():
    graph = disk_graph(holed_lattice(14, 0))
    assert len(win_win_cycles(graph, Limits(), 5)) == 5
    with pytest.raises(Stopped):
        win_win_cycles(graph, Limits(0))


def test_a_very_long_cycle_needs_no_recursion():
    ring = Graph.from_edges(5000, [(v, (v + 1) % 5000) for v in range(5000)])
    assert win_win_cycles(ring, Limits()).lengths.tolist() == [5000]


def test_disjoint_claws_never_outnumber_the_deletions():
    found = 0
    for graph in (small_graph(seed, 10) for seed in range(60)):
        claws = disjoint_claws(graph, Limits())
        assert len(set(claws.vertices.tolist())) == 4 * len(claws)
        assert len(claws) <= graph.vertex_count - brute_force(graph, "degree-deletion")
        found += len(claws)
    assert found > 30
