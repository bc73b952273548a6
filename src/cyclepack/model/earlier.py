"""A plan that is handed in, to start from or to be checked, as plain data."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from cyclepack.model.graph import Offsets, Vertices
from cyclepack.model.packing import Packing


@dataclass(frozen=True, eq=False, kw_only=True)
class Earlier:
    """Rings on the plan's own list of sites, which may differ from the input's. A plan that was
    made by hand may break any rule."""

    place: str
    """How a message names it."""
    rings: Packing
    numbers: Offsets
    vertex_count: int
    ids: list[str] | None = None
    coordinates: NDArray[np.float64] | None = None
    fingerprint: str | None = None
    """Only a result has one."""
    positions: Offsets | None = None
    """Where a table or a list says that each site stands in the input, or -1."""
    blocked: Vertices = field(default_factory=lambda: np.zeros((0, 2), np.int32))
    notices: tuple[str, ...] = ()

    def name(self, site: int) -> str:
        if self.ids is not None:
            return self.ids[site]
        return str(site if self.positions is None else self.positions[site])
