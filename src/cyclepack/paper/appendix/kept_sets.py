"""The program of appendix A.1, whose state is a kept set: see cpp/paper/kept_sets.cpp."""

import numpy as np

from cyclepack import _core
from cyclepack.bounds.tiling import clique_bound
from cyclepack.model import Graph, Limits, Packing, Vertices
from cyclepack.paper.s6_surface_cut.surface_cut import SurfaceCutDecomposition
from cyclepack.tables.run import MEMORY_SHARE

SWEEPS = 8


def largest_kept_set(
    graph: Graph, pieces: SurfaceCutDecomposition, limits: Limits
) -> tuple[Packing, int]:
    """Vertices with degrees of at most 2, and a bound. They meet unless a limit is reached."""
    cells, points, components = pieces.grid.cells, pieces.grid.points, graph.components()
    # The order of the leaves suits a branching layout, and a sweep a compact one.
    directions = np.exp(1j * np.pi * np.arange(SWEEPS) / SWEEPS)
    keys = [points @ (way.real, way.imag) for way in directions] + [pieces.tree.homes]
    orders = (np.lexsort((key, components)).astype(np.int32) for key in keys)
    order = min(orders, key=lambda order: _width(graph.induced(order), cells[order]))
    memory = int(MEMORY_SHARE * limits.memory_left)
    first, kept, _ = _core.largest_kept_set(graph.induced(order).rows, memory, limits.budget)
    if first:
        limits.stop("memory")  # Unless it was stopped for another reason.
    bound = len(kept) + clique_bound(cells[order[:first]]).value
    return Packing.from_groups(order[kept], 1), bound


def _width(graph: Graph, cells: Vertices) -> float:
    """The largest clique weight of the vertices before a place that have a neighbour after it."""
    count = graph.vertex_count
    places = np.arange(count)
    lasts = places.copy()
    np.maximum.at(lasts, graph.sources, graph.targets)
    # Each vertex comes and goes. The events of one cell give its size over time.
    times, signs = np.concatenate([places, lasts]), np.repeat([1, -1], count)
    order = np.lexsort((-signs, times, np.tile(cells, 2)))
    changes = np.diff(np.log2(1 + np.cumsum(signs[order])), prepend=0)
    return float(np.cumsum(np.bincount(times[order], changes)).max())
