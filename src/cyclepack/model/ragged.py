"""Lists of vertices, in two flat arrays. They may overlap."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import Self

import numpy as np
from numpy.typing import NDArray

from cyclepack.model.arrays import Mask, Offsets, Vertices
from cyclepack.model.collector import collector_paused


@dataclass(frozen=True, eq=False)
class Ragged:
    """Item i is ``vertices[offsets[i]:offsets[i + 1]]``."""

    offsets: Offsets
    vertices: Vertices

    @classmethod
    def empty(cls) -> Self:
        return cls.from_lists([])

    @classmethod
    def from_lengths(cls, lengths: Offsets, vertices: Vertices) -> Self:
        offsets = np.concatenate([np.zeros(1, np.int64), np.cumsum(lengths, dtype=np.int64)])
        return cls(offsets, np.ascontiguousarray(vertices, dtype=np.int32))

    @classmethod
    def from_lists(cls, items: Sequence[Sequence[int]]) -> Self:
        lengths = np.fromiter(map(len, items), np.int64, len(items))
        return cls.from_lengths(lengths, np.fromiter(chain.from_iterable(items), np.int32))

    @classmethod
    def from_groups(cls, vertices: Vertices, size: int) -> Self:
        """Consecutive groups of ``size`` vertices; a shorter last group is left out."""
        count = len(vertices) // size
        return cls.from_lengths(np.full(count, size, np.int64), vertices[: count * size])

    @classmethod
    def union(cls, lists: Iterable[Ragged]) -> Self:
        parts: list[Ragged] = [cls.empty(), *lists]
        lengths = np.concatenate([part.lengths for part in parts])
        return cls.from_lengths(lengths, np.concatenate([part.vertices for part in parts]))

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @property
    def lengths(self) -> Offsets:
        return self.offsets[1:] - self.offsets[:-1]

    @property
    def rows(self) -> tuple[Offsets, Vertices]:
        return self.offsets, self.vertices

    @property
    def firsts(self) -> Vertices:
        """One vertex of each item."""
        return self.vertices[self.offsets[:-1]]

    def sums(self, values: Mask | Offsets | Vertices) -> Offsets:
        """For each item, the sum of ``values``, which run parallel to ``vertices``."""
        running = np.concatenate([[0], np.cumsum(values, dtype=np.int64)])
        return np.diff(running[self.offsets])

    def digests(self) -> Offsets:
        """A number for each list, whatever its order. Different lists may clash."""
        mixed = (self.vertices.astype(np.int64) + 1) * 0x2545F4914F6CDD1D
        return self.sums((mixed ^ mixed >> 29) * 0x1B03738712FAD5C9 >> 7)

    def not_in(self, known: Ragged) -> Self:
        """The first of each list that is not known. A clash of digests may lose one."""
        digests, firsts = np.unique(self.digests(), return_index=True)
        return self.taken(np.sort(firsts[~np.isin(digests, known.digests(), kind="sort")]))

    def covers(self, vertex_count: int) -> Mask:
        used = np.zeros(vertex_count, dtype=bool)
        used[self.vertices] = True
        return used

    def edges(self) -> Vertices:
        """Those of the cycles, as an (m, 2) array."""
        onward = np.arange(1, len(self.vertices) + 1)
        onward[self.offsets[1:] - 1] = self.offsets[:-1]
        return np.column_stack([self.vertices, self.vertices[onward]])

    def to_lists(self) -> list[list[int]]:
        flat = self.vertices.tolist()
        with collector_paused():
            return [flat[start:end] for start, end in pairwise(self.offsets.tolist())]

    def renamed(self, names: Vertices) -> Self:
        """The same lists, with vertex v called ``names[v]``."""
        return type(self)(self.offsets, names[self.vertices].astype(np.int32, copy=False))

    def taken(self, numbers: Offsets) -> Self:
        """The items with these numbers, in their order."""
        lengths = self.lengths[numbers]
        shifts = self.offsets[numbers] - (np.cumsum(lengths) - lengths)
        places = np.arange(lengths.sum()) + np.repeat(shifts, lengths)
        return self.from_lengths(lengths, self.vertices[places])

    def grouped(self, labels: NDArray[np.integer], count: int) -> list[Self]:
        """The items with each label below ``count``."""
        order = np.argsort(labels, kind="stable")
        offsets, vertices = self.taken(order).rows
        ends = np.searchsorted(labels[order], np.arange(count + 1)).tolist()
        return [
            type(self)(offsets[i : j + 1] - offsets[i], vertices[offsets[i] : offsets[j]])
            for i, j in pairwise(ends)
        ]

    def within(self, labels: NDArray[np.integer]) -> Mask:
        """For each item, whether its vertices all have the same label."""
        strays = labels[self.vertices] != np.repeat(labels[self.firsts], self.lengths)
        return np.equal(self.sums(strays), 0)

    def select(self, chosen: Mask) -> Self:
        lengths = self.lengths
        return self.from_lengths(lengths[chosen], self.vertices[np.repeat(chosen, lengths)])
