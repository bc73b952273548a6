"""Short rings: the value stays, the rings stay valid, and the total comes near the least."""

from dataclasses import replace
from itertools import combinations, permutations

import networkx as nx
import numpy as np
import pytest
from oracles import COVERS, PROBLEMS, RANGES, assert_packing, disk_graph, random_points
from scipy.optimize import LinearConstraint, milp
from witnesses import on_sphere

from cyclepack import solve, verify
from cyclepack.engine import Context, Limits
from cyclepack.engine.pool import Pool
from cyclepack.geometry.build import build_graph
from cyclepack.geometry.routes import Routes
from cyclepack.heuristics.greedy import greedy_packing
from cyclepack.io.memory import as_instance
from cyclepack.model import Packing
from cyclepack.plans.shortening import shortened
from cyclepack.problems import named

KINDS = [kind for kind in PROBLEMS + RANGES + COVERS if kind[0] != "degree-deletion"]


def total_length(instance, rings):
    return Routes(instance, rings).total_length


def shorter(instance, rings, items, weights=None, threads=1):
    context = Context(items, Limits(), np.random.default_rng(0))
    with Pool(threads):
        return shortened(instance, rings, Packing.empty(), weights, context)


@pytest.mark.parametrize(("name", "length"), KINDS)
def test_any_packing_keeps_its_worth_and_stays_valid(name, length):
    items, gains = named(name, length).items, []
    for seed in range(12):
        rng = np.random.default_rng(seed)
        points = random_points(80, (6, 12, 40)[seed % 3], seed).round(3 if seed % 4 else 0)
        edges = disk_graph(points).edges()
        blocked = edges[rng.random(len(edges)) < 0.15] if seed % 2 else None
        instance = replace(as_instance(points, radius=1), blocked=blocked)
        graph = build_graph(instance)
        weights = rng.integers(0, 3, 80) if name == "cover" else None
        # Greedy rings are short ones of the problem; longer ones give the moves more to do.
        size = min(items.most, items.least + 2 * (seed // 4))
        before = greedy_packing(graph, named("length", size).items, Limits())
        after = shorter(instance, before, items, weights)
        assert after.worth(weights) == before.worth(weights)
        assert_packing(graph, after, name, length)
        gains.append(total_length(instance, before) - total_length(instance, after))
    assert min(gains) > -1e-9
    assert np.median(gains) > 0


@pytest.mark.parametrize("seed", range(4))
def test_triangles_come_near_the_least_total(seed):
    points = np.random.default_rng(seed).random((26, 2))
    triples = np.array(list(combinations(range(26), 3)))
    costs = np.linalg.norm(points[triples] - points[np.roll(triples, 1, axis=1)], axis=2).sum(
        axis=1
    )
    uses = (triples == np.arange(26)[:, None, None]).any(axis=2)
    rules = [LinearConstraint(uses, ub=1), LinearConstraint(np.ones(len(costs)), 8, 8)]
    least = milp(costs, constraints=rules, integrality=1).fun
    tidy, raw = solve(points, radius=2), solve(points, radius=2, tidy=False)
    assert tidy.value == raw.value == 8
    assert least - 1e-6 <= tidy.total_length <= 1.03 * least < raw.total_length


def test_one_long_ring_is_untangled():
    angles = np.random.default_rng(0).permutation(40) * 2 * np.pi / 40
    instance = as_instance(np.column_stack([np.cos(angles), np.sin(angles)]), radius=3)
    ring = shorter(instance, Packing.from_lists([range(40)]), named("length", 40).items)
    assert total_length(instance, ring) == pytest.approx(80 * np.sin(np.pi / 40))


@pytest.mark.parametrize(("name", "count"), [("cover", 2), ("cycles", 1)])
def test_only_covering_may_split_a_ring(name, count):
    instance = as_instance([(0, 0), (0, 1), (1, 0), (9, 0), (9, 1), (8, 0)], radius=20)
    weights = np.ones(6, np.int64) if name == "cover" else None
    for order in list(permutations(range(6)))[::37]:
        rings = shorter(instance, Packing.from_lists([order]), named(name).items, weights)
        assert rings.lengths.tolist() == [3] * count


def test_districts_give_the_same_rings_on_any_threads():
    instance, items = as_instance(random_points(40_000, 6, 0), radius=1), named("cycles").items
    before = greedy_packing(build_graph(instance), items, Limits())
    one, three = (shorter(instance, before, items, threads=threads) for threads in (1, 3))
    assert one.to_lists() == three.to_lists()
    assert len(one) == len(before)
    assert len(np.unique(one.vertices)) == len(one.vertices)
    assert total_length(instance, one) < 0.95 * total_length(instance, before)


def test_lengths_are_metres_on_the_sphere_and_none_in_a_plain_graph():
    result = solve(on_sphere([(0, 0), (90, 0), (0, 90)], 11_000_000))
    assert result.total_length == pytest.approx(1.5 * np.pi * 6_371_008.8)
    assert verify(result.instance, result)
    assert solve([(0, 0), (3, 0), (0, 4)], radius=4, shape="square").total_length == 11
    assert solve(nx.cycle_graph(3)).to_dict()["total_length"] is None


def test_rings_of_length_0_get_a_notice():
    result = solve([(0, 0)] * 3 + [(5, 5), (5, 5), (5, 6)], radius=1)
    assert result.total_length == 2
    assert [notice[:18] for notice in result.notices] == ["1 ring of length 0"]
