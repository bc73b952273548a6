"""The weighted cycle separator of section 4."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from cyclepack.engine import Limits
from cyclepack.model import Mask
from cyclepack.paper.plane.arrays import Indices, Reals, components, distinct, find, forbid
from cyclepack.paper.plane.linking import linked
from cyclepack.paper.plane.plane_graph import PlaneGraph, Weights, as_plane_graph
from cyclepack.paper.plane.triangulation import Triangulation, simple_triangulation
from cyclepack.paper.s4_separator.levels import WEIGHT_FACTOR, WeightedSphere

if TYPE_CHECKING:
    from networkx import Graph as NetworkXGraph

_ROOTS = 8


@dataclass(frozen=True, eq=False, repr=False)
class CycleSeparator:
    """A simple cycle in a triangulation of a plane graph, and the steps that led to it.

    The triangulation's first vertices are the graph's. Those after them weigh nothing: a cycle
    through one stands for a curve through a face.
    """

    graph: PlaneGraph
    triangulation: Triangulation
    cycle_weights: Reals
    balance_weights: Reals
    cycle: Indices
    """Vertices of the triangulation, in order."""
    sides: Indices
    """For each vertex of the graph: 1 to the left of the cycle, -1 to its right, 0 on it."""
    levels: Reals
    """Each vertex's least weight of a path from the root, not counting the root."""
    fundamental_cycle: Indices
    level_cycles: list[Indices]

    @property
    def vertices(self) -> list[Hashable]:
        """The graph's own vertices on the cycle, in order; for a NetworkX graph, its nodes."""
        labels = self.graph.labels or range(self.graph.vertex_count)
        return [labels[v] for v in self.cycle.tolist() if v < len(labels)]

    @property
    def weight(self) -> float:
        return float(self.cycle_weights[self.sides == 0].sum())

    @property
    def balance(self) -> float:
        """The share of the balance weight that lies strictly on the heavier side."""
        heavier = max(self.balance_weights[self.sides == side].sum() for side in (-1, 1))
        return float(heavier / (self.balance_weights.sum() or 1))

    def validate(self) -> None:
        """Raise a StructureError unless this is a simple cycle within both guarantees."""
        sphere, cycle, n = self.triangulation, self.cycle, self.graph.vertex_count
        sphere.validate()
        keys = sphere.tails * sphere.vertex_count + sphere.heads
        order = np.argsort(keys)
        edges = find(keys[order], self.graph.edges @ np.array([sphere.vertex_count, 1]))
        forbid(edges < 0, "separator: edge {} of the graph is not in the triangulation")
        forbid(
            len(cycle) < 3 or len(distinct(cycle)) < len(cycle),
            "separator: the cycle is not simple",
        )
        steps = find(keys[order], cycle * sphere.vertex_count + np.roll(cycle, -1))
        forbid(steps < 0, "separator: step {} of the cycle is not an edge")
        passable = np.ones(len(keys), bool)
        passable[order[steps]] = passable[sphere.twins[order[steps]]] = False
        pairs = np.column_stack([np.flatnonzero(passable) // 3, sphere.across[passable]])
        labels = components(sphere.triangle_count, pairs)
        sides = _sides(sphere, labels == labels[order[steps[0]] // 3])[:n]
        forbid(sides != self.sides, "separator: vertex {} is not on the side that is stated")
        weighted = WeightedSphere(sphere, self.cycle_weights, self.balance_weights)
        forbid(
            self.balance * weighted.total > weighted.most_balance,
            f"separator: one side holds {self.balance:.3f} of the balance weight, over 8/9",
        )
        forbid(
            self.weight > weighted.most_weight,
            f"separator: its weight {self.weight:g} is over {WEIGHT_FACTOR} sqrt(sum of c^2)",
        )


def cycle_separator(
    graph: PlaneGraph | NetworkXGraph[Any],
    cycle_weights: Weights = None,
    balance_weights: Weights = None,
    *,
    limits: Limits | None = None,
) -> CycleSeparator:
    """A light, balanced cycle separator of any plane graph (section 4).

    The cycle weighs at most 13 sqrt(sum of c^2) for the cycle weights c, and has at most 8/9 of
    the balance weight strictly on each side. It is the lightest such cycle among the paper's
    candidates and all fundamental cycles, from eight roots. Weights are arrays, or mappings from
    nodes; they default to 1, and may be 0.

    >>> import networkx as nx
    >>> separator = cycle_separator(nx.grid_2d_graph(30, 30))
    >>> separator.weight <= 30 and separator.balance <= 8 / 9
    True
    """
    limits = limits or Limits()
    plane = as_plane_graph(graph)
    weights = plane.weights(cycle_weights, "cycle weights")
    balance = plane.weights(balance_weights, "balance weights")
    n = plane.vertex_count
    connected = n >= 3 and not components(n, plane.edges).any()
    sphere = simple_triangulation(plane if connected else linked(plane, limits))
    padding = (0, sphere.vertex_count - n)
    weighted = WeightedSphere(sphere, np.pad(weights, padding), np.pad(balance, padding))

    roots = np.random.default_rng(0).permutation(sphere.vertex_count)[:_ROOTS]
    roots[0] = np.argmax(np.bincount(sphere.tails))  # the largest face is often the outer one
    attempts = []
    for root in roots.tolist():
        limits.check()
        steps = weighted.level_construction(root)
        cycles = weighted.fundamental_cycles(weighted.level_tree(root))
        good = cycles.heavier_sides <= weighted.most_balance
        shortcut = cycles.region(int(np.argmin(np.where(good, cycles.weights, np.inf))))
        region = weighted.lightest([*steps.candidates, shortcut])
        attempts.append((weighted.measure(region), region, steps))
    _, region, steps = min(attempts, key=lambda attempt: attempt[0])

    def outline(inside: Mask) -> Indices:
        return sphere.tails[sphere.walk(sphere.boundary(inside))]

    return CycleSeparator(
        plane,
        sphere,
        weights,
        balance,
        outline(region),
        _sides(sphere, region)[:n],
        steps.tree.levels[:n],
        outline(steps.fundamental),
        [outline(level) for level in steps.level_cycles],
    )


def _sides(sphere: Triangulation, region: Mask) -> Indices:
    return sphere.corners(region).astype(np.int64) - sphere.corners(~region)
