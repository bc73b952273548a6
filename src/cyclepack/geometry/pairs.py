"""Single pairs of vertices, and each vertex's nearest, with no need to list the whole graph."""

import numpy as np

from cyclepack.engine import Limits
from cyclepack.geometry.build import build_network, numbers_of, site_tree
from cyclepack.model import Instance, Mask, Packing, Vertices


def joined(instance: Instance, pairs: Vertices, limits: Limits) -> Mask:
    """For each pair of positions, whether it is an edge."""
    count = instance.vertex_count
    if instance.edges is not None:
        answers = _among(pairs, instance.edges, count)
    else:
        with site_tree(instance, limits) as tree:
            answers = tree.joined(numbers_of(tree.positions(), count)[pairs].ravel()) > 0
    return (
        answers if instance.blocked is None else answers & ~_among(pairs, instance.blocked, count)
    )


def nearest(instance: Instance, most: int, limits: Limits) -> tuple[Vertices, Packing]:
    """The positions in the order of a network, and for each of them a list of neighbours, by their
    places in that order. A point gets its ``most`` nearest, in order; other vertices get all."""
    if instance.edges is not None:
        network = build_network(instance, limits)
        return network.positions, Packing(*network.graph.rows)
    with site_tree(instance, limits) as tree:
        positions, near = tree.positions(), Packing(*tree.nearest(most))
    if instance.blocked is None:
        return positions, near
    arcs = np.column_stack([np.repeat(positions, near.lengths), positions[near.vertices]])
    kept = ~_among(arcs, instance.blocked, instance.vertex_count)
    return positions, Packing.from_lengths(near.sums(kept), near.vertices[kept])


def _among(pairs: Vertices, others: Vertices, count: int) -> Mask:
    ours, theirs = (np.sort(each).astype(np.int64) @ (count, 1) for each in (pairs, others))
    return np.isin(ours, theirs)
