from itertools import product

import networkx as nx
import numpy as np
import pytest
from paper_inputs import random_cell_tree

from cyclepack import problems
from cyclepack.engine import Context, Limits
from cyclepack.paper.beyond.pooled_graph import PooledGraph
from cyclepack.paper.beyond.strips import solve_with_strips
from cyclepack.paper.beyond.twins import solve_with_twins


def random_pooled(seed, crowd_count):
    rng = np.random.default_rng(seed)
    crowds = [-1] * int(rng.integers(2, 9 if crowd_count > 2 else 6))
    crowds += [c for c in range(crowd_count) for _ in range(rng.integers(1, 3))]
    units = nx.gnp_random_graph(len(crowds), rng.uniform(0.15, 0.4), seed=seed)
    units.add_edges_from((a, b) for a, b in product(units, units) if crowds[a] == crowds[b] >= 0)
    return units, crowds, rng


def best_with_twins(units, crowds, sizes, name, length):
    """An integer program over the cycles of the graph in which each pool has `sizes` twins."""
    from scipy.optimize import LinearConstraint, milp

    walks = [(u,) for u in units]
    for _ in range((length or 3) - 1):
        walks = [(*w, u) for w in walks for u in units[w[-1]] if crowds[u] >= 0 or u not in w]
    cycles = [walk for walk in walks if units.has_edge(walk[0], walk[-1])]
    if not length:  # A longer chordless cycle holds no two twins.
        simple = nx.Graph(edge for edge in units.edges if edge[0] != edge[1])
        cycles += [c for c in nx.chordless_cycles(simple) if name == "cycles" or len(c) % 2]
    kinds = {tuple(np.bincount(cycle, minlength=len(units))) for cycle in cycles}
    ones = np.ones(len(kinds))
    uses = LinearConstraint(np.array(list(kinds)).T, ub=sizes)
    return round(-milp(-ones, constraints=uses, integrality=ones).fun)


@pytest.mark.parametrize(
    ("name", "length", "crowd_count"),
    [
        ("cycles", None, 1),
        ("cycles", None, 4),
        ("odd", None, 3),
        ("length", 3, 3),
        ("length", 4, 2),
        ("length", 5, 1),
    ],
)
def test_pools_count_like_large_sets_of_twins(name, length, crowd_count):
    for seed in range(20):
        units, crowds, rng = random_pooled(seed, crowd_count)
        sizes = [1 if c < 0 else int(rng.integers(40, 46)) for c in crowds]
        clusters, stocks = [-1] * len(crowds), []
        for pools in nx.connected_components(units.subgraph(u for u in units if crowds[u] >= 0)):
            for pool in pools:
                clusters[pool] = len(stocks)
            stocks.append(sum(sizes[pool] for pool in pools))
        pooled = PooledGraph([], [frozenset(units[u]) for u in units], crowds, clusters, [], stocks)
        problem, tree = problems.named(name, length), random_cell_tree(np.arange(len(crowds)), rng)
        solve = solve_with_strips if problem.items.least == 3 else solve_with_twins
        value, cycles = solve(pooled, tree, 1e10, Context(problem.items, Limits(), rng))
        expected = best_with_twins(units, crowds, sizes, name, length)
        # For a longer length, a cluster counts as a clique.
        if problem.items.least == 3 or len(stocks) == crowd_count:
            assert value == expected, seed
            assert all(units.has_edge(c[i - 1], c[i]) for c in cycles for i in range(len(c)))
        assert value >= expected, seed
        spent = np.bincount([clusters[u] + 1 for c in cycles for u in c], minlength=len(stocks) + 1)
        assert value == len(cycles) + ((stocks - spent[1:]) // problem.items.least).sum()
