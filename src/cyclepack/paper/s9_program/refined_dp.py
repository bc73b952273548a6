"""The paper's dynamic program (sections 9.1 and 9.3), written to be read rather than to be fast.

A state at a node names the packing's edges that have one end below the node, and pairs them up by
the paths below it. Its value is the most cycles below the node. The paper's recurrence can lose a
cycle or count it twice; here a cycle counts once, at the join that closes it.

States are pruned to those of one extremal packing: most cycles, then fewest cut edges node by node
from the root, then fewest vertices. docs/paper-proof.md shows that each rule keeps it, for plain
and for odd cycles, and that 2^O(width) states are left.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, combinations
from typing import Any, NamedTuple, TypeVar

from cyclepack.engine import Limits
from cyclepack.model import Graph, Packing
from cyclepack.paper.s6_surface_cut.tree import DecompositionTree
from cyclepack.paper.s7_structure.exchange import beaten_by_triangles, beaten_in_table
from cyclepack.paper.s9_program.anchors import Rim
from cyclepack.paper.s9_program.strands import Walk

_Thing = TypeVar("_Thing")
_Edge = tuple[int, int]
_Pair = tuple[_Edge, _Edge, int]
"""Two cut edges, each from its outer end, and for odd cycles the parity of the path's length."""
Watcher = Callable[[int, list[tuple[Walk, ...]]], None]
"""Is shown each node, with the paths of each state that it keeps."""


class _Partial(NamedTuple):
    value: int
    paths: tuple[Walk, ...]
    """Each runs from a vertex outside, through vertices below the node, to a vertex outside."""
    cycles: Any
    """The cycles closed here, and the same of the two children."""


@dataclass
class Tally:
    """What a run did with its states, summed over the nodes."""

    kept: int = 0
    filtered: int = 0
    """Survivors that the K_{z,z} filter removed."""


@dataclass(frozen=True)
class CrossingFilter:
    z: int
    rim: Callable[[int], Rim]
    """The boundary of each node's piece."""


def solve_refined(
    graph: Graph,
    tree: DecompositionTree,
    limits: Limits,
    *,
    odd: bool = False,
    crossings: CrossingFilter | None = None,
    exchange: bool = True,
    watcher: Watcher | None = None,
) -> tuple[Packing, Tally]:
    """The most cycles among the states kept, which is the optimum if none was filtered.

    The tree is binary, and only its leaves hold vertices: each holds a clique.
    """
    program = _Program(graph, tree, limits, odd, crossings, exchange)
    return program.run(watcher), program.tally


class _Program:
    def __init__(
        self,
        graph: Graph,
        tree: DecompositionTree,
        limits: Limits,
        odd: bool,
        crossings: CrossingFilter | None,
        exchange: bool,
    ) -> None:
        self.tree, self.limits, self.odd, self.crossings = tree, limits, odd, crossings
        self.near = [set(graph.neighbours(v).tolist()) for v in range(graph.vertex_count)]
        self.homes: list[int] = tree.homes.tolist()
        self.exchange, self.tally = exchange, Tally()

    def run(self, watcher: Watcher | None) -> Packing:
        parents = self.tree.parents.tolist()
        cells: defaultdict[int, set[int]] = defaultdict(set)
        for vertex, home in enumerate(self.homes):
            cells[home].add(vertex)
        children: defaultdict[int, list[tuple[set[int], list[_Partial]]]] = defaultdict(list)
        for node in reversed(range(len(parents))):
            if node in children:
                (left, firsts), (right, seconds) = children.pop(node)
                below, partials = left | right, self._joined(left, firsts, right, seconds)
            else:
                below, partials = cells[node], self._in_cell(cells[node])
            kept = self._filtered(node, self._unbeaten(below, partials))
            self.tally.kept += len(kept)
            if watcher:
                watcher(node, [partial.paths for partial in kept])
            children[parents[node]].append((below, kept))
        ((_, (best,)),) = children[-1]
        cycles, stack = [], [best.cycles]
        while stack:
            closed, *earlier = stack.pop()
            cycles += closed
            stack += earlier
        return Packing.from_lists(cycles)

    def _in_cell(self, cell: set[int]) -> Iterator[_Partial]:
        """Disjoint passes through a cell; the untouched vertices are counted into triangles.

        A chordless cycle that leaves the cell passes once, through one vertex or two. At most 2 N
        cycles do, if N other cells have an edge to this one. Take from each a vertex of it and
        its two neighbours, and count those by cell modulo 3: by Olson's theorem some of any 2 N + 1
        such vectors sum to zero, and those vertices regroup into as many triangles inside cells.
        """
        exits = {v: sorted(self.near[v] - cell) for v in cell}
        most = 2 * len({self.homes[x] for outside in exits.values() for x in outside})
        candidates = chain(
            ((x, v, y) for v in cell for x, y in combinations(exits[v], 2)),
            ((x, u, v, y) for u, v in combinations(cell, 2) for x in exits[u] for y in exits[v]),
        )
        passes = [walk for walk in self._polled(candidates) if self._may_be_chordless(walk)]
        stack: list[tuple[tuple[Walk, ...], list[Walk], int]] = [((), passes, len(passes))]
        while stack:
            self.limits.check()
            paths, further, count = stack.pop()
            used = {vertex for walk in paths for vertex in walk[1:-1]}
            free = sorted(cell - used)
            # The exchange for one path: a pass and the unused vertices could make a triangle.
            if all(len(walk) - 2 + len(free) % 3 < 3 for walk in paths):
                triangles = [tuple(free[i : i + 3]) for i in range(0, len(free) - 2, 3)]
                yield _Partial(len(triangles), paths, (triangles,))
            if len(paths) < most:
                further = [
                    walk
                    for walk in self._polled(further[:count])
                    if used.isdisjoint(walk[1:-1]) and self._fits((*paths, walk))
                ]
                stack += [((*paths, w), further, i) for i, w in enumerate(self._polled(further))]

    def _polled(self, things: Iterable[_Thing]) -> Iterator[_Thing]:
        for thing in things:
            self.limits.check()
            yield thing

    def _may_be_chordless(self, walk: Walk) -> bool:
        """Judged by the two cut edges alone, since they are all that a state remembers."""
        x, u, v, y = walk[0], walk[1], walk[-2], walk[-1]
        if x == y:
            return not self.odd or len(walk) % 2 == 0
        if y in self.near[x] and self.odd and len(walk) % 2 == 0:
            return False
        return u == v or not (v in self.near[x] or u in self.near[y])

    def _fits(self, paths: tuple[Walk, ...]) -> bool:
        """No vertex outside has three edges, and no two paths that meet there make a chord."""
        reaching: defaultdict[int, list[int]] = defaultdict(list)
        for walk in paths:
            reaching[walk[0]].append(walk[1])
            reaching[walk[-1]].append(walk[-2])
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
                if self.odd and any(len(cycle) % 2 == 0 for cycle in cycles):
                    continue
                if all(map(self._may_be_chordless, paths)) and self._fits(paths):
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
        if not self.exchange:
            return list(best.values())
        values = {pairs: partial.value for pairs, partial in best.items()}
        return [
            partial
            for pairs, partial in self._polled(best.items())
            if not beaten_in_table(pairs, values)
            and not beaten_by_triangles([walk[1:-1] for walk in partial.paths], self.near)
        ]

    def _filtered(self, node: int, partials: list[_Partial]) -> list[_Partial]:
        """The paper's filter: those whose anchored paths hold no K_{z,z}."""
        if not self.crossings:
            return partials
        rim, z = self.crossings.rim(node), self.crossings.z
        kept = [
            partial
            for partial in self._polled(partials)
            if not rim.holds_biclique(chain.from_iterable(map(rim.anchored, partial.paths)), z)
        ]
        self.tally.filtered += len(partials) - len(kept)
        return kept

    def _pair(self, walk: Walk) -> _Pair:
        first, second = sorted([(walk[0], walk[1]), (walk[-1], walk[-2])])
        return first, second, len(walk) % 2 if self.odd else 0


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
