"""Under the prices that bounds rest on, no cycle that counts costs less than 1."""

import networkx as nx
import numpy as np
import pytest
from oracles import cycle_sets, shuffled, small_graph, to_networkx
from trials import CYCLE_PROBLEMS, context_for, medium_graph

from cyclepack import _core
from cyclepack.engines.prices import dual_prices, girth_prices
from cyclepack.limits import Limits
from cyclepack.packing import Packing


def nowhere(graph):
    return np.zeros(graph.vertex_count, dtype=bool)


@pytest.mark.parametrize("odd_only", [False, True])
def test_cheap_cycles_agree_with_enumeration(odd_only):
    for seed in range(300):
        graph, rng = small_graph(seed, 11), np.random.default_rng(seed)
        prices = rng.choice(np.int32([0, 0, 1, 2, 3, 7, 20]), graph.vertex_count)
        limit = int(rng.integers(1, 40))
        cycles = nx.simple_cycles(to_networkx(graph))
        costs = {tuple(sorted(c)): prices[c].sum() for c in cycles if not odd_only or len(c) % 2}
        least, rows = _core.cheap_cycles(graph.rows, prices, limit, odd_only, Limits().budget)
        assert least == min([limit, *costs.values()]), seed
        found = [costs[tuple(cycle)] for cycle in Packing(*rows).to_lists()]
        assert all(cost < limit for cost in found)
        assert min(found, default=limit) == least


def test_a_search_that_is_cut_short_proves_nothing():
    graph = medium_graph(1)
    ones = np.ones(graph.vertex_count, dtype=np.int32)
    assert _core.cheap_cycles(graph.rows, ones, 9, False, Limits(seconds=0).budget)[0] == 0


@pytest.mark.parametrize(("name", "length"), CYCLE_PROBLEMS)
def test_no_cycle_is_underpriced(name, length):
    improved = 0
    for seed in range(24):
        graph, context = medium_graph(seed), context_for(name, length, seed)
        equal = girth_prices(graph, nowhere(graph), context)
        dual = dual_prices(graph, equal, context)
        cycles = cycle_sets(to_networkx(graph), name, length)
        for prices in (equal, dual):
            assert all(prices.of[list(cycle)].sum() >= prices.scale for cycle in cycles), seed
            assert ((prices.of >= 0) & (prices.of <= prices.scale) & (prices.of % 2 == 0)).all()
        assert dual.total * equal.scale <= equal.total * dual.scale
        improved += dual.total * equal.scale < equal.total * dual.scale
    assert improved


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
