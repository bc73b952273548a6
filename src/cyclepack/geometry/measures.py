"""The lengths of a plan's hops and rings, and why a site is on no ring."""

import numpy as np

from cyclepack import _core
from cyclepack.engine import Limits
from cyclepack.engine.limits import Stopped
from cyclepack.geometry.build import build_network
from cyclepack.geometry.projection import Floats, distances
from cyclepack.model import Instance, Packing

REASONS = ("", "no neighbour", "one neighbour", "no ring can pass", "left over")
_BATCH = 1 << 16


def hops(instance: Instance, rings: Packing) -> Floats:
    """From each of ``rings.vertices`` to the next on its ring; NaN in a plain graph."""
    lengths = np.full(len(rings.vertices), np.nan)
    if instance.points is not None:
        pairs = rings.edges()
        for start in range(0, len(pairs), _BATCH):
            lengths[start : start + _BATCH] = distances(instance, pairs[start : start + _BATCH])
    return lengths


def total_length(instance: Instance, rings: Packing) -> float | None:
    return (
        None if instance.points is None else float(ring_lengths(rings, hops(instance, rings)).sum())
    )


def ring_lengths(rings: Packing, hops: Floats) -> Floats:
    return np.add.reduceat(hops, rings.offsets[:-1])


def reasons(instance: Instance, rings: Packing, least: int, limits: Limits) -> list[str]:
    """For each site, one of REASONS. The last holds of any unused site, so it stands in for the
    others where the graph does not fit the limits."""
    unused = ~rings.covers(instance.vertex_count)
    codes = np.full(instance.vertex_count, len(REASONS) - 1, np.int8)
    if unused.any():
        try:
            network = build_network(instance, limits, keep=3, counted=False)
        except Stopped:
            pass
        else:
            graph, labels = network.graph, network.graph.components()
            # A ring lies within one block. A component with nothing spare shows all of its own.
            thinned = np.bincount(labels, network.incomplete)[labels] > 0
            shut_out = ~thinned & (_core.block_sizes(graph.rows) < least)
            shut_out |= ~network.incomplete & (graph.degrees < 2)
            codes[network.positions[shut_out]] = np.minimum(graph.degrees[shut_out], 2) + 1
    return [REASONS[code] for code in (codes * unused).tolist()]
