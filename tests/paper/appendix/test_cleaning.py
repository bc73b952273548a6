import math
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from drawings import lattice, ring
from oracles import assert_packing, disk_graph, small_graph, to_networkx

import cyclepack
from cyclepack import _core
from cyclepack.model import Packing
from cyclepack.paper.method import cleaning, run


def kept_edges(graph, length, incomplete=()):
    marked = np.isin(np.arange(graph.vertex_count), incomplete)
    arcs, _ = _core.arcs_on_cycles(graph.rows, length, marked, _core.Budget(math.inf))
    return set(map(frozenset, graph.with_arcs(arcs.view(bool)).edges().tolist()))


def edges_on_cycles(graph, length):
    cycles = (c for c in nx.simple_cycles(to_networkx(graph), length) if len(c) == length)
    return {frozenset(edge) for cycle in cycles for edge in pairwise([*cycle, cycle[0]])}


@pytest.mark.parametrize("length", range(3, 9))
def test_it_keeps_just_the_edges_on_a_cycle_of_the_length(length):
    for graph in map(small_graph, range(30)):
        assert kept_edges(graph, length) == edges_on_cycles(graph, length)


@pytest.mark.parametrize("length", [4, 5, 7])
def test_it_keeps_the_edges_of_cycles_through_a_vertex_that_it_does_not_see(length):
    for graph in map(small_graph, range(30)):
        seen = graph.within(np.arange(graph.vertex_count) > 0)
        needed = {edge for edge in edges_on_cycles(graph, length) if 0 not in edge}
        assert needed <= kept_edges(seen, length, graph.neighbours(0))


@pytest.mark.parametrize("length", [3, 4, 6])
def test_each_edge_that_stays_is_near_one_of_the_disjoint_cycles_that_it_finds(length):
    for graph in [*map(small_graph, range(15)), disk_graph(lattice(14))]:
        nothing = np.zeros(graph.vertex_count, dtype=bool)
        arcs, rows = _core.arcs_on_cycles(graph.rows, length, nothing, _core.Budget(math.inf))
        assert_packing(graph, Packing(*rows), "length", length)
        near = Packing(*rows).covers(graph.vertex_count)
        for _ in range(length // 2):
            near = graph.around(near)
        assert near[graph.targets[arcs.view(bool)]].all()


def test_those_cycles_answer_a_small_k(monkeypatch):
    monkeypatch.setattr(cleaning, "greedy_packing", lambda *_: Packing.empty())
    result = by_paper(lattice(20), length=6, k=10)
    assert (result.decision, result.branch) == ("yes", "win-win")


def test_a_search_that_gives_up_keeps_its_edge():
    graph = disk_graph(lattice(12))
    assert not kept_edges(graph, 7)
    assert len(kept_edges(graph, 61)) == graph.edge_count


@pytest.fixture
def sizes(monkeypatch):
    """Of the graphs that the tables get."""
    found, solve = [], run.PlannedTables

    def spy(graph, *others, **options):
        found.append(graph.vertex_count)
        return solve(graph, *others, **options)

    monkeypatch.setattr(run, "PlannedTables", spy)
    return found


def by_paper(points, **options):
    return cyclepack.solve(points, radius=1, method="paper", threads=1, **options)


@pytest.mark.parametrize("options", [{"problem": "length", "length": 5}, {"problem": "odd"}])
def test_a_lattice_has_no_odd_cycle(options, sizes):
    assert by_paper(lattice(80), k=1, **options).decision == "no"
    assert not sizes


@pytest.mark.parametrize("length", [7, 13])
def test_only_the_surroundings_of_a_lattices_flaws_reach_the_tables(length, sizes):
    """With a length of 13, the default method's reductions leave the whole lattice."""
    points = np.vstack([lattice(30), [(-0.7, 8.5), (20.5, -0.7)]])
    result = by_paper(points, problem="length", length=length)
    assert (result.value, result.bound) == (2, 2)
    assert sum(sizes) < 120
    assert sizes or result.bound_source == "counting"


@pytest.mark.parametrize("problem", ["cycles", "odd"])
def test_long_chains_are_bypassed(problem, sizes):
    corners = np.argwhere(np.ones((4, 4))) * 9
    roads = [(x, y) for x in range(28) for y in range(28) if not (x % 9 and y % 9)]
    points = np.vstack([roads, [(-0.7, 4.5)], ring(41, (60, 0))])
    result = by_paper(points, problem=problem)
    assert result.value == result.bound == (5 if problem == "cycles" else 2)
    assert_packing(disk_graph(points), result.cycles, problem)
    assert sum(sizes) <= 2 * len(corners)
