"""What every engine needs to know of the run that it serves."""

from dataclasses import dataclass

import numpy as np

from cyclepack.engine.limits import Limits
from cyclepack.model import Items


@dataclass(frozen=True, eq=False)
class Context:
    """Engines are steered by counted work and by ``random``, never by the clock, so runs repeat."""

    items: Items
    limits: Limits
    threads: int
    random: np.random.Generator

    def seed(self) -> int:
        return int(self.random.integers(2**63))
