"""Packedness at work: a crowded cell's vertices are pooled, and told apart only where it matters.

Few vertices of a cell are needed on cycles that leave it (section 7), but the proven number is 80.
So rather than try them all, we pretend that a cell's vertices are twins, each with all the edges
that any of them has. That only adds packings, so its optimum is a bound. If real vertices can be
found for its cycles, the bound is met. If not, the pools of the failing cycles are split and the
program runs again. Splitting ends, at the latest with single vertices and the true graph.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from cyclepack.engine import Context
from cyclepack.model import Graph, Packing, Vertices
from cyclepack.paper.appendix.pooled_dp import solve_pooled
from cyclepack.paper.s3_map.contacts import Contacts, split_crowded
from cyclepack.paper.s6_surface_cut.elimination import elimination_order
from cyclepack.paper.s6_surface_cut.tree import DecompositionTree
from cyclepack.paper.s9_program.ladders import with_ladders
from cyclepack.paper.s9_program.realisation import Units, realise
from cyclepack.paper.s9_program.strands import PooledGraph, Walk
from cyclepack.paper.s9_program.strips import solve_with_strips

LEAST_CROWD = 3  # Smaller cells are listed from the start.
LEAST_POOL = 3  # Smaller pools would too often run dry.


@dataclass
class _Pooling:
    singles: Vertices
    crowds: list[list[Vertices]]
    """The pools of each clique."""


def pooled_rounds(
    contacts: Contacts,
    vertices: Vertices,
    tree: DecompositionTree,
    context: Context,
    most_work: float,
) -> Iterator[tuple[Packing, int]]:
    """Packings of the sorted vertices, with proven bounds. They meet unless it is too wide, or the
    compiled tables need over ``most_work`` in a round."""
    items, limits = context.items, context.limits
    pooling = _first_pooling(contacts, vertices)
    while True:
        units, graph, groups = _units(contacts, pooling)
        homes = tree.homes[np.searchsorted(vertices, [members[0] for members in units.members])]
        if items.least == 3:
            graph = with_ladders(contacts, units, graph)
            held = DecompositionTree(tree.parents, homes)
            solution = solve_with_strips(graph, items, held, limits, most_work)
        else:
            held = DecompositionTree(tree.parents, homes[[group[0] for group in groups]])
            solution = solve_pooled(graph, items.least, _order(graph, groups, held), limits)
        if solution is None:
            return
        bound, cycles = solution
        packing, failed = realise(contacts, units, graph, cycles, bound, context)
        yield packing, bound
        if len(packing) == bound:
            return
        pooling = _split(contacts, pooling, units, cycles, failed)


def _first_pooling(contacts: Contacts, vertices: Vertices) -> _Pooling:
    """One pool for each crowded cell, which takes in the singles that are joined to all of it."""
    singles, cells = split_crowded(contacts.grid, vertices, LEAST_CROWD)
    cells.sort(key=len, reverse=True)
    graph, count = contacts.graph(singles, cells), len(singles)
    left = np.arange(graph.vertex_count) < count
    crowds = []
    for unit, crowd in enumerate(cells, start=count):
        near = graph.neighbours(unit)
        for index in near[left[near]].tolist():
            single = singles[index : index + 1]
            if len(contacts.touching(crowd, single)) == len(crowd):
                crowd, left[index] = np.append(crowd, single), False
        crowds.append([crowd])
    return _Pooling(singles[left[:count]], crowds)


def _units(contacts: Contacts, pooling: _Pooling) -> tuple[Units, PooledGraph, list[list[int]]]:
    """The pooled graph, and its units in the groups that are eliminated together."""
    pools = [pool for crowd in pooling.crowds for pool in crowd]
    count = len(pooling.singles)
    whole = contacts.graph(pooling.singles, pools)
    near = [set(whole.neighbours(unit).tolist()) for unit in range(whole.vertex_count)]
    members = [*pooling.singles[:, None], *pools]
    crowds = [-1] * count + [c for c, crowd in enumerate(pooling.crowds) for _ in crowd]
    for pool in range(count, len(members)):
        near[pool].add(pool)
    # A pool never runs dry, so it can stand in for a sibling whose neighbours it has as well.
    kept = list(range(count))
    for pool in range(count, len(members)):
        if any(
            u != pool and crowds[u] == crowds[pool] and near[pool] <= near[u] for u in near[pool]
        ):
            for unit in near[pool] - {pool}:
                near[unit].remove(pool)
        else:
            kept.append(pool)
    graph = whole.induced(kept)
    units = Units(
        [members[u] for u in kept],
        [crowds[u] for u in kept],
        [np.concatenate(crowd) for crowd in pooling.crowds],
    )
    clusters = [-1] * count
    clusters += graph.induced(range(count, len(kept))).components().tolist()
    groups = [[unit] for unit in range(count)] + [[] for _ in pooling.crowds]
    for pool in range(count, len(kept)):
        groups[count + units.crowds[pool]].append(pool)
    stocks = [0] * (max(clusters) + 1)
    for group, crowd in zip(groups[count:], units.crowd_members, strict=True):
        stocks[clusters[group[0]]] += len(crowd)
    neighbours = [
        frozenset(graph.neighbours(unit).tolist() + [unit] * (unit >= count))
        for unit in range(len(kept))
    ]
    return units, PooledGraph(neighbours, clusters, stocks), groups


def _order(graph: PooledGraph, groups: list[list[int]], tree: DecompositionTree) -> list[list[int]]:
    group_of = {unit: index for index, group in enumerate(groups) for unit in group}
    edges = [(group_of[u], group_of[v]) for u in group_of for v in graph.neighbours[u]]
    order = elimination_order(Graph.from_edges(len(groups), edges), tree)
    return [groups[index] for index in order.tolist()]


def _split(
    contacts: Contacts, pooling: _Pooling, units: Units, cycles: list[Walk], failed: list[Walk]
) -> _Pooling:
    """Split at least one pool of each cycle for which no real vertices were found."""
    demand = Counter(units.crowds[unit] for cycle in (*cycles, *failed) for unit in cycle)
    parts: dict[int, list[Vertices]] = {}
    for cycle in failed:
        pools = [unit for unit in cycle if units.crowds[unit] >= 0]
        for index, unit in enumerate(cycle):
            for other in (cycle[index - 1], cycle[(index + 1) % len(cycle)]):
                if units.crowds[unit] not in (-1, units.crowds[other]):
                    whole = units.members[unit]
                    met = contacts.touching(whole, units.members[other])
                    if len(met) < len(whole):
                        parts[unit] = list(_cut(parts.get(unit, [whole]), met))
        if not parts.keys() & pools:
            # Each step is possible by itself, so the pools are too small or too wide.
            unit = min(pools, key=lambda pool: len(units.members[pool]))
            pool = units.members[unit]
            scarce = len(pool) <= demand[units.crowds[unit]] + LEAST_POOL
            parts[unit] = list(pool[:, None]) if scarce else _halves(contacts, pool)
    if not parts:
        raise AssertionError("a pooled packing fell short of its bound, though no cycle failed")
    by_first = {int(units.members[unit][0]): pieces for unit, pieces in parts.items()}
    singles, crowds = [pooling.singles], []
    for crowd in pooling.crowds:
        pieces = [piece for pool in crowd for piece in by_first.get(int(pool[0]), [pool])]
        singles += [piece for piece in pieces if len(piece) < LEAST_POOL]
        if large := [piece for piece in pieces if len(piece) >= LEAST_POOL]:
            crowds.append(large)
    return _Pooling(np.concatenate(singles), crowds)


def _cut(pools: Iterable[Vertices], chosen: Vertices) -> Iterator[Vertices]:
    for pool in pools:
        inside = np.isin(pool, chosen)
        yield from (piece for piece in (pool[inside], pool[~inside]) if len(piece))


def _halves(contacts: Contacts, pool: Vertices) -> list[Vertices]:
    points = contacts.grid.points[pool]
    return np.array_split(pool[np.argsort(points[:, np.ptp(points, axis=0).argmax()])], 2)
