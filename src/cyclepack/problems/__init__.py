"""What sets the four problems apart. Their table states are in cpp/problems/."""

from cyclepack.problems.catalogue import NAMES, named
from cyclepack.problems.problem import Problem

__all__ = ["NAMES", "Problem", "named"]
