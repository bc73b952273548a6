"""Orders of the vertices that do not depend on the order of the input's rows."""

from collections.abc import Callable
from typing import Any

import numpy as np

from cyclepack import _core
from cyclepack.geometry.projection import Floats
from cyclepack.model import Graph, Instance, Vertices

_MIXERS = np.array([0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB], np.uint64)


def graph_order(instance: Instance, graph: Graph) -> Vertices:
    """A plain graph's positions, breadth first. Ties go by the names."""
    if (key := _name_key(instance)) is None:
        return _core.breadth_first_order(graph.rows)
    by_name = np.array(sorted(range(graph.vertex_count), key=key), np.int32)
    return by_name[_core.breadth_first_order(graph.induced(by_name).rows)]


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
    """Shorter names go first, so that numbers keep their order."""
    if (ids := instance.ids) is not None:
        return lambda position: (len(name := ids[position]), name)
    labels = instance.labels
    if labels is not None and all(
        isinstance(each, str | int | float | tuple | np.generic) for each in labels
    ):
        return lambda position: (len(name := str(labels[position])), name)
    return None  # The text of other objects may hold an address, which differs from run to run.
