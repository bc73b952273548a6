"""Places for the vertices of a plain graph, at about their distances in the graph."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csgraph, csr_array

from cyclepack.model import Graph

Floats = NDArray[np.float64]

_PIVOTS = 30
_MOST_FOR_STRESS = 500
_STRESS_ROUNDS = 100


def graph_layout(graph: Graph) -> Floats:
    """Each component on its own, in rows from the largest down. An edge is about 1 long."""
    count = graph.vertex_count
    places = np.zeros((count, 2))
    if count == 0:
        return places
    matrix = csr_array((np.ones(len(graph.targets)), graph.targets, graph.offsets), (count, count))
    labels = csgraph.connected_components(matrix, directed=False)[1]
    order, ends = np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))
    matrix = matrix[order][:, order]
    rng = np.random.default_rng(0)
    parts = []
    for start, end in zip([0, *ends], ends, strict=False):
        size = end - start
        shape = _polygon(size) if size <= 3 else _embedded(matrix[start:end, start:end], rng)
        shape -= shape.min(axis=0)
        width, height = shape.max(axis=0) + 1
        parts.append((width, height, order[start:end], shape))

    row_width = 1.2 * sum(width * height for width, height, *_ in parts) ** 0.5
    x = top = bottom = 0.0
    for width, height, vertices, shape in sorted(parts, key=lambda part: -part[1]):
        if x > 0 and x + width > row_width:
            x, top = 0, bottom
        places[vertices] = shape + np.array([x, top - height])
        x, bottom = x + width, min(bottom, top - height)
    return places


def _polygon(size: int) -> Floats:
    return np.array([[0, 0], [1, 0], [0.5, 0.87]])[:size]


def _embedded(matrix: csr_array, rng: np.random.Generator) -> Floats:
    """Classical scaling on the distances to some pivots, then stress majorisation if small."""
    count = matrix.shape[0]
    small = count <= _MOST_FOR_STRESS
    pivots = np.arange(count) if small else rng.choice(count, _PIVOTS, replace=False)
    distances = csgraph.dijkstra(matrix, indices=pivots, unweighted=True).T
    centred = distances**2 - (distances**2).mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    places: Floats = centred @ np.linalg.eigh(centred.T @ centred)[1][:, [-1, -2]]
    u, v = matrix.nonzero()
    places /= np.linalg.norm(places[u] - places[v], axis=1).mean()
    # Vertices with the same distances would hide each other.
    places += rng.normal(scale=0.15, size=places.shape)
    if small:
        weights = 1 / np.where(distances > 0, distances**2, np.inf)
        inverse = np.linalg.inv(np.diag(weights.sum(axis=1)) - weights + 1 / count)
        for _ in range(_STRESS_ROUNDS):
            x, y = places.T
            drawn = np.sqrt((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2 + 1e-12)
            pull = weights * distances / drawn
            places = inverse @ (pull.sum(axis=1, keepdims=True) * places - pull @ places)
    return places
