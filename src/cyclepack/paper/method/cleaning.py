"""The polynomial steps: the win-win step and, unless that settles the matter, cleaning."""

from dataclasses import replace

import numpy as np

from cyclepack import _core
from cyclepack.bounds.tiling import clique_bound
from cyclepack.heuristics.greedy import greedy_packing
from cyclepack.model import Bound, Graph, Mask, Packing, Vertices
from cyclepack.model.proof import Counted
from cyclepack.paper.appendix.thinning import deletion_candidates
from cyclepack.paper.method.parts import batches
from cyclepack.paper.method.run import Part, Run
from cyclepack.paper.s3_map.contacts import split_crowded
from cyclepack.paper.s3_map.grid_map import GridMap
from cyclepack.paper.s7_structure.win_win import disjoint_claws, win_win_cycles
from cyclepack.reduce.reductions import Kernel, apply_rules

CROWDED = 12  # A cell with this many points, and more than a cycle needs, is a crowd.
# The reductions that only delete, so that what is left is still drawn by its points.
CLEANING = ("leaves", "bridges", "even-blocks", "far-edges", "hubs")


def crowd_size(ring: int) -> int:
    return max(CROWDED, ring + 1)


def filled_cells(grid: GridMap, ring: int) -> Packing:
    """As many cycles as fit inside the cells, which are cliques."""
    order = np.argsort(grid.cells, kind="stable").astype(np.int32)
    sizes = grid.populations
    ranks = np.arange(len(order)) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    return Packing.from_groups(order[ranks < np.repeat(sizes - sizes % ring, sizes)], ring)


def clean_for_cycles(run: Run) -> None:
    """Each crowd counts as one vertex, so that its edges are not listed."""
    contacts, items = run.contacts, run.context.items
    everyone, ring = np.arange(len(run.positions), dtype=np.int32), items.least
    singles, crowds = split_crowded(contacts.grid, everyone, crowd_size(ring))
    inside = Packing.union(Packing.from_groups(crowd, ring) for crowd in crowds)
    graph = _win_win(run, inside)
    if run.incumbent.settled:
        return

    run.incumbent.phase = "cleaning"
    graph = contacts.graph(singles, crowds) if crowds else graph
    # One crowd stands for many vertices, so nothing next to it is what it seems.
    kernel = _cleaned(run, graph, graph.around(np.arange(graph.vertex_count) >= len(singles)))
    if not (items.chordless or run.certificate):
        kernel, cycles = _on_cycles(run, kernel)
        run.offer(Packing.union([inside, cycles.renamed(singles)]))

    units = np.empty(len(everyone), np.int32)
    units[singles] = np.arange(len(singles))
    for unit, crowd in enumerate(crowds, start=len(singles)):
        units[crowd] = unit
    places, labels = _located(kernel, units)
    in_crowds = units >= len(singles)
    places[in_crowds], bounds = -1, np.bincount(labels[labels >= 0]) // ring
    run.cleaning = kernel.steps
    for members, packing, bound in batches(labels, bounds, labels[in_crowds], run.packing):
        counted = Bound(bound, "counting", Counted(ring))
        run.parts.append(Part(run, members, packing, counted, kernel.graph, places))
    run.add_up("counting")


def _win_win(run: Run, inside: Packing) -> Graph:
    """Adds to the cycles inside the crowds, and returns the graph of what they leave."""
    items, limits, incumbent = run.context.items, run.context.limits, run.incumbent
    rest = np.flatnonzero(~inside.covers(len(run.positions))).astype(np.int32)
    graph = run.contacts.graph(rest)
    run.offer(Packing.union([inside, greedy_packing(graph, items, limits).renamed(rest)]))
    if items.chordless and not items.odd and incumbent.target and not incumbent.settled:
        cycles = win_win_cycles(graph, limits, incumbent.target - len(inside))
        run.offer(Packing.union([inside, cycles.renamed(rest)]))
    return graph


def _on_cycles(run: Run, kernel: Kernel) -> tuple[Kernel, Packing]:
    """Appendix A.2. Each vertex that is left is near a crowd, or one of the cycles returned."""
    graph, context = kernel.graph, run.context
    arcs, rows = _core.arcs_on_cycles(
        graph.rows, context.items.least, kernel.incomplete, context.limits.budget
    )
    thinner = replace(kernel, graph=graph.with_arcs(arcs.view(bool)))
    return apply_rules(thinner, _rules(run), context), Packing(*rows).renamed(kernel.vertices)


def clean_for_deletion(run: Run) -> None:
    """Leaves count here, and crowds are thinned. A certificate has no step for that or claws."""
    contacts, items, limits = run.contacts, run.context.items, run.context.limits
    cells = contacts.grid.cells
    everyone = np.arange(len(cells), dtype=np.int32)
    run.prove([(everyone, clique_bound(cells))], "cells")
    firsts = np.unique(cells, return_index=True)[1].astype(np.int32)
    run.offer(greedy_packing(contacts.graph(firsts), items, limits).renamed(firsts))

    names = everyone if run.certificate else deletion_candidates(contacts)
    kernel = _cleaned(run, contacts.graph(names), np.zeros(len(names), dtype=bool))
    units, graph = np.full(len(cells), -1, np.int32), kernel.graph
    units[names] = np.arange(len(names))
    places, labels = _located(kernel, units)
    kept = greedy_packing(graph, items, limits).renamed(names[kernel.vertices])
    centres = names[:0] if run.certificate else disjoint_claws(graph, limits).firsts
    bounds = np.bincount(np.delete(graph.components(), centres))
    run.cleaning = kernel.steps
    for members, packing, bound in batches(labels, bounds, names[:0], kept):
        proven = clique_bound(cells[members]) if run.certificate else Bound(bound, "claws", None)
        run.parts.append(Part(run, members, packing, proven, graph, places))
    run.add_up("counting" if run.certificate else "claws")


def _rules(run: Run) -> tuple[str, ...]:
    return tuple(rule for rule in run.rules if rule in CLEANING)


def _cleaned(run: Run, graph: Graph, incomplete: Mask) -> Kernel:
    return apply_rules(Kernel.whole(graph, incomplete), _rules(run), run.context)


def _located(kernel: Kernel, units: Vertices) -> tuple[Vertices, Vertices]:
    """From each point's vertex before cleaning, its vertex and its component after. Or all -1."""
    places = np.full(kernel.first_vertex_count + 1, -1, np.int32)
    places[kernel.vertices] = np.arange(len(kernel.vertices))
    return places[units], np.append(kernel.graph.components(), np.int32(-1))[places[units]]
