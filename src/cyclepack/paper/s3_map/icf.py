"""The icf-property of section 3.1: three ends of any two crossing edges form a triangle."""

from fractions import Fraction
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from cyclepack.geometry.build import build_graph
from cyclepack.geometry.projection import plane_disks
from cyclepack.model import Graph, InputError, Instance
from cyclepack.paper.plane.arrays import Indices, Reals, find
from cyclepack.paper.plane.plane_graph import PlaneGraph

Edge = tuple[int, int]

_BATCH = 512  # edges whose crossings are held at once


def icf_violation(
    points: Instance | ArrayLike, edges: ArrayLike | None = None
) -> tuple[Edge, Edge] | None:
    """Two edges that meet although no three of their four ends form a triangle, or None.

    Takes an instance, or any straight-line drawing as points and edges. Edges that touch or
    overlap count as crossing. Takes time in proportion to the number of crossings.

    >>> icf_violation([(0, 0), (2, 0), (1, -1), (1, 1)], [(0, 1), (2, 3)])
    ((0, 1), (2, 3))
    """
    import shapely

    if isinstance(points, Instance):
        if points.points is None:
            raise InputError("a plain graph has no drawing in which edges could cross")
        edges = build_graph(points).edges() if edges is None else edges
        points = plane_disks(points)[0]
    elif edges is None:
        raise InputError("a drawing needs its edges as well as its points")
    drawing = PlaneGraph.from_drawing(points, edges)
    positions, n = drawing.positions, drawing.vertex_count
    assert positions is not None
    pairs = Graph.from_edges(n, drawing.edges).edges().astype(np.int64)
    keys = pairs @ np.array([n, 1])

    def joined(u: Indices, v: Indices) -> Indices:
        return (find(keys, np.minimum(u, v) * n + np.maximum(u, v)) >= 0).astype(np.int64)

    lines = np.asarray(shapely.linestrings(positions[pairs]))
    index = shapely.STRtree(lines)
    blur = 1e-12 * np.abs(positions).max(initial=0)
    for start in range(0, len(pairs), _BATCH):
        one, other = index.query(lines[start : start + _BATCH])
        later = other > one + start
        one, other = one[later] + start, other[later]
        ends = np.column_stack([pairs[one], pairs[other]])
        suspect = np.count_nonzero(np.diff(np.sort(ends, axis=1), axis=1), axis=1) == 3
        for u, v, w in combinations(ends.T, 3):
            suspect &= joined(u, v) + joined(v, w) + joined(u, w) < 3
        suspect[suspect] = shapely.distance(lines[one[suspect]], lines[other[suspect]]) <= blur
        for a, b, c, d in ends[suspect].tolist():
            if _meet(positions[[a, b, c, d]]):
                return (a, b), (c, d)
    return None


def _meet(ends: Reals) -> bool:
    """Whether two segments with overlapping boxes meet, decided on the shortest decimals."""
    a, b, c, d = ([Fraction(repr(value)) for value in point] for point in ends.tolist())

    def turn(p: list[Fraction], q: list[Fraction], r: list[Fraction]) -> Fraction:
        return (q[0] - p[0]) * (r[1] - p[1]) - (q[1] - p[1]) * (r[0] - p[0])

    return turn(a, b, c) * turn(a, b, d) <= 0 and turn(c, d, a) * turn(c, d, b) <= 0
