"""Plain data. The names that nearly every module needs are here."""

from cyclepack.model.errors import InputError
from cyclepack.model.graph import Graph, Mask, Offsets, Vertices
from cyclepack.model.instance import Instance
from cyclepack.model.items import Items
from cyclepack.model.packing import Packing
from cyclepack.model.proof import Bound

__all__ = [
    "Bound",
    "Graph",
    "InputError",
    "Instance",
    "Items",
    "Mask",
    "Offsets",
    "Packing",
    "Vertices",
]
