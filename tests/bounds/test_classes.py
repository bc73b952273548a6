"""The default method's counterpart of the ladders."""

from itertools import combinations

import numpy as np
import pytest
from oracles import brute_force
from paper_inputs import rows_of_cliques

import cyclepack
from cyclepack.bounds.classes import class_bound
from cyclepack.engine import Context, Limits
from cyclepack.io.memory import as_instance
from cyclepack.model import Graph, Items


def matched_cliques(seed):
    """In a tree, but for some stray edges."""
    rng = np.random.default_rng(seed)
    sizes = rng.integers(1, 6, 5)
    sizes = sizes[np.cumsum(sizes) <= 14]
    cliques = np.split(np.arange(sizes.sum()), np.cumsum(sizes)[:-1])
    edges = [pair for clique in cliques for pair in combinations(clique, 2)]
    for index, clique in enumerate(cliques[1:], start=1):
        edges += zip(clique, rng.permutation(cliques[rng.integers(index)]), strict=False)
    edges += rng.integers(sizes.sum(), size=(seed % 3, 2)).tolist()
    return Graph.from_edges(sizes.sum(), edges)


def bounded(graph):
    return class_bound(graph, Context(Items(), Limits(), np.random.default_rng(0)))


def test_a_vertex_with_two_edges_to_a_class_joins_it():
    """A square takes the two ends of a strip, and one vertex each of two other classes."""
    strip = [(u, u + step) for step in (1, 2) for u in range(5 - step)]
    graph = Graph.from_edges(7, [*strip, (0, 5), (4, 5), (0, 6), (4, 6)])
    assert bounded(graph).value == brute_force(graph) == 2


def test_the_bound_holds_and_can_beat_counting():
    better = 0
    for seed in range(150):
        graph = matched_cliques(seed)
        bound = bounded(graph)
        assert bound.value >= brute_force(graph), seed
        assert bound.value == bound.proof.of @ bound.proof.sets.capacities()
        better += bound.value < graph.vertex_count // 3
    assert better > 10


@pytest.mark.parametrize(
    "sizes", [[100] * 4, [50] * 7, [20] * 101, [50, 51, 50], [32, 31, 32, 33, 32, 33, 32, 31, 8]]
)
def test_rows_of_cliques_are_proved_without_the_linear_program_and_certified(sizes):
    instance = as_instance(rows_of_cliques(sizes), radius=1)
    result = cyclepack.solve(instance, threads=1, certificate=True)
    assert result.value == result.bound == cyclepack.solve(instance, method="paper").value
    assert "prices" not in result.stats
    assert result.bound < sum(sizes) // 3
    assert cyclepack.verify(instance, result, result.certificate).bound_checked
