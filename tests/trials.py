"""Inputs of every kind that the default method meets, and short ways to run its engines."""

import math
from dataclasses import replace
from functools import cache

import networkx as nx
import numpy as np
from oracles import (
    assert_packing,
    cycle_sets,
    disk_graph,
    integer_program,
    random_points,
    shuffled,
    to_networkx,
    worth_in,
)
from scipy.optimize import LinearConstraint, milp

from cyclepack import problems
from cyclepack.dp.join_trees import join_trees
from cyclepack.dp.tables import run_tables
from cyclepack.engine import Context, parameters
from cyclepack.engine.limits import Limits, Stopped
from cyclepack.engine.task import Task
from cyclepack.geometry import build
from cyclepack.model import Bound, Packing
from cyclepack.model.graph import Graph
from cyclepack.model.instance import Instance
from cyclepack.solver import default

CYCLE_PROBLEMS = [("cycles", None), ("odd", None), ("length", 3), ("length", 4), ("length", 5)]


def context_for(name, length=None, seed=0, **tuned):
    items, random = problems.named(name, length).items, np.random.default_rng(seed)
    return Context(items, Limits(), random, replace(parameters.TUNED, **tuned))


def tune(monkeypatch, without=(), **values):
    without = parameters.TUNED.without | set(without)
    monkeypatch.setattr(parameters, "TUNED", replace(parameters.TUNED, without=without, **values))


def fresh_task(graph, packing=None):
    none = np.full(graph.vertex_count, -1, np.int32)
    return Task(graph, none, none, packing or Packing.empty(), Bound(10**15, "counting", None))


def solved_by_tables(graph, context, prices=None, scale=1, pools=0):
    """By the tables alone, which are tested against brute force."""
    batch = join_trees(graph, 1e6, context, pools=pools)
    efforts = np.full(len(batch.costs()), math.inf)
    found = run_tables(batch, efforts, context.limits, prices, scale)
    assert found.solved.all()
    return found


def optimal_packing(graph, name, length=None):
    return solved_by_tables(graph, context_for(name, length), *graph.objective.for_tables()).packing


def plain(graph):
    """A graph as an input to ``solve``."""
    count, edges = graph.vertex_count, graph.edges()
    return Instance(vertex_count=count, metric="graph", edges=edges, weights=graph.weights)


def assert_sound(result, graph, optimum):
    """A valid witness, and a bound on the right side of ``optimum``, which counts items."""
    items, bound = result.cycles, result.bound
    value = sum(map(worth_in(graph), items))
    assert result.value == (value if result.deleted is None else len(result.deleted))
    if result.deleted is not None:
        items = [[v] for v in set(range(result.vertices)) - set(result.deleted)]
        value, bound = len(items), result.vertices - result.bound
    assert_packing(graph, items, result.problem, result.lengths)
    assert value <= optimum <= bound
    assert (result.status == "optimal") == (value == bound)


def assert_optimal(result, graph, optimum):
    assert_sound(result, graph, optimum)
    assert (result.status, result.stop_reason) == ("optimal", "proved")


def leave_all_to_the_rounds(monkeypatch, tables=True):
    """Small graphs then go the way of large ones, and without ``tables`` of wide ones."""
    tune(monkeypatch, ["tables"] * (not tables), large_block=1, first_effort=2e4)


@cache
def medium_graph(seed):
    """About 30 vertices: uniform disks, a lattice with holes, or a cubic graph with long cycles."""
    rng = np.random.default_rng(seed)
    if seed % 3 == 0:
        network = to_networkx(disk_graph(random_points(32, rng.uniform(5, 8), seed)))
    elif seed % 3 == 1:
        grid = nx.grid_2d_graph(5, 6)
        network = grid.subgraph(v for v in grid if rng.random() < 0.9)
    else:
        network = nx.random_regular_graph(3, 16, seed=seed)
        for u, v in list(network.edges()):
            if rng.random() < 0.4:
                network.remove_edge(u, v)
                nx.add_path(network, [u, len(network), v])
    return shuffled(network, rng)


@cache
def medium_optimum(seed, name, length):
    return integer_program(medium_graph(seed), name, length)


def crowded_points(seed):
    """Three heaps of coincident points, which may touch, among scattered points."""
    rng = np.random.default_rng(seed)
    sites = random_points(36, 5, seed)
    return rng.permutation(np.repeat(sites, [*rng.integers(15, 22, 3), *[1] * 33], axis=0))


@cache
def crowded_optimum(seed, name, length):
    """An integer program over sites. No item needs more of one heap than a cycle's least size."""
    sites, heaps = np.unique(crowded_points(seed), axis=0, return_counts=True)
    homes = np.repeat(np.arange(len(sites)), np.minimum(heaps, length or 3))
    graph = disk_graph(sites[homes])
    if name == "degree-deletion":
        return len(optimal_packing(graph, name))
    cycles = cycle_sets(to_networkx(graph), name, length)
    uses = np.unique([np.bincount(homes[list(c)], minlength=len(sites)) for c in cycles], axis=0)
    ones, fitting = np.ones(len(uses)), LinearConstraint(uses.T, ub=heaps)
    best = milp(-ones, constraints=fitting, integrality=ones, options={"mip_rel_gap": 0})
    return round(-best.fun)


def thin_even_small_crowds(monkeypatch, count, then_stop=False):
    """The first graph of ``count`` points keeps three of a cell. Returns the networks as built."""
    networks = []

    def recorded(*arguments, **keywords):
        if networks and then_stop:
            raise Stopped
        networks.append(build.build_network(*arguments, **keywords))
        return networks[-1]

    tune(monkeypatch, first_keep=3)
    monkeypatch.setattr(build, "_ALWAYS_LISTED", -6 * count)
    monkeypatch.setattr(default, "build_network", recorded)
    return networks


def with_paths(graph, paths):
    """As in a thinned graph, where a path runs through the neighbours of each hidden clique."""
    edges = [graph.edges(), *(np.column_stack([path[:-1], path[1:]]) for path in paths)]
    return Graph.from_edges(graph.vertex_count, np.vstack(edges))
