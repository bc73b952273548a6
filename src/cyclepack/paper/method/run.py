"""What the steps of one run share, and the parts that its programs solve."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count

import numpy as np

from cyclepack.engine import Context
from cyclepack.engine.incumbent import Incumbent
from cyclepack.model import Bound, Graph, Packing, Vertices
from cyclepack.model.crossing import crossed
from cyclepack.model.proof import Branches, Moves, Parts, Whole
from cyclepack.paper.beyond.tables import PlannedTables
from cyclepack.paper.s3_map.contacts import Contacts
from cyclepack.paper.s6_surface_cut.surface_cut import (
    SurfaceCutDecomposition,
    surface_cut_decomposition,
)
from cyclepack.reduce.reductions import Kernel, apply_rules

SOURCE = "dynamic program"
# A part's first turn, in steps of about 10 ns. Most parts need no second one.
FIRST_WORK, FIRST_WORK_PER_VERTEX = 1e7, 1e4
BYTES_PER_EDGE, WORK_PER_EDGE = 600, 10  # Listing edges may take a quarter of the memory.

Turns = Iterator[None]
"""A program, which yields after each turn. It ends when it can be of no further use."""


@dataclass
class Run:
    contacts: Contacts
    context: Context
    rules: tuple[str, ...]
    """The reductions that are safe for the problem."""
    crossing_limit: int | None
    certificate: bool
    incumbent: Incumbent
    positions: Vertices
    """Of each point in the input. All else numbers the points in an order of their own."""
    packing: Packing
    """The incumbent's, by those numbers."""
    parts: list[Part] = field(default_factory=list)
    cleaning: tuple[Moves | Branches, ...] = ()
    filtered: int = 0
    """The states that the crossing filter has removed."""

    def offer(self, packing: Packing) -> None:
        self.packing = max(packing, self.packing, key=len)
        self.incumbent.offer(packing.renamed(self.positions))

    def prove(self, bounds: list[tuple[Vertices, Bound]], source: str) -> None:
        """Only a run for a certificate keeps to the steps that have proofs."""
        parts = Parts(tuple(bounds), self.cleaning)
        whole = Whole(self.positions, Packing.empty(), np.full_like(self.positions, -1), parts)
        value = sum(bound.value for _, bound in bounds)
        self.incumbent.prove(Bound(value, source, whole if self.certificate else None))

    def add_up(self, source: str) -> None:
        self.offer(Packing.union(part.packing for part in self.parts))
        self.prove([(part.vertices, part.bound) for part in self.parts], source)

    def decompose(self, vertices: Vertices) -> SurfaceCutDecomposition:
        instance, limits = self.contacts.instance, self.context.limits
        return surface_cut_decomposition(instance, vertices=vertices, limits=limits)


@dataclass(eq=False)
class Part:
    """Whole components of the cleaned graph, with a packing of them and a bound."""

    run: Run
    vertices: Vertices
    """Sorted."""
    packing: Packing
    bound: Bound
    cleaned: Graph
    places: Vertices
    """Of each point in ``cleaned``, or -1 in a crowd, whose edges that does not list."""
    in_kernel: Packing = field(default_factory=Packing.empty)
    """The best packing of the kernel."""
    counts: dict[str, int] = field(default_factory=dict)
    """What the program whose turn it is tells of its tables."""

    @property
    def solved(self) -> bool:
        return len(self.packing) == self.bound.value

    @cached_property
    def crowded(self) -> bool:
        return bool((self.places[self.vertices] < 0).any())

    @cached_property
    def populations(self) -> np.ndarray:
        return np.unique(self.run.contacts.grid.cells[self.vertices], return_counts=True)[1]

    @cached_property
    def pieces(self) -> SurfaceCutDecomposition:
        return self.run.decompose(self.vertices)

    @cached_property
    def kernel(self) -> Kernel:
        """For a crowded part this lists the edges: see ``most_edges``."""
        if self.crowded:
            graph = self.run.contacts.graph(self.vertices)
        else:
            graph = self.cleaned.induced(self.places[self.vertices])
        whole = Kernel.whole(graph, np.zeros(graph.vertex_count, dtype=bool))
        return apply_rules(whole, self.run.rules, self.run.context)

    @cached_property
    def plan(self) -> tuple[SurfaceCutDecomposition, PlannedTables]:
        """For the kernel. Its pieces are those of the graph as drawn, with its chains."""
        kernel = self.kernel
        drawn = np.union1d(kernel.vertices, kernel.bypasses)
        pieces = self.run.decompose(self.vertices[drawn])
        tree = pieces.tree.of(np.searchsorted(drawn, kernel.vertices))
        return pieces, PlannedTables(kernel.graph, tree, self.run.context)

    def most_edges(self, work: float = math.inf) -> float:
        """That a turn may list."""
        return min(self.run.context.limits.memory / BYTES_PER_EDGE, work / WORK_PER_EDGE)

    def allowances(self, share: float = 1) -> Iterator[float]:
        """The work of a program's turns. All programs double theirs, so none falls behind."""
        first = share * (FIRST_WORK + FIRST_WORK_PER_VERTEX * len(self.vertices))
        return (first * 2.0 ** min(turn, 900) for turn in count())

    def offer(self, packing: Packing, bound: int | Bound | None = None) -> None:
        """A packing by the run's numbers, and a proven bound."""
        self.packing = max(self.packing, packing, key=len)
        if bound is not None:
            proven = bound if isinstance(bound, Bound) else Bound(bound, SOURCE, None)
            self.bound = min(self.bound, proven, key=lambda bound: bound.value)
        self.run.add_up(SOURCE)

    def offer_in_kernel(self, packing: Packing, bound: Bound | None = None) -> None:
        kernel, old = self.kernel, self.in_kernel
        rings = self.run.context.items.rings
        self.in_kernel = (
            crossed(kernel.graph, old, packing) if rings else max(packing, old, key=len)
        )
        if bound is not None:
            proof = Parts(((kernel.vertices, bound),), kernel.steps)
            bound = Bound(len(kernel.taken) + bound.value, SOURCE, proof)
        self.offer(kernel.lift(self.in_kernel).renamed(self.vertices), bound)

    def note(self, pieces: SurfaceCutDecomposition, largest_table: int, states: int) -> None:
        width = math.ceil(pieces.width)
        self.counts = {"width": width, "largest_table": int(largest_table), "states": int(states)}

    def forget(self) -> None:
        """Frees what only the programs need."""
        for name in ("pieces", "kernel", "plan"):
            vars(self).pop(name, None)
