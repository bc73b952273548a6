"""Places for the vertices of a plain graph, at about their distances in the graph.

All components are placed at once, and the care shrinks as the graph grows: the work is about
linear in its size, whatever its shape.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csgraph, csr_array

from cyclepack.model import Graph, Offsets

Floats = NDArray[np.float64]

_FEWEST_PIVOTS, _MOST_PIVOTS = 5, 30
_PIVOT_WORK = 2_000_000  # Vertices and arcs visited by all the searches from pivots.
_STRESS_WORK, _STRESS_START = 300_000, 5000  # Pairs of vertices; what a component costs besides.
_STRESS_ROUNDS = 100
_TRIANGLE = np.array([[0, 0], [1, 0], [0.5, 0.87]])


def graph_layout(graph: Graph) -> Floats:
    """Each component on its own, in rows from the tallest down. An edge is 1 long or more."""
    places = np.zeros((graph.vertex_count, 2))
    if graph.vertex_count == 0:
        return places
    labels = graph.components()
    sizes = np.bincount(labels)
    # Each component becomes a range of vertices, the largest first.
    order = np.lexsort((labels, -sizes[labels]))
    sizes = np.sort(sizes)[::-1]
    starts = np.cumsum(sizes) - sizes
    shapes = _TRIANGLE[(np.arange(len(order)) - np.repeat(starts, sizes)) % 3]
    if len(large := sizes[sizes > 3]):
        shapes[: large.sum()] = _embedded(graph.induced(order[: large.sum()]), large)
    places[order] = _in_rows(shapes, starts, sizes)
    return places


def _embedded(graph: Graph, sizes: Offsets) -> Floats:
    """Classical scaling on the distances to some pivots, then stress majorisation while cheap."""
    count, starts = graph.vertex_count, np.cumsum(sizes) - sizes
    # SciPy 1.13 searches only with 32-bit indices.
    rows = (np.ones(len(graph.targets)), graph.targets, graph.offsets.astype(np.int32))
    matrix = csr_array(rows, (count, count))
    pivots = max(_FEWEST_PIVOTS, _PIVOT_WORK // (count + matrix.nnz))
    centred = _pivot_distances(matrix, starts, sizes, min(pivots, _MOST_PIVOTS, sizes[0])) ** 2
    centred -= np.repeat(np.add.reduceat(centred, starts, axis=1) / sizes, sizes, axis=1)
    centred -= centred.mean(axis=0)
    products = np.array([np.add.reduceat(row * centred, starts, axis=1) for row in centred])
    axes = np.linalg.eigh(products.T)[1]
    places = np.column_stack(
        [(centred * np.repeat(axes[:, :, i].T, sizes, axis=1)).sum(axis=0) for i in (-1, -2)]
    )
    arcs = np.hypot(*(places[graph.sources] - places[graph.targets]).T)
    firsts = graph.offsets[starts]
    means = np.add.reduceat(arcs, firsts) / np.diff(firsts, append=len(arcs))
    # A tangle is only a few edges wide, and would be a dot among the small components.
    radii = np.sqrt(np.add.reduceat(np.square(places).sum(axis=1), starts) / sizes)
    places /= np.repeat(np.minimum(means, 6 * radii / np.sqrt(sizes)), sizes)[:, None]
    # Vertices with the same distances would hide each other.
    places += np.random.default_rng(0).normal(scale=0.15, size=places.shape)

    costs = sizes**2 + _STRESS_START
    cheap = costs <= _STRESS_WORK
    cheap &= np.cumsum(costs * cheap) <= _STRESS_WORK
    for own in map(slice, starts[cheap], (starts + sizes)[cheap]):
        places[own] = _relaxed(places[own], csgraph.dijkstra(matrix[own, own]))
    return places


def _pivot_distances(matrix: csr_array, starts: Offsets, sizes: Offsets, count: int) -> Floats:
    """A row for each pivot. Every component has its own: the farthest from those before."""
    distances = np.empty((count, matrix.shape[0]))
    nearest = np.full(matrix.shape[0], np.inf)
    for row in distances:
        far = np.flatnonzero(nearest == np.repeat(np.maximum.reduceat(nearest, starts), sizes))
        row[:] = csgraph.dijkstra(matrix, indices=far[np.searchsorted(far, starts)], min_only=True)
        nearest = np.minimum(nearest, row)
    return distances


def _relaxed(places: Floats, distances: Floats) -> Floats:
    weights = 1 / np.where(distances > 0, distances**2, np.inf)
    inverse = np.linalg.inv(np.diag(weights.sum(axis=1)) - weights + 1 / len(places))
    for _ in range(_STRESS_ROUNDS):
        x, y = places.T
        drawn = np.sqrt((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2 + 1e-12)
        pull = weights * distances / drawn
        places = inverse @ (pull.sum(axis=1, keepdims=True) * places - pull @ places)
    return places


def _in_rows(shapes: Floats, starts: Offsets, sizes: Offsets) -> Floats:
    """Move the components side by side, in rows that together are about square."""
    low = np.minimum.reduceat(shapes, starts)
    boxes = np.maximum.reduceat(shapes, starts) - low + 1
    order = np.argsort(-boxes[:, 1], kind="stable")
    widths, heights = boxes[order].T
    ends = np.cumsum(widths)
    row_width = 1.2 * np.sqrt(widths @ heights)
    corners = np.empty_like(low)
    first, top = 0, 0.0
    while first < len(order):
        left = ends[first] - widths[first]
        row = slice(first, max(first + 1, int(np.searchsorted(ends, left + row_width))))
        corners[order[row]] = np.column_stack([ends[row] - widths[row] - left, top - heights[row]])
        first, top = row.stop, top - heights[first]
    return np.asarray(shapes + np.repeat(corners - low, sizes, axis=0))
