"""Some of an instance's sites, in any order, as an instance of their own."""

from dataclasses import replace

import numpy as np

from cyclepack.geometry.build import numbers_of
from cyclepack.model import Instance, Offsets, Vertices


def restricted(instance: Instance, sites: Vertices) -> Instance:
    """Its position i is ``sites[i]``. It has no names and no other columns."""
    figures = "points", "sizes", "weights", "gateways", "demands", "required"
    arrays = {name: getattr(instance, name) for name in figures}
    written, blocked = instance.written, instance.blocked
    if blocked is not None:
        blocked = _among(blocked, sites, instance.vertex_count)[0]
    edges, costs = instance.edges, instance.costs
    if edges is not None:
        edges, rows = _among(edges, sites, instance.vertex_count)
        costs = None if costs is None else costs[rows]
    return replace(
        instance,
        vertex_count=len(sites),
        **{name: array[sites] for name, array in arrays.items() if array is not None},
        written=None if written is None else [written[site] for site in sites.tolist()],
        blocked=blocked if blocked is not None and len(blocked) else None,
        edges=edges,
        costs=costs,
        links=None,
        ids=None,
        labels=None,
        others={},
        index=None,
        original=None,
    )


def _among(pairs: Vertices, sites: Vertices, count: int) -> tuple[Vertices, Offsets]:
    """The pairs between the sites, by their new positions and sorted, and the row that each had."""
    pairs = numbers_of(sites, count)[pairs]
    rows = np.flatnonzero((pairs >= 0).all(axis=1))
    pairs = np.sort(pairs[rows], axis=1)
    order = np.lexsort(pairs.T[::-1])
    return pairs[order], rows[order]
