"""The waste that is booked is truly forced, whichever vertices are made inner, in any order.

A bound is mostly too slack to show a fault. So the waste itself is compared with that of the same
inner vertices in the whole graph, which needs neither regions nor pools.
"""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from oracles import disk_graph, random_points, weighed
from trials import (
    CYCLE_PROBLEMS,
    context_for,
    medium_graph,
    medium_optimum,
    optimal_packing,
    solved_by_tables,
    with_paths,
)

from cyclepack.bounds.prices import equal_prices, girth
from cyclepack.bounds.waste import pool_choice as pools
from cyclepack.bounds.waste.growth import Growth
from cyclepack.engine.pool import finish
from cyclepack.model.graph import Graph


def fresh_bound(graph, context, incomplete=None):
    if incomplete is None:
        incomplete = np.zeros(graph.vertex_count, dtype=bool)
    clusters = np.int32(incomplete) - 1
    return Growth(
        graph, clusters, equal_prices(graph.vertex_count, girth(graph, incomplete, context))
    )


def grow_and_check(bound, wanted, effort, context, whole=None):
    """``whole`` is the graph with the vertices that it hides, which come last."""
    whole, prices, before = whole or bound.graph, bound.prices, bound.ledger.bound.value
    finish(bound.grow(wanted, effort, context), context)
    proof = bound.ledger
    tolls = np.full(whole.vertex_count, prices.of.min(), dtype=np.int32)
    tolls[: len(prices.of)] = np.where(proof.inner, 0, prices.of)
    worth = prices.of[proof.inner].sum()
    if proof.pooled[bound._clusters >= 0].any():
        worth += tolls[len(prices.of) :].sum()
        tolls[len(prices.of) :] = 0
    forced = worth - solved_by_tables(whole, context, tolls, prices.scale).values.sum()
    assert proof.waste.sum() <= forced if proof.pooled.any() else proof.waste.sum() == forced
    assert bound.ledger.bound.value <= before


def at_random(graph, context):
    return context.random.random(graph.vertex_count) < context.random.uniform(0.05, 0.5)


@pytest.mark.parametrize(("name", "length"), [*CYCLE_PROBLEMS, ("length", 7)])
def test_any_inner_set_gives_a_bound_and_all_give_the_optimum(name, length):
    for seed in range(9):
        graph, context = medium_graph(seed), context_for(name, length, seed)
        bound = fresh_bound(graph, context)
        for _ in range(3):
            grow_and_check(bound, at_random(graph, context), 1e7, context)
        finish(bound.grow(np.ones(graph.vertex_count, dtype=bool), 1e7, context), context)
        assert bound.ledger.bound.value == medium_optimum(seed, name, length), seed


@pytest.mark.parametrize(("name", "length"), CYCLE_PROBLEMS)
def test_regions_that_must_be_cut_still_give_a_bound(name, length, monkeypatch):
    monkeypatch.setattr(pools, "LEAST_UNSEEN", 2)
    cut = 0
    for seed in range(6):
        graph, context = disk_graph(random_points(90, 6, seed)), context_for(name, length, seed)
        bound = fresh_bound(graph, context)
        for wanted in (at_random(graph, context), at_random(graph, context), np.ones(90, bool)):
            grow_and_check(bound, wanted, 2e4, context)
        cut += bound.ledger.inner.any() and not bound.ledger.inner.all()
    assert cut


@pytest.mark.parametrize(("name", "length"), [*CYCLE_PROBLEMS[:4], ("length", (4, 6))])
def test_pools_of_dense_patches_give_a_bound(name, length, monkeypatch):
    monkeypatch.setattr(pools, "LEAST_UNSEEN", 1)
    pooled = 0
    for seed in range(15):
        graph, context = disk_graph(random_points(90, 6.5, seed)), context_for(name, length, seed)
        bound = fresh_bound(graph, context)
        for degree in (3, 4, 5):
            grow_and_check(bound, graph.degrees <= degree, 1e7 if seed % 2 else 3e4, context)
            pooled += bound.ledger.pooled.any()
    assert pooled >= 10


@pytest.mark.parametrize(("name", "length"), CYCLE_PROBLEMS)
def test_waste_is_forced_also_by_cycles_through_hidden_vertices(name, length, monkeypatch):
    monkeypatch.setattr(pools, "LEAST_UNSEEN", 1)
    booked, pooled, hidden = 0, 0, length or 3
    for seed in range(20):
        points, context = (
            random_points(47, 5.5 if hidden < 5 else 4.5, seed),
            context_for(name, length, seed),
        )
        whole = disk_graph(np.vstack([points, points[0] + context.random.random((hidden, 2)) / 2]))
        shown = np.arange(47)
        incomplete = whole.around(np.arange(47 + hidden) >= 47)[shown]
        whole = with_paths(whole, [np.flatnonzero(incomplete)])
        graph = whole.induced(shown)
        bound = fresh_bound(graph, context, incomplete=incomplete)
        for wanted in (graph.around(incomplete), at_random(graph, context), np.ones(47, bool)):
            grow_and_check(bound, wanted, 1e7, context, whole)
        booked += bound.ledger.waste.any()
        pooled += bound.ledger.pooled[incomplete].any()
    assert booked >= 10
    assert pooled >= (10 if hidden == 3 else 2)


@pytest.mark.parametrize("length", [3, 4, (3, 5), (4, 6)])
def test_the_weight_that_regions_leave_out_is_left_out_of_the_whole_graph(length):
    booked = 0
    for seed in range(12):
        context, count = context_for("cover", length, seed), 50 - seed % 2 * 3
        whole = weighed(disk_graph(random_points(50, 5, seed)), "cover", seed)
        graph, hidden = whole.induced(np.arange(count)), np.arange(50) >= count
        clusters = np.int32(whole.around(hidden)[:count]) - 1
        growth = Growth(graph, clusters, equal_prices(count, context.items.most))
        for _ in range(2):
            finish(growth.grow(at_random(graph, context), 1e7, context), context)
            stakes = np.pad(graph.weights * growth.ledger.inner, (0, 50 - count))
            covered = optimal_packing(replace(whole, weights=stakes), "cover", length).worth(stakes)
            assert growth.ledger.bound.value == graph.weights.sum() - stakes.sum() + covered
        booked += growth.ledger.waste.any()
    assert booked >= 6


def test_a_long_cycle_outside_the_regions_is_not_forgotten():
    graph = Graph.from_edges(300, list(nx.cycle_graph(300).edges()))
    context = context_for("cycles")
    bound = fresh_bound(graph, context)
    for inner in (10, 290, 299):
        grow_and_check(bound, np.arange(300) < inner, 1e9, context)
    assert bound.ledger.bound.value == 1
