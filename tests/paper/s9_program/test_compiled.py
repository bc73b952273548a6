"""The compiled refined program, against brute force and its readable twin."""

import math

import networkx as nx
import numpy as np
import pytest
from drawings import lattice
from oracles import assert_packing, brute_force, disk_graph, integer_program, to_networkx
from paper_inputs import random_cell_tree, rows_of_cliques, small_crowds

from benchmarks.theorem import decomposed
from cyclepack import paper, problems
from cyclepack.engine.limits import Limits, Stopped
from cyclepack.model import Graph, Items
from cyclepack.paper.s6_surface_cut.tree import DecompositionTree
from cyclepack.paper.s9_program.compiled import refined_tables
from cyclepack.paper.s9_program.readable import solve_readably

PROBLEMS = [("cycles", None), ("odd", None), ("length", 3), ("length", 4), ("length", 5)]
NO_FANS = 10**6


def random_cliques(seed, sizes=(1, 5), count=11):
    """Any graph whose leaves are cliques will do: exactness needs no geometry."""
    rng = np.random.default_rng(seed)
    cells = np.repeat(np.arange(count), rng.integers(*sizes, count))[:count]
    joined = (rng.random((count, count)) < rng.uniform(0.05, 0.17)) | (cells[:, None] == cells)
    return Graph.from_edges(count, np.argwhere(joined)), random_cell_tree(cells, rng)


@pytest.mark.parametrize(("name", "length"), PROBLEMS)
def test_it_agrees_with_brute_force_on_any_tree_with_any_fans(name, length):
    items, fewer = problems.named(name, length).items, 0
    for seed in range(60):
        graph, tree = random_cliques(seed)
        expected, states = brute_force(graph, name, length), []
        for fan in (2, NO_FANS):
            tables = refined_tables(graph, tree, items, Limits(), least_fan=fan)
            assert_packing(graph, tables.packing, name, length)
            assert len(tables.packing) == expected, (seed, fan)
            states.append(tables.sizes.sum())
        fewer += states[0] < states[1]
    assert fewer > 5


@pytest.mark.parametrize(("name", "length"), PROBLEMS)
def test_without_fans_its_tables_are_those_of_the_readable_twin(name, length):
    items = problems.named(name, length).items
    inputs = [random_cliques(seed, count=9 if length else 12) for seed in range(25)]
    for seed in (2, 3, 6, 10):
        points = small_crowds(seed)[: 10 if length else None]
        cells = paper.grid_map(points, radius=1).cells
        inputs.append((disk_graph(points), random_cell_tree(cells, np.random.default_rng(seed))))
    for graph, tree in inputs:
        packing, tally = solve_readably(graph, tree, items, Limits())
        tables = refined_tables(graph, tree, items, Limits(), least_fan=NO_FANS)
        assert_packing(graph, packing, name, length)
        assert (len(tables.packing), tables.sizes.tolist()) == (len(packing), tally.sizes)


@pytest.mark.parametrize("length", [4, 5, 6])
def test_a_cycle_passes_a_rich_leaf_once(length):
    """A clique and four points outside, each joined to eight of it, which just makes it rich."""
    items = Items(least=length, most=length)
    for seed in range(12):
        rng = np.random.default_rng(seed)
        size = 5 * length + int(rng.integers(length))
        outside = nx.gnm_random_graph(6, int(rng.integers(2, 7)), seed=seed)
        fans = [(x, 6 + v) for x in range(4) for v in rng.permutation(10)[:8]]
        clique = nx.complete_graph(range(6, 6 + size))
        graph = Graph.from_edges(6 + size, [*outside.edges, *fans, *clique.edges])
        tree = random_cell_tree(np.minimum(np.arange(6 + size), 6), rng)
        rich = refined_tables(graph, tree, items, Limits())
        # With one cycle fewer inside, the leaf is not rich, and has the same remainder.
        poorer = np.arange(6 + size - length)
        poor = refined_tables(graph.induced(poorer), tree.of(poorer), items, Limits())
        assert_packing(graph, rich.packing, "length", length)
        assert len(rich.packing) == len(poor.packing) + 1, seed
        assert rich.sizes[tree.homes[-1]] < poor.sizes[tree.homes[-1]]


def test_a_large_clique_with_narrow_fans_is_not_rich():
    """The best packing has a 4-cycle that passes the clique twice, at its only two contacts."""
    edges = [(0, 2), (0, 3), (1, 2), (1, 3), *nx.complete_graph(range(2, 24)).edges]
    tree = DecompositionTree(np.int32([-1, 0, 0, 2, 2]), np.int32([1, 3] + [4] * 22))
    graph, items = Graph.from_edges(24, edges), Items(least=4, most=4)
    assert len(refined_tables(graph, tree, items, Limits(), least_fan=2).packing) == 6


def test_it_has_no_cap_on_the_paths_of_a_state():
    """Each of 14 rings lies across the root's cut. The compiled tables stop at 13 paths."""
    rings = [(4 * i + a, 4 * i + (a + 1) % 4) for i in range(14) for a in range(4)]
    tree = two_combs(14)
    assert len(refined_tables(Graph.from_edges(56, rings), tree, Items(), Limits()).packing) == 14


def two_combs(count):
    """Ring i has a leaf of two vertices under each child of the root."""
    comb = np.array([-1] + [2 * (i // 2) for i in range(2 * count - 2)])
    leaves = np.append(np.arange(1, 2 * count - 2, 2), 2 * count - 2)
    parents = np.concatenate([[-1], comb + 1, np.where(comb < 0, 0, comb + 2 * count)])
    homes = np.column_stack([leaves + 1] * 2 + [leaves + 2 * count] * 2).ravel()
    return DecompositionTree(parents.astype(np.int32), homes.astype(np.int32))


def test_the_edges_within_a_leaf_need_not_be_listed():
    points = rows_of_cliques([5, 4, 5])
    graph = disk_graph(points)
    tree = random_cell_tree(points[:, 1].astype(int), np.random.default_rng(0))
    between = graph.with_arcs(tree.homes[graph.sources] != tree.homes[graph.targets])
    packing = refined_tables(between, tree, Items(), Limits()).packing
    assert_packing(to_networkx(graph), packing)
    assert len(packing) == integer_program(graph)


def test_a_turn_ends_with_its_work_its_memory_or_the_run():
    graph, pieces = decomposed(lattice(12))
    short = refined_tables(graph, pieces.tree, Items(), Limits(), 1e5)
    assert (short.packing, short.out_of_memory) == (None, False)
    assert 1e5 < short.work < 2e5
    full = refined_tables(graph, pieces.tree, Items(), Limits(math.inf, 10**5))
    assert (full.packing, full.out_of_memory) == (None, True)
    with pytest.raises(Stopped):
        refined_tables(graph, pieces.tree, Items(), Limits(0))


@pytest.mark.parametrize(
    ("parents", "homes", "message"),
    [
        ([-1, 0, 0, 1, 1], [2, 3], "preorder"),
        ([-1, 0], [1, 1], "binary"),
        ([-1, 0, 0], [0, 1], "leaf"),
    ],
)
def test_another_kind_of_tree_is_refused(parents, homes, message):
    tree = DecompositionTree(np.int32(parents), np.int32(homes))
    with pytest.raises(ValueError, match=message):
        refined_tables(Graph.from_edges(2, [(0, 1)]), tree, Items(), Limits())


def test_with_fans_the_tables_do_not_grow_with_a_crowd():
    def states(size, fan):
        edges = [(x, v) for x in range(3) for v in range(3, size + 3)]
        tree = random_cell_tree(np.minimum(np.arange(size + 3), 3), np.random.default_rng(0))
        graph = Graph.from_edges(size + 3, edges)
        return refined_tables(graph, tree, Items(), Limits(), least_fan=fan).sizes.sum()

    assert states(8, 3) == states(302, 3) < states(8, NO_FANS)
