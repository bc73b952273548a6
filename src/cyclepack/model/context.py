"""What every engine needs to know of the run that it serves."""

from dataclasses import dataclass

import numpy as np

from cyclepack import _core
from cyclepack.model.limits import Limits

UNLIMITED = 2**31 - 1


@dataclass(frozen=True, kw_only=True)
class Items:
    """What a problem packs: cycles of some lengths, or single vertices."""

    states: str = "cycles"
    """Its table states, by their name in cpp/problems/catalogue.cpp."""
    least: int = 3
    most: int = UNLIMITED
    """The fewest and the most vertices of an item."""
    odd: bool = False

    @property
    def chordless(self) -> bool:
        """Whether a cycle with a chord holds a shorter one that counts."""
        return self.least == 3 and self.most == UNLIMITED

    @property
    def compiled(self) -> _core.Items:
        return _core.Items(self.states, self.least, self.most, self.odd)


@dataclass(frozen=True, eq=False)
class Context:
    """Engines are steered by counted work and by ``random``, never by the clock, so runs repeat."""

    items: Items
    limits: Limits
    threads: int
    random: np.random.Generator

    def seed(self) -> int:
        return int(self.random.integers(2**63))
