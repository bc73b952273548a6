"""Pools for a length over 3: the refined program, with each cluster as one clique of twins.

A cluster gets as many twins as its neighbours could use, and keeps its stock modulo the length.
So each real packing has an image here, apart from cycles within clusters, which are only counted.
"""

import numpy as np

from cyclepack.engine import Context
from cyclepack.model import Graph
from cyclepack.paper.beyond.pooled_graph import PooledGraph, Walk
from cyclepack.paper.s6_surface_cut.tree import DecompositionTree
from cyclepack.paper.s9_program.compiled import refined_tables


def solve_with_twins(
    graph: PooledGraph, tree: DecompositionTree, work: float, context: Context
) -> tuple[int, list[Walk]] | None:
    """A bound, and its cycles that hold a single vertex. None if it costs too much."""
    ring, singles, clusters = context.items.least, graph.single_count, np.array(graph.clusters)
    units, edges, bound, firsts = list(range(singles)), graph.edges_of_singles(), 0, []
    for cluster, stock in enumerate(graph.stocks):
        pools, start = np.flatnonzero(clusters == cluster).tolist(), len(units)
        near = {pool: [x for x in graph.neighbours[pool] if x < singles] for pool in pools}
        attached = len(set().union(*near.values()))
        for pool in filter(near.__getitem__, pools):
            twins = range(len(units), len(units) + 2 * attached + 1)
            edges += [(x, twin) for x in near[pool] for twin in twins]
            units += [pool] * len(twins)
        size = max(len(units) - start, ring * (attached + 1))
        size += (stock - size) % ring
        units += [pools[0]] * (start + size - len(units))
        bound += (stock - size) // ring
        firsts.append(max(pools, key=lambda pool: len(near[pool])))
    parents, kept, added = _with_siblings(tree, tree.homes[firsts])
    homes = np.append(kept[tree.homes[:singles]], added[clusters[units[singles:]]])
    leaves = DecompositionTree(parents, homes.astype(np.int32))
    twinned = Graph.from_edges(len(units), edges)
    tables = refined_tables(twinned, leaves, context.items, context.limits, work)
    context.spend(tables.work)
    if tables.packing is None:
        return None
    cycles = []
    for cycle in filter(lambda cycle: min(cycle) < singles, tables.packing.to_lists()):
        walk = [units[v] for v in cycle]  # It begins with its least vertex, a single one.
        for i in range(2, ring - 1):
            if min(walk[i - 1 : i + 2]) >= singles:  # Any twin filled this place.
                walk[i] = walk[i - 1]
        cycles.append(tuple(walk))
    return bound + len(tables.packing), cycles


def _with_siblings(tree: DecompositionTree, leaves: np.ndarray) -> tuple[np.ndarray, ...]:
    """A new leaf beside each of these: the parents, where the old leaves are, and the new ones."""
    forks = np.isin(np.arange(len(tree.parents)), leaves)
    nodes = np.arange(len(forks)) + 2 * (np.cumsum(forks) - forks)
    parents = np.repeat(nodes, 1 + 2 * forks).astype(np.int32)
    parents[nodes[1:]], parents[0] = nodes[tree.parents[1:]], -1
    return parents, nodes + forks, nodes[leaves] + 2
