"""Greedy packings, local search and windows give valid packings, and never lose an item."""

import networkx as nx
import numpy as np
import pytest
from oracles import (
    COVERS,
    PROBLEMS,
    RANGES,
    assert_packing,
    disk_graph,
    random_points,
    small_graph,
    to_networkx,
    weighed,
)
from trials import context_for, fresh_task, medium_graph, medium_optimum, optimal_packing

from cyclepack.engine.pool import finish
from cyclepack.heuristics.greedy import greedy_packing
from cyclepack.heuristics.local import local_search, search_pass
from cyclepack.heuristics.windows import ShortestWindows, Windows, grow_windows, improve_windows
from cyclepack.model import Bound
from cyclepack.model.graph import Graph
from cyclepack.model.packing import Packing

WINDOWED = [*PROBLEMS[:-1], RANGES[1]]


def half_of_greedy(graph, context):
    packing = greedy_packing(graph, context.items, context.limits)
    return packing.select(context.random.random(len(packing)) < 0.5)


@pytest.mark.parametrize(("name", "length"), PROBLEMS + RANGES + COVERS)
def test_local_search_is_valid_and_never_worse(name, length):
    for seed in range(60):
        graph = weighed(small_graph(seed) if seed % 2 else medium_graph(seed), name, seed)
        context = context_for(name, length, seed)
        packing = greedy_packing(graph, context.items, context.limits)
        assert_packing(graph, packing, name, length)
        for work in (100, 20_000):
            better = local_search(graph, packing, work, 2**60, context)
            assert_packing(graph, better, name, length)
            assert better.worth(graph.weights) >= packing.worth(graph.weights), seed
            packing = better


@pytest.mark.parametrize(("name", "length"), [*PROBLEMS, *RANGES[:3], *COVERS])
def test_local_search_gains_on_greedy(name, length):
    graph = weighed(disk_graph(random_points(500, 9 if name != "cover" else 6, 0)), name, 1)
    context = context_for(name, length)
    greedy = greedy_packing(graph, context.items, context.limits)
    packing = local_search(graph, greedy, 2e6, 2**60, context)
    assert_packing(graph, packing, name, length)
    assert packing.worth(graph.weights) > greedy.worth(graph.weights)


@pytest.mark.parametrize("name", ["cycles", "odd"])
def test_greedy_leaves_no_cycle_that_counts(name):
    for seed in range(90):
        graph, context = medium_graph(seed), context_for(name)
        rest = to_networkx(graph)
        rest.remove_nodes_from(greedy_packing(graph, context.items, context.limits).vertices)
        assert nx.is_bipartite(rest) if name == "odd" else not nx.cycle_basis(rest), seed


@pytest.mark.parametrize(("missing", "jobs"), [(1, 2), (10**6, 2)])
def test_jobs_share_a_large_graph_without_conflict(missing, jobs):
    count = 42_000
    rng = np.random.default_rng(0)
    tails = rng.integers(count, size=3 * count)
    heads = (tails + rng.integers(1, 7, len(tails))) % count
    graph, context = Graph.from_edges(count, np.column_stack([tails, heads])), context_for("cycles")
    greedy = greedy_packing(graph, context.items, context.limits)
    task = fresh_task(graph, greedy)
    task.prove(Bound(len(greedy) + missing, "", None))
    assert len(next(search_pass(task, 2e6, context))) == jobs
    finish(search_pass(task, 2e6, context), context)
    assert_packing(graph, task.packing)
    assert task.value > len(greedy)


@pytest.mark.parametrize(("name", "length"), [*PROBLEMS, COVERS[0]])
def test_an_empty_graph_has_an_empty_packing(name, length):
    graph, context = weighed(Graph.from_edges(0, []), name, 0), context_for(name, length)
    assert not len(local_search(graph, Packing.empty(), 1e4, 1, context))


def improved(graph, packing, join_cost, effort, context):
    return improve_windows(graph, packing, np.ones(graph.vertex_count), join_cost, effort, context)


@pytest.mark.parametrize(("name", "length"), WINDOWED)
def test_any_windows_are_valid_and_never_worse(name, length):
    gained = 0
    for seed in range(45):
        graph, context = medium_graph(seed), context_for(name, length, seed)
        packing = half_of_greedy(graph, context)
        for join_cost, effort in ((70, 1e7), (300, 1000), (300, 1e7)):
            better = improved(graph, packing, join_cost, effort, context).packing
            assert_packing(graph, better, name, length)
            assert len(better) >= len(packing), seed
            gained += len(better) > len(packing)
            packing = better
    assert gained >= 10


@pytest.mark.parametrize(("name", "length"), WINDOWED)
def test_one_window_over_everything_is_optimal(name, length):
    for seed in range(6):
        graph, context = medium_graph(seed), context_for(name, length)
        packing = improved(graph, Packing.empty(), 1e12, 1e9, context).packing
        assert len(packing) == medium_optimum(seed, name, length)


@pytest.mark.parametrize(("name", "length"), WINDOWED)
def test_windows_that_are_narrowed_still_gain(name, length):
    graph, context = disk_graph(random_points(300, 8, 0)), context_for(name, length)
    first = packing = half_of_greedy(graph, context)
    assert 0 < improved(graph, packing, 1e3, 1e6, context).kept < 300
    windows = Windows()
    for _ in range(3):
        better = finish(
            windows.improve(graph, packing, ~packing.covers(300), 1e6, context), context
        )
        assert_packing(graph, better, name, length)
        assert len(better) >= len(packing)
        packing = better
    assert len(packing) > len(first)


@pytest.mark.parametrize(("name", "length"), [("cycles", None), ("odd", None), ("length", (4, 6))])
def test_windows_on_the_shortest_cycles_lose_no_longer_one(name, length):
    gained = longer = 0
    for seed in range(20):
        graph, context = medium_graph(seed), context_for(name, length, seed)
        everyone, best = np.ones(graph.vertex_count, bool), optimal_packing(graph, name, length)
        for start in (half_of_greedy(graph, context), best):
            better = finish(
                ShortestWindows().improve(graph, start, everyone, 1e6, context), context
            )
            assert_packing(graph, better, name, length)
            assert len(better) >= len(start)
            gained += len(better) > len(start)
        longer += (better.lengths > context.items.least).any()
    assert gained >= 3
    assert longer >= 3


def test_a_window_holds_a_cycle_whole_or_not_at_all():
    graph, context = disk_graph(random_points(300, 7, 0)), context_for("cycles")
    packing = greedy_packing(graph, context.items, context.limits)
    windows = grow_windows(graph, packing, np.arange(0, 300, 20, dtype="i4"), 15, context)
    assert (windows[::20] >= 0).all()
    assert all(len(set(windows[cycle])) == 1 for cycle in packing.to_lists())
