"""The most vertex-disjoint cycles in a unit disk graph, with a proof that there are no more."""

import logging

from cyclepack.api import solve
from cyclepack.errors import InputError
from cyclepack.formats.read import read
from cyclepack.instance import Instance
from cyclepack.result import Progress, Result

__all__ = ["InputError", "Instance", "Progress", "Result", "read", "solve"]

logging.getLogger(__name__).addHandler(logging.NullHandler())
