"""Slow, plain references that share no code with the engines, and inputs to try them on."""

from dataclasses import replace
from functools import cache
from itertools import combinations

import networkx as nx
import numpy as np

from cyclepack.model.graph import Graph

PROBLEMS = [
    ("cycles", None),
    ("odd", None),
    ("length", 3),
    ("length", 4),
    ("length", 5),
    ("length", 7),
    ("degree-deletion", None),
]
# The length is one number, or the least and the greatest.
RANGES = [("length", (3, 5)), ("length", (4, 6)), ("length", (4, None)), ("length", (5, 40))]
COVERS = [("cover", length) for length in (None, 3, 4, (3, 5), (4, 6), (4, None))]


def to_networkx(graph):
    if isinstance(graph, nx.Graph):
        return graph
    result = nx.empty_graph(graph.vertex_count)
    result.add_edges_from(graph.edges().tolist())
    return result


def shuffled(network, rng):
    """A NetworkX graph as a Graph, under random labels."""
    names = dict(zip(network, rng.permutation(len(network)).tolist(), strict=True))
    return Graph.from_edges(len(names), [(names[u], names[v]) for u, v in network.edges()])


def random_points(count, degree, seed):
    """Uniform points whose mean degree at radius 1 is a little under `degree`."""
    side = (count * np.pi / degree) ** 0.5
    return np.round(np.random.default_rng(seed).random((count, 2)) * side, 3)


def disk_graph(points, radius=1):
    """Exact for coordinates of at most three decimals."""
    grid = np.round(np.asarray(points) * 1000).astype(np.int64)
    squares = ((grid[:, None] - grid[None]) ** 2).sum(axis=2)
    return Graph.from_edges(len(grid), np.argwhere(squares <= round(radius * 1000) ** 2))


def small_graph(seed, size=12):
    """Disk graphs, arbitrary graphs, triangle-free ones and ones with long cycles, in turn."""
    rng = np.random.default_rng(seed)
    n = int(rng.integers(size // 2, size + 1))
    kind = seed % 5
    if kind == 0:
        network = to_networkx(disk_graph(random_points(n, rng.uniform(4, 9), seed)))
    elif kind == 1:
        network = nx.gnm_random_graph(n, int(n * rng.uniform(1, 2.2)), seed=seed)
    elif kind == 2:
        network = nx.grid_2d_graph(size // 3, 4)
        nodes = list(network)
        network.remove_nodes_from(nodes[i] for i in rng.permutation(len(nodes))[size:])
    elif kind == 3:
        network = nx.random_regular_graph(3, n - n % 2, seed=seed)
    else:
        network = nx.gnm_random_graph(n // 2 + 1, int(n * rng.uniform(0.6, 1)), seed=seed)
        while len(network) < size and network.number_of_edges():
            u, v = list(network.edges())[rng.integers(network.number_of_edges())]
            network.remove_edge(u, v)
            nx.add_path(network, [u, len(network), v])
    return shuffled(network, rng)


def weighed(graph, problem, seed):
    """For covering, the graph with weights: all 1, small with many of 0, or huge, in turn."""
    if problem != "cover":
        return graph
    low, high = [(1, 2), (-2, 6), (-(10**12), 10**13)][seed % 3]
    weights = np.random.default_rng(seed).integers(low, high, graph.vertex_count)
    return replace(graph, weights=np.maximum(weights, 0))


def span(length):
    least, most = length if isinstance(length, tuple) else (length, length)
    return range(least or 3, (most or 10**9) + 1)


def worth_in(graph):
    weights = getattr(graph, "weights", None)
    return lambda cycle: 1 if weights is None else int(weights[list(cycle)].sum())


def cycle_sets(network, problem, length):
    """The vertex sets of all cycles that an optimal packing may need."""
    if problem in ("length", "cover"):
        cycles = (c for c in nx.simple_cycles(network, span(length)[-1]) if len(c) in span(length))
    else:
        # A chord leaves a shorter cycle, and a shorter odd one if the cycle was odd.
        cycles = (c for c in nx.chordless_cycles(network) if problem == "cycles" or len(c) % 2)
    return {frozenset(cycle) for cycle in cycles}


def brute_force(graph, problem="cycles", length=None, gain=None):
    """The most items: cycles, or for degree deletion the vertices kept. Or the most weight."""
    network, gain = to_networkx(graph), gain or worth_in(graph)
    if problem == "degree-deletion":
        near = {v: set(network[v]) for v in network}
        for size in range(len(network), -1, -1):
            for kept in map(set, combinations(network, size)):
                if all(len(near[v] & kept) <= 2 for v in kept):
                    return size
    cycles = cycle_sets(network, problem, length)

    @cache
    def best(left):
        if not left:
            return 0
        first = min(left)
        taken = (gain(c) + best(left - c) for c in cycles if first in c and c <= left)
        return max([best(left - {first}), *taken])

    return best(frozenset(network))


def integer_program(graph, problem="cycles", length=None):
    """The same optimum from a complete model, with no cap on the length of cycles."""
    from scipy.optimize import LinearConstraint, milp

    network = to_networkx(graph)
    if problem == "degree-deletion":
        degrees = np.array([degree for _, degree in network.degree()])
        matrix, most = nx.to_numpy_array(network) + np.diag(degrees), degrees + 2
    else:
        cycles = list(cycle_sets(network, problem, length))
        matrix, most = np.array([[v in c for c in cycles] for v in network], dtype=float), 1
    if not matrix.size:
        return 0
    ones = np.ones(matrix.shape[1])
    gains = ones if problem != "cover" else np.array(list(map(worth_in(graph), cycles)))
    solution = milp(
        -gains,
        constraints=LinearConstraint(matrix, ub=most),
        integrality=ones,
        bounds=(0, 1),
        options={"mip_rel_gap": 0},
    )
    assert solution.success
    return round(-solution.fun)


def assert_packing(graph, packing, problem="cycles", length=None):
    network = to_networkx(graph)
    items = packing if isinstance(packing, list) else packing.to_lists()
    used = [v for item in items for v in item]
    assert len(used) == len(set(used))
    assert set(used) <= set(network)
    if problem == "degree-deletion":
        assert len(used) == len(items)
        assert all(degree <= 2 for _, degree in network.subgraph(used).degree())
        return
    for cycle in items:
        assert len(cycle) >= 3
        assert all(map(network.has_edge, cycle, cycle[1:] + cycle[:1]))
        assert problem != "odd" or len(cycle) % 2
        assert len(cycle) in span(length)
