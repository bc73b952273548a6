"""The most disjoint cycles of one length. They may have chords."""

from cyclepack.model import InputError, Items
from cyclepack.problems.cycles import Cycles
from cyclepack.problems.problem import Words

LONGEST = 65_535  # A table state holds a path's length in 16 bits.


class Length(Cycles):
    name, about = "length", "the most cycles of one --length"

    def __init__(self, length: int | None = None) -> None:
        if length is None:
            raise InputError(
                "--problem length needs --length D, the number of vertices of each cycle"
            )
        if not 3 <= length <= LONGEST:
            raise InputError(f"--length must be at least 3 and at most {LONGEST:,}, not {length}")
        self.words = Words(f"cycle of length {length:,}", f"disjoint cycles of length {length:,}")
        self.items = Items(least=length, most=length)
        # Chains keep their vertices, since these count towards the length.
        self.reductions = ("leaves", "bridges", "far-edges")
        self.reductions += ("even-blocks",) * (length % 2) + ("lone-triangles",) * (length == 3)
