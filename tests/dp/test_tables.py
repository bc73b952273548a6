"""The compiled tables are exact on any tree, for every problem, and under any prices."""

import math

import networkx as nx
import numpy as np
import pytest
from oracles import (
    COVERS,
    PROBLEMS,
    RANGES,
    assert_packing,
    brute_force,
    disk_graph,
    integer_program,
    random_points,
    shuffled,
    small_graph,
    weighed,
)
from paper_inputs import solve_on_tree
from trials import optimal_packing

from cyclepack import _core, problems
from cyclepack.dp.tables import run_tables, trees_of
from cyclepack.engine.limits import Limits
from cyclepack.engine.pool import Pool
from cyclepack.model import Items
from cyclepack.paper.s6_surface_cut.tree import DecompositionTree


def random_tree(vertex_count, rng):
    size = int(rng.integers(1, 2 * vertex_count + 2))
    parents = [-1, *(int(rng.integers(node)) for node in range(1, size))]
    return DecompositionTree(np.int32(parents), rng.integers(size, size=vertex_count, dtype="i4"))


def planned(graph, items, seed=0):
    batch = _core.Batch(graph.rows, items.compiled)
    batch.build_by_min_fill(64, seed, Limits().budget)
    batch.anneal(1e8, seed, Limits().budget)
    return batch


def solved(batch, effort=math.inf, limits=None, **pricing):
    efforts = np.full(len(batch.costs()), float(effort))
    return run_tables(batch, efforts, limits or Limits(), **pricing)


@pytest.mark.parametrize(("name", "length"), PROBLEMS)
def test_any_tree_gives_the_brute_force_optimum(name, length):
    for seed in range(150):
        graph = small_graph(seed)
        tree = random_tree(graph.vertex_count, np.random.default_rng(seed))
        packing = solve_on_tree(graph, problems.named(name, length).items, tree, Limits())
        assert_packing(graph, packing, name, length)
        assert len(packing) == brute_force(graph, name, length), seed


@pytest.mark.parametrize(("name", "length"), PROBLEMS)
def test_larger_graphs_agree_with_a_complete_integer_program(name, length):
    for seed in range(24):
        rng = np.random.default_rng(seed)
        if seed % 3 == 0:
            graph = disk_graph(random_points(32, 7, seed))
        elif seed % 3 == 1:
            graph = shuffled(nx.random_regular_graph(3, 22, seed=seed), rng)
        else:
            grid = nx.grid_2d_graph(5, 6)
            graph = shuffled(grid.subgraph(v for v in grid if rng.random() < 0.92), rng)
        packing = solved(planned(graph, problems.named(name, length).items, seed)).packing
        assert_packing(graph, packing, name, length)
        assert len(packing) == integer_program(graph, name, length), seed


@pytest.mark.parametrize(("name", "length"), RANGES + COVERS)
def test_ranges_and_weights_give_the_brute_force_optimum(name, length):
    for seed in range(90):
        graph = weighed(small_graph(seed, 11 if seed % 5 else 8), name, seed)
        packing = optimal_packing(graph, name, length)
        assert_packing(graph, packing, name, length)
        assert packing.worth(graph.weights) == brute_force(graph, name, length), seed


@pytest.mark.parametrize(("name", "length"), [*PROBLEMS[:-1], RANGES[1]])
def test_prices_are_charged_once_for_each_vertex_used(name, length):
    for seed in range(100):
        graph = small_graph(seed)
        rng = np.random.default_rng(seed)
        prices = rng.choice([0, 0, 0, 2, 4, 12], graph.vertex_count).astype(np.int32)
        found = solved(
            planned(graph, problems.named(name, length).items, seed), prices=prices, scale=12
        )
        best = brute_force(graph, name, length, lambda c, p=prices: 12 - p[list(c)].sum())
        assert found.values.sum() == best, seed
        assert 12 * len(found.packing) - prices[found.packing.vertices].sum() == best


@pytest.mark.parametrize(("name", "length"), PROBLEMS)
def test_wide_tables_give_one_optimum_whatever_the_plan(name, length):
    """These are large enough for the indexed join, which small graphs never reach."""
    problem = problems.named(name, length)
    for seed in range(3):
        graph = disk_graph(random_points(150, 7.5 if length is None else 6, seed))
        packings = [solved(planned(graph, problem.items, trees)).packing for trees in range(4)]
        assert_packing(graph, packings[0], name, length)
        assert len({len(packing) for packing in packings}) == 1


@pytest.mark.parametrize(
    ("name", "length", "degree"),
    [("cycles", None, 9), ("odd", None, 9), ("length", 5, 6.5), ("degree-deletion", None, 8)],
)
def test_threads_that_share_large_joins_find_the_same_packing(name, length, degree):
    graph, problem = disk_graph(random_points(500, degree, 1)), problems.named(name, length)
    one = solved(planned(graph, problem.items))
    with Pool(3):
        three = solved(planned(graph, problem.items))
    assert one.work.sum() > 1e6
    assert_packing(graph, three.packing, name, length)
    assert one.packing.to_lists() == three.packing.to_lists()
    assert one.work.sum() == three.work.sum()


def test_long_annealing_with_fresh_orders_lowers_the_cost_and_keeps_the_optimum():
    graph = disk_graph(random_points(700, 8.5, 2))
    batch = _core.Batch(graph.rows, Items().compiled)
    batch.build_by_min_fill(64, 0, Limits().budget)
    before = batch.costs().sum()
    batch.anneal(1e7, 0, Limits().budget, reorder=True)
    assert batch.costs().sum() < before / 2
    assert solved(batch).values.sum() == solved(planned(graph, Items(), 1)).values.sum()


def test_a_component_is_given_up_at_each_kind_of_limit():
    batch = planned(shuffled(nx.grid_2d_graph(9, 9), np.random.default_rng(0)), Items())
    assert solved(batch).values.tolist() == [16]
    assert not solved(batch, effort=1000).solved.any()
    assert not solved(batch, limits=Limits(seconds=0)).solved.any()
    assert solved(batch, limits=Limits(memory=0)).out_of_memory.all()


@pytest.mark.parametrize("seed", range(20))
def test_a_listed_plan_is_one_tree_for_each_component_less_the_stars_left_out(seed):
    graph = disk_graph(random_points(60, 4, seed))
    batch, labels = planned(graph, Items(), seed), graph.components()
    names = np.where(np.random.default_rng(seed).random(60) < 0.7, np.arange(60), -1)
    trees, stack = trees_of(batch, np.ones(labels.max() + 1, bool), names), []
    for star, joins in zip(trees.stars.tolist(), trees.joins.tolist(), strict=True):
        stack.append({star})
        for _ in range(joins):
            stack.append(stack.pop() | stack.pop())
    named = [set(names[labels == label].tolist()) - {-1} for label in range(labels.max() + 1)]
    assert stack == [tree for tree in named if tree]
