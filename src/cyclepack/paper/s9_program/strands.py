"""Open paths between the units of a pooled graph, and how they join up into cycles."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

Walk = tuple[int, ...]


@dataclass(frozen=True)
class PooledGraph:
    """A graph whose units are single vertices, or pools: as many twins as are asked for.

    The pools of one crowded cell form a clique, so each is its own neighbour and its siblings'.
    A cluster is a connected set of pools that no other pool is joined to, but across a ladder.
    """

    neighbours: Sequence[frozenset[int]]
    clusters: Sequence[int]
    """Each pool's cluster, and -1 for a single vertex."""
    stocks: Sequence[int]
    """How many vertices the pools of each cluster really have between them."""
    ladders: Sequence[tuple[int, int]] = ()
    """Pools of two clusters that one even cycle may pass between: see ladders.py."""


class Strand(NamedTuple):
    """An open path. Its ends are not yet paid for if they are in pools."""

    start: int
    end: int
    edges: int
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


def glue(
    graph: PooledGraph, length: int, strands: Iterable[Strand], added: Iterable[Strand]
) -> Glued | None:
    """Join paths where they end at the same single vertex. None if one cannot get that length.

    A path that lacks only the edge between its ends is closed at once.
    """
    clusters = graph.clusters
    kept, waiting, grown = list(strands), list(added), []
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
    cycles, spent = [], []
    for strand in grown:
        start, end, edges, inner = strand
        if start == end and edges == length:
            ends: Walk = (start,)
        elif end in graph.neighbours[start] and edges + 1 == length:
            ends = (end, start)
        elif edges + 1 < length and (start != end or clusters[start] >= 0):
            kept.append(strand if start <= end else strand.flipped())
            continue
        else:
            return None
        cycles.append((*ends, *inner))
        spent += [unit for unit in ends if clusters[unit] >= 0]
    return Glued(tuple(sorted(kept)), cycles, spent)


def _continued(strand: Strand, others: list[Strand]) -> Strand | None:
    """The strand, prolonged by one of the others that shares its end, which is removed."""
    joint = strand.end
    for index, other in enumerate(others):
        if joint in (other.start, other.end):
            other = others.pop(index).starting_at(joint)
            inner = (*strand.inner, joint, *other.inner)
            return Strand(strand.start, other.end, strand.edges + other.edges, inner)
    return None
