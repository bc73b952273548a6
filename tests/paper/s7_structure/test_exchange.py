"""The rule that bounds the tables. The compiled program is tested to have the same ones."""

from itertools import combinations

import numpy as np
import pytest
from oracles import assert_packing, brute_force, disk_graph, integer_program, to_networkx
from shapely import LineString

import cyclepack
from benchmarks.paper import LARGE_Z, only, turned_crossing
from benchmarks.theorem import decomposed, least_z, needed_z, weave
from cyclepack import paper
from cyclepack.engine import Limits
from cyclepack.model import Items
from cyclepack.paper.s6_surface_cut.tree import DecompositionTree
from cyclepack.paper.s9_program import readable
from cyclepack.paper.s9_program.compiled import refined_tables


def test_a_state_is_beaten_by_one_that_leads_by_a_cycle_for_each_path_that_it_lacks():
    six = frozenset("abcdef")
    for rival, lead in (("abcde", 1), ("abcf", 2), ("", 6)):
        assert readable.beaten(six, {six: 1, frozenset(rival): 1 + lead})
        assert not readable.beaten(six, {six: 1, frozenset(rival): lead, frozenset("g"): 9})


@pytest.mark.parametrize("problem", ["cycles", "odd"])
def test_all_programs_agree_with_brute_force_where_cycles_must_cross(problem):
    forced = 0
    for seed in range(12):
        rng = np.random.default_rng(seed)
        further = rng.uniform(-2.2, 2.2, (seed % 5, 2))
        points = (np.vstack([turned_crossing(seed), further]) + rng.random(2)).round(3)
        graph = disk_graph(points)
        expected = brute_force(graph, problem)
        for program, z in (("tables", None), ("refined", None), (None, LARGE_Z)):
            options = {"problem": problem, "method": "paper", "crossing_limit": z}
            with only(program):
                result = cyclepack.solve(points, radius=1, threads=1, **options)
            assert (result.value, result.bound) == (expected, expected), seed
            assert_packing(graph, result.cycles, problem)
        forced += {frozenset(range(5)), frozenset(range(5, 10))} <= set(
            map(frozenset, result.cycles)
        )
    assert forced >= 4


def test_the_state_with_no_path_holds_the_optimum_of_its_piece(monkeypatch):
    graph, pieces = decomposed(weave(3, 0))
    network, unbeaten, checked = to_networkx(graph), readable._Program._unbeaten, []

    def spy(program, below, partials):
        kept = unbeaten(program, below, partials)
        (value,) = (partial.value for partial in kept if not partial.paths)
        assert value == integer_program(network.subgraph(below))
        checked.append(value)
        return kept

    monkeypatch.setattr(readable._Program, "_unbeaten", spy)
    readable.solve_readably(graph, pieces.tree, Items(), Limits())
    assert max(checked) > 2


def test_the_paths_of_a_survivor_hold_fewer_disjoint_triangles(monkeypatch):
    graph, pieces = decomposed(weave(3, 0))

    def surpluses():
        network, shapes = to_networkx(graph), set()
        watch = lambda _, states: shapes.update(filter(None, states))  # noqa: E731
        readable.solve_readably(graph, pieces.tree, Items(), Limits(), watcher=watch)
        for paths in shapes:
            inner = network.subgraph(v for walk in paths for v in walk[1:-1])
            yield brute_force(inner, "length", 3) - len(paths)

    assert max(surpluses()) == -1
    monkeypatch.setattr(readable, "beaten", lambda *_: False)
    assert any(surplus >= 0 for surplus in surpluses())


def test_the_paths_of_a_survivor_cross_less_often_than_there_are_paths(monkeypatch):
    """Four roads that cross four times, on a tree that takes the cells from the middle outward."""
    along = np.arange(-2.45, 5, 0.9)
    roads = np.array([(x, y) for y in (0, 2.1) for x in along])
    points = np.vstack([roads, roads[:, ::-1]]).round(3)
    graph, cells = disk_graph(points), paper.grid_map(points, radius=1).cells
    turns = np.argsort(
        np.argsort(-np.bincount(cells, np.abs(points - 1).max(axis=1)) / np.bincount(cells))
    )
    parents = [-1] + [2 * (i // 2) for i in range(2 * len(turns) - 2)]
    homes = np.minimum(2 * turns + 1, len(parents) - 1)[cells]
    tree = DecompositionTree(np.int32(parents), np.int32(homes))

    def most_crossings_for_each_path():
        shapes = set()
        watch = lambda _, states: shapes.update(filter(None, states))  # noqa: E731
        readable.solve_readably(graph, tree, Items(), Limits(), watcher=watch)
        ratios = [0.0]
        for paths in shapes:
            lines = [LineString(points[list(walk[1:-1])]) for walk in paths if len(walk) > 3]
            ratios.append(sum(a.crosses(b) for a, b in combinations(lines, 2)) / len(paths))
        return max(ratios)

    few = most_crossings_for_each_path()
    monkeypatch.setattr(readable, "beaten", lambda *_: False)
    assert 0 < few < 1 <= most_crossings_for_each_path()


def test_the_compiled_exchange_shrinks_the_tables_as_the_readable_one_does():
    graph, pieces = decomposed(weave(4, 0))
    sizes = readable.solve_readably(graph, pieces.tree, Items(), Limits())[1].sizes
    without, having = (
        refined_tables(graph, pieces.tree, Items(), Limits(), exchange=on) for on in (False, True)
    )
    assert len(without.packing) == len(having.packing)
    assert having.sizes.tolist() == sizes
    assert having.sizes.sum() < without.sizes.sum()


def test_section_8_lists_the_surviving_pairings_at_a_small_z():
    assert [least_z(arcs) for arcs in ([(0, 5), (2, 3)], [(0, 4), (2, 9)])] == [1, 2]
    assert least_z([(0, 5), (1, 4), (2, 7), (3, 6)]) == 3
    assert set(needed_z(weave(3, 0))) == {1, 2}
