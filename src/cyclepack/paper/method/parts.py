"""The polynomial steps of the paper's method: a first packing, and the parts left to be solved."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from cyclepack.bounds.tiling import clique_bound
from cyclepack.model import Bound, Graph, InputError, Mask, Packing, Vertices
from cyclepack.model.graph import members_by_label
from cyclepack.paper.appendix.thinning import deletion_candidates
from cyclepack.paper.s3_map.contacts import Contacts, split_crowded
from cyclepack.paper.s3_map.grid_map import GridMap
from cyclepack.paper.s7_structure.win_win import disjoint_claws, two_core, win_win_cycles
from cyclepack.problems import Problem
from cyclepack.search.greedy import greedy_packing
from cyclepack.solver.incumbent import Incumbent

# The edges of a cell with this many points, and more than a cycle needs, are never listed.
CROWDED = 12
# A clique can lie across several cells. Vertices with this many neighbours give it away, if half
# as many of them are round one. The tables take a lone one faster than pools would.
CROWDED_DEGREE = 16
# Small components are decomposed together, up to about this many vertices.
BATCH = 400


@dataclass
class Part:
    """Whole components of the cleaned graph, with a packing of them and a bound."""

    vertices: Vertices
    """Sorted positions in the input."""
    crowded: bool
    packing: Packing
    bound: int

    @property
    def solved(self) -> bool:
        return len(self.packing) == self.bound


@dataclass(frozen=True)
class Variant:
    """The steps that differ between cycles and degree deletion."""

    first_packing: Callable[[GridMap], Packing]
    parts: Callable[[Contacts, Incumbent], list[Part]]
    answered: Callable[[Incumbent], bool]


def variant_of(problem: Problem) -> Variant:
    if problem.name == "degree-deletion":
        parts = partial(deletion_parts, problem)
        return Variant(lambda _: Packing.empty(), parts, lambda best: best.settled)
    if problem.name not in ("cycles", "odd", "length"):
        raise InputError(f"--method paper does not solve --problem {problem.name}")
    first, parts = partial(filled_cells, ring=problem.items.least), partial(cycle_parts, problem)
    return Variant(first, parts, lambda best: len(best.packing) >= (best.target or 0))


def filled_cells(grid: GridMap, ring: int) -> Packing:
    """As many cycles as fit inside the cells, which are cliques."""
    order = np.argsort(grid.cells, kind="stable").astype(np.int32)
    sizes = grid.populations
    ranks = np.arange(len(order)) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    return Packing.from_groups(order[ranks < np.repeat(sizes - sizes % ring, sizes)], ring)


def cycle_parts(problem: Problem, contacts: Contacts, incumbent: Incumbent) -> list[Part]:
    """The win-win step and, unless that settles the matter, cleaning."""
    grid, limits, ring = contacts.grid, contacts.limits, problem.items.least
    everyone = np.arange(len(grid.cells), dtype=np.int32)
    singles, crowds = split_crowded(grid, everyone, max(CROWDED, ring + 1))
    inside = Packing.union(Packing.from_groups(crowd, ring) for crowd in crowds)
    rest = everyone[~inside.covers(len(everyone))]
    graph = contacts.graph(rest)
    incumbent.offer(
        Packing.union([inside, greedy_packing(graph, problem.items, limits).renamed(rest)])
    )
    if incumbent.target is not None and problem.name == "cycles" and not incumbent.settled:
        cycles = win_win_cycles(graph, limits, incumbent.target - len(inside))
        incumbent.offer(Packing.union([inside, cycles.renamed(rest)]))
    if incumbent.settled:
        return []

    incumbent.phase = "cleaning"
    graph = contacts.graph(singles, crowds) if crowds else graph
    is_crowd = np.arange(graph.vertex_count) >= len(singles)
    anchored = is_crowd.copy()
    anchored[graph.targets[graph.offsets[len(singles)] :]] = True  # One crowd is many neighbours.
    core = np.flatnonzero(two_core(graph, limits, anchored))
    graph = graph.induced(core)
    unit_labels = np.full(len(is_crowd), -1, np.int32)
    unit_labels[core] = graph.components()
    labels = np.empty(len(everyone), np.int32)
    labels[singles] = unit_labels[: len(singles)]
    for crowd, label in zip(crowds, unit_labels[len(singles) :], strict=True):
        labels[crowd] = label
    crowded = unit_labels[core[is_crowd[core] | _amid_dense(graph, max(CROWDED_DEGREE, 2 * ring))]]
    bounds = np.bincount(labels[labels >= 0]) // ring
    return _parts(labels, bounds, set(crowded.tolist()), incumbent.packing)


def _amid_dense(graph: Graph, degree: int) -> Mask:
    dense = graph.degrees >= degree
    return np.bincount(graph.sources[dense[graph.targets]], minlength=len(dense)) >= degree // 2


def deletion_parts(problem: Problem, contacts: Contacts, incumbent: Incumbent) -> list[Part]:
    """The same for degree deletion, where leaves count and so nothing is cleaned away."""
    grid, limits = contacts.grid, contacts.limits
    incumbent.prove(Bound(clique_bound(grid.cells).value, "cells", None))
    firsts = np.unique(grid.cells, return_index=True)[1].astype(np.int32)
    incumbent.offer(greedy_packing(contacts.graph(firsts), problem.items, limits).renamed(firsts))
    candidates = deletion_candidates(contacts)
    graph = contacts.graph(candidates)
    kept = greedy_packing(graph, problem.items, limits).renamed(candidates)
    incumbent.offer(kept)
    components = graph.components()
    centres = disjoint_claws(graph, limits).vertices[::4]
    bounds = np.bincount(np.delete(components, centres))
    incumbent.prove(Bound(int(bounds.sum()), "claws", None))
    labels = np.full(len(grid.cells), -1, np.int32)
    labels[candidates] = components
    return _parts(labels, bounds, set(), kept)


def _parts(
    labels: Vertices, bounds: NDArray[np.int64], crowded: set[int], packing: Packing
) -> list[Part]:
    """Components in parts: first those that the packing already solves, then from small to large.

    A vertex that is in no component has the label -1.
    """
    owners = labels[packing.firsts]
    sizes = np.bincount(labels[labels >= 0])
    unsolved = np.flatnonzero(np.bincount(owners, minlength=len(bounds)) < bounds)
    part_of = np.zeros(len(bounds) + 1, np.int32)  # The last entry serves the label -1.
    kinds = [False]
    batches = {
        False: (0, 0),
        True: (0, 0),
    }  # Of each kind, the latest part and its room.
    for label in unsolved[np.argsort(sizes[unsolved], kind="stable")].tolist():
        part, room = batches[kind := label in crowded]
        if sizes[label] > room:
            part, room = len(kinds), BATCH
            kinds.append(kind)
        part_of[label], batches[kind] = part, (part, room - sizes[label])
    count = len(kinds)
    totals = np.bincount(part_of[:-1], bounds, count).astype(int).tolist()
    members = members_by_label(part_of[labels], count)
    items = members_by_label(part_of[owners], count)
    return [
        Part(members[part], kinds[part], _items(packing, items[part]), totals[part])
        for part in range(count)
    ]


def _items(packing: Packing, chosen: Vertices) -> Packing:
    """Like ``select``, in time that depends only on the items chosen."""
    starts = packing.offsets[chosen]
    lengths = packing.offsets[chosen + 1] - starts
    shifts = np.repeat(starts - (np.cumsum(lengths) - lengths), lengths)
    return Packing.from_lengths(lengths, packing.vertices[np.arange(len(shifts)) + shifts])
