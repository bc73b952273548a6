"""The surface cut decomposition of section 6."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from cyclepack.engine import Limits
from cyclepack.geometry.build import build_graph
from cyclepack.geometry.subsets import restricted
from cyclepack.model import Graph, Instance, Mask, Packing
from cyclepack.paper.plane.arrays import Indices, Reals, distinct, find, forbid
from cyclepack.paper.plane.triangulation import star_triangulation
from cyclepack.paper.s3_map.grid_map import GridMap
from cyclepack.paper.s5_surface.piece_tree import PieceTree
from cyclepack.paper.s5_surface.splitting import split_sphere
from cyclepack.paper.s5_surface.surface import SurfaceDecomposition
from cyclepack.paper.s6_surface_cut.costs import cutting_costs
from cyclepack.paper.s6_surface_cut.routes import (
    Crossing,
    JoiningCurve,
    Routes,
    home_triangles,
)
from cyclepack.paper.s6_surface_cut.sparsifier import MapSparsifier, map_sparsifier
from cyclepack.paper.s6_surface_cut.tree import DecompositionTree

Table = TypeVar("Table")


@dataclass(frozen=True, eq=False, repr=False)
class SurfaceCutDecomposition:
    """A binary tree of pieces of the plane whose boundaries avoid the vertices of a disk graph.

    ``surface`` holds all the pieces. Each cell's vertices lie together inside one of its leaves,
    and ``tree`` is what remains of it without the pieces that hold no vertex: its leaves are the
    cells, its nodes are in preorder, and each inner node has two children.
    """

    tree: DecompositionTree
    sparsifier: MapSparsifier
    surface: SurfaceDecomposition
    """The surface decomposition of the sparsifier H."""
    triangles: Indices
    """The triangle of ``surface`` that holds each cell's vertices."""
    pieces: Indices
    """The node of ``surface`` that each node of ``tree`` stands for."""
    _list_edges: Callable[[], Graph]

    @property
    def grid(self) -> GridMap:
        return self.sparsifier.grid

    @property
    def branch_vertices(self) -> int:
        """The paper's l: how many vertices have degree 3 or more."""
        return int(self.sparsifier.branching.sum())

    @cached_property
    def node_widths(self) -> Reals:
        """For each node, the clique weight of the cells at the edges that leave its vertices."""
        count = self.grid.cell_count
        ends = self.grid.cells[self.sparsifier.edges].astype(np.int64)
        cells = np.concatenate([np.arange(count), ends.ravel()])
        others = np.concatenate([np.arange(count), ends[:, ::-1].ravel()])
        leaves = self.surface.tree.leaves[self.triangles[others]]
        return self.surface.tree.spread(cells, leaves, self.grid.clique_weights)[1][self.pieces]

    @property
    def width(self) -> float:
        """The clique-weighted width."""
        return float(self.node_widths.max())

    def vertices(self, node: int) -> Indices:
        """The vertices in a node's piece."""
        order, homes = self._by_leaf
        start, end = np.searchsorted(homes, [node, self._end(node)])
        return np.sort(order[start:end])

    def cut_edges(self, node: int) -> Indices:
        """The edges with exactly one end in a node's piece, as sorted rows with that end first."""
        inner = self.vertices(node)
        rows = Packing(*self._graph.rows).taken(inner)
        edges = np.column_stack([inner.repeat(rows.lengths), rows.vertices])
        homes = self.tree.homes[rows.vertices]
        return edges[(homes < node) | (homes >= self._end(node))]

    def bags(self) -> list[Indices]:
        """A tree decomposition along ``tree``. A leaf's bag is its cell. Another node's holds
        the inner ends of its children's cut edges, which are all that a join there must know."""
        return [
            distinct(np.concatenate([self.cut_edges(child)[:, 0] for child in children]))
            if children
            else self.vertices(node)
            for node, children in enumerate(self.tree.children)
        ]

    def fold(
        self, leaf: Callable[[int], Table], join: Callable[[int, Table, Table], Table]
    ) -> Table:
        """Run a dynamic program from the leaves up, without recursion, and return the root's table.

        ``leaf(node)`` makes a cell's table, and ``join(node, first, second)`` that of another
        node from those of its two children. Each table is dropped once it has been joined.
        """
        tables: list[Table] = []
        for node in reversed(range(len(self.tree.parents))):
            is_join = self.tree.children[node]
            tables.append(join(node, tables.pop(), tables.pop()) if is_join else leaf(node))
        return tables.pop()

    def _end(self, node: int) -> int:
        if not 0 <= node < len(self.pieces):
            raise IndexError(f"there is no node {node}: the tree has {len(self.pieces)}")
        return node + self.tree.sizes[node]

    @cached_property
    def _by_leaf(self) -> tuple[Indices, Indices]:
        order = np.argsort(self.tree.homes, kind="stable")
        return order, self.tree.homes[order].astype(np.int64)

    @cached_property
    def _graph(self) -> Graph:
        return self._list_edges()

    @cached_property
    def _routes(self) -> Routes:
        return Routes(self.sparsifier, self.surface.triangulation, self.triangles)

    def boundary_curves(self, node: int) -> list[list[Crossing]]:
        """For each boundary curve of a node's piece, its crossings with edges, in cyclic order.

        The piece is to the left of each curve. An edge with one end in the piece crosses an odd
        number of times in all, and any other edge an even number, so an edge can appear more than
        once. Edges inside a cell never cross. For all the edges of crowded cells, build the
        decomposition with ``graph``.
        """
        curves = self.surface.curves(int(self.pieces[node]))
        return [self._routes.crossings(curve) for curve in curves]

    def joining_curve(self, node: int, first: int, second: int) -> JoiningCurve:
        """A simple curve inside a node's piece between two of its ``boundary_curves``, by index."""
        piece = int(self.pieces[node])
        curves = self.surface.curves(piece)
        return self._routes.join(self.surface.piece(piece), curves[first], curves[second])

    def validate(self) -> None:
        """Raise a StructureError unless the earlier stages, C1 to C4 and the width bound hold."""
        self.sparsifier.validate()
        self.surface.validate()
        parents, homes, cells = self.tree.parents, self.tree.homes, self.grid.cells
        children = np.bincount(parents[1:], minlength=len(parents))
        forbid(len(homes) != len(cells), "C1: not every vertex has a piece")
        forbid(
            (homes < 0) | (homes >= len(parents)) | (children[homes % len(parents)] > 0),
            "C1: vertex {} is not inside a leaf",
        )
        held = np.divmod(distinct(homes.astype(np.int64) * len(cells) + cells), max(len(cells), 1))
        forbid(np.bincount(held[0]) > 2, "C3: leaf {} holds vertices of more than two cells")
        forbid(np.bincount(held[1]) > 1, "C4: cell {} is spread over several leaves")

        whole = self.surface.tree
        forbid((children != 0) & (children != 2), "C2: node {} does not have two children")
        order = 1 + np.argsort(parents[1:], kind="stable")
        first, second = self.pieces[order[::2]], self.pieces[order[1::2]]
        union = whole.common_ancestors(first, second)
        faults = np.zeros(len(parents), bool)
        forks = parents[order[::2]]
        faults[forks] = (union != self.pieces[forks]) | (union == first) | (union == second)
        forbid(faults, "C2: the children of node {} do not divide its piece")
        leaves = whole.leaves[self.triangles]
        forbid(self.pieces[homes] != leaves[cells], "C1: vertex {} lies outside its leaf's piece")
        forbid(~self._at_home(), "C1: cell {} is not where its leaf's piece is")
        forbid(
            self.node_widths > self.surface.node_weights[self.pieces] + 1e-6,
            "width: node {} cuts more clique weight than its boundary in H weighs",
        )

    def _at_home(self) -> Mask:
        """Whether each cell's triangle starts at a vertex of H in the closed cell."""
        positions = self.sparsifier.positions
        corners = self.surface.triangulation.triangles[self.triangles, 0]
        offsets = positions[np.minimum(corners, len(positions) - 1)] - self.grid.squares
        return np.asarray((corners < len(positions)) & (np.abs(offsets - 0.5) <= 0.5).all(axis=1))


def surface_cut_decomposition(
    instance: Instance,
    *,
    vertices: ArrayLike | None = None,
    graph: Graph | None = None,
    limits: Limits | None = None,
    seed: int = 0,
) -> SurfaceCutDecomposition:
    """A surface cut decomposition of clique-weighted width O(sqrt(l)).

    Here l is the number of vertices of degree 3 or more. With ``vertices``, only the subgraph on
    those positions is decomposed, and its vertex i is ``vertices[i]``; ``graph`` saves finding its
    edges. Raises InputError where there is no map: see :func:`grid_map`.
    """
    sparsifier = map_sparsifier(instance, vertices=vertices, graph=graph, trim=True, limits=limits)
    contraction, limits = sparsifier.contraction, limits or Limits()

    # Step 1: decompose H3.
    minor = star_triangulation(contraction.minor)
    weights = np.pad(sparsifier.minor_weights, (0, contraction.minor.face_count))
    costs = cutting_costs(sparsifier, minor, limits)
    merges, *counts = split_sphere(minor, weights, costs, limits, seed)

    # Step 2: put the chains back, for a decomposition of H.
    sphere = star_triangulation(contraction.host)
    merges = contraction.expand(sphere, merges, limits)
    whole = PieceTree.from_merges(sphere.triangle_count, merges, limits)
    surface = SurfaceDecomposition(sparsifier.graph, sparsifier.weights, sphere, whole, *counts)

    # Step 3: bend the boundaries so that each cell's vertices are inside one leaf.
    limits.check()
    triangles = home_triangles(sparsifier)
    leaves = whole.leaves[triangles]
    ordered = np.sort(leaves)
    forks = whole.common_ancestors(ordered[:-1], ordered[1:])
    pieces = distinct(np.concatenate([ordered, forks])) if len(leaves) else np.zeros(1, np.int64)
    parents = np.append(-1, find(pieces, whole.common_ancestors(pieces[:-1], pieces[1:])))
    homes = find(pieces, leaves)[sparsifier.grid.cells]
    tree = DecompositionTree(parents.astype(np.int32), homes.astype(np.int32))
    edges = partial(_graph_of, instance, vertices)
    return SurfaceCutDecomposition(tree, sparsifier, surface, triangles, pieces, edges)


def _graph_of(instance: Instance, vertices: ArrayLike | None) -> Graph:
    """Only those who ask for edges pay for listing the crowded cells."""
    if vertices is not None:
        instance = restricted(instance, np.asarray(vertices, np.int32))
    return build_graph(instance)
