"""The peers' models are right, or the comparison would mean nothing."""

import networkx as nx
import numpy as np
import pytest
from oracles import PROBLEMS, brute_force, shuffled, small_graph, to_networkx

from benchmarks.cycles import cycles_by_length
from benchmarks.models import build_models
from benchmarks.peers import PEERS, Clock, Part, solve_parts

pytest.importorskip("ortools")


def solved(graph, peer, problem, length=None, cap=None):
    """The value and the valid bound, found by the peer itself and not by the greedy start."""
    parts = [Part(model) for model in build_models(graph, problem, length, cap)]
    for part in parts:
        part.accept(part.solution)
        part.solution[:], part.value = False, 0
    solve_parts(parts, peer, 600, Clock())
    assert all(part.value == part.bound == part.solution.sum() for part in parts)
    return sum(p.value for p in parts), sum(p.model.valid_bound(p.bound) for p in parts)


@pytest.mark.parametrize("chordless", [True, False])
@pytest.mark.parametrize("seed", range(10))
def test_every_cycle_is_listed_once(seed, chordless):
    graph = small_graph(seed, 10)
    listing = list(cycles_by_length(graph, chordless, 10, np.inf))
    reference = (nx.chordless_cycles if chordless else nx.simple_cycles)(to_networkx(graph))
    listed = [sorted(cycle) for cycles, _ in listing for cycle in cycles.tolist()]
    assert sorted(listed) == sorted(map(sorted, reference))
    assert listing[-1][1]


@pytest.mark.parametrize("peer", PEERS)
@pytest.mark.parametrize(("problem", "length"), PROBLEMS)
def test_small_graphs_get_the_optimum_and_its_proof(peer, problem, length):
    for seed in range(10):
        graph = small_graph(seed, 11)
        optimum = brute_force(graph, problem, length)
        assert solved(graph, peer, problem, length) == (optimum, optimum), seed


@pytest.mark.parametrize("problem", ["cycles", "odd"])
@pytest.mark.parametrize("cap", [3, 4, 5])
def test_the_bound_stays_valid_under_a_cap(problem, cap):
    cut_short = 0
    for seed in range(20):
        graph = small_graph(seed, 14)
        value, bound = solved(graph, "HiGHS", problem, cap=cap)
        optimum = brute_force(graph, problem)
        assert value <= optimum <= bound, seed
        cut_short += value < optimum
    assert cut_short or cap > 3


def test_a_ring_beyond_the_cap_counts_in_the_bound():
    ring = shuffled(nx.cycle_graph(300), np.random.default_rng(0))
    value, bound = solved(ring, "HiGHS", "cycles")
    assert value == 0
    assert bound >= 1


def test_with_no_time_a_peer_still_has_a_packing():
    grid = shuffled(nx.triangular_lattice_graph(9, 12), np.random.default_rng(0))
    parts = [Part(model) for model in build_models(grid, "cycles")]
    solve_parts(parts, "HiGHS", 0, Clock())
    assert sum(part.value for part in parts) >= grid.vertex_count // 5
