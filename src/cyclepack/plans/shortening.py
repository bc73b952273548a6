"""Shorter rings of the same value. The search is in cpp/plans/."""

import numpy as np

from cyclepack import _core
from cyclepack.engine import Context
from cyclepack.geometry.build import TREE_BYTES, site_tree
from cyclepack.model import Graph, Instance, Offsets, Packing


def shortened(
    instance: Instance, rings: Packing, fixed: Packing, weights: Offsets | None, context: Context
) -> Packing:
    """Rings of the same worth in place of ``rings``, which leave the sites of ``fixed`` alone."""
    count, blocked = instance.vertex_count, instance.blocked
    context.limits.need(TREE_BYTES * count * (2 if len(fixed) else 1))
    with site_tree(instance, context.limits) as tree:
        if len(fixed):
            open_sites = ~fixed.covers(count)[tree.positions()]
            tree = tree.subset(np.flatnonzero(open_sites).astype(np.int32))
        rows = _core.shorten(
            tree,
            rings.rows,
            context.items.compiled,
            np.zeros(0, np.int64) if weights is None else weights,
            None if blocked is None else Graph.from_edges(count, blocked).rows,
            context.seed(),
        )
    return Packing(*rows)
