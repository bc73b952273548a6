"""Cleaning and the win-win step (section 7): many branch vertices yield many cycles.

The paper colours the dual graph and takes faces of one colour, but such faces can share a vertex,
as in a bow tie. The greedy rule here needs no embedding. Take a maximal set of t disjoint
triangles; then, while a cycle is left, clean and take one of excess at most 15, p times in all.
The excess of a cycle is the sum of (degree - 2) over its vertices.

A cleaned unit disk graph then has at most 36 t + 30 p branch vertices (degree 3 or more). Without
the triangles it is plane and has degrees of at most 5, so by Euler's formula some cycle has at most
5 branch vertices and an excess of at most 15. Taking it lowers edges - vertices by at most 15,
cleaning never lowers that, and it ends at 0: so the excess of the remaining vertices among
themselves is at most 30 p. Each corner of a triangle has at most 11 edges to them, so their excess
in the whole graph is at most 30 p + 33 t, and none of it is negative. The corners add 3 t.

No answer rests on that count: "yes" is only ever said with the cycles in hand.
"""

import heapq
from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from cyclepack.engine import Limits
from cyclepack.model import Graph, Packing

LIGHT_EXCESS = 15


class _Remainder:
    """A graph from which vertices are deleted."""

    def __init__(self, graph: Graph, limits: Limits) -> None:
        self.graph, self.limits = graph, limits
        self.degrees: list[int] = graph.degrees.tolist()
        self.alive = [True] * graph.vertex_count

    def neighbours(self, vertex: int) -> list[int]:
        return [u for u in self.graph.neighbours(vertex).tolist() if self.alive[u]]

    def delete(self, vertices: Iterable[int]) -> None:
        """Delete the vertices, and clean: a vertex with one neighbour or none is on no cycle."""
        doomed = list(vertices)
        while doomed:
            self.limits.check()
            vertex = doomed.pop()
            if self.alive[vertex]:
                self.alive[vertex] = False
                for neighbour in self.neighbours(vertex):
                    self.degrees[neighbour] -= 1
                    if self.degrees[neighbour] < 2:
                        doomed.append(neighbour)


def win_win_cycles(graph: Graph, limits: Limits, wanted: int | None = None) -> Packing:
    """``wanted`` disjoint cycles, or fewer if the greedy rule runs out of them."""
    return Packing.from_lists(list(islice(_cycles(_Remainder(graph, limits)), wanted)))


def disjoint_claws(graph: Graph, limits: Limits) -> Packing:
    """A maximal set of disjoint stars with three leaves. Each of them needs a deletion.

    This is the win-win step of degree deletion (appendix A.1). If there are at most k, every branch
    vertex is in one or next to one; and a cell holds at most three vertices outside them.
    """
    free, claws = [True] * graph.vertex_count, []
    branches = np.flatnonzero(graph.degrees > 2)
    for centre in branches[np.argsort(graph.degrees[branches], kind="stable")].tolist():
        limits.check()
        if free[centre]:
            claw = [centre, *(u for u in graph.neighbours(centre).tolist() if free[u])][:4]
            if len(claw) == 4:
                claws.append(claw)
                for vertex in claw:
                    free[vertex] = False
    return Packing.from_lists(claws)


def _cycles(rest: _Remainder) -> Iterator[list[int]]:
    rest.delete(v for v, degree in enumerate(rest.degrees) if degree < 2)
    everyone = range(len(rest.alive))
    for vertex in everyone:
        if rest.alive[vertex] and (triangle := _triangle_at(rest, vertex)):
            yield triangle
            rest.delete(triangle)
    most = LIGHT_EXCESS
    while branches := [v for v in everyone if rest.alive[v] and rest.degrees[v] > 2]:
        found = False
        for vertex in branches:
            if rest.alive[vertex] and (cycle := _light_cycle_at(rest, vertex, most)):
                found = True
                yield cycle
                rest.delete(cycle)
        if not found:  # Disks of unequal sizes allow higher degrees.
            most *= 2
    for vertex in everyone:
        if rest.alive[vertex] and (cycle := _light_cycle_at(rest, vertex, 0)):
            yield cycle
            rest.delete(cycle)


def _triangle_at(rest: _Remainder, vertex: int) -> list[int] | None:
    rest.limits.check()
    near = set(rest.neighbours(vertex))
    for second in near:
        for third in near.intersection(rest.neighbours(second)):
            return [vertex, second, third]
    return None


def _light_cycle_at(rest: _Remainder, root: int, most: int) -> list[int] | None:
    """A cycle through the root of excess at most ``most``, where two shortest paths meet."""
    budget = most - (rest.degrees[root] - 2)
    queue = [(rest.degrees[v] - 2, v, root, v) for v in rest.neighbours(root)]
    heapq.heapify(queue)
    reached: dict[int, tuple[int, int, int]] = {}  # Excess, previous vertex, first vertex.

    def way_back(vertex: int) -> Iterator[int]:
        while vertex != root:
            yield vertex
            vertex = reached[vertex][1]

    while queue:
        rest.limits.check()
        excess, vertex, previous, first = heapq.heappop(queue)
        if excess > budget:
            break
        if vertex in reached:
            continue
        reached[vertex] = excess, previous, first
        for other in rest.neighbours(vertex):
            if other in reached:
                if reached[other][2] != first and excess + reached[other][0] <= budget:
                    return [*way_back(vertex), root, *reversed(list(way_back(other)))]
            elif other != root:
                heapq.heappush(queue, (excess + rest.degrees[other] - 2, other, vertex, first))
    return None
