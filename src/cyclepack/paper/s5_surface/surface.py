"""The surface decomposition of section 5."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from cyclepack.engine import Limits
from cyclepack.model import InputError, Mask
from cyclepack.paper.plane.arrays import Indices, Reals, components, distinct, forbid
from cyclepack.paper.plane.linking import linked
from cyclepack.paper.plane.plane_graph import PlaneGraph, Weights, as_plane_graph
from cyclepack.paper.plane.triangulation import Triangulation, star_triangulation
from cyclepack.paper.s5_surface.piece_tree import PieceTree
from cyclepack.paper.s5_surface.splitting import MAX_RANK, split_sphere

if TYPE_CHECKING:
    from networkx import Graph as NetworkXGraph


@dataclass(frozen=True, eq=False, repr=False)
class SurfaceDecomposition:
    """A binary tree of pieces of the plane whose boundaries touch a plane graph only at vertices.

    Pieces are unions of triangles. Triangle d joins dart d to a point in the face on its left,
    and edge e is drawn just inside triangle 2e. The triangles after the graph's darts belong to
    edges that were added to connect it. Nodes are numbered in preorder.
    """

    graph: PlaneGraph
    weights: Reals
    triangulation: Triangulation
    tree: PieceTree
    vertex_separators: int
    hole_separators: int
    """How many of each kind the recursion used."""

    @property
    def parents(self) -> Indices:
        return self.tree.parents

    def piece(self, node: int) -> Mask:
        """Which triangles form a node's piece."""
        return (self.tree.leaves >= node) & (self.tree.leaves < int(self.tree.ends[node]))

    def edges(self, node: int) -> Indices:
        """The edges of the graph in a node's piece."""
        return np.flatnonzero(self.piece(node)[: 2 * len(self.graph.edges) : 2])

    def boundary(self, node: int) -> Indices:
        """The vertices of the graph on the boundary of a node's piece."""
        sphere = self.triangulation
        vertices = distinct(sphere.tails[sphere.boundary(self.piece(node))])
        return vertices[vertices < self.graph.vertex_count]

    def curves(self, node: int) -> list[Indices]:
        """For each hole of a node's piece, the sides round it, with the piece on their left."""
        sphere, piece = self.triangulation, self.piece(node)
        sides = sphere.boundary(piece)
        holes = sphere.regions(piece)[sphere.across[sides]]
        return [sphere.walk(sides[holes == hole]) for hole in distinct(holes)]

    def _spread(self, weights: Reals) -> tuple[Reals, Reals]:
        sphere = self.triangulation
        padded = np.pad(weights, (0, sphere.vertex_count - len(weights)))
        return self.tree.spread(sphere.tails, self.tree.leaves.repeat(3), padded)

    @cached_property
    def node_weights(self) -> Reals:
        """The weight of the vertices on each piece's boundary."""
        return self._spread(self.weights)[1]

    @property
    def width(self) -> float:
        return float(self.node_weights.max())

    @cached_property
    def _seams(self) -> Indices:
        """For each edge of the triangulation, the lowest node with the triangles on both sides."""
        sphere, leaves = self.triangulation, self.tree.leaves
        sides = np.flatnonzero(sphere.twins > np.arange(len(sphere.twins)))
        return self.tree.common_ancestors(leaves[sides // 3], leaves[sphere.across[sides]])

    @cached_property
    def ranks(self) -> Indices:
        """The number of holes of each piece, by Euler's formula."""
        vertices = self._spread(np.ones(self.triangulation.vertex_count))[0]
        triangles = self.tree.totals(self.tree.leaves)
        edges = 3 * triangles - self.tree.totals(self._seams)
        return np.rint(2 - vertices + edges - triangles).astype(np.int64)

    def validate(self) -> None:
        """Raise a StructureError unless A1 to A3 hold, on connected pieces of bounded rank."""
        sphere, graph = self.triangulation, self.graph
        sphere.validate()
        darts = np.arange(len(graph.tails))
        forbid(len(darts) > sphere.triangle_count, "A1: some edges lie in no triangle")
        astray = (
            (sphere.triangles[darts, :2] != np.column_stack([graph.tails, graph.heads])).any(axis=1)
            | (sphere.twins[3 * darts] != 3 * (darts ^ 1))
        ).reshape(-1, 2)
        forbid(
            astray.any(axis=1), "A1: edge {} is not within one triangle, so a boundary crosses it"
        )
        forbid(
            len(self.tree.leaves) != sphere.triangle_count, "A2: the leaves do not tile the plane"
        )
        self.tree.validate()
        leaf = self.tree.ends == np.arange(len(self.parents)) + 1
        held = self._spread(np.ones(graph.vertex_count))[0]
        forbid(leaf & (held > 2.5), "A3: leaf {} holds more than two vertices")
        joined = np.bincount(self._seams, minlength=len(leaf)) > 0
        forbid(~leaf & ~joined, "piece: the interior of node {} is not connected")
        forbid(self.ranks > MAX_RANK, f"rank: the piece of node {{}} has over {MAX_RANK} holes")


def surface_decomposition(
    graph: PlaneGraph | NetworkXGraph[Any], weights: Weights = None, *, limits: Limits | None = None
) -> SurfaceDecomposition:
    """A surface decomposition of any plane graph, of width O(sqrt(sum of c^2)) (section 5).

    The positive vertex weights c are an array or a mapping from nodes, and default to 1. Pieces
    are cut by cycle separators until little is inside each, and have at most 10 holes.

    >>> import networkx as nx
    >>> surface = surface_decomposition(nx.grid_2d_graph(12, 12))
    >>> surface.validate()
    >>> surface.width < 24
    True
    """
    limits = limits or Limits()
    plane = as_plane_graph(graph)
    checked = plane.weights(weights, "weights")
    if not checked.all():
        raise InputError(f"the weights must be positive, but vertex {checked.argmin()} has 0")
    connected = len(plane.edges) and not components(plane.vertex_count, plane.edges).any()
    sphere = star_triangulation(plane if connected else linked(plane, limits))
    padded = np.pad(checked, (0, sphere.vertex_count - len(checked)))
    costs = (padded[sphere.tails] + padded[sphere.heads]) / 2
    merges, *counts = split_sphere(sphere, padded, costs, limits)
    tree = PieceTree.from_merges(sphere.triangle_count, merges, limits)
    return SurfaceDecomposition(plane, checked, sphere, tree, *counts)
