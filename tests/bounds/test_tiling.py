"""Tiles and cliques bound the vertices that a degree deletion keeps."""

import numpy as np
import pytest
from oracles import assert_packing, disk_graph, random_points
from trials import context_for, medium_graph, medium_optimum, optimal_packing

from cyclepack.bounds.tiling import clique_bound, solve_tiles


@pytest.mark.parametrize("seed", range(12))
def test_any_tiles_give_a_bound_and_one_tile_the_optimum(seed):
    graph, context = medium_graph(seed), context_for("degree-deletion", seed=seed)
    optimum = medium_optimum(seed, "degree-deletion", None)
    for size in (1, 4, 9, 20):
        for effort in (1, 1000, 1e8):
            bound, kept = solve_tiles(graph, size, effort, context)
            assert optimum <= bound.value <= graph.vertex_count
            assert_packing(graph, kept, "degree-deletion")
    assert solve_tiles(graph, graph.vertex_count, 1e9, context)[0].value == optimum


def test_tiles_that_must_be_cut_still_give_a_bound():
    cut = 0
    for seed in range(8):
        graph = disk_graph(random_points(150, 6, seed))
        optimum = len(optimal_packing(graph, "degree-deletion"))
        bound, kept = solve_tiles(graph, 150, 1e5, context_for("degree-deletion", seed=seed))
        assert_packing(graph, kept, "degree-deletion")
        assert optimum <= bound.value < 150
        cut += bound.value > optimum
    assert cut


def test_a_clique_keeps_three_at_most():
    assert clique_bound(np.int32([7, 2, 7, 7, 9, 7, 2, 7])).value == 3 + 2 + 1
    assert clique_bound(np.int32([])).value == 0
