"""Open paths between the units of a pooled graph, and how they join up into cycles."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from cyclepack.problems import Problem

Walk = tuple[int, ...]


@dataclass(frozen=True)
class PooledGraph:
    """A graph whose units are single vertices, or pools: as many twins as are asked for.

    The pools of one crowded cell form a clique, so each is its own neighbour and its siblings'.
    A cluster is a connected set of pools that no other pool is joined to.
    """

    neighbours: Sequence[frozenset[int]]
    clusters: Sequence[int]
    """Each pool's cluster, and -1 for a single vertex."""
    stocks: Sequence[int]
    """How many vertices the pools of each cluster really have between them."""


class Strand(NamedTuple):
    """An open path. Its ends are not yet paid for if they are in pools."""

    start: int
    end: int
    edges: int
    """Reduced to what the problem needs to know: see :meth:`StrandRules.label`."""
    inner: Walk = ()
    """Left empty in the tables, and filled in when the witness is traced."""

    def flipped(self) -> Strand:
        return Strand(self.end, self.start, self.edges, self.inner[::-1])

    def starting_at(self, unit: int) -> Strand:
        return self if self.start == unit else self.flipped()


Strands = tuple[Strand, ...]


class Glued(NamedTuple):
    strands: Strands
    cycles: list[Walk]
    spent: list[int]
    """The pools from which the new cycles took their closing vertices."""


class StrandRules:
    """Which paths stay open, and which close, for plain, odd or exact-length cycles."""

    def __init__(self, graph: PooledGraph, problem: Problem) -> None:
        self.graph, self.length, self.odd = graph, problem.length, problem.name == "odd"

    def closes(self, edges: int) -> bool:
        if self.length is not None:
            return edges == self.length
        return edges >= 3 and (edges % 2 == 1 or not self.odd)

    def label(self, edges: int) -> int:
        """A bare edge stays apart from longer paths, since two paths close only with 3 edges."""
        if self.length is not None or edges == 1:
            return edges
        return 2 + (edges % 2 if self.odd else 0)

    def glue(self, strands: Iterable[Strand], added: Iterable[Strand]) -> Glued | None:
        """Join paths where they end at the same single vertex. None if one is of no use.

        A path that the edge between its ends would close is closed at once: that earns all that it
        ever could, and touches nothing new.
        """
        clusters, neighbours = self.graph.clusters, self.graph.neighbours
        kept, waiting, cycles, spent = list(strands), list(added), [], []
        grown = []
        while waiting:
            strand = waiting.pop()
            for _ in range(2):
                while clusters[strand.end] < 0 and strand.end != strand.start:
                    longer = _continued(strand, kept) or _continued(strand, waiting)
                    if longer is None:
                        break
                    strand = longer
                strand = strand.flipped()
            grown.append(strand)
        for strand in grown:
            start, end, edges, inner = strand
            pooled = clusters[start] >= 0
            if start == end and self.closes(edges):
                ends: Walk = (start,)
            elif start == end and not pooled:
                return None
            elif end in neighbours[start] and self.closes(edges + 1):
                ends = (end, start)
            elif self._useless(strand):
                return None
            else:
                strand = Strand(start, end, self.label(edges), inner)
                kept.append(strand if start <= end else strand.flipped())
                continue
            cycles.append((*ends, *inner))
            spent += [unit for unit in ends if clusters[unit] >= 0]
        return Glued(tuple(sorted(kept)), cycles, spent)

    def _useless(self, strand: Strand) -> bool:
        if self.length is not None:
            return strand.edges + 1 >= self.length
        # The edge between the ends would be a chord, and a chord leaves a shorter odd cycle.
        return strand.edges > 1 and strand.end in self.graph.neighbours[strand.start]


def _continued(strand: Strand, others: list[Strand]) -> Strand | None:
    """The strand, prolonged by one of the others that shares its end, which is removed."""
    joint = strand.end
    for index, other in enumerate(others):
        if joint in (other.start, other.end):
            other = others.pop(index).starting_at(joint)
            inner = (*strand.inner, joint, *other.inner)
            return Strand(strand.start, other.end, strand.edges + other.edges, inner)
    return None
