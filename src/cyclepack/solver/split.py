"""Dividing a kernel into parts whose optima add up."""

from __future__ import annotations

import numpy as np

from cyclepack.engines.context import Context
from cyclepack.engines.greedy import greedy_packing
from cyclepack.engines.reductions import Kernel
from cyclepack.geometry.network import Network
from cyclepack.solver.part import Part


def split_into_parts(kernel: Kernel, network: Network, context: Context) -> list[Part]:
    """The kernel's components, largest first.

    Spare vertices join no two of them, since no rule cuts a cluster.
    """
    graph = kernel.graph
    labels = graph.components()
    order = np.argsort(labels, kind="stable").astype(np.int32)
    groups = np.split(order, np.flatnonzero(np.diff(labels[order])) + 1) if len(order) else []
    parts = []
    for names in sorted(groups, key=len, reverse=True):
        context.limits.check()
        own = graph.induced(names)
        packing = greedy_packing(own, context.problem, context.limits)
        first_names = kernel.vertices[names]
        clusters, cells = network.clusters[first_names], network.cells[first_names]
        parts.append(Part(own, names, clusters, cells, packing, context.problem))
    return parts
