"""What the lengths alone say about the weight on cycles."""

import numpy as np

from cyclepack.model import Bound, Items, Offsets
from cyclepack.model.proof import Counted


def heaviest_bound(weights: Offsets, items: Items) -> Bound:
    """So many vertices make few cycles, and those may have no room for all."""
    room = len(weights) // items.least * items.most
    heaviest = weights if room >= len(weights) else np.sort(weights)[len(weights) - room :]
    return Bound(int(heaviest.sum()), "counting", Counted(items.least))
