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
    def rings(self) -> bool:
        return self.least >= 3

    @property
    def covering(self) -> bool:
        """Whether a cycle is worth the weight of its vertices."""
        return self.states == "cover"

    @property
    def chordless(self) -> bool:
        """Whether cycles of any length count, and one with a chord holds one that is as good."""
        return self.least == 3 and self.most == UNLIMITED and not self.covering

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
