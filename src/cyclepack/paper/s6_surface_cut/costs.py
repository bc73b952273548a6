"""What a cut really costs the dynamic program, to choose among the separators of H3."""

import numpy as np

from cyclepack.engine import Limits
from cyclepack.paper.plane.arrays import Reals, find
from cyclepack.paper.plane.triangulation import Triangulation
from cyclepack.paper.s6_surface_cut.sparsifier import MapSparsifier
from cyclepack.paper.s6_surface_cut.walls import wall_crossings

_CHUNK = 100_000  # edges traced at once, which bounds the memory and the wait at a limit


def cutting_costs(sparsifier: MapSparsifier, sphere: Triangulation, limits: Limits) -> Reals:
    """For each side of the triangulated H3, about how many vertices cover the edges across it."""
    contraction = sparsifier.contraction
    loads = _wall_loads(sparsifier, limits)
    on_darts = np.pad(loads, (0, len(contraction.host.edges) - len(loads)))[contraction.darts // 2]

    # A cell goes whole to one side, so to cut through it costs as much as to go round it.
    faces = contraction.minor.faces
    is_cell = np.zeros(contraction.minor.face_count, bool)
    is_cell[faces[find(contraction.darts, sparsifier.bottoms)]] = True
    spokes = (is_cell * np.bincount(faces, on_darts) / 2)[faces]
    costs = np.column_stack([on_darts, spokes, spokes]).ravel()

    # To pass through a chain cuts one edge: half on the way in, and half on the way out.
    on_chain = np.zeros(sphere.vertex_count)
    kept = find(contraction.vertices, sparsifier.graph.edges[len(loads) :].ravel())
    on_chain[kept[kept >= 0]] = 0.5
    return np.asarray(costs + on_chain[sphere.tails] + on_chain[sphere.heads])


def _wall_loads(sparsifier: MapSparsifier, limits: Limits) -> Reals:
    """A fractional matching of the edges between cells, added up on each piece of wall."""
    grid, edges, drawing = sparsifier.grid, sparsifier.edges, sparsifier.drawing
    edges = edges[grid.cells[edges[:, 0]] != grid.cells[edges[:, 1]]]
    shares = 1 / np.bincount(edges.ravel())[edges].max(axis=1)
    loads = np.zeros(len(sparsifier.walls))
    for start in range(0, len(edges), _CHUNK):
        limits.check()
        tails, heads = edges[start : start + _CHUNK].T
        crossings = wall_crossings(grid, drawing[tails], drawing[heads])
        pieces = find(sparsifier.walls, crossings.walls)
        built = pieces >= 0
        loads += np.bincount(pieces[built], shares[start + crossings.segments[built]], len(loads))
    # A cut takes only some of the edges at a vertex, so each needs more of a cover than its share.
    return 2 * loads
