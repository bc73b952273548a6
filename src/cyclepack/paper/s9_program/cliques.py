"""The refined program's leaves. A grid line through a crowd would cut many edges for nothing."""

import numpy as np

from cyclepack.model import Graph, Vertices
from cyclepack.model.graph import members_by_label
from cyclepack.paper.s3_map.contacts import Contacts
from cyclepack.paper.s6_surface_cut.tree import DecompositionTree

LEAST_HOST, LARGE = 3, 12


def with_whole_cliques(
    contacts: Contacts, vertices: Vertices, tree: DecompositionTree
) -> DecompositionTree:
    """The fullest cells first, each takes in the points near it that keep it a clique.

    So a point moves only to a cell that it is joined to, and that was at least as full as its own.
    The bound on the tables rests on that.
    """
    from scipy.spatial import cKDTree

    grid, homes = contacts.grid, tree.homes.copy()
    points, free = grid.points[vertices], np.ones(len(vertices), dtype=bool)
    nearby, cells = cKDTree(points), members_by_label(tree.homes)
    for cell in sorted((cell for cell in cells if len(cell) >= LEAST_HOST), key=len, reverse=True):
        own = cell[free[cell]]
        free[own] = False
        if len(own) < LEAST_HOST:
            continue
        middle = points[own].mean(axis=0)
        near = np.array(nearby.query_ball_point(middle, 2 * grid.reaches.max(), np.inf), np.int32)
        guests = contacts.joined_to_all(vertices[near[free[near]]], vertices[own])
        while len(guests):
            guests = np.sort(guests)
            nearest = np.abs(grid.points[guests] - middle).sum(axis=1).argmin()
            place = np.searchsorted(vertices, guests[nearest])
            homes[place], free[place] = homes[own[0]], False
            guests = contacts.joined_to_all(np.delete(guests, nearest), vertices[place, None])
    return DecompositionTree(tree.parents, homes)


def edges_between(
    contacts: Contacts, vertices: Vertices, homes: Vertices, most: float
) -> Graph | None:
    """The graph, but for the edges within large leaves. None if those have over ``most`` others."""
    singles = vertices[np.bincount(homes)[homes] < LARGE]
    crowds = [vertices[own] for own in members_by_label(homes) if len(own) >= LARGE]
    units, pairs = [*singles[:, None], *crowds], contacts.graph(singles, crowds).edges()
    plain = pairs[:, 1] < len(singles)
    edges = [singles[pairs[plain]]]
    for one, other in pairs[~plain].tolist():
        for x in contacts.touching(units[one], units[other])[:, None]:
            near = contacts.touching(units[other], x)
            if (most := most - len(near)) < 0:
                return None
            edges.append(np.column_stack(np.broadcast_arrays(x, near)))
    return Graph.from_edges(len(vertices), np.searchsorted(vertices, np.concatenate(edges)))
