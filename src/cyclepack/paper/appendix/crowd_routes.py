"""The ways in which a cycle of an exact length, the ring, can pass through a crowd's pools."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from cyclepack.paper.s9_program.strands import Glued, PooledGraph, Strand, Strands, Walk, glue


class Move(NamedTuple):
    """A path that ended in a crowd goes through it along ``route``, and on to ``onward``."""

    before: Any
    """The trace of the state that the move was made in."""
    route: Walk
    onward: int | None
    """A unit outside, or None if the route meets the end of a path."""
    own: tuple[int, ...]
    other: tuple[int, ...]
    """The paths that are joined, each as start, end and edges; ``other`` may be empty."""


class CrowdRoutes:
    """``pools`` are those of one crowd, and ``later`` its neighbours that are still to come."""

    def __init__(self, graph: PooledGraph, ring: int) -> None:
        self.graph, self.ring = graph, ring

    def passes(self, pools: Sequence[int], a: int, b: int) -> Iterator[tuple[Strand, int]]:
        """A path of each length from a through the crowd to b, and the most copies needed."""
        near = self.graph.neighbours
        firsts, lasts = ([p for p in pools if p in near[unit]] for unit in (a, b))
        shared = [pool for pool in firsts if pool in lasts]
        routes: list[Walk] = [(pool,) for pool in shared[:1]]
        routes += [(firsts[0],) * lead + (lasts[0],) for lead in range(1, self.ring - 1)]
        for route in routes:
            if len(route) + self._pooled(a) + self._pooled(b) < self.ring:
                strand = Strand(a, b, len(route) + 1, route)
                yield strand, self._copies(strand)

    def _pooled(self, unit: int) -> bool:
        return self.graph.clusters[unit] >= 0

    def _copies(self, strand: Strand) -> int:
        a, b = strand[:2]
        if not (self._pooled(a) and self._pooled(b)):
            return 1 if a == b else 2  # A single vertex has two edges of a packing.
        # The way back from b to a must hold a single vertex.
        back = self.ring - strand.edges
        from_a, from_b = self._distances(a, back), self._distances(b, back)
        on_way = [u for u in from_a if from_a[u] + from_b.get(u, back) <= back]
        return sum(not self._pooled(u) for u in on_way) * ((self.ring - 2) // strand.edges)

    def _distances(self, unit: int, most: int) -> dict[int, int]:
        distances = {unit: 0}
        for steps in range(1, most):
            near = {other for member in distances for other in self.graph.neighbours[member]}
            distances = dict.fromkeys(near, steps) | distances
        return distances

    def moves(self, strands: Strands, pools: Sequence[int], later: Sequence[int]) -> Iterator[Move]:
        """Every way on for the first path that ends in the crowd."""
        ends = [
            (index, turned[:3])
            for index, strand in enumerate(strands)
            for turned in (strand, strand.flipped())
            if turned.start in pools
        ]
        if not ends:
            return
        index, own = ends[0]
        pool, near = own[0], self.graph.neighbours
        for size in range(1, self.ring):
            lead = (pool,) * (size - 1)
            for other_index, other in ends[1:]:
                if size > 1 or other[0] == pool:
                    yield Move(None, (*lead, other[0]), None, own, other * (other_index != index))
            for unit in later:
                exits = [p for p in (pools if size > 1 else [pool]) if p in near[unit]]
                if exits and size + self._pooled(unit) < self.ring:
                    yield Move(None, (*lead, exits[0]), unit, own, ())

    def apply(self, strands: Strands, move: Move) -> Glued | None:
        """None if the path can no longer become a cycle of the right length."""
        rest = list(strands)
        own = _taken(rest, move.own).flipped()
        inner, edges = (*own.inner, *move.route), own.edges + len(move.route) - 1
        if move.onward is not None:
            joined = Strand(own.start, move.onward, edges + 1, inner)
        elif move.other:
            other = _taken(rest, move.other)
            joined = Strand(own.start, other.end, edges + other.edges, (*inner, *other.inner))
        else:  # The route joins the two ends of one path.
            return Glued(tuple(rest), [inner], []) if edges == self.ring else None
        return glue(self.graph, self.ring, rest, [joined])


def _taken(strands: list[Strand], wanted: tuple[int, ...]) -> Strand:
    """Remove a strand with these ends and edges, and return it turned the same way."""
    for index, strand in enumerate(strands):
        if strand.starting_at(wanted[0])[:3] == wanted:
            return strands.pop(index).starting_at(wanted[0])
    raise AssertionError("a trace names a path that its state lacks")
