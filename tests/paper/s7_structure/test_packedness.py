from collections import Counter
from math import factorial

import numpy as np
import pytest
from oracles import disk_graph
from paper_inputs import random_cell_tree, rows_of_cliques

from cyclepack.engine import Limits
from cyclepack.model import Graph, Items
from cyclepack.paper.s6_surface_cut.tree import DecompositionTree
from cyclepack.paper.s7_structure.packedness import most_passes, some_regroup
from cyclepack.paper.s9_program.compiled import refined_tables
from cyclepack.paper.s9_program.readable import solve_readably

HOMES = [v // 100 for v in range(1000)]  # The clique itself is 0.
ODD = Items(odd=True)


def through(*sides):
    """Disjoint passes, each given by its two outer cliques and its number of inner vertices."""
    return [
        (100 * a + 2 * i, *range(2 * i, 2 * i + count), 100 * b + 2 * i + 1)
        for i, (a, b, count) in enumerate(sides)
    ]


@pytest.mark.parametrize("cliques", [1, 2, 3])
def test_any_2n_plus_1_passes_regroup_and_2n_need_not(cliques):
    rng = np.random.default_rng(cliques)
    for _ in range(150):
        sides = rng.integers(1, (cliques + 1, cliques + 1, 3), (2 * cliques + 1, 3))
        assert some_regroup(through(*sides.tolist()), 0, HOMES, ODD)
    loops = [(100 * (1 + i // 2) + i, 2 * i, 2 * i + 1) for i in range(2 * cliques)]
    assert not some_regroup([(x, u, v, x) for x, u, v in loops], 0, HOMES, ODD)


def test_the_spare_vertices_count():
    assert [some_regroup(through((1, 2, 1)), spare, HOMES, ODD) for spare in range(3)] == [0, 0, 1]
    four = Items(least=4, most=4)
    assert [some_regroup(through((1, 2, 2)), spare, HOMES, four) for spare in range(3)] == [0, 0, 1]


def test_two_passes_side_by_side_make_two_squares_which_only_plain_cycles_can_use():
    passes, triangles = through((1, 2, 2), (1, 2, 2)), Items(least=3, most=3)
    assert [some_regroup(passes, 0, HOMES, items) for items in (Items(), ODD, triangles)] == [
        1,
        0,
        0,
    ]
    assert not some_regroup(through((1, 1, 2), (2, 2, 2)), 0, HOMES, Items())


def most_paths(graph, tree, items):
    counts = Counter()

    def watch(node, states):
        counts[node] = max(map(len, states))

    solve_readably(graph, tree, items, Limits(), watcher=watch)
    return counts


def test_a_row_between_two_others_has_at_most_four_passes_however_long():
    points = rows_of_cliques([7, 7, 7])
    tree = random_cell_tree(points[:, 1].astype(int), np.random.default_rng(0))
    assert 2 <= most_paths(disk_graph(points), tree, ODD)[tree.homes[7]] <= 4


def test_fewer_than_d_cycles_of_length_d_leave_one_of_two_cliques_and_so_many_can_be_needed():
    """Each of the three points of the small clique needs three of the other."""
    tree = DecompositionTree(np.int32([-1, 0, 0]), np.int32([1] * 3 + [2] * 9))
    edges = [(x, 3 + 3 * x + i) for x in range(3) for i in range(2)]
    assert (
        len(
            refined_tables(
                Graph.from_edges(12, edges), tree, Items(least=4, most=4), Limits()
            ).packing
        )
        == 3
    )


def test_the_compiled_program_caps_the_passes_for_a_length():
    """Seven points, each with two edges to another clique, could all be passed singly."""
    assert most_passes(4, 2) == 6
    edges = [(x, 7 + 2 * x + i) for x in range(7) for i in range(2)]
    tree = DecompositionTree(np.int32([-1, 0, 0]), np.int32([2] * 7 + [1] * 14))
    graph, items = Graph.from_edges(21, edges), Items(least=4, most=4)
    tables = refined_tables(graph, tree, items, Limits(), 1e7, exchange=False)
    # A pass takes one point, or two with four choices of edges. None makes 4 with the spare ones.
    expected = sum(
        factorial(7) // (factorial(singles) * factorial(pairs) * factorial(rest)) * 2**pairs
        for pairs in range(4)
        for singles in range(min(7 - 2 * pairs, 6 - pairs) + 1)
        for rest in [7 - singles - 2 * pairs]
        if (2 if pairs else min(singles, 1)) + rest % 4 < 4
    )
    assert tables.sizes[2] == expected
