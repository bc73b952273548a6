"""Dividing a kernel into parts whose optima add up."""

from __future__ import annotations

import numpy as np

from cyclepack.engines.context import Context
from cyclepack.engines.greedy import greedy_packing
from cyclepack.engines.reductions import Kernel
from cyclepack.graph import Vertices
from cyclepack.solver.part import Part


def split_into_parts(
    kernel: Kernel, components: Vertices, cells: Vertices, context: Context
) -> list[Part]:
    """The kernel's components, but together where spare vertices may join them. Largest first.

    ``components`` and ``cells`` are those of the graph that the kernel was made from.
    """
    graph, incomplete = kernel.graph, kernel.incomplete
    labels = graph.components().astype(np.int64)
    thinned = np.isin(labels, labels[incomplete])
    labels[thinned] = graph.vertex_count + components[kernel.vertices[thinned]]
    order = np.argsort(labels, kind="stable").astype(np.int32)
    groups = np.split(order, np.flatnonzero(np.diff(labels[order])) + 1) if len(order) else []
    parts = []
    for names in sorted(groups, key=len, reverse=True):
        context.limits.check()
        own = graph.induced(names)
        packing = greedy_packing(own, context.problem, context.limits)
        own_cells = cells[kernel.vertices[names]]
        parts.append(Part(own, names, incomplete[names], own_cells, packing, context.problem))
    return parts
