"""The most disjoint cycles of one length, or of a range of lengths. They may have chords."""

from collections.abc import Hashable

from cyclepack.model import InputError, Items
from cyclepack.model.answer import Lengths
from cyclepack.model.items import UNLIMITED
from cyclepack.problems.cycles import Cycles, tally
from cyclepack.problems.problem import Words

LONGEST = 65_535  # A table state holds a path's length in 16 bits.


class Length(Cycles):
    name, about = "length", "the most cycles of a --length"

    def __init__(self, length: Lengths | None = None) -> None:
        if length is None:
            raise InputError(
                "--problem length needs --length D, the number of vertices of each cycle"
            )
        self.items = items = cycles_of(length)
        self.words = Words(f"cycle {of_length(items)}", f"disjoint cycles {of_length(items)}")

    def lengths_found(self, cycles: list[list[Hashable]]) -> str:
        if self.items.least == self.items.most:
            return ""
        return f" (all{tally(cycles)})" if len(set(map(len, cycles))) == 1 else tally(cycles)


def cycles_of(length: Lengths, states: str = "cycles") -> Items:
    assert length is not None
    least, most = length if isinstance(length, tuple) else (length, length)
    for limit in (least, most):
        if limit is not None and not 3 <= limit <= LONGEST:
            raise InputError(f"--length must be at least 3 and at most {LONGEST:,}, not {limit}")
    if most is not None and most < least:
        raise InputError(f"--length {least}-{most} is reversed: write {most}-{least}")
    return Items(states=states, least=least, most=most or UNLIMITED)


def of_length(items: Items) -> str:
    if items.most == UNLIMITED:
        return f"of length {items.least:,} or more"
    return f"of length {items.least:,}" + f" to {items.most:,}" * (items.most > items.least)
