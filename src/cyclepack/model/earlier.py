"""A plan to start from, as plain data."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cyclepack.model.answer import Lengths
from cyclepack.model.graph import Offsets
from cyclepack.model.packing import Packing


@dataclass(frozen=True, eq=False, kw_only=True)
class Earlier:
    """What a result says of its rings, which are disjoint, and of its sites."""

    place: str
    """How a message names it."""
    problem: str
    lengths: Lengths
    rings: Packing
    numbers: Offsets
    vertex_count: int
    ids: list[str] | None
    coordinates: NDArray[np.float64] | None
    fingerprint: str
