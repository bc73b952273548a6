"""The partners, in turns. Too wide, too costly or out of memory is only a turn lost."""

from itertools import islice

import numpy as np

from cyclepack.heuristics.local import local_search
from cyclepack.model import Bound, Packing
from cyclepack.model.proof import JoinTrees
from cyclepack.paper.appendix.kept_sets import largest_kept_set
from cyclepack.paper.beyond.pooling import LEAST_CROWD, Pools
from cyclepack.paper.beyond.sweeps import best_sweeps
from cyclepack.paper.beyond.tables import PlannedTables
from cyclepack.paper.method.run import SOURCE, Part, Turns
from cyclepack.paper.s3_map.grid_map import grid_map

SEARCH_SHARE, POOLS_SHARE, SWEEP_SHARE = 0.25, 0.5, 0.25
ROUND_WORK = 1e4  # What a round of pools takes for each vertex, beside its tables.


def tables(part: Part) -> Turns:
    """Chains are bypassed first. The pieces are those of the graph as drawn, with its chains."""
    if part.crowded:
        return
    kernel = part.kernel
    if not len(kernel.vertices):
        part.offer_in_kernel(Packing.empty(), Bound(0, SOURCE, JoinTrees()))
        return
    drawn = np.union1d(kernel.vertices, kernel.bypasses)
    pieces = part.run.decompose(part.vertices[drawn])
    tree = pieces.tree.of(np.searchsorted(drawn, kernel.vertices))
    planned = PlannedTables(kernel.graph, tree, part.run.context)
    for work in part.allowances():
        if best := planned.attempt(work):
            part.note(pieces, best.largest_table, best.states)
            part.offer_in_kernel(best.packing, Bound(len(best.packing), SOURCE, best.trees))
        yield


def pools(part: Part) -> Turns:
    run, context = part.run, part.run.context
    if part.populations.max() < LEAST_CROWD:
        return
    idle = 0 if part.crowded else 1
    yield from [None] * idle
    pooled = Pools(run.contacts, part.vertices, part.pieces.tree)
    for work in islice(part.allowances(1 if part.crowded else POOLS_SHARE), idle, None):
        end = context.meter.work + work
        while context.meter.work < end and (found := pooled.round(work, context)):
            context.spend(ROUND_WORK * len(pooled.pooling.singles) + ROUND_WORK)
            part.offer(*found)
            if part.solved or run.incumbent.settled:
                break
        yield


def search(part: Part) -> Turns:
    """Exchange moves, for the packing alone."""
    edges = part.run.contacts.grid.alpha**2 * float(np.square(part.populations).sum())
    packing = Packing.empty()
    for work in part.allowances(SEARCH_SHARE):
        if not part.crowded or part.can_list(edges, work):
            enough = part.bound.value - len(part.kernel.taken)
            packing = local_search(part.kernel.graph, packing, work, enough, part.run.context)
            part.offer_in_kernel(packing)
        yield


def sweeps(part: Part) -> Turns:
    graph, context = part.kernel.graph, part.run.context
    grid = grid_map(part.run.contacts.instance, vertices=part.vertices[part.kernel.vertices])
    orders = best_sweeps(graph, grid, context.limits)
    for work in part.allowances(SWEEP_SHARE):
        for order in orders:
            kept = largest_kept_set(graph, grid.cells, order, work, context)
            part.offer_in_kernel(kept.packing, Bound(kept.bound, SOURCE, None))
            if part.solved or part.run.incumbent.settled or context.limits.reason:
                break
        yield
