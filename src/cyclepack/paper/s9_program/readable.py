"""The refined program (sections 9.1 and 9.3), written to be read rather than to be fast.

A state at a node names the packing's edges that have one end below the node, and pairs them up by
the paths below it. Its value is the most cycles below the node. The paper's recurrence can lose a
cycle or count it twice; here a cycle counts once, at the join that closes it.

The compiled twin has the same tables where it names every edge. This one also has the paper's
K_{z,z} filter. docs/paper-proof.md shows that the other rules keep the optimum.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import chain, combinations, product
from typing import Any, NamedTuple, TypeVar

from cyclepack.engine import Limits
from cyclepack.model import Graph, Items, Packing
from cyclepack.paper.s6_surface_cut.tree import DecompositionTree
from cyclepack.paper.s7_structure.packedness import Walk, most_passes, some_regroup
from cyclepack.paper.s9_program.anchors import Rim

_Thing = TypeVar("_Thing")
_Edge = tuple[int, int]
_Pair = tuple[_Edge, _Edge, int]
"""Two cut edges, each from its outer end, and what the problem needs of the path's length."""
Watcher = Callable[[int, list[tuple[Walk, ...]]], None]
"""Is shown each node, with the paths of each state that it keeps."""


class _Partial(NamedTuple):
    value: int
    paths: tuple[Walk, ...]
    """Each runs from a vertex outside, through vertices below the node, to a vertex outside."""
    cycles: Any
    """The cycles closed here, and the same of the two children."""


class Tally(NamedTuple):
    sizes: list[int]
    """The states kept at each node."""
    filtered: int
    """Survivors that the K_{z,z} filter removed."""


class CrossingFilter(NamedTuple):
    z: int
    rim: Callable[[int], Rim]
    """The boundary of each node's piece."""


def solve_readably(
    graph: Graph,
    tree: DecompositionTree,
    items: Items,
    limits: Limits,
    crossings: CrossingFilter | None = None,
    watcher: Watcher | None = None,
) -> tuple[Packing, Tally]:
    """The most cycles among the states kept, which is the optimum if none was filtered.

    The tree is binary, and only its leaves hold vertices: each holds a clique.
    """
    return _Program(graph, tree, items, limits).run(crossings, watcher)


def beaten(pairs: frozenset[_Thing], values: Mapping[frozenset[_Thing], int]) -> bool:
    """The exchange of section 7: j open paths can close j cycles at most, so a state that has j
    more cycles in their place is as good. It is tried for each path, each two, and all."""
    return any(
        values.get(pairs.difference(dropped), -1) >= values[pairs] + count
        for count in {1, 2, len(pairs)} - {0}
        for dropped in combinations(pairs, count)
    )


class _Program:
    def __init__(self, graph: Graph, tree: DecompositionTree, items: Items, limits: Limits) -> None:
        self.tree, self.items, self.limits = tree, items, limits
        self.near = [set(graph.neighbours(v).tolist()) for v in range(graph.vertex_count)]
        self.homes: list[int] = tree.homes.tolist()
        self.cells: defaultdict[int, set[int]] = defaultdict(set)
        for vertex, home in enumerate(self.homes):
            self.cells[home].add(vertex)

    def run(
        self, crossings: CrossingFilter | None, watcher: Watcher | None
    ) -> tuple[Packing, Tally]:
        tables: dict[int, tuple[set[int], list[_Partial]]] = {}
        sizes, filtered = [0] * len(self.tree.parents), 0
        for node in reversed(range(len(sizes))):
            if children := self.tree.children[node]:
                (left, firsts), (right, seconds) = map(tables.pop, children)
                below, partials = left | right, self._joined(left, firsts, right, seconds)
            else:
                below, partials = self.cells[node], self._in_cell(self.cells[node])
            survivors = self._unbeaten(below, partials)
            kept = self._filtered(crossings, node, survivors) if crossings else survivors
            tables[node], sizes[node] = (below, kept), len(kept)
            filtered += len(survivors) - len(kept)
            if watcher:
                watcher(node, [partial.paths for partial in kept])
        (best,) = tables[0][1]
        cycles, stack = [], [best.cycles]
        while stack:
            closed, *earlier = stack.pop()
            cycles += closed
            stack += earlier
        return Packing.from_lists(cycles), Tally(sizes, filtered)

    def _in_cell(self, cell: set[int]) -> Iterator[_Partial]:
        """Disjoint passes through a cell. The untouched vertices are counted into cycles.

        Until a state is made, -1 stands for any vertex that fills a pass between its ends.
        """
        items, ring = self.items, self.items.least
        exits = [(x, v) for v in sorted(cell) for x in sorted(self.near[v] - cell)]
        candidates = (
            (x, u, y) if u == v else (x, u, *[-1] * filling, v, y)
            for ((x, u), (y, v)), filling in product(combinations(exits, 2), range(ring - 2))
            if u != v or not filling
        )
        passes = [walk for walk in self._polled(candidates) if self._may_close(walk)]
        most = most_passes(ring, self._cells_in_reach(cell)) if ring > 3 else len(cell)
        stack: list[tuple[tuple[Walk, ...], list[Walk], int]] = [((), passes, len(passes))]
        while stack:
            self.limits.check()
            paths, further, count = stack.pop()
            used = {vertex for walk in paths for vertex in walk[1:-1]} - {-1}
            free = sorted(cell - used)
            filled = tuple(tuple(v if v >= 0 else free.pop() for v in walk) for walk in paths)
            if not some_regroup(paths, len(free) % ring, self.homes, items):
                cycles = [tuple(free[i : i + ring]) for i in range(0, len(free) - ring + 1, ring)]
                yield _Partial(len(cycles), filled, (cycles,))
            if len(paths) < most:
                further = [
                    walk
                    for walk in self._polled(further[:count])
                    if used.isdisjoint(walk[1:-1])
                    and len(walk) - 2 <= len(free)
                    and self._fits((*paths, walk))
                    and not some_regroup((*paths, walk), 0, self.homes, items)
                ]
                stack += [((*paths, w), further, i) for i, w in enumerate(self._polled(further))]

    def _cells_in_reach(self, cell: set[int]) -> int:
        for _ in range(self.items.least // 2):
            homes = {self.homes[x] for v in cell for x in (v, *self.near[v])}
            cell = {v for home in homes for v in self.cells[home]}
        return len({self.homes[v] for v in cell}) or 1

    def _polled(self, things: Iterable[_Thing]) -> Iterator[_Thing]:
        for thing in things:
            self.limits.check()
            yield thing

    def _counts(self, length: int) -> bool:
        items = self.items
        return items.least <= length <= items.most and (length % 2 == 1 or not items.odd)

    def _may_close(self, walk: Walk) -> bool:
        """Judged by what a state remembers. Unless the length is over 3, no chord is needed."""
        x, u, v, y = walk[0], walk[1], walk[-2], walk[-1]
        if x == y:
            return self._counts(len(walk) - 1)
        if len(walk) + (y not in self.near[x]) > self.items.most:
            return False
        if self.items.least > 3:
            return True
        if y in self.near[x] and not self._counts(len(walk)):
            return False
        return u == v or not (v in self.near[x] or u in self.near[y])

    def _fits(self, paths: tuple[Walk, ...]) -> bool:
        """No vertex outside has three edges, and no two paths that meet there make a chord."""
        reaching: defaultdict[int, list[int]] = defaultdict(list)
        for walk in paths:
            reaching[walk[0]].append(walk[1])
            reaching[walk[-1]].append(walk[-2])
        if self.items.least > 3:
            return all(len(inner) <= 2 for inner in reaching.values())
        for walk in paths:
            x, y = walk[0], walk[-1]
            for inner in (reaching[x], reaching[y]):
                if len(inner) > (1 if y in self.near[x] else 2):
                    return False
                if x != y and inner[0] in self.near[inner[-1]]:
                    return False
        return True

    def _joined(
        self, left: set[int], firsts: list[_Partial], right: set[int], seconds: list[_Partial]
    ) -> Iterator[_Partial]:
        """Both sides must pick the same edges between them."""
        by_seam: defaultdict[frozenset[_Edge], list[_Partial]] = defaultdict(list)
        for second in seconds:
            by_seam[frozenset((v, x) for x, v in _cut_edges(second) if x in left)].append(second)
        for first in firsts:
            seam = frozenset(edge for edge in _cut_edges(first) if edge[0] in right)
            for second in by_seam.get(seam, ()):
                self.limits.check()
                paths, cycles = _glued(first.paths + second.paths)
                if not all(self._counts(len(cycle)) for cycle in cycles):
                    continue
                if all(map(self._may_close, paths)) and self._fits(paths):
                    value = first.value + second.value + len(cycles)
                    yield _Partial(value, paths, (cycles, first.cycles, second.cycles))

    def _unbeaten(self, below: set[int], partials: Iterator[_Partial]) -> list[_Partial]:
        """The best partial packing for each signature, unless the exchange beats it."""
        stranded = {x for v in below for x in self.near[v] - below if self.near[x] <= below}
        best: dict[frozenset[_Pair], _Partial] = {}
        for partial in partials:
            ends = [x for x, _ in _cut_edges(partial) if x in stranded]
            if len(ends) < 2 * len(set(ends)):
                continue  # A path ends at a vertex from which it cannot go on.
            pairs = frozenset(map(self._pair, partial.paths))
            if pairs not in best or best[pairs].value < partial.value:
                best[pairs] = partial
        values = {pairs: partial.value for pairs, partial in best.items()}
        return [best[pairs] for pairs in self._polled(best) if not beaten(pairs, values)]

    def _filtered(
        self, crossings: CrossingFilter, node: int, partials: list[_Partial]
    ) -> list[_Partial]:
        """The paper's filter: those whose anchored paths hold no K_{z,z}."""
        rim, z = crossings.rim(node), crossings.z
        return [
            partial
            for partial in self._polled(partials)
            if not rim.holds_biclique(chain.from_iterable(map(rim.anchored, partial.paths)), z)
        ]

    def _pair(self, walk: Walk) -> _Pair:
        first, second = sorted([(walk[0], walk[1]), (walk[-1], walk[-2])])
        return first, second, len(walk) % 2 * self.items.odd if self.items.chordless else len(walk)


def _cut_edges(partial: _Partial) -> Iterator[_Edge]:
    for walk in partial.paths:
        yield walk[0], walk[1]
        yield walk[-1], walk[-2]


def _glued(paths: tuple[Walk, ...]) -> tuple[tuple[Walk, ...], list[Walk]]:
    """Join the paths along the edges that they share, into open paths and cycles."""
    starting: dict[tuple[int, ...], Walk] = {}
    cycles = []
    for walk in paths:
        for _ in range(2):
            if onward := starting.pop(walk[-2:], None):
                del starting[onward[:-3:-1]]
                walk += onward[2:]
            walk = walk[::-1]
        if walk[:2] == walk[-2:]:
            cycles.append(walk[2:])
        else:
            starting[walk[:2]], starting[walk[:-3:-1]] = walk, walk[::-1]
    return tuple(walk for edge, walk in starting.items() if edge < walk[:-3:-1]), cycles
