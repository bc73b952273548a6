"""The local rules, by what each preserves. Their safety arguments are in cpp/reduce/reduce.cpp."""

from collections.abc import Callable
from enum import Flag, auto
from typing import NamedTuple

from cyclepack.model.items import UNLIMITED, Items


class Preserved(Flag):
    COUNT = auto()
    """The most disjoint items."""
    PARITY = auto()
    LENGTH = auto()
    """That of each cycle that stays."""
    CYCLES = auto()
    """Every item, so any worth or cost."""


class Rule(NamedTuple):
    name: str
    preserves: Preserved
    applies: Callable[[Items], bool]


_ALL = ~Preserved(0)

RULES = (
    Rule("leaves", _ALL, lambda items: items.rings),
    Rule("bridges", _ALL, lambda items: items.rings),
    Rule("far-edges", _ALL, lambda items: items.rings and items.most < UNLIMITED),
    Rule("even-blocks", _ALL, lambda items: items.rings and items.all_odd),
    Rule("lone-triangles", ~Preserved.CYCLES, lambda items: items.least == 3),
    Rule("chains", Preserved.COUNT, lambda items: items.rings),
    Rule("chain-pairs", Preserved.COUNT | Preserved.PARITY, lambda items: items.odd),
    # Leaves count towards degrees: the claw needs a deletion, and its 2-core none.
    Rule("slack-edges", Preserved.COUNT, lambda items: not items.rings),
    Rule("hubs", Preserved.COUNT, lambda items: not items.rings),
)


def safe_rules(items: Items) -> tuple[str, ...]:
    needed = Preserved.COUNT
    if items.odd:
        needed |= Preserved.PARITY
    if items.rings and (items.least, items.most) != (3, UNLIMITED):
        needed |= Preserved.LENGTH
    if items.covering:
        needed |= Preserved.CYCLES
    return tuple(rule.name for rule in RULES if needed in rule.preserves and rule.applies(items))
