"""Odd sets, and their kin: inequalities that every packing of cycles obeys."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from cyclepack.model.graph import Mask, Offsets, Vertices
from cyclepack.model.ragged import Ragged


@dataclass(frozen=True, eq=False)
class Sets:
    """A *row* is a vertex or a set; set i is row ``vertex_count + i``. A set lists earlier rows,
    perhaps more than once.

    A cycle *holds* each of its vertices once. It holds a set as often as the set's divisor goes
    into what it holds of the listed rows. Disjoint cycles together hold a vertex at most once, and
    so hold a set at most as often as its divisor goes into the *capacities* of the listed rows.
    An odd set of vertices with the divisor 2 is the plainest case.
    """

    vertex_count: int
    members: Ragged
    divisors: Vertices

    @classmethod
    def none(cls, vertex_count: int) -> Sets:
        return cls(vertex_count, Ragged.empty(), np.zeros(0, dtype=np.int32))

    def __len__(self) -> int:
        return len(self.divisors)

    @property
    def arrays(self) -> tuple[tuple[Offsets, Vertices], Vertices]:
        return self.members.rows, self.divisors

    def capacities(self, bases: Offsets | None = None) -> Offsets:
        """Of all rows. Each pass settles the sets of one more level of nesting. ``bases`` are
        those of the vertices, where some may lie on several cycles."""
        capacities = np.ones(self.vertex_count + len(self), dtype=np.int64)
        if bases is not None:
            capacities[: self.vertex_count] = bases
        while True:
            assert capacities.max(initial=0) < 2**31, "sums of capacities could overflow"
            of_sets = self.members.sums(capacities[self.members.vertices]) // self.divisors
            if (of_sets == capacities[self.vertex_count :]).all():
                return capacities
            capacities[self.vertex_count :] = of_sets

    def needed_for(self, wanted: Mask) -> Mask:
        """The wanted sets, and all that they list."""
        needed = np.concatenate([np.ones(self.vertex_count, dtype=bool), wanted])
        while not needed[listed := self.members.select(needed[self.vertex_count :]).vertices].all():
            needed[listed] = True
        return needed[self.vertex_count :]

    def select(self, kept: Mask) -> Sets:
        """The kept sets must list no others."""
        rows = np.cumsum(np.concatenate([np.ones(self.vertex_count, bool), kept]), dtype=np.int32)
        return Sets(
            self.vertex_count, self.members.select(kept).renamed(rows - 1), self.divisors[kept]
        )

    def extended(self, members: Ragged, divisor: int) -> Sets:
        divisors = np.pad(self.divisors, (0, len(members)), constant_values=divisor)
        return Sets(self.vertex_count, Ragged.union([self.members, members]), divisors)
