"""The most disjoint odd cycles."""

from cyclepack.model import Items
from cyclepack.problems.cycles import Cycles
from cyclepack.problems.problem import Words


class Odd(Cycles):
    name, about = "odd", "the most odd cycles"
    words = Words("odd cycle", "disjoint odd cycles")
    items = Items(odd=True)
