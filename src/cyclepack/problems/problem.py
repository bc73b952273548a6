"""What a problem tells the engines about itself."""

from __future__ import annotations

from dataclasses import dataclass

from cyclepack import _core


@dataclass(frozen=True, kw_only=True)
class Problem:
    """Pack as many items as possible. An item is a cycle, or a vertex that a deletion keeps."""

    name: str
    length: int | None = None
    ring: int
    """The fewest vertices of an item."""
    reductions: tuple[str, ...]
    """The rules of cpp/reduce/ that are safe for this problem."""
    packs_cycles: bool = True
    """Items are cycles, which get in each other's way only by sharing a vertex."""

    @property
    def compiled(self) -> _core.Problem:
        return _core.Problem(self.name, self.ring)
