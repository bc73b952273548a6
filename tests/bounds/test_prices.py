"""Under the prices that bounds rest on, no cycle that counts costs less than 1."""

import networkx as nx
import numpy as np
import pytest
from cyclepack.bounds.fractional import Columns
from oracles import assert_packing, cycle_sets, shuffled, small_graph, to_networkx
from trials import context_for, medium_graph

from cyclepack import _core
from cyclepack.bounds import fractional
from cyclepack.bounds.prices import equal_prices
from cyclepack.bounds.prices import girth as girth_of
from cyclepack.model.limits import Limits
from cyclepack.model.packing import Packing


def girth_prices(graph, incomplete, context):
    return equal_prices(graph.vertex_count, girth_of(graph, incomplete, context))


def nowhere(graph):
    return np.zeros(graph.vertex_count, dtype=bool)


@pytest.mark.parametrize("odd_only", [False, True])
def test_cheap_cycles_agree_with_enumeration(odd_only):
    for seed in range(300):
        graph, rng = small_graph(seed, 11 if seed % 5 else 7), np.random.default_rng(seed)
        prices = rng.choice(np.int32([0, 0, 1, 2, 3, 7, 20]), graph.vertex_count)
        limit = int(rng.integers(1, 40))
        cycles = nx.simple_cycles(to_networkx(graph))
        costs = {tuple(sorted(c)): prices[c].sum() for c in cycles if not odd_only or len(c) % 2}
        least, rows = _core.cheap_cycles(graph.rows, prices, limit, odd_only, Limits().budget)
        assert least == min([limit, *costs.values()]), seed
        found = [costs[tuple(sorted(cycle))] for cycle in Packing(*rows).to_lists()]
        for cycle in Packing(*rows).to_lists():
            assert_packing(graph, [cycle])
        assert all(cost < limit for cost in found)
        assert min(found, default=limit) == least


def test_a_search_that_is_cut_short_proves_nothing():
    graph = medium_graph(1)
    ones = np.ones(graph.vertex_count, dtype=np.int32)
    assert _core.cheap_cycles(graph.rows, ones, 9, False, Limits(seconds=0).budget)[0] == 0


def assert_valid(prices, cycles):
    assert all(prices.of[list(cycle)].sum() >= prices.scale for cycle in cycles)
    assert ((prices.of >= 0) & (prices.of <= prices.scale) & (prices.of % 2 == 0)).all()


@pytest.mark.parametrize("name", ["cycles", "odd"])
def test_no_cycle_is_underpriced(name):
    improved = 0
    for seed in range(12):
        graph, context = medium_graph(seed), context_for(name, seed=seed)
        cycles = cycle_sets(to_networkx(graph), name, None)
        equal, columns = girth_prices(graph, nowhere(graph), context), Columns(graph, context)
        assert_valid(equal, cycles)
        for _ in range(2):
            prices, rounded = columns.solve(context)
            assert_valid(prices, cycles)
            assert_packing(graph, rounded, name)
        improved += prices.total * equal.scale < equal.total * prices.scale
    assert improved >= 6


@pytest.mark.parametrize("repairs", [0, 1, 40])
@pytest.mark.parametrize("name", ["cycles", "odd"])
def test_prices_are_valid_whatever_the_linear_solver_says(name, repairs, monkeypatch):
    rng = np.random.default_rng(0)

    def nonsense(cycles, count, *_):
        return rng.uniform(-0.2, 1.2, count) * rng.random(), rng.random(len(cycles))

    monkeypatch.setattr(fractional, "_optimise", nonsense)
    monkeypatch.setattr(fractional, "MOST_REPAIRS", repairs)
    for seed in range(40):
        graph, context = small_graph(seed), context_for(name, seed=seed)
        prices, rounded = Columns(graph, context).solve(context)
        assert_valid(prices, cycle_sets(to_networkx(graph), name, None))
        assert_packing(graph, rounded, name)


@pytest.mark.parametrize(
    ("network", "name", "girth"),
    [
        (nx.grid_2d_graph(4, 4), "cycles", 4),
        (nx.hexagonal_lattice_graph(3, 3), "cycles", 6),
        (nx.circular_ladder_graph(7), "odd", 7),
        (nx.wheel_graph(9), "cycles", 3),
    ],
)
def test_equal_prices_follow_the_girth_unless_vertices_are_hidden(network, name, girth):
    graph, context = shuffled(network, np.random.default_rng(0)), context_for(name)
    prices = girth_prices(graph, nowhere(graph), context)
    assert (prices.of * girth == prices.scale).all()
    prices = girth_prices(graph, np.arange(graph.vertex_count) < 2, context)
    assert (prices.of * 3 == prices.scale).all()
