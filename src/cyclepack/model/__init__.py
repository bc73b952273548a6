"""Plain data, and the limits of a run. The names that nearly every module needs are here."""

from cyclepack.model.context import Context, Items
from cyclepack.model.errors import InputError
from cyclepack.model.graph import Graph, Mask, Offsets, Vertices
from cyclepack.model.instance import Instance
from cyclepack.model.limits import Limits
from cyclepack.model.packing import Packing
from cyclepack.model.proof import Bound

__all__ = [
    "Bound",
    "Context",
    "Graph",
    "InputError",
    "Instance",
    "Items",
    "Limits",
    "Mask",
    "Offsets",
    "Packing",
    "Vertices",
]
