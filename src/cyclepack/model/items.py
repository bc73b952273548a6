"""What a problem packs."""

from dataclasses import dataclass

from cyclepack import _core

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
    def all_odd(self) -> bool:
        return self.odd or (self.least == self.most and self.least % 2 == 1)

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
