import math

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
from paper_inputs import crowds_at

import cyclepack
from cyclepack import _core, paper, problems
from cyclepack.engine import Limits
from cyclepack.io.memory import as_instance
from cyclepack.paper.appendix import kept_sets as appendix
from cyclepack.paper.method import programs
from cyclepack.paper.s6_surface_cut.surface_cut import surface_cut_decomposition
from cyclepack.paper.s9_program.on_tree import solve_on_tree

DELETION = "degree-deletion"


def searched(graph):
    first, kept, steps = _core.largest_kept_set(graph.rows, 10**9, 10**8, _core.Budget(math.inf))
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
    *_, (kept, bound) = appendix.kept_sets(graph, pieces.grid, limits)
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


def test_a_search_that_is_cut_short_gives_a_bound_and_its_turn_to_another_order(monkeypatch):
    monkeypatch.setattr(appendix, "FIRST_STEPS", 1024)
    points = random_points(120, 6, 0)
    graph, grid = disk_graph(points), paper.grid_map(points, radius=1)
    *short, (best, optimum) = appendix.kept_sets(graph, grid, Limits())
    assert short
    assert len(best) == optimum
    for kept, bound in short:
        assert_packing(graph, kept, DELETION)
        assert len(kept) <= optimum <= bound


def test_crowds_that_partly_reach_each_other_are_proved(monkeypatch):
    calls = []
    search = programs.kept_sets
    monkeypatch.setattr(programs, "kept_sets", lambda *a: calls.append(1) or search(*a))
    options = {"radius": 1, "method": "paper", "problem": DELETION, "threads": 1}
    corners = [(0, 0), (0, 0.95), (0.95, 0), (0.95, 0.95)]
    result = cyclepack.solve(crowds_at(corners, 100, 0.6, 0), **options)
    assert (result.value, result.bound) == (388, 388)

    monkeypatch.setattr(programs, "KEPT_TABLES_WORK", 1)
    monkeypatch.setattr("cyclepack.paper.method.parts.CROWDED_KEPT", 1)
    for seed in range(4):
        points = crowds_at([(0, 0), (1.2, 0), (0.6, 1)], 12, 0.9, seed)
        result = cyclepack.solve(points, **options)
        assert result.value == result.bound == 36 - integer_program(disk_graph(points), DELETION)
    assert calls
