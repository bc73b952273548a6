"""The waste bound is never below the optimum, whichever vertices are made inner, in any order."""

import networkx as nx
import numpy as np
import pytest
from oracles import brute_force, disk_graph, random_points, small_graph, to_networkx
from trials import CYCLE_PROBLEMS, context_for, medium_graph, medium_optimum, optimal_packing

from cyclepack.engines import waste
from cyclepack.engines.prices import dual_prices, girth_prices
from cyclepack.engines.waste import WasteBound
from cyclepack.graph import Graph


def fresh_bound(graph, context, dual=False, incomplete=None):
    if incomplete is None:
        incomplete = np.zeros(graph.vertex_count, dtype=bool)
    prices = girth_prices(graph, incomplete, context)
    return WasteBound(graph, incomplete, dual_prices(graph, prices, context) if dual else prices)


def grow_at_random(bound, optimum, effort, context, steps=4):
    for _ in range(steps):
        before = bound.bound
        share = context.random.uniform(0.05, 0.5)
        bound.grow(context.random.random(bound.graph.vertex_count) < share, effort, context)
        assert optimum <= bound.bound <= before


@pytest.mark.parametrize("dual", [False, True])
@pytest.mark.parametrize(("name", "length"), [*CYCLE_PROBLEMS, ("length", 7)])
def test_any_inner_set_gives_a_bound_and_all_give_the_optimum(name, length, dual, monkeypatch):
    for seed in range(15):
        monkeypatch.setattr(waste, "LEAST_UNSEEN", 1 if seed % 2 else 100)
        graph, context = medium_graph(seed), context_for(name, length, seed)
        optimum, bound = medium_optimum(seed, name, length), fresh_bound(graph, context, dual)
        grow_at_random(bound, optimum, 1e9, context, steps=3)
        bound.grow(np.ones(graph.vertex_count, dtype=bool), 1e9, context)
        assert bound.bound == optimum, seed


@pytest.mark.parametrize("dual", [False, True])
@pytest.mark.parametrize(("name", "length"), CYCLE_PROBLEMS)
def test_regions_that_must_be_cut_still_give_a_bound(name, length, dual, monkeypatch):
    monkeypatch.setattr(waste, "LEAST_UNSEEN", 2)
    cut = 0
    for seed in range(6):
        graph, context = disk_graph(random_points(90, 6.5, seed)), context_for(name, length, seed)
        optimum, bound = len(optimal_packing(graph, name, length)), fresh_bound(graph, context, dual)
        grow_at_random(bound, optimum, 2e4, context, steps=2)
        bound.grow(np.ones(90, dtype=bool), 2e4, context)
        assert bound.bound >= optimum, seed
        cut += bound.proof.inner.any() and not bound.proof.inner.all()
    assert cut


@pytest.mark.parametrize(("name", "length"), CYCLE_PROBLEMS[:3])
def test_pools_of_dense_patches_give_a_bound(name, length, monkeypatch):
    monkeypatch.setattr(waste, "LEAST_UNSEEN", 1)
    pooled = 0
    for seed in range(25):
        graph, context = disk_graph(random_points(90, 6.5, seed)), context_for(name, length, seed)
        optimum, bound = len(optimal_packing(graph, name, length)), fresh_bound(graph, context)
        for degree in (3, 4, 5):
            bound.grow(graph.degrees <= degree, 1e8 if seed % 2 else 3e4, context)
            assert bound.bound >= optimum, seed
            pooled += bound.proof.pooled.any()
    assert pooled >= 10


@pytest.mark.parametrize(("name", "length"), CYCLE_PROBLEMS)
def test_a_hidden_clique_adds_one_item_at_most(name, length, monkeypatch):
    monkeypatch.setattr(waste, "LEAST_UNSEEN", 1)
    gained = 0
    for seed in range(60):
        graph, context = small_graph(seed), context_for(name, length, seed)
        count, ring = graph.vertex_count, context.problem.ring
        incomplete = np.arange(count) < 1 + seed % 4
        whole = nx.compose(to_networkx(graph), nx.complete_graph(range(count, count + ring)))
        whole.add_edges_from((v, count + i) for v in range(incomplete.sum()) for i in range(ring))
        bound = fresh_bound(graph, context, incomplete=incomplete)
        before = bound.bound
        grow_at_random(bound, optimum := brute_force(whole, name, length) - 1, 1e9, context, 1)
        bound.grow(np.ones(count, dtype=bool), 1e9, context)
        assert bound.bound >= optimum, seed
        gained += bound.bound < before
    assert gained


def test_a_long_cycle_outside_the_regions_is_not_forgotten():
    graph = Graph.from_edges(300, list(nx.cycle_graph(300).edges()))
    context = context_for("cycles")
    bound = fresh_bound(graph, context)
    for inner in (10, 290, 299):
        bound.grow(np.arange(300) < inner, 1e9, context)
        assert bound.bound >= 1
    assert bound.bound == 1
