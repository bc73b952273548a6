"""Plane graphs and point sets for the tests of the paper's constructions."""

import networkx as nx
import numpy as np
from scipy.spatial import Delaunay

from cyclepack.generate import road_network
from cyclepack.paper import PlaneGraph


def random_plane_graph(seed, count=60):
    """Part of a Delaunay graph: from a triangulation down to scattered trees."""
    rng = np.random.default_rng(seed)
    points = rng.random((count, 2))
    triangles = Delaunay(points).simplices
    sides = np.sort(np.stack([triangles, np.roll(triangles, 1, axis=1)], axis=2), axis=2)
    edges = np.unique(sides.reshape(-1, 2), axis=0)
    return PlaneGraph.from_drawing(points, edges[rng.random(len(edges)) < rng.uniform(0.15, 1.2)])


def tube(girth, length):
    """Stacked rings, triangulated, with an apex at each end."""
    graph = nx.cartesian_product(nx.cycle_graph(girth), nx.path_graph(length))
    for i in range(girth):
        graph.add_edges_from(((i, j), ((i + 1) % girth, j + 1)) for j in range(length - 1))
        graph.add_edges_from([("bottom", (i, 0)), ("top", (i, length - 1))])
    return graph


def nested_triangles(count):
    """A tube of girth 3 that is drawn at once, however long. The last vertex is in the middle."""
    places = np.append(np.outer(np.arange(count, 0, -1), np.exp(2j * np.pi * np.arange(3) / 3)), 0)
    corners = np.arange(3 * count)
    beside = corners - corners % 3 + (corners + 1) % 3
    inward = [(corners, np.minimum(corners + 3, 3 * count)), (corners[:-3], beside[3:])]
    edges = np.hstack([(corners, beside), *inward]).T
    return PlaneGraph.from_drawing(np.column_stack([places.real, places.imag]), edges)


def ring(count, centre=(0, 0)):
    """A bare cycle at radius 1."""
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    points = np.column_stack([np.cos(angles), np.sin(angles)]) * 0.45 / np.sin(np.pi / count)
    return np.round(points + centre, 3)


def lattice(side, step=1):
    return np.round(np.mgrid[:side, :side].reshape(2, -1).T * step, 3)


def line(count, step):
    return np.round(np.outer(np.arange(count), step), 3)


SMALL_GRAPHS = {
    "nothing": nx.empty_graph(0),
    "one vertex": nx.empty_graph(1),
    "no edges": nx.empty_graph(7),
    "one edge": nx.path_graph(2),
    "path": nx.path_graph(30),
    "cycle": nx.cycle_graph(30),
    "triangle": nx.cycle_graph(3),
    "K4": nx.complete_graph(4),
    "star": nx.star_graph(20),
    "wheel": nx.wheel_graph(20),
    "K2,n": nx.complete_bipartite_graph(2, 12),
    "bow ties": nx.windmill_graph(6, 3),
    "tube": tube(3, 40),
}

# At radius 1.
DEGENERATE_POINTS = {
    "nothing": np.zeros((0, 2)),
    "one point": np.zeros((1, 2)),
    "far apart": lattice(5, 3),
    "ties": lattice(6),
    "on the walls": lattice(6, 0.7),
    "coincident pair": np.ones((2, 2)),
    "coincident three": np.ones((3, 2)),
    "coincident many": np.ones((50, 2)),
    "doubled lattice": np.tile(lattice(3), (2, 1)),
    "collinear and dense": line(20, (0.25, 0)),
    "collinear triangle": line(3, (0.5, 0)),
    "bare path": line(40, (1, 0)),
    "path through corners": line(40, (0.7, 0.7)),
    "bare cycle": ring(40),
    "nested cycles": np.vstack([ring(12), ring(80), ring(120), [(0, 0)], lattice(2, 0.1) + 0.5]),
    "many cycles": np.vstack([ring(5, centre) for centre in lattice(5, 4)]),
    "clique with a tail": np.vstack([lattice(2, 0.1) - 0.5, line(30, (0.9, 0))]),
    "pairs along a chain": np.vstack(
        [line(15, (1.1, 0)), line(15, (1.1, 0)) + np.array([0.15, 0])]
    ),
    "roads": np.round(road_network(2, 14, 3), 3),
}
