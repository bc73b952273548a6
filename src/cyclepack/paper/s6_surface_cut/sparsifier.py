"""The map sparsifier H of section 3.1, and its minor H3 and weights of section 6.1."""

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from cyclepack.engine import Limits
from cyclepack.model import Graph, InputError, Instance, Mask
from cyclepack.model.errors import StructureError
from cyclepack.paper.plane.arrays import Indices, Reals, distinct, find, forbid
from cyclepack.paper.plane.linking import FRAME, linked
from cyclepack.paper.plane.plane_graph import PlaneGraph
from cyclepack.paper.s3_map.grid_map import GridMap, grid_map
from cyclepack.paper.s6_surface_cut.contraction import Contraction, contract
from cyclepack.paper.s6_surface_cut.sketch import sketch_edges
from cyclepack.paper.s6_surface_cut.walls import wall_crossings

MAX_WALLED_CELLS = 500_000

_DRAWINGS, _REDRAWINGS = 5, 200
_BYTES_PER_WALLED_CELL = 3500  # measured, at the peak of a whole surface cut decomposition


@dataclass(frozen=True, eq=False, repr=False)
class MapSparsifier:
    """The plane graph H: the walls of the cells near branch vertices, and the chains between.

    A branch vertex of the disk graph G has degree 3 or more, and a chain edge has no such end.
    The vertices of H are the cells' corners, then the cross vertices, where a chain edge meets a
    wall, and then vertices of G. Its edges are pieces of walls, and then pieces of chain edges.
    """

    grid: GridMap
    drawing: Reals
    """The vertices of G in general position."""
    edges: Indices
    """The edges of G; of a crowded cell, only enough to show which cells are joined."""
    branching: Mask
    """Which vertices of G are branch vertices."""
    walled: Indices
    """The keys of the squares within alpha steps of a branch vertex."""
    graph: PlaneGraph
    """H itself."""
    corner_count: int
    cross_count: int
    origins: Indices
    """For each vertex of H, the vertex of G that it is, or -1."""
    walls: Indices
    """The wall that each of the first edges of H is on, in order. Edges run up or to the right."""
    chain_edges: Indices
    """The row of ``edges`` that each of the other edges of H is on, in order and direction."""
    contraction: Contraction

    @property
    def positions(self) -> Reals:
        """Of the vertices of H."""
        assert self.graph.positions is not None
        return self.graph.positions

    @property
    def bottoms(self) -> Indices:
        """For each walled square, a dart of H along its bottom, with the square on its left."""
        return 2 * find(self.walls, 2 * self.walled + 1)

    @cached_property
    def weights(self) -> Reals:
        """For each vertex of H, 1 plus the clique weights within alpha steps of its cells."""
        grid, positions = self.grid, self.positions
        keys = grid.keys(np.floor(positions).astype(np.int64))
        # A vertex on a wall also belongs to the square to its left or below it.
        left, below = (positions == np.floor(positions)).T
        cell_keys = grid.keys(grid.squares)
        sums = np.append(0, np.cumsum(grid.clique_weights))
        weights = np.ones(len(keys))
        for step in range(-grid.alpha - 1, grid.alpha + 1):
            # In each column, the near squares have consecutive keys.
            reach = grid.alpha - abs(step) + (step < 0) * left
            middle = keys + grid.keys(np.array([step, 0]))
            low, high = np.searchsorted(cell_keys, [middle - reach - below, middle + reach + 1])
            weights += np.where(reach >= 0, sums[high] - sums[low], 0)
        return weights

    @property
    def minor(self) -> PlaneGraph:
        """H3, connected by a frame and links. Its vertex i is ``contraction.vertices[i]`` of H."""
        return self.contraction.minor

    @property
    def minor_weights(self) -> Reals:
        """The weights in H3. The frame, whose four vertices come last, weighs 0."""
        return np.pad(self.weights, (0, FRAME))[self.contraction.vertices]

    def validate(self) -> None:
        """Raise a StructureError unless H is complete and has no crossings, and H3 is plane."""
        import shapely

        grid, graph = self.grid, self.graph
        grid.validate()
        graph.validate()
        self.minor.validate()
        segments = self.positions[graph.edges]
        lines = np.asarray(shapely.linestrings(segments))
        one, other = shapely.STRtree(lines).query(lines, predicate="intersects")
        apart = (graph.edges[one, :, None] != graph.edges[other, None, :]).all(axis=(1, 2))
        forbid(np.bincount(one[apart]) > 0, "sparsifier: edge {} meets another between its ends")

        needed = grid.surroundings(grid.cells[self.branching])
        forbid(
            not np.array_equal(needed, self.walled),
            "sparsifier: the walled cells are not the alpha-neighbours of the branch vertices",
        )
        lengths = np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1)
        walls = _walls_of(grid, needed)
        built = np.bincount(find(walls, self.walls) + 1, lengths[: len(self.walls)], len(walls) + 1)
        forbid(np.abs(built[1:] - 1) > 1e-3, "sparsifier: wall {} is not complete")
        present = np.zeros(len(self.drawing), np.int64)
        present[self.origins[self.origins >= 0]] = graph.degrees[self.origins >= 0]
        degrees = np.bincount(self.edges.ravel(), minlength=len(present))
        outside = find(needed, grid.keys(grid.squares))[grid.cells] < 0
        forbid(
            outside & (present != degrees), "sparsifier: vertex {} of G lacks an edge of its chain"
        )


def map_sparsifier(
    instance: Instance,
    *,
    vertices: ArrayLike | None = None,
    graph: Graph | None = None,
    trim: bool = False,
    limits: Limits | None = None,
) -> MapSparsifier:
    """The map sparsifier of an instance: a plane graph with O(l) vertices of degree 3 or more.

    With ``vertices``, that of the subgraph on those positions; ``graph`` saves finding its edges.
    With ``trim``, chains stop at the walled cells, each of which is then one face. Within a run,
    which gives its ``limits``, nothing but those ends the work.
    """
    in_run, limits = limits is not None, limits or Limits()
    grid = grid_map(instance, vertices=vertices)
    count = len(grid.cells)
    if graph is None:
        chosen = np.arange(count) if vertices is None else np.asarray(vertices, np.int64)
        edges = sketch_edges(instance, chosen, grid, limits)
    elif graph.vertex_count == count:
        edges = graph.edges().astype(np.int64)
    else:
        raise InputError(
            f"the graph has {graph.vertex_count} vertices, but there are {count} points"
        )
    degrees = np.bincount(edges.ravel(), minlength=count)
    branching = (degrees > 2) | (grid.populations[grid.cells] > 3)
    for seed in range(_DRAWINGS + in_run):  # Rounding can spoil a drawing.
        limits.check()
        branching |= seed == _DRAWINGS  # The last resort has no chains.
        walled = grid.surroundings(grid.cells[branching])
        if len(walled) > MAX_WALLED_CELLS and not in_run:
            raise InputError(
                f"the map needs {len(walled):,} cells, and the limit is {MAX_WALLED_CELLS:,}"
            )
        limits.need(len(walled) * _BYTES_PER_WALLED_CELL)
        with suppress(StructureError):
            drawing = _without_kinks(grid, edges, branching, seed)
            return _build(grid, drawing, edges, branching, walled, trim, limits)
    raise InputError("there is no map: no drawing without crossing chains was found")


def _without_kinks(grid: GridMap, edges: Indices, branching: Mask, seed: int) -> Reals:
    """Chain edges do not cross, by the icf-property. But where two neighbours on a chain are very
    close, moving them can make the edges on either side cross. Those two are then moved anew."""
    drawing, count = grid.drawing(seed), len(branching)
    inner = ~branching & (np.bincount(edges.ravel(), minlength=count) == 2)
    pairs = edges[inner[edges].all(axis=1)]
    sums = np.bincount(edges.ravel(), edges[:, ::-1].ravel(), count).astype(np.int64)
    onward = sums[pairs] - pairs[:, ::-1]  # Each one's other neighbour.
    for attempt in range(1, _REDRAWINGS):
        starts, steps = drawing[pairs], drawing[onward] - drawing[pairs]
        kinked = np.ones(len(pairs), dtype=bool)
        for own, other in ((0, 1), (1, 0)):
            x, y = (
                drawing[np.stack([pairs[:, other], onward[:, other]])] - starts[:, own]
            ).transpose(2, 0, 1)
            kinked &= (steps[:, own, 0] * y - steps[:, own, 1] * x).prod(axis=0) < 0
        if not kinked.any():
            return drawing
        drawing[pairs[kinked]] = grid.drawing(seed + attempt * (_DRAWINGS + 1))[pairs[kinked]]
    raise StructureError("sparsifier: a chain crosses itself")


def _walls_of(grid: GridMap, squares: Indices) -> Indices:
    right, up = grid.keys(np.eye(2, dtype=np.int64))
    return distinct(2 * squares[:, None] + np.array([0, 1, 2 * right, 2 * up + 1]))


def _build(
    grid: GridMap,
    drawing: Reals,
    edges: Indices,
    branching: Mask,
    walled: Indices,
    trim: bool,
    limits: Limits,
) -> MapSparsifier:
    walls = _walls_of(grid, walled)
    wall_ends = walls[:, None] // 2 + np.outer(
        grid.keys(np.array([[0, 1], [1, 0]]))[walls % 2], [0, 1]
    )
    corners = distinct(wall_ends)

    chains = np.flatnonzero(~branching[edges].any(axis=1))
    crossings = wall_crossings(grid, drawing[edges[chains, 0]], drawing[edges[chains, 1]])
    leaves, enters = find(walled, crossings.before) >= 0, find(walled, crossings.after) >= 0
    crosses = np.flatnonzero(leaves ^ enters if trim else leaves | enters)
    cross_names = len(corners) + np.arange(len(crosses))

    enclosed = find(walled, grid.keys(grid.squares))[grid.cells] >= 0
    present = ~enclosed
    if not trim:
        present[edges[chains]] = True
    names = len(corners) + len(crosses) + np.cumsum(present) - 1

    wall_of = find(walls, crossings.walls[crosses])
    wall_pieces, on_wall, _ = _subdivided(
        find(corners, wall_ends), wall_of, crossings.offsets[crosses], cross_names
    )
    chain_pieces, on_chain, entries = _subdivided(
        names[edges[chains]], crossings.segments[crosses], crosses.astype(np.float64), cross_names
    )
    if trim:
        outside = ~np.concatenate([enclosed[edges[chains, 0]], enters[crosses]])[entries]
        chain_pieces, on_chain = chain_pieces[outside], on_chain[outside]

    positions = np.concatenate(
        [grid.squares_of(corners), crossings.points[crosses], drawing[present]]
    )
    graph = PlaneGraph.from_drawing(positions, np.concatenate([wall_pieces, chain_pieces]))
    limits.check()
    connected = linked(graph, limits)
    limits.check()
    connected.validate()
    limits.check()
    anchors = np.pad(graph.degrees > 2, (0, FRAME), constant_values=True)
    return MapSparsifier(
        grid=grid,
        drawing=drawing,
        edges=edges,
        branching=branching,
        walled=walled,
        graph=graph,
        corner_count=len(corners),
        cross_count=len(crosses),
        origins=np.concatenate([np.full(len(corners) + len(crosses), -1), np.flatnonzero(present)]),
        walls=walls[on_wall],
        chain_edges=chains[on_chain],
        contraction=contract(connected, anchors),
    )


def _subdivided(
    segments: Indices, owners: Indices, places: Reals, names: Indices
) -> tuple[Indices, Indices, Indices]:
    """Cut segments at new vertices.

    Returns the pieces in order, the segment of each, and where each starts: at the start of
    segment i as i, and at new vertex j as j plus the number of segments.
    """
    owners = np.concatenate([np.arange(len(segments)), owners])
    order = np.lexsort((np.concatenate([np.full(len(segments), -math.inf), places]), owners))
    owners = owners[order]
    starts = np.concatenate([segments[:, 0], names])[order]
    ends = np.where(np.diff(owners, append=-1) == 0, np.roll(starts, -1), segments[owners, 1])
    return np.column_stack([starts, ends]), owners, order
