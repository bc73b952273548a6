"""Orders of the vertices that do not depend on the order of the input's rows."""

from collections.abc import Callable
from typing import Any

import numpy as np

from cyclepack.geometry.projection import Floats
from cyclepack.model import Instance, Vertices

_MIXERS = np.array([0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB], np.uint64)


def graph_order(instance: Instance) -> Vertices | None:
    """A plain graph's positions by their names. None if there are none, or they are in order."""
    positions = range(instance.vertex_count)
    key = _name_key(instance)
    order = np.array(sorted(positions, key=key) if key else [], np.int32)
    return order if (np.diff(order) < 0).any() else None


def twin_ranks(instance: Instance, coordinates: Floats) -> Vertices:
    """For each position, a rank that orders the points which coincide. Empty if none is needed."""
    facts = [instance.written, instance.weights]
    keys = [_name_key(instance), *(fact.__getitem__ for fact in facts if fact is not None)]
    none = np.zeros(0, np.int32)
    if not any(keys):
        return none
    # Equal points have equal digests. Points that only share a digest get a rank for nothing.
    bits = (coordinates + 0.0).view(np.uint64)
    digests = (bits ^ bits >> np.uint64(32)) @ _MIXERS[: bits.shape[1]]
    ordered = np.sort(digests)
    if not len(shared := ordered[1:][ordered[1:] == ordered[:-1]]):
        return none
    twins = np.flatnonzero(np.isin(digests, shared, kind="sort")).tolist()
    for key in filter(None, reversed(keys)):
        twins.sort(key=key)
    ranks = np.zeros(len(digests), np.int32)
    ranks[twins] = np.arange(len(twins))
    return ranks


def _name_key(instance: Instance) -> Callable[[int], Any] | None:
    """Shorter names go first, so that numbers keep their order, and with it any locality."""
    if (ids := instance.ids) is not None:
        return lambda position: (len(name := ids[position]), name)
    labels = instance.labels
    if labels is not None and all(
        isinstance(each, str | int | float | tuple | np.generic) for each in labels
    ):
        return lambda position: (len(name := str(labels[position])), name)
    return None  # The text of other objects may hold an address, which differs from run to run.
