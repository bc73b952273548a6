"""Simple graphs embedded in the plane."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from cyclepack.model import InputError
from cyclepack.model.errors import StructureError
from cyclepack.paper.plane.arrays import Indices, Reals, components, distinct, forbid, run_starts

if TYPE_CHECKING:
    from networkx import Graph as NetworkXGraph

Weights = ArrayLike | Mapping[Any, float] | None


@dataclass(frozen=True, eq=False, repr=False)
class PlaneGraph:
    """A simple graph with a cyclic order of the edges at each vertex.

    Edge e is two darts: 2e leaves ``edges[e, 0]``, and 2e + 1 comes back.
    """

    vertex_count: int
    edges: Indices
    bearings: Reals
    """For each dart, a number that grows counterclockwise round its tail."""
    positions: Reals | None = None
    labels: Sequence[Hashable] | None = None
    """The nodes of the NetworkX graph that it came from."""

    @classmethod
    def from_drawing(cls, positions: ArrayLike, edges: ArrayLike) -> PlaneGraph:
        """The embedding of a straight-line drawing without crossings."""
        points = np.asarray(positions, np.float64)
        ends = np.asarray(edges, np.int64).reshape(-1, 2)
        if points.ndim != 2 or points.shape[1] != 2 or not np.isfinite(points).all():
            raise InputError("the positions must be an (n, 2) array of finite numbers")
        if ((ends < 0) | (ends >= len(points))).any():
            raise InputError(f"the ends of an edge must lie between 0 and {len(points) - 1}")
        steps = points[ends[:, ::-1].ravel()] - points[ends.ravel()]
        return cls(len(points), ends, np.arctan2(steps[:, 1], steps[:, 0]), points)

    @classmethod
    def from_networkx(cls, graph: NetworkXGraph[Any]) -> PlaneGraph:
        """Take over a ``PlanarEmbedding``, or embed any other planar graph."""
        import networkx as nx

        labels = list(graph)
        embedding: Any = graph
        if not isinstance(graph, nx.PlanarEmbedding):
            planar, embedding = nx.check_planarity(graph)
            if not planar:
                raise InputError("the graph is not planar")
        try:
            embedding.check_structure()
        except nx.NetworkXException as error:
            raise InputError(f"the embedding is not valid: {error}") from None
        number = {label: i for i, label in enumerate(labels)}
        turns = {
            (number[u], number[v]): -turn
            for u in labels
            for turn, v in enumerate(embedding.neighbors_cw_order(u))
        }
        ends = [(u, v) for u, v in turns if u < v]
        bearings = np.array([(turns[u, v], turns[v, u]) for u, v in ends], np.float64).ravel()
        return cls(len(labels), np.array(ends, np.int64).reshape(-1, 2), bearings, None, labels)

    @property
    def tails(self) -> Indices:
        return self.edges.ravel()

    @property
    def heads(self) -> Indices:
        return self.edges[:, ::-1].ravel()

    @property
    def degrees(self) -> Indices:
        return np.bincount(self.tails, minlength=self.vertex_count)

    @cached_property
    def rotation(self) -> Indices:
        """The darts by tail, and counterclockwise round each."""
        return np.lexsort((self.bearings, self.tails))

    @cached_property
    def following(self) -> Indices:
        """The dart after each one on the walk round the face to its left."""
        clockwise = np.roll(self.rotation, 1)
        starts = run_starts(self.tails[self.rotation])
        clockwise[starts] = clockwise[np.roll(starts, -1)]
        following = np.empty_like(clockwise)
        following[self.rotation ^ 1] = clockwise
        return following

    @cached_property
    def faces(self) -> Indices:
        """The number of the face walk that each dart is on."""
        darts = np.arange(len(self.following))
        return components(len(darts), np.column_stack([darts, self.following]))

    @property
    def face_count(self) -> int:
        return int(self.faces.max(initial=-1)) + 1

    @cached_property
    def turns(self) -> Reals:
        """Bearings in whole numbers: adding under 1 to a dart's gives the corner on its left."""
        turns = np.empty(len(self.rotation))
        turns[self.rotation] = np.arange(len(turns))
        return turns

    def extended(self, edges: Indices, turns: Reals, new_vertices: int = 0) -> PlaneGraph:
        """With further edges, whose darts have the given bearings on the scale of ``turns``."""
        return PlaneGraph(
            self.vertex_count + new_vertices,
            np.concatenate([self.edges, edges]),
            np.concatenate([self.turns, turns.ravel()]),
        )

    def weights(self, values: Weights, name: str) -> Reals:
        """Check a caller's vertex weights: an array, a mapping from nodes, or None for ones."""
        if values is None:
            return np.ones(self.vertex_count)
        if isinstance(values, Mapping):
            try:
                values = [values[label] for label in self.labels or range(self.vertex_count)]
            except KeyError as error:
                raise InputError(f"the {name} lack vertex {error}") from None
        try:
            weights = np.array(values, np.float64)
        except (TypeError, ValueError):
            raise InputError(f"the {name} must be numbers") from None
        if weights.shape != (self.vertex_count,):
            raise InputError(f"the {name} must be {self.vertex_count} numbers, one for each vertex")
        if not ((weights >= 0) & (weights < 1e100)).all():
            raise InputError(f"the {name} must lie between 0 and 1e100")
        return weights

    def validate(self) -> None:
        """Raise a StructureError unless the graph is simple and the embedding is planar."""
        low, high = np.sort(self.edges, axis=1).T
        forbid(low == high, "plane graph: edge {} is a loop")
        forbid(
            len(distinct(low * self.vertex_count + high)) < len(low),
            "plane graph: an edge is repeated",
        )
        parts = len(distinct(components(self.vertex_count, self.edges)[low]))
        forbid(
            np.count_nonzero(self.degrees) - len(low) + self.face_count != 2 * parts,
            "plane graph: the faces break Euler's formula, so edges cross",
        )


def as_plane_graph(graph: PlaneGraph | NetworkXGraph[Any]) -> PlaneGraph:
    """Check a caller's graph."""
    if not isinstance(graph, PlaneGraph):
        import networkx as nx

        if not isinstance(graph, nx.Graph):
            raise InputError(
                f"expected a PlaneGraph or a NetworkX graph, not {type(graph).__name__}"
            )
        graph = PlaneGraph.from_networkx(graph)
    try:
        graph.validate()
    except StructureError as error:
        raise InputError(str(error)) from None
    return graph
