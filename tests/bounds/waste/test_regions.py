"""Regions hold every cycle of positive gain, and pools only relax them."""

import networkx as nx
import numpy as np
import pytest
from oracles import (
    brute_force,
    cycle_sets,
    disk_graph,
    random_points,
    small_graph,
    span,
    to_networkx,
)
from trials import context_for, solved_by_tables

from cyclepack import _core
from cyclepack.bounds.prices import equal_prices
from cyclepack.bounds.waste import pool_choice
from cyclepack.bounds.waste.pool_choice import PoolChoice
from cyclepack.bounds.waste.pools import Model
from cyclepack.bounds.waste.regions import Regions
from cyclepack.model.proof import Prices


def test_price_distances_agree_with_dijkstra():
    for seed in range(50):
        graph, rng = small_graph(seed, 20), np.random.default_rng(seed)
        prices = rng.integers(0, 6, graph.vertex_count, dtype="i4")
        sources = np.arange(graph.vertex_count) < 2
        lengths = nx.multi_source_dijkstra_path_length(
            to_networkx(graph), {0, 1}, weight=lambda _, v, __, p=prices: p[v]
        )
        expected = [min(lengths.get(v, 9), 9) for v in range(graph.vertex_count)]
        assert _core.price_distances(graph.rows, sources, prices, 9).tolist() == expected


def test_every_cycle_of_positive_gain_lies_in_one_region():
    checked = 0
    for seed in range(300):
        graph, rng = small_graph(seed, 11 if seed % 5 else 7), np.random.default_rng(seed)
        count = graph.vertex_count
        of = np.full(count, 2, "i4")
        prices = Prices(of, 2 * int(rng.integers(3, 8)))
        inner = rng.random(count) < rng.uniform(0.1, 0.6)
        regions = Regions.around(graph, inner, prices)
        usable = to_networkx(regions.graph)
        assert all(regions.labels[u] == regions.labels[v] for u, v in usable.edges())
        for cycle in nx.simple_cycles(to_networkx(graph)):
            if inner[cycle].any() and of[cycle][~inner[cycle]].sum() < prices.scale:
                assert nx.is_path(usable, [*cycle, cycle[0]]), seed
                checked += 1
    assert checked > 1000


def test_regions_of_fewer_inner_vertices_lie_within_those_of_more():
    """Without this, the waste of an old region could not be kept beside that of a new one."""
    for seed in range(100):
        graph, rng = disk_graph(random_points(80, 5, seed)), np.random.default_rng(seed)
        prices = equal_prices(80, 3 + seed % 5)
        draws = rng.random(80)
        few, more = (Regions.around(graph, draws < share, prices) for share in (0.05, 0.15))
        assert (more.labels[few.graph.sources] == more.labels[few.graph.targets]).all()


def pooled_optimum(network, pools, name, length, tolls):
    """Enough vertices of one pool are an item, whichever they are."""
    best, least = 0, span(length)[0]
    cycles = cycle_sets(network, name, length)
    cycles = [(cycle, 2 * least - tolls[list(cycle)].sum()) for cycle in cycles]
    stack = [(0, frozenset(), 0)]
    while stack:
        first, used, gain = stack.pop()
        best = max(best, gain + sum(2 * least * (len(pool - used) // least) for pool in pools))
        for i, (cycle, more) in enumerate(cycles[first:], first):
            if more > 0 and not cycle & used:
                stack.append((i + 1, used | cycle, gain + more))
    return best


@pytest.mark.parametrize(
    ("name", "length"),
    [("cycles", None), ("odd", None), *[("length", length) for length in (3, 4, 5, 6, (4, 6))]],
)
def test_the_tables_solve_pools_exactly_and_pools_only_relax(name, length, monkeypatch):
    several, unseen, least = 0, 0, span(length)[0]
    for seed in range(80):
        graph, context = small_graph(seed, 12 if seed % 5 else 8), context_for(name, length, seed)
        count, network = graph.vertex_count, to_networkx(graph)
        pooled = context.random.random(count) < context.random.uniform(0.2, 0.9)
        tolls = np.where(pooled, 0, context.random.choice([0, 0, 2], count)).astype(np.int32)
        clusters = context.random.integers(-1, 2 * (seed % 2), count)
        monkeypatch.setattr(pool_choice, "LEAST_UNSEEN", 0)
        labels = PoolChoice(graph, clusters, equal_prices(count, least), least).pools_among(pooled)
        model = Model.of(graph, np.ones(count, bool), labels, least)
        found = solved_by_tables(
            model.graph, context, model.padded(tolls, 0), 2 * least, model.pools
        )
        gain = found.values.sum() + 2 * least * model.inside.sum()
        pools = [set(np.flatnonzero(labels == label).tolist()) for label in set(labels[pooled])]
        assert gain == pooled_optimum(network, pools, name, length, tolls), seed
        assert gain >= brute_force(
            graph, name, length, lambda c, t=tolls: 2 * least - t[list(c)].sum()
        )
        several += model.pools > 1
        unseen += len(model.members) < count
    assert min(several, unseen) >= 10
