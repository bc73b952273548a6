"""Real vertices for the cycles of a pooled graph. Every edge used is checked exactly."""

import heapq
from collections.abc import Iterator

import numpy as np

from cyclepack.engine import Context
from cyclepack.heuristics.local import local_search
from cyclepack.model import Packing, Vertices
from cyclepack.paper.beyond.pooled_graph import PooledGraph, Walk
from cyclepack.paper.s3_map.contacts import Contacts, sample

_CANDIDATES = 6  # Tried for one place on a cycle.
_ATTEMPTS = 40  # For one cycle. Giving up is safe: its pools are then split.
_LOOSE = 4  # Of the cycles that fill a crowd, how many the mending may take apart.
_MENDING_WORK = 3000  # For each edge that it sees.


def realise(
    contacts: Contacts, graph: PooledGraph, cycles: list[Walk], bound: int, context: Context
) -> tuple[Packing, list[Walk]]:
    """A real packing that follows the cycles and fills the crowds, and the cycles that failed."""
    ring, search = context.items.least, _Search(contacts, graph)
    search.place_all(cycles)
    # A cluster shares its remainder: each crowd hands its own on, by a cycle with the next one.
    for own, next_pool in reversed(list(_spanning_contacts(contacts, graph))):
        if spare := len(search.free[graph.crowds[own]]) % ring:
            search.place((own,) * spare + (next_pool,) * (ring - spare))
    ends = [len(free) % ring + _LOOSE * ring for free in search.free]
    loose = [free[:end] for free, end in zip(search.free, ends, strict=True)]
    fixed = Packing.union(
        Packing.from_groups(free[end:], ring) for free, end in zip(search.free, ends, strict=True)
    )
    filling = (Packing.from_groups(free, ring) for free in loose)
    packing = Packing.union([Packing.from_lists(search.placed), *filling])
    if search.failed:
        singles = [graph.members[unit] for unit, crowd in enumerate(graph.crowds) if crowd < 0]
        vertices = np.unique(np.concatenate([packing.vertices, *singles, *loose]))
        packing = _mended(contacts, vertices, packing, bound - len(fixed), context)
    return Packing.union([fixed, packing]), search.failed


def _mended(
    contacts: Contacts, vertices: Vertices, packing: Packing, enough: int, context: Context
) -> Packing:
    """Exchange moves among the sorted vertices.

    The pooled optimum is one of many, and a failed cycle mostly has a real stand-in nearby.
    """
    graph = contacts.graph(vertices)
    start = Packing(packing.offsets, np.searchsorted(vertices, packing.vertices).astype(np.int32))
    work = _MENDING_WORK * graph.edge_count
    return local_search(graph, start, work, enough, context).renamed(vertices)


def _spanning_contacts(contacts: Contacts, graph: PooledGraph) -> Iterator[tuple[int, int]]:
    """A pool of each crowd and one of an earlier crowd, by Prim's rule on the widest contacts."""
    crowds, members = graph.crowds, graph.members
    pools = [unit for unit, crowd in enumerate(crowds) if crowd >= 0]
    reached: set[int] = set()
    for root in sorted(pools, key=lambda pool: -len(graph.crowd_members[crowds[pool]])):
        queue = [(0, root, root)]
        while queue:
            _, pool, parent = heapq.heappop(queue)
            if crowds[pool] in reached:
                continue
            reached.add(crowds[pool])
            if pool != parent:
                yield pool, parent
            for own in (u for u in graph.neighbours[pool] if crowds[u] == crowds[pool]):
                for other in graph.neighbours[own]:
                    if (
                        graph.clusters[other] == graph.clusters[own]
                        and crowds[other] not in reached
                    ):
                        theirs = sample(members[other])
                        ours = contacts.touching(sample(members[own]), theirs)
                        width = min(len(ours), len(contacts.touching(theirs, ours)))
                        heapq.heappush(queue, (-width, other, own))


class _Search:
    def __init__(self, contacts: Contacts, graph: PooledGraph) -> None:
        self.contacts, self.graph = contacts, graph
        self.free = [np.sort(crowd) for crowd in graph.crowd_members]
        self.wanted: dict[int, float] = {}  # How much the cycles need each vertex.
        self.placed: list[list[int]] = []
        self.failed: list[Walk] = []

    def place_all(self, cycles: list[Walk]) -> None:
        """The cycles with the least choice go first, and take the vertices least wanted."""
        choices = []
        for cycle in cycles:
            options = self._narrowed(cycle, self._options(cycle)) or []
            pooled = [o for unit, o in zip(cycle, options, strict=False) if self._crowd(unit) >= 0]
            for vertices in pooled:
                if len(vertices) <= 3 * len(cycles):
                    for vertex in vertices.tolist():
                        self.wanted[vertex] = self.wanted.get(vertex, 0) + 1 / len(vertices)
            choices.append(min(map(len, pooled), default=0))
        for index in np.argsort(choices, kind="stable").tolist():
            self.place(cycles[index])

    def place(self, cycle: Walk) -> None:
        options = self._options(cycle)
        few = [sample(vertices) for vertices in options]
        found = self._found(cycle, few)
        if found is None and sum(map(len, few)) < sum(map(len, options)):
            found = self._found(cycle, options)
        if found is None:
            self.failed.append(cycle)
            return
        self.placed.append(found)
        for crowd in {self._crowd(unit) for unit in cycle} - {-1}:
            self.free[crowd] = self.free[crowd][~np.isin(self.free[crowd], found)]

    def _crowd(self, unit: int) -> int:
        return self.graph.crowds[unit]

    def _options(self, cycle: Walk) -> list[Vertices]:
        """Any free vertex of the crowd may serve, not only one of the pool."""
        members = self.graph.members
        return [members[u] if self._crowd(u) < 0 else self.free[self._crowd(u)] for u in cycle]

    def _links(self, cycle: Walk) -> Iterator[tuple[int, int]]:
        """The places in a crowd, each with a place next to it that is outside that crowd."""
        for place, unit in enumerate(cycle):
            for other in ((place - 1) % len(cycle), (place + 1) % len(cycle)):
                if self._crowd(unit) not in (-1, self._crowd(cycle[other])):
                    yield place, other

    def _narrowed(self, cycle: Walk, options: list[Vertices]) -> list[Vertices] | None:
        for place, other in self._links(cycle):
            options[place] = self.contacts.touching(options[place], options[other])
        return options if all(map(len, options)) else None

    def _found(self, cycle: Walk, start: list[Vertices]) -> list[int] | None:
        """Depth first over the places in crowds, those with an edge out of their crowd first."""
        linked = {place for place, _ in self._links(cycle)}
        stack = [(list(start), linked)]
        for _ in range(_ATTEMPTS + len(linked)):
            if not stack:
                break
            wide, pending = stack.pop()
            if (options := self._narrowed(cycle, wide)) is None:
                continue
            if not pending:
                return _completed(options, linked)
            place = min(pending, key=lambda p: len(options[p]))
            for vertex in reversed(self._least_wanted(options[place])):
                fixed = [o if p not in pending else o[o != vertex] for p, o in enumerate(options)]
                fixed[place] = np.array([vertex], np.int32)
                stack.append((fixed, pending - {place}))
        return None

    def _least_wanted(self, vertices: Vertices) -> list[int]:
        few: list[int] = vertices[: 20 * _CANDIDATES].tolist()
        return sorted(few, key=lambda vertex: self.wanted.get(vertex, 0))[:_CANDIDATES]


def _completed(options: list[Vertices], linked: set[int]) -> list[int] | None:
    """Fill the places that have both neighbours in their own crowd, where any vertex will do."""
    cycle, used = [], {int(options[place][0]) for place in linked}
    for place, vertices in enumerate(options):
        unused = (v for v in map(int, vertices) if place in linked or v not in used)
        if (vertex := next(unused, None)) is None:
            return None
        cycle.append(vertex)
        used.add(vertex)
    return cycle
