"""The rule that docs/paper-proof.md is about, in both programs."""

from functools import partial
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from oracles import assert_packing, brute_force, disk_graph, to_networkx

import cyclepack
from benchmarks.paper import LARGE_Z, turned_crossing
from benchmarks.theorem import decomposed, least_z, needed_z, weave
from cyclepack.dp.tables import Subsets
from cyclepack.engine import Limits
from cyclepack.model import Items
from cyclepack.paper.s7_structure.exchange import beaten_by_triangles, beaten_in_table
from cyclepack.paper.s9_program import refined_dp
from cyclepack.paper.s9_program.on_tree import optimum_on_tree
from cyclepack.paper.s9_program.refined_dp import solve_refined


def test_a_state_is_beaten_by_one_that_leads_by_a_cycle_for_each_path_that_it_lacks():
    six, last = frozenset("abcdef"), frozenset("f")
    assert beaten_in_table(six, {six: 1, last: 6})
    assert not beaten_in_table(six, {six: 1, last: 5, frozenset(): 6, frozenset("g"): 9})


def test_two_paths_are_beaten_by_two_disjoint_triangles_but_not_by_one():
    near = nx.Graph([(0, 1), (1, 2), (3, 4), (4, 5), (0, 3), (1, 3)])
    paths = [(0, 1, 2), (3, 4, 5)]
    for edges, beaten in [([], False), ([(1, 4)], False), ([(2, 4), (2, 5)], True)]:
        network = nx.Graph([*near.edges, *edges])
        assert beaten_by_triangles(paths, [set(network[v]) for v in range(6)]) == beaten


@pytest.mark.parametrize("problem", ["cycles", "odd"])
def test_all_methods_agree_with_brute_force_where_cycles_must_cross(problem):
    forced = 0
    for seed in range(12):
        rng = np.random.default_rng(seed)
        further = rng.uniform(-2.2, 2.2, (seed % 5, 2))
        points = (np.vstack([turned_crossing(seed), further]) + rng.random(2)).round(3)
        graph = disk_graph(points)
        expected = brute_force(graph, problem)
        for options in ({}, {"method": "paper"}, {"method": "paper", "crossing_limit": LARGE_Z}):
            result = cyclepack.solve(points, radius=1, problem=problem, threads=1, **options)
            assert (result.value, result.bound) == (expected, expected), seed
            assert_packing(graph, result.cycles, problem)
        forced += {frozenset(range(5)), frozenset(range(5, 10))} <= set(
            map(frozenset, result.cycles)
        )
    assert forced >= 4


def test_every_subset_removes_states_that_the_default_methods_subsets_keep():
    graph, pieces = decomposed(weave(12, 0))
    run = partial(optimum_on_tree, graph, Items(), pieces.tree, Limits(), rotate=False)
    some, every = run(subsets=Subsets.SOME), run()
    assert len(some.packing) == len(every.packing)
    assert every.largest_table < some.largest_table


@pytest.mark.parametrize("other_half", ["beaten_in_table", "beaten_by_triangles"])
def test_either_half_of_the_rule_removes_states_that_the_other_rules_keep(other_half, monkeypatch):
    monkeypatch.setattr(refined_dp, other_half, lambda *_: False)
    graph, pieces = decomposed(weave(4, 0))
    (first, before), (second, after) = (
        solve_refined(graph, pieces.tree, Limits(), exchange=on) for on in (False, True)
    )
    assert len(first) == len(second)
    assert after.kept < before.kept


def test_no_paths_of_a_survivor_hold_as_many_disjoint_triangles():
    graph, pieces = decomposed(weave(3, 0))
    network, shapes = to_networkx(graph), set()
    solve_refined(graph, pieces.tree, Limits(), watcher=lambda _, states: shapes.update(states))
    held = 0
    for paths in shapes:
        for count in range(1, len(paths) + 1):
            for chosen in combinations(paths, count):
                inner = network.subgraph(v for walk in chosen for v in walk[1:-1])
                triangles = brute_force(inner, "length", 3)
                assert triangles < count
                held += triangles
    assert held


def test_section_8_lists_the_surviving_pairings_at_a_small_z():
    assert [least_z(arcs) for arcs in ([(0, 5), (2, 3)], [(0, 4), (2, 9)])] == [1, 2]
    assert least_z([(0, 5), (1, 4), (2, 7), (3, 6)]) == 3
    before, after = (needed_z(weave(3, 0), exchange) for exchange in (False, True))
    assert set(after) == {1, 2}
    assert after[2] < before[2]
