"""The polynomial steps of the paper's method: a first packing, and the parts left to be solved."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from cyclepack import _core
from cyclepack.bounds.tiling import clique_bound
from cyclepack.engine import Context
from cyclepack.engine.incumbent import Incumbent
from cyclepack.heuristics.greedy import greedy_packing
from cyclepack.model import Bound, Graph, InputError, Mask, Packing, Vertices
from cyclepack.model.graph import members_by_label
from cyclepack.model.proof import Branches, Counted, Moves, Parts
from cyclepack.paper.appendix.thinning import deletion_candidates
from cyclepack.paper.method import programs
from cyclepack.paper.method.programs import Component, Findings, Run
from cyclepack.paper.s3_map.contacts import split_crowded
from cyclepack.paper.s3_map.grid_map import GridMap
from cyclepack.paper.s7_structure.win_win import disjoint_claws, win_win_cycles
from cyclepack.problems import Problem
from cyclepack.reduce.reductions import Kernel, apply_rules

# The edges of a cell with this many points, and more than a cycle needs, are never listed.
CROWDED = 12
# A clique can lie across several cells. Vertices with this many neighbours give it away, if half
# as many of them are round one. The tables take a lone one faster than pools would.
CROWDED_DEGREE = 16
# So many edges between two cells, none on a triangle, are better counted by a ladder.
RUNGS = 5
# For degree deletion, a cell with this many points left can be too much for the tables.
CROWDED_KEPT = 6
# Small components are decomposed together, up to about this many vertices.
BATCH = 400
# The reductions that only delete, so that what is left is still drawn by its points.
CLEANING = ("leaves", "bridges", "even-blocks", "far-edges", "hubs")


@dataclass(frozen=True)
class Cleaned:
    parts: list[Component]
    steps: tuple[Moves | Branches, ...] = ()

    @property
    def proof(self) -> Parts:
        return Parts(tuple((part.vertices, part.bound) for part in self.parts), self.steps)


@dataclass(frozen=True)
class Variant:
    """The steps that differ between cycles and degree deletion."""

    first_packing: Callable[[GridMap], Packing]
    clean: Callable[[Run], Cleaned]
    answered: Callable[[Incumbent], bool]
    program: Callable[[Run, Component], Findings]


def variant_of(problem: Problem) -> Variant:
    items = problem.items
    if problem.name == "degree-deletion":
        return Variant(
            lambda _: Packing.empty(), _for_deletion, lambda best: best.settled, programs.keep
        )
    if problem.name not in ("cycles", "odd", "length"):
        raise InputError(f"--method paper does not solve --problem {problem.name}")
    if problem.name == "length" and items.least < items.most:
        raise InputError("--method paper takes one --length, not a range")
    return Variant(
        partial(filled_cells, ring=items.least),
        partial(_for_cycles, win_win=problem.name == "cycles"),
        lambda best: len(best.packing) >= (best.target or 0),
        programs.pack,
    )


def crowd_size(ring: int) -> int:
    return max(CROWDED, ring + 1)


def filled_cells(grid: GridMap, ring: int) -> Packing:
    """As many cycles as fit inside the cells, which are cliques."""
    order = np.argsort(grid.cells, kind="stable").astype(np.int32)
    sizes = grid.populations
    ranks = np.arange(len(order)) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    return Packing.from_groups(order[ranks < np.repeat(sizes - sizes % ring, sizes)], ring)


def _for_cycles(run: Run, win_win: bool) -> Cleaned:
    """The win-win step and, unless that settles the matter, cleaning."""
    contacts, items, limits = run.contacts, run.context.items, run.context.limits
    incumbent = run.incumbent
    everyone, ring = np.arange(len(contacts.grid.cells), dtype=np.int32), items.least
    singles, crowds = split_crowded(contacts.grid, everyone, crowd_size(ring))
    inside = Packing.union(Packing.from_groups(crowd, ring) for crowd in crowds)
    rest = everyone[~inside.covers(len(everyone))]
    graph = contacts.graph(rest)
    run.offer(Packing.union([inside, greedy_packing(graph, items, limits).renamed(rest)]))
    if win_win and incumbent.target is not None and not incumbent.settled:
        cycles = win_win_cycles(graph, limits, incumbent.target - len(inside))
        run.offer(Packing.union([inside, cycles.renamed(rest)]))
    if incumbent.settled:
        return Cleaned([])

    incumbent.phase = "cleaning"
    graph = contacts.graph(singles, crowds) if crowds else graph
    is_crowd = np.arange(graph.vertex_count) >= len(singles)
    # One crowd stands for many vertices, so nothing next to it is what it seems.
    kernel = _cleaned(run, Kernel.whole(graph, graph.around(is_crowd)))
    if not (items.chordless or run.certificate):
        kernel = _cleaned(run, _on_cycles(kernel, run.context))
    graph, core = kernel.graph, kernel.vertices
    components = graph.components()
    unit_labels = np.full(len(is_crowd), -1, np.int32)
    unit_labels[core] = components
    labels = np.empty(len(everyone), np.int32)
    labels[singles] = unit_labels[: len(singles)]
    for crowd, label in zip(crowds, unit_labels[len(singles) :], strict=True):
        labels[crowd] = label
    dense = is_crowd[core] | _amid_dense(graph, max(CROWDED_DEGREE, 2 * ring))
    if ring == 3:
        count = np.count_nonzero(~is_crowd[core])  # The singles come first.
        dense[
            _on_rungs(graph.induced(range(count)), contacts.grid.cells[singles[core[:count]]])
        ] = True
    bounds = np.bincount(labels[labels >= 0]) // ring
    places = np.full(len(everyone), -1, np.int32)
    places[singles[core[~is_crowd[core]]]] = np.flatnonzero(~is_crowd[core])
    parts = [
        Component(members, packing, Bound(bound, "counting", Counted(ring)), crowded, graph, places)
        for members, crowded, packing, bound in _batches(
            labels, bounds, components[dense & (not run.certificate)], run.packing
        )
    ]
    return Cleaned(parts, kernel.steps)


def _cleaned(run: Run, kernel: Kernel) -> Kernel:
    return apply_rules(kernel, tuple(rule for rule in run.rules if rule in CLEANING), run.context)


def _on_cycles(kernel: Kernel, context: Context) -> Kernel:
    """Appendix A.2. Each vertex left is near a cycle of any maximal packing, so there are O(k)."""
    graph, budget = kernel.graph, context.limits.budget
    arcs = _core.arcs_on_cycles(graph.rows, context.items.least, kernel.incomplete, budget)
    return replace(kernel, graph=graph.with_arcs(arcs.view(bool)))


def _amid_dense(graph: Graph, degree: int) -> Mask:
    dense = graph.degrees >= degree
    return np.bincount(graph.sources[dense[graph.targets]], minlength=len(dense)) >= degree // 2


def _on_rungs(graph: Graph, cells: Vertices) -> list[int]:
    """A vertex of each pair of cells that a large matching joins."""
    edges = graph.edges()
    edges = edges[(np.bincount(cells)[cells[edges]] >= RUNGS).all(axis=1)]
    rungs: defaultdict[frozenset[int], list[int]] = defaultdict(list)
    for u, v in edges[cells[edges[:, 0]] != cells[edges[:, 1]]].tolist():
        if set(graph.neighbours(u).tolist()).isdisjoint(graph.neighbours(v).tolist()):
            rungs[frozenset((cells[u], cells[v]))].append(u)
    return [ends[0] for ends in rungs.values() if len(ends) >= RUNGS]


def _for_deletion(run: Run) -> Cleaned:
    """The same for degree deletion, where leaves count, and only crowds are thinned."""
    contacts, items, limits = run.contacts, run.context.items, run.context.limits
    cells = contacts.grid.cells
    everyone, by_cells = np.arange(len(cells), dtype=np.int32), clique_bound(cells)
    run.prove(Parts(((everyone, by_cells),)), "cells")
    firsts = np.unique(cells, return_index=True)[1].astype(np.int32)
    run.offer(greedy_packing(contacts.graph(firsts), items, limits).renamed(firsts))
    names = everyone if run.certificate else deletion_candidates(contacts)
    kernel = _cleaned(run, Kernel.whole(contacts.graph(names), np.zeros(len(names), dtype=bool)))
    graph, names = kernel.graph, names[kernel.vertices]
    kept = greedy_packing(graph, items, limits).renamed(names)
    run.offer(kept)
    components = graph.components()
    labels, places = np.full((2, len(cells)), -1, np.int32)
    labels[names], places[names] = components, np.arange(len(names))
    if run.certificate:  # It has no step for claws.
        parts = [
            Component(members, packing, clique_bound(cells[members]), False, graph, places)
            for members, _, packing, _ in _batches(labels, np.bincount(components), names[:0], kept)
        ]
        return Cleaned(parts, kernel.steps)
    bounds = np.bincount(np.delete(components, disjoint_claws(graph, limits).vertices[::4]))
    run.incumbent.prove(Bound(int(bounds.sum()), "claws", None))
    dense = np.bincount(cells[names])[cells[names]] >= CROWDED_KEPT
    parts = [
        Component(members, packing, Bound(bound, "claws", None), crowded, graph, places)
        for members, crowded, packing, bound in _batches(labels, bounds, components[dense], kept)
    ]
    return Cleaned(parts)


def _batches(
    labels: Vertices, bounds: NDArray[np.int64], crowded: Vertices, packing: Packing
) -> list[tuple[Vertices, bool, Packing, int]]:
    """Components in batches: first those that the packing already solves, then from small to large.

    Each has its vertices, whether it is crowded, its packing and its bound. A vertex that is in no
    component has the label -1.
    """
    owners = labels[packing.firsts]
    sizes = np.bincount(labels[labels >= 0])
    is_crowded = np.isin(np.arange(len(bounds)), crowded).tolist()
    unsolved = np.flatnonzero(np.bincount(owners, minlength=len(bounds)) < bounds)
    part_of = np.zeros(len(bounds) + 1, np.int32)
    part_of[-1] = -1
    kinds = [False]
    latest = {False: (0, 0), True: (0, 0)}  # Of each kind, the latest batch and its room.
    for label in unsolved[np.argsort(sizes[unsolved], kind="stable")].tolist():
        part, room = latest[kind := is_crowded[label]]
        if sizes[label] > room:
            part, room = len(kinds), BATCH
            kinds.append(kind)
        part_of[label], latest[kind] = part, (part, room - sizes[label])
    count = len(kinds)
    totals = np.bincount(part_of[:-1], bounds, count).astype(int).tolist()
    members = members_by_label(part_of[labels] + 1, count + 1)[1:]
    items = (_items(packing, chosen) for chosen in members_by_label(part_of[owners], count))
    return list(zip(members, kinds, items, totals, strict=True))


def _items(packing: Packing, chosen: Vertices) -> Packing:
    """Like ``select``, in time that depends only on the items chosen."""
    starts = packing.offsets[chosen]
    lengths = packing.offsets[chosen + 1] - starts
    shifts = np.repeat(starts - (np.cumsum(lengths) - lengths), lengths)
    return Packing.from_lengths(lengths, packing.vertices[np.arange(len(shifts)) + shifts])
