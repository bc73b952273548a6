"""Tiles and cliques bound the vertices that a degree deletion keeps."""

import numpy as np
import pytest
from trials import context_for, medium_graph, medium_optimum

from cyclepack.engines.tiling import clique_bound, tiling_bound


@pytest.mark.parametrize("seed", range(12))
def test_any_tiles_give_a_bound_and_one_tile_the_optimum(seed):
    graph, context = medium_graph(seed), context_for("degree-deletion", seed=seed)
    optimum = medium_optimum(seed, "degree-deletion", None)
    for size in (1, 4, 9, 20):
        for effort in (1, 1000, 1e8):
            assert optimum <= tiling_bound(graph, size, effort, context) <= graph.vertex_count
    assert tiling_bound(graph, graph.vertex_count, 1e9, context) == optimum


def test_a_clique_keeps_three_at_most():
    assert clique_bound(np.int32([7, 2, 7, 7, 9, 7, 2, 7])) == 3 + 2 + 1
    assert clique_bound(np.int32([])) == 0
