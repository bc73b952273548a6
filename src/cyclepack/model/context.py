"""What every engine needs to know of the run that it serves."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from cyclepack.model.limits import Limits
from cyclepack.problems import Problem


@dataclass(frozen=True, eq=False)
class Context:
    """Engines are steered by counted work and by ``random``, never by the clock, so runs repeat."""

    problem: Problem
    limits: Limits
    threads: int
    random: np.random.Generator

    def seed(self) -> int:
        return int(self.random.integers(2**63))
