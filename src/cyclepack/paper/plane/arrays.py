"""Array types and idioms that the planar constructions share."""

import numpy as np
from numpy.typing import NDArray

from cyclepack.model.errors import StructureError

Indices = NDArray[np.int64]
Reals = NDArray[np.float64]


def components(vertex_count: int, edges: Indices) -> Indices:
    """The number of each vertex's connected component."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    matrix = coo_array((np.ones(len(edges), bool), (edges[:, 0], edges[:, 1])), (vertex_count,) * 2)
    return connected_components(matrix, directed=False)[1].astype(np.int64)


def run_starts(keys: Indices) -> Indices:
    """Where each run of equal keys begins."""
    return np.flatnonzero(np.diff(keys, prepend=keys[:1] - 1))


def distinct(keys: Indices) -> Indices:
    """The keys in order, each once. Sorting is several times faster here than ``np.unique``."""
    ordered = np.sort(keys, axis=None)
    return ordered[run_starts(ordered)]


def find(ordered: Indices, keys: Indices) -> Indices:
    """The first place of each key in a sorted array, or -1."""
    if not len(ordered):
        return np.full(keys.shape, -1)
    places = np.minimum(np.searchsorted(ordered, keys), len(ordered) - 1)
    return np.where(ordered[places] == keys, places, -1)


def forbid(faults: NDArray[np.bool_] | np.bool_ | bool, message: str) -> None:
    """Raise a StructureError if there is a fault; ``{}`` in the message becomes its index."""
    if np.any(faults):
        raise StructureError(message.format(int(np.argmax(faults))))
