import math
from itertools import product

import numpy as np
import pytest
from oracles import (
    assert_packing,
    brute_force,
    disk_graph,
    integer_program,
    random_points,
    small_graph,
)
from paper_inputs import crowds_at, random_cell_tree, solve_on_tree

import cyclepack
from benchmarks.paper import only
from benchmarks.theorem import decomposed
from cyclepack import _core, problems
from cyclepack.engine import Context, Limits
from cyclepack.io.memory import as_instance
from cyclepack.paper.appendix.kept_sets import largest_kept_set, order_of_leaves
from cyclepack.paper.s6_surface_cut.surface_cut import surface_cut_decomposition

DELETION = "degree-deletion"


def along(graph, tree, work=math.inf):
    context = Context(problems.named(DELETION).items, Limits(), np.random.default_rng(0))
    return largest_kept_set(graph, tree.homes, order_of_leaves(graph, tree), work, context)


def searched(graph):
    first, kept, steps, _ = _core.largest_kept_set(graph.rows, 10**9, 10**8, _core.Budget(math.inf))
    assert first == 0
    assert_packing(graph, [[v] for v in kept.tolist()], DELETION)
    return len(kept), steps


def test_it_agrees_with_brute_force_on_any_graph_in_any_order():
    for seed in range(100):
        graph = small_graph(seed, 11)
        assert searched(graph)[0] == brute_force(graph, DELETION), seed


@pytest.mark.parametrize("seed", range(4))
def test_it_agrees_with_the_tables_where_a_state_spans_several_words(seed):
    points = np.random.default_rng(seed).random((170, 2)) * (60 - 5 * seed, 1.5)
    points = points[np.argsort(points[:, 0])].round(3)
    graph, limits = disk_graph(points), Limits()
    pieces = surface_cut_decomposition(as_instance(points, radius=1), graph=graph)
    expected = solve_on_tree(graph, problems.named(DELETION).items, pieces.tree, limits)
    kept, bound, *_ = along(graph, pieces.tree)
    assert searched(graph)[0] == len(kept) == bound == len(expected)


def test_the_order_of_a_crowds_vertices_does_not_change_the_optimum():
    graph = disk_graph(crowds_at([(0, 0)], 140, 1.5, 0))
    orders = (np.random.default_rng(seed).permutation(140) for seed in range(3))
    assert len({searched(graph.induced(order))[0] for order in orders}) == 1


def test_remembered_failures_keep_a_long_strip_polynomial():
    steps = []
    for count in (200, 400):
        points = np.random.default_rng(0).random((count, 2)) * (count / 6, 2)
        steps.append(searched(disk_graph(points[np.argsort(points[:, 0])].round(3)))[1])
    assert steps[1] < 8 * steps[0]


def test_a_search_that_is_cut_short_gives_a_bound():
    graph, pieces = decomposed(random_points(120, 6, 0))
    short, best = along(graph, pieces.tree, 1e4), along(graph, pieces.tree)
    assert_packing(graph, short.packing, DELETION)
    assert len(short.packing) < len(best.packing) == best.bound < short.bound
    assert not short.out_of_memory


def test_what_follows_any_place_in_the_order_of_the_leaves_is_few_whole_pieces():
    count = 200
    tree = random_cell_tree(np.arange(count), np.random.default_rng(0))
    path = disk_graph([(i, 0) for i in range(count)])
    order, most = order_of_leaves(path, tree), 0
    for place in range(1, count):
        whole = np.isin(np.arange(len(tree.parents)), tree.homes[order[place:]])
        for node in reversed(range(len(whole))):
            if children := tree.children[node]:
                whole[node] = whole[children].all()
        most = max(most, np.count_nonzero(whole[1:] & ~whole[tree.parents[1:]]))
    assert most <= math.log2(count)


def test_crowds_that_partly_reach_each_other_are_proved():
    options = {"radius": 1, "method": "paper", "problem": DELETION, "threads": 1}
    corners = [(0, 0), (0, 0.95), (0.95, 0), (0.95, 0.95)]
    result = cyclepack.solve(crowds_at(corners, 100, 0.6, 0), **options)
    assert (result.value, result.bound) == (388, 388)

    answered = set()
    for seed, program in product(range(4), ["sweeps", "kept sets"]):
        points = crowds_at([(0, 0), (1.2, 0), (0.6, 1)], 12, 0.9, seed)
        with only(program):
            result = cyclepack.solve(points, **options)
        assert result.value == result.bound == 36 - integer_program(disk_graph(points), DELETION)
        answered.add(result.program)
    assert answered >= {"sweeps", "kept sets"}
