"""Which dynamic program a part gets, and what it finds there."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from cyclepack.engine import Context
from cyclepack.engine.incumbent import Incumbent
from cyclepack.model import Bound, Graph, Packing, Vertices
from cyclepack.model.proof import JoinTrees, Parts, Whole
from cyclepack.paper.appendix.kept_sets import kept_sets
from cyclepack.paper.method.pooling import pooled_rounds
from cyclepack.paper.s3_map.contacts import Contacts
from cyclepack.paper.s3_map.grid_map import grid_map
from cyclepack.paper.s6_surface_cut.surface_cut import (
    SurfaceCutDecomposition,
    surface_cut_decomposition,
)
from cyclepack.paper.s6_surface_cut.tree import DecompositionTree
from cyclepack.paper.s9_program.anchors import Rim
from cyclepack.paper.s9_program.on_tree import optimum_on_tree
from cyclepack.paper.s9_program.refined_dp import CrossingFilter, solve_refined
from cyclepack.reduce.reductions import Kernel, apply_rules

SOURCE = "dynamic program"
# The refined program lists every edge, and traces it through the pieces.
MOST_REFINED_EDGES = 8000
MOST_REFINED_CELL = 16
# What the tables may spend on a crowded part before the search for kept sets takes over.
KEPT_TABLES_WORK = 1e8
# Nothing is proven of pools. Where the plain tables can take over, a round gets this work a vertex.
POOLED_WORK = 1e8

Findings = Iterator[tuple[Packing, Bound]]
"""Packings of a part, each with a proven bound for that part."""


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
    filtered: int = 0
    """The states that the crossing filter has removed."""

    def offer(self, packing: Packing) -> None:
        self.packing = max(packing, self.packing, key=len)
        self.incumbent.offer(packing.renamed(self.positions))

    def prove(self, parts: Parts, source: str) -> None:
        """Only a run for a certificate keeps to the steps that have proofs."""
        whole = Whole(self.positions, Packing.empty(), np.full_like(self.positions, -1), parts)
        value = sum(bound.value for _, bound in parts.parts)
        self.incumbent.prove(Bound(value, source, whole if self.certificate else None))


@dataclass
class Component:
    """Whole components of the cleaned graph, with a packing of them and a bound."""

    vertices: Vertices
    """Sorted."""
    packing: Packing
    bound: Bound
    crowded: bool
    cleaned: Graph
    places: Vertices
    """Of each point in ``cleaned``, unless its cell is pooled there."""

    @property
    def solved(self) -> bool:
        return len(self.packing) == self.bound.value


def pack(run: Run, part: Component) -> Findings:
    """For cycles. There are no findings if the part is too wide."""
    if run.crossing_limit is not None:
        if _is_small(run.contacts, part):
            return _by_refined_program(run, part, run.crossing_limit)
        run.incumbent.notices.append(
            f"a part of {len(part.vertices):,} points is too large or crowded for "
            "--crossing-limit, and runs without the crossing filter"
        )
    return _by_pools(run, part) if part.crowded else _by_tables(run, part)


def keep(run: Run, part: Component) -> Findings:
    """For degree deletion."""
    yield from _by_tables(run, part, KEPT_TABLES_WORK if part.crowded else math.inf)
    if not run.certificate:  # This is not reached if the tables solved the part.
        run.context.limits.check()
        kernel = _reduced(run, part)
        grid = grid_map(run.contacts.instance, vertices=part.vertices[kernel.vertices])
        for kept, bound in kept_sets(kernel.graph, grid, run.context.limits):
            total = Bound(len(kernel.taken) + bound, SOURCE, None)
            yield kernel.lift(kept).renamed(part.vertices), total


def _reduced(run: Run, part: Component) -> Kernel:
    graph = part.cleaned.induced(part.places[part.vertices])
    whole = Kernel.whole(graph, np.zeros(graph.vertex_count, dtype=bool))
    return apply_rules(whole, run.rules, run.context)


def _pieces(run: Run, vertices: Vertices, graph: Graph | None = None) -> SurfaceCutDecomposition:
    instance, limits = run.contacts.instance, run.context.limits
    return surface_cut_decomposition(instance, vertices=vertices, graph=graph, limits=limits)


def _is_small(contacts: Contacts, part: Component) -> bool:
    grid, vertices = contacts.grid, part.vertices
    if grid.populations[grid.cells[vertices]].max() > MOST_REFINED_CELL:
        return False
    return contacts.graph(vertices).edge_count <= MOST_REFINED_EDGES


def _by_tables(run: Run, part: Component, most_work: float = math.inf) -> Findings:
    """Chains are bypassed first. The pieces are those of the graph as drawn, with its chains."""
    context, vertices, kernel = run.context, part.vertices, _reduced(run, part)
    packing, trees = Packing.empty(), JoinTrees()
    if len(kernel.vertices):
        drawn = np.union1d(kernel.vertices, kernel.bypasses)
        tree = _pieces(run, vertices[drawn], run.contacts.graph(vertices[drawn])).tree
        tree = DecompositionTree(tree.parents, tree.homes[np.searchsorted(drawn, kernel.vertices)])
        optimum = optimum_on_tree(
            kernel.graph, context.items, tree, context.limits, most_work=most_work
        )
        if optimum is None:
            return
        packing, trees = optimum.packing, optimum.trees
    proof = Parts(((kernel.vertices, Bound(len(packing), SOURCE, trees)),), kernel.steps)
    packing = kernel.lift(packing)
    yield packing.renamed(vertices), Bound(len(packing), SOURCE, proof)


def _by_pools(run: Run, part: Component) -> Findings:
    vertices, tree = part.vertices, _pieces(run, part.vertices).tree
    listed = (part.places[vertices] >= 0).all()
    work = POOLED_WORK * len(vertices) if listed else math.inf
    for packing, bound in pooled_rounds(run.contacts, vertices, tree, run.context, work):
        yield packing, Bound(bound, SOURCE, None)
    if listed:  # This is not reached if the pools solved the part.
        run.context.limits.check()
        yield from _by_tables(run, part)


def _by_refined_program(run: Run, part: Component, z: int) -> Findings:
    graph, limits = run.contacts.graph(part.vertices), run.context.limits
    pieces = _pieces(run, part.vertices, graph)
    crossings, odd = CrossingFilter(z, partial(Rim, pieces)), run.context.items.odd
    packing, tally = solve_refined(graph, pieces.tree, limits, odd=odd, crossings=crossings)
    run.filtered += tally.filtered
    bound = part.bound if tally.filtered else Bound(len(packing), SOURCE, None)
    yield packing.renamed(part.vertices), bound
