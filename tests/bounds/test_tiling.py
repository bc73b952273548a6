"""Overlapping tiles and cliques bound the vertices that a degree deletion keeps."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from oracles import assert_packing, disk_graph, random_points
from trials import context_for, medium_graph, medium_optimum, optimal_packing

from cyclepack import _core
from cyclepack.bounds.tiling import Tiling, clique_bound, tile_bound
from cyclepack.engine import Limits
from cyclepack.engine.limits import Stopped
from cyclepack.engine.pool import finish
from cyclepack.engine.task import Task
from cyclepack.heuristics.annealing import Annealing
from cyclepack.model import Graph, Packing

DELETION = "degree-deletion"


def bounded(graph, width, seed=0, enough=0):
    return tile_bound(graph, width, enough, context_for(DELETION, seed=seed))[0]


def most_kept(graph, shares):
    """By trying every subset."""
    count = graph.vertex_count
    subsets = np.arange(2**count)[:, None] >> np.arange(count) & 1
    joined = np.zeros((count, count))
    joined[graph.sources, graph.targets] = 1
    return (subsets[(subsets * (subsets @ joined) <= 2).all(axis=1)] @ shares).max()


def assert_shared(graph, proof):
    assert proof.shares.min() >= 0
    totals = np.bincount(proof.tiles.vertices, proof.shares, graph.vertex_count)
    assert (totals == proof.scale).all()
    assert all(len(set(tile)) == len(tile) <= 128 for tile in proof.tiles.to_lists())


def task_for(graph):
    cells = np.arange(graph.vertex_count, dtype=np.int32)
    return Task(graph, np.full_like(cells, -1), cells, Packing.empty(), clique_bound(cells))


def from_networkx(network):
    return Graph.from_edges(len(network), list(network.edges()))


@pytest.mark.parametrize("seed", range(12))
def test_any_tiles_give_a_bound_and_one_tile_the_optimum(seed):
    graph, optimum = medium_graph(seed), medium_optimum(seed, DELETION, None)
    for width in (0.01, 3, 10, 40):
        assert optimum <= bounded(graph, width, seed).value <= graph.vertex_count
    assert bounded(graph, 1e6, seed).value == optimum


@pytest.mark.parametrize("seed", range(8))
def test_the_bound_is_what_overlapping_tiles_keep_of_their_shares(seed):
    scatter = disk_graph(random_points(40, 6 + seed, seed))
    graph = from_networkx(nx.gnm_random_graph(30, 40 + 20 * seed, seed)) if seed % 2 else scatter
    bound = bounded(graph, 3, seed)
    tiles, shares, scale = bound.proof.tiles, bound.proof.shares, bound.proof.scale
    assert_shared(graph, bound.proof)
    assert np.count_nonzero((shares > scale / 10) & (shares < 0.9 * scale)) > 3
    assert tiles.lengths.max() <= 18
    pairs = zip(tiles.to_lists(), np.split(shares, tiles.offsets[1:-1]), strict=True)
    assert bound.value == sum(most_kept(graph.induced(tile), own) for tile, own in pairs) // scale


@pytest.mark.parametrize("seed", range(6))
def test_a_tile_of_two_words_is_solved_exactly(seed):
    points = np.random.default_rng(seed).random((125, 2)) * (14, 1.6)
    graph = disk_graph(points)
    bound = bounded(graph, 1e6, seed)
    assert bound.proof.tiles.lengths.max() > 64
    assert bound.value == len(optimal_packing(graph, DELETION))


def test_moving_the_shares_lowers_the_bound_nearly_to_the_optimum():
    graph = disk_graph(random_points(600, 5, 1))
    optimum = len(optimal_packing(graph, DELETION))
    first, moved = (bounded(graph, 100, 0, enough) for enough in (600, 0))
    assert_shared(graph, moved.proof)
    assert optimum <= moved.value <= optimum + 1 < first.value
    assert np.array_equal(bounded(graph, 100, 0).proof.shares, moved.proof.shares)


def test_tiles_are_larger_where_the_graph_is_sparse():
    sparse, dense = (
        bounded(disk_graph(random_points(300, degree, 0)), 100).proof.tiles for degree in (5, 20)
    )
    assert sparse.lengths.max() > 1.4 * dense.lengths.max()


def test_tiles_do_not_pile_up_in_a_crowd():
    crowd = np.random.default_rng(0).normal(size=(500, 2)) * np.repeat([[0.5], [2.5]], 250, axis=0)
    graph = disk_graph(crowd)
    assert graph.degrees.max() > 200
    assert len(bounded(graph, 200).proof.shares) < 4 * graph.vertex_count


def test_hubs_see_their_neighbours_in_every_tile():
    graph = from_networkx(nx.complete_bipartite_graph(3, 700))
    bound = bounded(graph, 50)
    assert_shared(graph, bound.proof)
    assert bound.value == 700


def test_little_memory_gives_smaller_tiles():
    graph, context = disk_graph(random_points(200, 12, 0)), context_for(DELETION)
    bound, _ = tile_bound(graph, 300, 0, replace(context, limits=Limits(memory=1)))
    assert_shared(graph, bound.proof)
    assert 4 * bound.proof.tiles.lengths.max() < bounded(graph, 300).proof.tiles.lengths.max()


def test_no_bound_comes_of_tiles_that_a_limit_cut_short():
    context = context_for(DELETION)
    context.limits.stop("time")
    with pytest.raises(Stopped):
        tile_bound(medium_graph(0), 100, 0, context)


def test_a_part_of_crowded_cells_needs_no_tiles():
    task = task_for(from_networkx(nx.complete_graph(10)))
    task.clusters, task.cells = np.zeros(10, np.int32), np.int32([0] * 5 + [1] * 5)
    finish(Tiling().turn(task, 1e7, context := context_for(DELETION)), context)
    assert task.bound.value == 6


@pytest.mark.parametrize("seed", range(3))
def test_tiles_and_annealing_close_a_part(seed):
    graph = disk_graph(random_points(150, 6, seed))
    task, context = task_for(graph), context_for(DELETION, seed=seed)
    engines = [Tiling(), Annealing()]
    for effort in 2e6 * 3.0 ** np.arange(5):
        for engine in engines:
            finish(engine.turn(task, 6 * effort, context), context)
        assert_packing(graph, task.packing, DELETION)
        if task.closed:
            break
    assert task.value == task.bound.value == len(optimal_packing(graph, DELETION))


def test_annealing_never_loses_and_gains_from_good_votes():
    graph = disk_graph(random_points(1000, 14, 0))
    votes, budget = tile_bound(graph, 100, 0, context_for(DELETION))[1], Limits().budget

    def annealed(votes, start, seed):
        kept = _core.anneal_kept(graph.rows, votes, start, 1, 1000, seed, budget)
        assert_packing(graph, Packing.from_groups(kept, 1), DELETION)
        assert len(kept) >= len(start)
        return kept

    kept = nothing = np.int32([])
    assert len(annealed(votes, nothing, 0)) > len(annealed(0 * votes, nothing, 0)) + 5
    for seed in range(20):
        kept = annealed(votes, kept, seed)


def test_a_clique_keeps_three_at_most():
    assert clique_bound(np.int32([7, 2, 7, 7, 9, 7, 2, 7])).value == 3 + 2 + 1
    assert clique_bound(np.int32([])).value == 0
