"""Disjoint items: cycles in order, or the single vertices that a deletion keeps."""

from cyclepack.model.arrays import Offsets
from cyclepack.model.ragged import Ragged


class Packing(Ragged):
    """No two lists share a vertex, but for a ring plan's gateways."""

    def worth(self, weights: Offsets | None) -> int:
        """The number of items or, with weights, the weight of their vertices."""
        return len(self) if weights is None else int(weights[self.vertices].sum())
