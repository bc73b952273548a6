"""Each reduction keeps the optimum, also where the graph hides vertices, and lifts back."""

from dataclasses import replace
from functools import cache

import certifying
import networkx as nx
import numpy as np
import pytest
from oracles import (
    COVERS,
    PROBLEMS,
    RANGES,
    assert_packing,
    brute_force,
    shuffled,
    small_graph,
    to_networkx,
    weighed,
)
from trials import context_for, optimal_packing

from cyclepack import _core, problems
from cyclepack.engine.pool import finish
from cyclepack.model.graph import Graph
from cyclepack.reduce.blocks import peel_blocks
from cyclepack.reduce.reductions import Kernel, apply_rules, solve_branches

ALL = [*PROBLEMS, *RANGES[:3], *COVERS[::2]]
RULES = [(*problem, rule) for problem in ALL for rule in problems.named(*problem).reductions]


optimum = cache(brute_force)
weighed_once = cache(lambda graph, name: weighed(graph, name, graph.edge_count))


@cache
def cactus(seed, pieces=4):
    """Small random graphs and rings, glued at single vertices."""
    rng = np.random.default_rng(seed)
    network = nx.empty_graph(1)
    for _ in range(pieces):
        size = int(rng.integers(2, 7))
        piece = nx.cycle_graph(size)
        piece.add_edges_from(rng.integers(size, size=(rng.integers(4), 2)).tolist())
        names = [int(rng.integers(len(network))), *range(len(network), len(network) + size - 1)]
        network.add_edges_from((names[u], names[v]) for u, v in piece.edges())
    return shuffled(network, rng)


def two_components(seed):
    pieces = nx.gnm_random_graph(4, 4 + seed % 3, seed=seed), nx.gnm_random_graph(7, 12, seed=seed)
    return shuffled(nx.disjoint_union(*pieces), np.random.default_rng(seed))


@cache
def reducible_graph(seed):
    return cactus(seed, 3) if seed % 3 == 0 else small_graph(seed, 11)


def assert_safe(whole, hidden_count, reduce, name, length):
    """Reduce all but the last vertices, and put those back. Returns whether anything changed."""
    whole = weighed_once(whole, name)
    shown_count = whole.vertex_count - hidden_count
    hidden = np.arange(whole.vertex_count) >= shown_count
    shown = whole.induced(np.arange(shown_count))
    kernel = reduce(Kernel.whole(shown, whole.around(hidden)[:shown_count]))
    if kernel.graph.vertex_count == shown_count and kernel.graph.edge_count == shown.edge_count:
        return False

    names = np.concatenate([kernel.vertices, np.flatnonzero(hidden)]).astype(np.int32)
    rest = whole.induced(names)
    unseen = rest.edges()[rest.edges()[:, 1] >= len(kernel.vertices)]
    rest = Graph.from_edges(len(names), np.vstack([kernel.graph.edges(), unseen]))
    rest = replace(rest, weights=whole.induced(names).weights)
    kernel = replace(kernel, vertices=names, first_vertex_count=whole.vertex_count)
    lifted = kernel.lift(optimal_packing(rest, name, length))
    assert_packing(whole, lifted, name, length)
    assert lifted.worth(whole.weights) == optimum(whole, name, length)
    return True


@pytest.mark.parametrize("hidden", [0, 2])
@pytest.mark.parametrize(("name", "length", "rule"), RULES)
def test_each_rule_alone_fires_and_keeps_the_optimum(name, length, rule, hidden):
    context = context_for(name, length)
    fired = sum(
        assert_safe(
            reducible_graph(seed), hidden, lambda k: apply_rules(k, (rule,), context), name, length
        )
        for seed in range(300 if rule == "hubs" else 60)
    )
    assert fired >= 3


@pytest.mark.parametrize(("name", "length"), ALL)
def test_all_rules_together_keep_the_optimum(name, length):
    context, rules = context_for(name, length), problems.named(name, length).reductions
    fired = sum(
        assert_safe(
            reducible_graph(seed), seed % 4, lambda k: apply_rules(k, rules, context), name, length
        )
        for seed in range(100)
    )
    assert fired >= 20


@pytest.mark.parametrize(("name", "length"), ALL)
def test_branches_are_solved_apart_from_the_trunk(name, length):
    context, problem = context_for(name, length), problems.named(name, length)

    def alone(kernel):
        return finish(solve_branches(kernel, problem.trunk(kernel, 3 + seed % 4), context), context)

    def between_rules(kernel):
        return apply_rules(
            alone(apply_rules(kernel, problem.reductions, context)), problem.reductions, context
        )

    fired = 0
    for seed in range(45):
        whole_components = name in ("degree-deletion", "cover")
        graph = two_components(seed) if whole_components else cactus(seed, 6)
        fired += assert_safe(graph, seed % 3, alone, name, length)
        assert_safe(graph, seed % 3, between_rules, name, length)
    assert fired >= 10


def without_branches(graph, effort, large=200):
    kernel = Kernel.whole(graph, np.zeros(graph.vertex_count, bool))
    context, trunk = (
        context_for("cycles", branch_effort=effort),
        problems.named("cycles").trunk(kernel, large),
    )
    return finish(solve_branches(kernel, trunk, context), context)


def test_only_one_branch_gets_a_cut_vertex_that_several_want():
    network = nx.cycle_graph(6)
    for first in (6, 8, 10):
        nx.add_cycle(network, [0, first, first + 1])
    graph = Graph.from_edges(12, list(network.edges()))
    kernel = without_branches(graph, 1e7, large=6)
    assert len(kernel.taken) == 1
    assert kernel.vertices.tolist() == [1, 2, 3, 4, 5]


def test_a_branch_that_is_too_costly_stays():
    graph = shuffled(nx.grid_2d_graph(8, 8), np.random.default_rng(0))
    kernel = without_branches(graph, 10)
    assert (len(kernel.taken), kernel.graph.edge_count) == (0, graph.edge_count)


def test_block_sizes_agree_with_networkx():
    for seed in range(60):
        graph = cactus(seed, 8) if seed % 2 else small_graph(seed, 20)
        blocks = list(nx.biconnected_components(to_networkx(graph)))
        sizes = [
            max((len(block) for block in blocks if v in block), default=1)
            for v in range(graph.vertex_count)
        ]
        assert _core.block_sizes(graph.rows).tolist() == sizes


@pytest.mark.parametrize("effort", [0, 1e7])
@pytest.mark.parametrize("length", [4, 5, (4, 6)])
def test_peeling_keeps_the_optimum(length, effort):
    context, filled = context_for("length", length, branch_effort=effort), []

    def peeled(kernel):
        kernel = finish(peel_blocks(kernel, context), context)
        filled.append(any(len(step.full) and len(step.taken) for step in kernel.steps))
        return kernel

    fired = sum(
        assert_safe(cactus(seed, 6), seed % 3, peeled, "length", length) for seed in range(45)
    )
    assert fired >= 20
    assert effort or sum(filled) >= 10


@pytest.mark.parametrize("sizes", [(40, 40, 40), (42, 37, 48, 41), (36, 36, 36, 42)])
def test_towns_in_a_row_are_proven(sizes):
    starts = np.cumsum([0, *sizes]) - np.arange(len(sizes) + 1)
    towns = [range(start, start + size) for start, size in zip(starts, sizes, strict=False)]
    network = nx.compose_all(map(nx.complete_graph, towns))
    optimum, taken = 0, False
    for size in sizes:
        optimum += (size - taken) // 6
        taken = (size - taken) % 6 == 0
    result = certifying.solve(network, problem="length", length=6, time_limit=20)
    assert result.value == result.bound == optimum


def test_cut_vertices_agree_with_networkx():
    for seed in range(40):
        graph = cactus(seed, 8)
        expected = sorted(nx.articulation_points(to_networkx(graph)))
        assert _core.cut_vertices(graph.rows).tolist() == expected
