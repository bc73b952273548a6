"""Inputs of every kind that the default method meets, and short ways to run its engines."""

import math
from functools import cache

import networkx as nx
import numpy as np
from oracles import disk_graph, integer_program, random_points, shuffled, to_networkx

from cyclepack import problems
from cyclepack.engines.context import Context
from cyclepack.engines.planning import plan
from cyclepack.engines.tables import run_tables
from cyclepack.limits import Limits

CYCLE_PROBLEMS = [("cycles", None), ("odd", None), ("length", 3), ("length", 4), ("length", 5)]


def context_for(name, length=None, seed=0, threads=1):
    return Context(problems.named(name, length), Limits(), threads, np.random.default_rng(seed))


def optimal_packing(graph, name, length=None):
    """By the tables alone, which are tested against brute force."""
    context = context_for(name, length)
    batch = plan(graph, 1e7, context)
    efforts = np.full(len(batch.costs()), math.inf)
    found = run_tables(batch, context.problem, efforts, context.limits)
    assert found.solved.all()
    return found.packing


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
