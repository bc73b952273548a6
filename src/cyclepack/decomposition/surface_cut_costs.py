"""What a cut really costs the dynamic program, to choose among the separators of H3."""

from __future__ import annotations

import numpy as np

from cyclepack.geometry.sparsifier import MapSparsifier
from cyclepack.geometry.walls import wall_crossings
from cyclepack.planar.arrays import Indices, Reals, distinct, find
from cyclepack.planar.triangulation import Triangulation

Q = [0, 0.5]


def cutting_costs(sparsifier: MapSparsifier, sphere: Triangulation) -> Reals:
    """For each side of the triangulated H3, about how many vertices cover the edges across it."""
    contraction = sparsifier.contraction
    walls = distinct(sparsifier.walls)
    piece_of = find(walls, sparsifier.walls)
    loads = (_wall_loads(sparsifier, walls) / np.bincount(piece_of, minlength=len(walls)))[piece_of]
    on_darts = np.pad(loads, (0, len(contraction.host.edges) - len(loads)))[contraction.darts // 2]

    # A cell goes whole to one side, so to cut through it costs as much as to go round it.
    faces = contraction.minor.faces
    is_cell = np.zeros(contraction.minor.face_count, bool)
    bottoms = 2 * find(sparsifier.walls, 2 * sparsifier.walled + 1)
    is_cell[faces[find(contraction.darts, bottoms)]] = True
    spokes = (is_cell * np.bincount(faces, on_darts) / 2)[faces]
    costs = np.column_stack([on_darts, spokes, spokes]).ravel()

    # To pass through a chain cuts one vertex.
    on_chain = np.zeros(sphere.vertex_count)
    chain_ends = sparsifier.graph.edges[len(loads) :].ravel()
    kept = find(contraction.vertices, chain_ends)
    on_chain[kept[kept >= 0]] = 0.5
    off_walls = (sparsifier.origins >= 0)[
        contraction.vertices[contraction.vertices < len(sparsifier.origins)]
    ]
    on_chain[: len(off_walls)] *= off_walls
    return np.asarray(costs + on_chain[sphere.tails] + on_chain[sphere.heads])


def _wall_loads(sparsifier: MapSparsifier, walls: Indices) -> Reals:
    grid, edges, drawing = sparsifier.grid, sparsifier.edges, sparsifier.drawing
    edges = edges[grid.cells[edges[:, 0]] != grid.cells[edges[:, 1]]]
    crossings = wall_crossings(grid, drawing[edges[:, 0]], drawing[edges[:, 1]])
    places = find(walls, crossings.walls)
    built = places >= 0
    places = places[built]
    ends = edges[crossings.segments[built]]
    ends = np.where((crossings.after > crossings.before)[built, None], ends, ends[:, ::-1])
    n = len(drawing)
    if Q[0] == 0:
        covers = [
            np.bincount(distinct(places * n + end) // n, minlength=len(walls)) for end in ends.T
        ]
        return np.minimum(*covers).astype(np.float64)
    if Q[0] == 1:
        deg = np.bincount(edges.ravel(), minlength=n)
        return np.bincount(places, deg[ends].max(axis=1) ** -Q[1], len(walls))
    if Q[0] == 2:
        covers = [
            np.bincount(distinct(places * n + end) // n, minlength=len(walls)) for end in ends.T
        ]
        return np.minimum(*covers).astype(np.float64) ** Q[1]
    if Q[0] == 3:
        axis = walls[places] % 2
        keys = ends * 4 + axis[:, None] * 2 + np.array([0, 1])
        deg = np.bincount(keys.ravel())
        return np.bincount(places, deg[keys].max(axis=1) ** -Q[1], len(walls))
