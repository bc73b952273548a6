from itertools import product

import networkx as nx
import numpy as np
import pytest
from oracles import assert_packing, brute_force, small_graph

from cyclepack import problems
from cyclepack.engine.limits import Limits
from cyclepack.paper.appendix.pooled_dp import solve_pooled
from cyclepack.paper.s6_surface_cut.tree import DecompositionTree
from cyclepack.paper.s9_program.strands import PooledGraph
from cyclepack.paper.s9_program.strips import solve_with_strips


@pytest.mark.parametrize("length", [3, 4, 5, 6])
def test_without_pools_it_is_exact_in_any_order(length):
    for seed in range(30):
        graph = small_graph(seed, 10)
        n = graph.vertex_count
        near = [frozenset(graph.neighbours(v).tolist()) for v in range(n)]
        pooled, order = PooledGraph(near, [-1] * n, []), [[v] for v in range(n)]
        value, cycles = solve_pooled(pooled, length, order, Limits())
        assert value == len(cycles) == brute_force(graph, "length", length), seed
        assert_packing(graph, [list(cycle) for cycle in cycles], "length", length)


def random_pooled(seed, crowd_count):
    rng = np.random.default_rng(seed)
    crowds = [-1] * int(rng.integers(2, 9 if crowd_count > 2 else 6))
    crowds += [c for c in range(crowd_count) for _ in range(rng.integers(1, 3))]
    units = nx.gnp_random_graph(len(crowds), rng.uniform(0.15, 0.4), seed=seed)
    units.add_edges_from((a, b) for a, b in product(units, units) if crowds[a] == crowds[b] >= 0)
    groups = [[u] for u in units if crowds[u] < 0]
    groups += [[u for u in units if crowds[u] == c] for c in range(crowd_count)]
    return units, crowds, [groups[i] for i in rng.permutation(len(groups))], rng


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
        units, crowds, order, rng = random_pooled(seed, crowd_count)
        sizes = [1 if c < 0 else int(rng.integers(40, 46)) for c in crowds]
        clusters, stocks = [-1] * len(crowds), []
        for pools in nx.connected_components(units.subgraph(u for u in units if crowds[u] >= 0)):
            for pool in pools:
                clusters[pool] = len(stocks)
            stocks.append(sum(sizes[pool] for pool in pools))
        pooled = PooledGraph([frozenset(units[u]) for u in units], clusters, stocks)
        problem = problems.named(name, length)
        if problem.items.least == 3:
            star = DecompositionTree(np.array([-1]), np.zeros(len(crowds), np.int32))
            value, cycles = solve_with_strips(pooled, problem.items, star, Limits())
        else:
            value, cycles = solve_pooled(pooled, length, order, Limits())
        assert value == best_with_twins(units, crowds, sizes, name, length), seed
        for cycle in cycles:
            assert all(map(units.has_edge, cycle, cycle[1:] + cycle[:1]))
        spent = np.bincount([clusters[u] + 1 for c in cycles for u in c], minlength=len(stocks) + 1)
        assert value == len(cycles) + ((stocks - spent[1:]) // problem.items.least).sum()
