"""Dividing a kernel into parts whose optima add up."""

from __future__ import annotations

from cyclepack.geometry.network import Network
from cyclepack.model.context import Context
from cyclepack.model.graph import members_by_label
from cyclepack.reduce.reductions import Kernel
from cyclepack.search.greedy import greedy_packing
from cyclepack.solver.part import Part


def split_into_parts(kernel: Kernel, network: Network, context: Context) -> list[Part]:
    """The kernel's components, largest first.

    Spare vertices join no two of them, since no rule cuts a cluster.
    """
    graph = kernel.graph
    parts = []
    for names in sorted(members_by_label(graph.components()), key=len, reverse=True):
        context.limits.check()
        own = graph.induced(names)
        packing = greedy_packing(own, context.problem, context.limits)
        first_names = kernel.vertices[names]
        clusters, cells = network.clusters[first_names], network.cells[first_names]
        parts.append(Part(own, names, clusters, cells, packing, context.problem))
    return parts
