"""Anchored paths and their crossing parity (section 9.2)."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

from cyclepack.paper.s6_surface_cut.surface_cut import SurfaceCutDecomposition
from cyclepack.paper.s8_pairings.pairings import Arc, holds_biclique

Anchor = tuple[int, int]
"""A boundary curve, and the index of a crossing along it."""


class AnchoredPath(NamedTuple):
    """A stretch of a path inside a piece, between two points of its boundary."""

    first: Anchor
    second: Anchor
    parity: int
    """Of its crossings with the curve that joins its two boundary curves; 0 if they are one."""


class _Event(NamedTuple):
    place: int
    anchor: Anchor
    leaves: bool


class Rim:
    """The boundary curves of one piece, and a joining curve for each two of them."""

    def __init__(self, decomposition: SurfaceCutDecomposition, node: int) -> None:
        curves = decomposition.boundary_curves(node)
        self.sizes = [len(curve) for curve in curves]
        self._events: defaultdict[tuple[int, int], list[_Event]] = defaultdict(list)
        for index, curve in enumerate(curves):
            for position, (inner, outer, place) in enumerate(curve):
                self._events[inner, outer].append(_Event(place, (index, position), True))
                self._events[outer, inner].append(_Event(place, (index, position), False))
        for (u, v), events in self._events.items():
            events.sort(reverse=u > v)
        crossed = [index for index, size in enumerate(self.sizes) if size]
        self._joins = {
            pair: decomposition.joining_curve(node, *pair) for pair in combinations(crossed, 2)
        }

    def anchored(self, walk: Sequence[int]) -> Iterator[AnchoredPath]:
        """The stretches with a vertex on them, of a walk that starts and ends outside the piece.

        There can be several: an edge between two vertices of a piece may leave it on the way.
        """
        entry: tuple[int, _Event] | None = None
        for step, edge in enumerate(pairwise(walk)):
            for event in self._events.get(edge, ()):
                if not event.leaves:
                    entry = step, event
                elif entry is not None and entry[0] < step:
                    first, second = sorted((entry[1].anchor, event.anchor))
                    stretch = walk[entry[0] : step + 2]
                    parity = self._parity(first[0], second[0], stretch, entry[1].place, event.place)
                    yield AnchoredPath(first, second, parity)

    def _parity(self, curve: int, other: int, stretch: Sequence[int], start: int, end: int) -> int:
        if curve == other:
            return 0
        count = 0
        for step, (u, v) in enumerate(pairwise(stretch)):
            sign = 1 if u < v else -1
            for inner, outer, place in self._joins[curve, other].crossings:
                if {inner, outer} == {u, v}:
                    early = step == 0 and sign * place < sign * start
                    late = step == len(stretch) - 2 and sign * place > sign * end
                    count += not early and not late
        return count % 2

    def holds_biclique(self, paths: Iterable[AnchoredPath], z: int) -> bool:
        """Whether the order of their anchors forces z of the paths to cross z others."""
        return any(holds_biclique(arcs, z) for arcs in self.circles(paths))

    def circles(self, paths: Iterable[AnchoredPath]) -> list[list[Arc]]:
        """The paths as arcs on circles. Two of them cross if their arcs do.

        Paths between two curves are compared if their parities agree, on the one closed curve that
        runs round both and twice along the joining curve.
        """
        circles: defaultdict[tuple[int, int, int], list[Arc]] = defaultdict(list)
        for (curve, a), (other, b), parity in paths:
            if curve != other:
                join, size = self._joins[curve, other], self.sizes[curve]
                a, b = (a - join.start) % size, size + (b - join.end) % self.sizes[other]
            circles[curve, other, parity].append((a, b))
        return list(circles.values())
