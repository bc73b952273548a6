"""Triangulated spheres, and the two ways to get one from a plane graph (section 5.1)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cyclepack import _core
from cyclepack.model import Mask
from cyclepack.paper.plane.arrays import Indices, components, distinct, forbid
from cyclepack.paper.plane.plane_graph import PlaneGraph


@dataclass(frozen=True, eq=False, repr=False)
class Triangulation:
    """A sphere glued from triangles. Two vertices may share several edges.

    Side 3t + i of triangle t runs from its corner i to the next one, with t on its left.
    """

    vertex_count: int
    tails: Indices
    """Where each side starts: the triangles' corners, three by three."""
    twins: Indices
    """The side that is glued to each side."""

    @property
    def triangle_count(self) -> int:
        return len(self.tails) // 3

    @property
    def triangles(self) -> Indices:
        return self.tails.reshape(-1, 3)

    @cached_property
    def heads(self) -> Indices:
        return self.tails[self.twins]

    @cached_property
    def across(self) -> Indices:
        """The triangle to the right of each side."""
        return self.twins // 3

    def regions(self, colours: Indices | Mask) -> Indices:
        """Number the largest sets of triangles of one colour that hang together by sides."""
        return _core.regions(self.twins, np.asarray(colours, np.int64))

    def boundary(self, region: Mask) -> Indices:
        """The sides with the region on their left and the rest on their right."""
        return np.flatnonzero(region.repeat(3) & ~region[self.across])

    def corners(self, region: Mask) -> Mask:
        """The vertices of a region's triangles."""
        touched = np.zeros(self.vertex_count, bool)
        touched[self.triangles[region]] = True
        return touched

    def walk(self, sides: Indices) -> Indices:
        """The sides of a simple cycle, put in order."""
        leaving = dict(zip(self.tails[sides].tolist(), sides.tolist(), strict=True))
        ordered = sides.copy()
        for i in range(1, len(sides)):
            ordered[i] = leaving[int(self.heads[ordered[i - 1]])]
        return ordered

    def validate(self) -> None:
        sides = np.arange(len(self.tails))
        unglued = (self.twins[self.twins] != sides) | (self.heads != self.tails[next_side(sides)])
        forbid(unglued, "triangulation: side {} is not glued to its reverse")
        forbid(self.heads == self.tails, "triangulation: side {} is a loop")
        fans = components(len(sides), np.column_stack([sides, next_side(self.twins)])).max() + 1
        forbid(
            self.regions(np.zeros(self.triangle_count, bool)).any()
            or not fans == self.vertex_count == len(distinct(self.tails))
            or self.triangle_count != 2 * self.vertex_count - 4,
            "triangulation: the triangles do not form a sphere",
        )


def next_side(sides: Indices) -> Indices:
    return sides - sides % 3 + (sides + 1) % 3


def star_triangulation(graph: PlaneGraph) -> Triangulation:
    """Put a new vertex in each face of a connected graph, with a spoke to each corner.

    Triangle d lies to the left of dart d, which is its side 3d.
    """
    darts = np.arange(len(graph.tails))
    corners = np.column_stack([graph.tails, graph.heads, graph.vertex_count + graph.faces])
    twins = np.empty_like(corners)
    twins[:, 0] = 3 * (darts ^ 1)
    twins[:, 1] = 3 * graph.following + 2
    twins[graph.following, 2] = 3 * darts + 1
    return Triangulation(graph.vertex_count + graph.face_count, corners.ravel(), twins.ravel())


def simple_triangulation(graph: PlaneGraph) -> Triangulation:
    """A triangulation without repeated edges that contains a connected graph of 3 or more vertices.

    Triangles stay, and other faces get a star. Where a face walk repeats a vertex, spokes would
    repeat an edge, so the star is put inside a ring with one new vertex for each dart.
    """
    tails, heads, faces = graph.tails, graph.heads, graph.faces
    n = graph.vertex_count
    lengths = np.bincount(faces)
    ringed = np.bincount(distinct(faces * n + tails) // n) < lengths
    starred = ringed | (lengths > 3)
    centres = (n + np.cumsum(starred) - 1)[faces]
    ring = n + starred.sum() + np.cumsum(ringed[faces]) - 1
    onward = ring[graph.following]
    third = heads[graph.following]
    corners = np.concatenate(
        [
            np.column_stack(triangle)[chosen]
            for triangle, chosen in (
                ((tails, heads, third), ~starred[faces] & (tails < np.minimum(heads, third))),
                ((tails, heads, centres), (starred & ~ringed)[faces]),
                ((tails, heads, ring), ringed[faces]),
                ((ring, heads, onward), ringed[faces]),
                ((ring, onward, centres), ringed[faces]),
            )
        ]
    ).ravel()
    count = int(corners.max()) + 1
    ends = corners[next_side(np.arange(len(corners)))]
    twins = np.empty_like(corners)
    twins[np.argsort(corners * count + ends)] = np.argsort(ends * count + corners)
    return Triangulation(count, corners, twins)
