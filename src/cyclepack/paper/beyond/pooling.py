"""A crowded cell's vertices are pooled, and told apart only where it matters.

Few vertices of a cell are needed on cycles that leave it (section 7), but the proven number is 80.
So rather than try them all, we pretend that a cell's vertices are twins, each with all the edges
that any of them has. That only adds packings, so its optimum is a bound. If real vertices can be
found for its cycles, the bound is met. If not, the pools of the failing cycles are split and the
program runs again. Splitting ends, at the latest with single vertices and the true graph.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from cyclepack.engine import Context
from cyclepack.model import Packing, Vertices
from cyclepack.paper.beyond.ladders import with_ladders
from cyclepack.paper.beyond.pooled_graph import PooledGraph, Walk
from cyclepack.paper.beyond.realisation import realise
from cyclepack.paper.beyond.strips import solve_with_strips
from cyclepack.paper.beyond.twins import solve_with_twins
from cyclepack.paper.s3_map.contacts import Contacts, split_crowded
from cyclepack.paper.s6_surface_cut.tree import DecompositionTree

LEAST_CROWD = 3  # Smaller cells are listed from the start.
LEAST_POOL = 3  # Smaller pools would too often run dry.


class _Pooling(NamedTuple):
    singles: Vertices
    crowds: list[list[Vertices]]
    """The pools of each clique."""


class Pools:
    """On the sorted ``vertices``, which ``tree`` holds."""

    def __init__(self, contacts: Contacts, vertices: Vertices, tree: DecompositionTree) -> None:
        self.contacts, self.vertices, self.tree = contacts, vertices, tree
        self.pooling = _first_pooling(contacts, vertices)

    def round(self, work: float, context: Context) -> tuple[Packing, int] | None:
        """A packing and a proven bound. None if the program needs more work."""
        contacts, graph = self.contacts, _pooled(self.contacts, self.pooling)
        places = np.searchsorted(self.vertices, [members[0] for members in graph.members])
        tree = self.tree.of(places)
        if context.items.least == 3:
            graph = with_ladders(contacts, graph)
            solution = solve_with_strips(graph, tree, work, context)
        else:
            solution = solve_with_twins(graph, tree, work, context)
        if solution is None:
            return None
        bound, cycles = solution
        packing, failed = realise(contacts, graph, cycles, bound, context)
        if len(packing) < bound:
            self.pooling = _split(contacts, self.pooling, graph, cycles, failed)
        return packing, bound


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


def _pooled(contacts: Contacts, pooling: _Pooling) -> PooledGraph:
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
    graph, crowds = whole.induced(kept), [crowds[unit] for unit in kept]
    clusters = [-1] * count + graph.induced(range(count, len(kept))).components().tolist()
    crowd_members = [np.concatenate(crowd) for crowd in pooling.crowds]
    stocks = [0] * (max(clusters) + 1)
    for crowd, cluster in dict(zip(crowds[count:], clusters[count:], strict=True)).items():
        stocks[cluster] += len(crowd_members[crowd])
    neighbours = [
        frozenset(graph.neighbours(unit).tolist() + [unit] * (unit >= count))
        for unit in range(len(kept))
    ]
    members = [members[unit] for unit in kept]
    return PooledGraph(members, neighbours, crowds, clusters, crowd_members, stocks)


def _split(
    contacts: Contacts,
    pooling: _Pooling,
    graph: PooledGraph,
    cycles: list[Walk],
    failed: list[Walk],
) -> _Pooling:
    """Split at least one pool of each cycle for which no real vertices were found."""
    demand = Counter(graph.crowds[unit] for cycle in (*cycles, *failed) for unit in cycle)
    parts: dict[int, list[Vertices]] = {}
    for cycle in failed:
        pools = [unit for unit in cycle if graph.crowds[unit] >= 0]
        for index, unit in enumerate(cycle):
            for other in (cycle[index - 1], cycle[(index + 1) % len(cycle)]):
                if graph.crowds[unit] not in (-1, graph.crowds[other]):
                    whole = graph.members[unit]
                    met = contacts.touching(whole, graph.members[other])
                    if 0 < len(met) < len(whole):
                        parts[unit] = list(_cut(parts.get(unit, [whole]), met))
        if not parts.keys() & pools:
            # Each step is possible by itself, so the pools are too small or too wide.
            unit = min(pools, key=lambda pool: len(graph.members[pool]))
            pool = graph.members[unit]
            scarce = len(pool) <= demand[graph.crowds[unit]] + LEAST_POOL
            parts[unit] = list(pool[:, None]) if scarce else _halves(contacts, pool)
    if not parts:
        raise AssertionError("a pooled packing fell short of its bound, though no cycle failed")
    by_first = {int(graph.members[unit][0]): pieces for unit, pieces in parts.items()}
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
    return np.array_split(
        pool[np.argsort(points[:, np.ptp(points, axis=0).argmax()], kind="stable")], 2
    )
