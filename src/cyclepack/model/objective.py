"""What a packing is worth."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from cyclepack.model.arrays import Offsets
from cyclepack.model.ragged import Ragged


@dataclass(frozen=True, eq=False)
class Objective:
    """An item is worth ``per_item``, and the weight of its vertices. A ring plan ranks the costs of
    its links below that: see rings/layout.py."""

    per_item: int
    weights: Offsets

    @classmethod
    def of(cls, weights: Offsets | None, vertex_count: int) -> Objective:
        if weights is None:
            return cls(1, np.broadcast_to(np.int64(0), vertex_count))
        return cls(0, weights)

    @property
    def counts(self) -> bool:
        """Whether all items are worth the same."""
        return self.per_item > 0

    @property
    def compiled(self) -> Offsets:
        """As the compiled search takes it: no weights, if items are counted."""
        return np.zeros(0, np.int64) if self.counts else self.weights

    def worths(self, items: Ragged) -> Offsets:
        return self.per_item + items.sums(self.weights[items.vertices])

    def most(self, length: int) -> int:
        """That an item of this length can be worth."""
        return self.per_item + length * int(self.weights.max(initial=0))

    def for_tables(self) -> tuple[Offsets, int]:
        """The prices and the scale under which the tables find twice the greatest worth."""
        return -2 * self.weights, 2 * self.per_item
