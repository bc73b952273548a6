"""Making a plane graph connected without disturbing its faces."""

import numpy as np

from cyclepack.engine import Limits
from cyclepack.paper.plane.arrays import Indices, Reals, components, run_starts
from cyclepack.paper.plane.plane_graph import PlaneGraph

FRAME = 4
"""How many vertices :func:`linked` adds."""

_SLOPE = 1e-3 / np.pi  # of the rays, so that on a grid they pass the vertices by


def linked(graph: PlaneGraph, limits: Limits) -> PlaneGraph:
    """The graph in a frame, with a link from each component to the face that it lies in.

    The new vertices and edges come after the old ones. Without positions, the components are
    taken to lie side by side.
    """
    n = graph.vertex_count
    corners = n + np.arange(FRAME)
    sides = np.column_stack([corners, np.roll(corners, -1)])
    framed = graph.extended(sides, np.tile([0.0, 1.0], FRAME), FRAME)
    parts = components(n + FRAME, framed.edges)
    across = np.zeros(n) if graph.positions is None else graph.positions[:, 0]
    order = np.lexsort((across, parts[:n]))
    guests = order[run_starts(parts[order])]
    hosts = np.full(len(guests), 2 * len(graph.edges))
    if graph.positions is not None and len(guests) > 1 and len(graph.edges):
        found = _darts_to_the_left(graph.positions, graph.edges, parts, guests, limits)
        hosts = np.where(found >= 0, found, hosts)
    # The leftmost vertex of a component has the outside after its last dart.
    turns = np.column_stack([np.full(len(guests), np.inf), framed.turns[hosts] + 0.5])
    return framed.extended(np.column_stack([guests, framed.tails[hosts]]), turns)


def _darts_to_the_left(
    positions: Reals, edges: Indices, parts: Indices, guests: Indices, limits: Limits
) -> Indices:
    """The first dart of another component that a ray to the left meets, facing it; or -1."""
    import shapely

    segments = positions[edges]
    index = shapely.STRtree(np.asarray(shapely.linestrings(segments)))
    direction = np.array([-1.0, _SLOPE])
    found = np.full(len(guests), -1)
    waiting = np.arange(len(guests))
    reach = float(np.abs(segments[:, 1] - segments[:, 0]).mean()) or 1.0
    while len(waiting):
        limits.check()
        starts = positions[guests[waiting]]
        rays = shapely.linestrings(np.stack([starts, starts + reach * direction], axis=1))
        ray, edge = index.query(np.asarray(rays), predicate="intersects")
        foreign = parts[edges[edge, 0]] != parts[guests[waiting[ray]]]
        ray, edge = ray[foreign], edge[foreign]
        along = segments[edge, 1] - segments[edge, 0]
        side = _cross(along, starts[ray] - segments[edge, 0])
        order = np.lexsort((-side / _cross(along, direction), ray))
        first = order[run_starts(ray[order])]
        found[waiting[ray[first]]] = 2 * edge[first] + (side[first] < 0)
        waiting = waiting[(found[waiting] < 0) & (starts[:, 0] - reach > segments[..., 0].min())]
        reach *= 4
    return found


def _cross(u: Reals, v: Reals) -> Reals:
    return u[..., 0] * v[..., 1] - u[..., 1] * v[..., 0]
