"""Equal prices follow the girth."""

import networkx as nx
import numpy as np
import pytest
from oracles import shuffled
from trials import context_for

from cyclepack.bounds.prices import equal_prices
from cyclepack.bounds.prices import girth as girth_of


def girth_prices(graph, incomplete, context):
    return equal_prices(graph.vertex_count, girth_of(graph, incomplete, context))


def nowhere(graph):
    return np.zeros(graph.vertex_count, dtype=bool)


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
