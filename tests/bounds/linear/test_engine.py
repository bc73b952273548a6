"""Prices alone, with the sets that they find, against exact optima."""

import certifying
import networkx as nx
import numpy as np
import pytest
from oracles import RANGES, assert_packing, integer_program, shuffled, weighed
from trials import CYCLE_PROBLEMS, context_for, fresh_task, medium_graph, optimal_packing

from benchmarks.theorem import towns
from cyclepack.bounds.linear.diving import Diving
from cyclepack.bounds.linear.engine import Pricing
from cyclepack.engine.pool import finish
from cyclepack.model import Graph, Packing
from cyclepack.model.crossing import crossed


def priced(graph, context, rounds=3):
    task, engines = fresh_task(graph), [pricing := Pricing(), Diving(pricing)]
    for _ in range(rounds):
        for engine, work in zip(engines, (3e6, 1e5), strict=True):
            finish(engine.turn(task, work, context), context)
    return task


@pytest.mark.parametrize(("name", "length"), [*CYCLE_PROBLEMS, *RANGES[:2], ("cover", (3, 5))])
def test_bound_and_packing_enclose_the_optimum_and_mostly_meet(name, length):
    closed = 0
    for seed in range(12):
        graph = weighed(medium_graph(seed), name, seed % 2)
        task = priced(graph, context_for(name, length, seed))
        assert_packing(graph, task.packing, name, length)
        assert task.value <= integer_program(graph, name, length) <= task.bound.value, seed
        closed += task.closed
    assert closed >= 11


@pytest.mark.parametrize("seed", range(4))
def test_odd_sets_close_a_grid_with_holes(seed):
    rng, grid = np.random.default_rng(seed), nx.grid_2d_graph(13, 13)
    graph = shuffled(grid.subgraph(v for v in grid if rng.random() < 0.95), rng)
    task = priced(graph, context_for("cycles"), rounds=8)
    assert (task.value, task.bound.source) == (task.bound.value, "odd sets")
    assert task.value == len(optimal_packing(graph, "cycles"))


@pytest.mark.parametrize(("width", "rows", "optimum"), [(16, 5, 25), (31, 6, 60), (14, 3, 13)])
def test_rows_of_cliques_that_no_triangle_joins_are_proven(width, rows, optimum):
    points = [(6 * i, 1000 * j) for i in range(width) for j in range(rows)]
    result = certifying.solve(points, radius=1000, threads=1)
    assert (result.value, result.bound) == (optimum, optimum)


def test_sets_begin_although_noise_makes_ever_more_triangles_cheap():
    result = certifying.solve(towns(3, 0), radius=1)
    assert (result.value, result.bound) == (176, 176)
    assert result.stats["prices"]["bound"] > 0
    assert result.stats["prices"]["work"] < 2e8


def test_crossing_takes_the_better_packing_in_each_place():
    graph = Graph.from_edges(12, [])
    one = Packing.from_lists([[0, 1, 2], [3, 4, 5], [6, 7, 8, 9]])
    other = Packing.from_lists([[0, 1, 2, 3], [6, 7, 10], [8, 9, 11]])
    assert crossed(graph, one, other).to_lists() == [[0, 1, 2], [3, 4, 5], [6, 7, 10], [8, 9, 11]]
