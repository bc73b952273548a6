"""The partners, in turns. Too wide, too costly or out of memory is only a turn lost."""

from itertools import islice

import numpy as np

from cyclepack.heuristics.local import local_search
from cyclepack.model import Bound, Packing
from cyclepack.model.proof import JoinTrees
from cyclepack.paper.appendix.kept_sets import largest_kept_set
from cyclepack.paper.beyond.pooling import LEAST_CROWD, Pools
from cyclepack.paper.beyond.slices import Slices
from cyclepack.paper.beyond.sweeps import best_sweeps
from cyclepack.paper.method.run import SOURCE, Part, Turns
from cyclepack.paper.s3_map.grid_map import grid_map

# Of the first partner's work, which is that of the tables or, with a crowd, of the pools.
SLICES_SHARE, MINOR_SHARE = 0.5, 0.25
ROUND_WORK = 1e4  # What a round of pools takes for each vertex, beside its tables.


def tables(part: Part) -> Turns:
    if part.crowded:
        return
    if not len(part.kernel.vertices):
        part.offer_in_kernel(Packing.empty(), Bound(0, SOURCE, JoinTrees()))
        return
    pieces, planned = part.plan
    for work in part.allowances():
        told, solved = planned.states, planned.attempt(work)
        part.note(pieces, planned.largest_table, planned.states - told)
        bound = Bound(len(planned.packing), SOURCE, planned.trees) if solved else None
        part.offer_in_kernel(planned.packing, bound)
        yield


def slices(part: Part) -> Turns:
    """The sliced tables' cycles suit the hard places, so a search begins anew from them."""
    if part.crowded:
        return
    sliced = Slices(part.plan[1])
    for work in part.allowances(SLICES_SHARE):
        chosen = sliced.attempt(part.in_kernel, work)
        part.offer_in_kernel(chosen, Bound(int(sliced.bounds.sum()), SOURCE, None))
        if not part.solved:
            _search_from(chosen, part, work)
        yield


def pools(part: Part) -> Turns:
    run, context = part.run, part.run.context
    if part.populations.max() < LEAST_CROWD:
        return
    idle = 0 if part.crowded else 2
    yield from [None] * idle
    pooled = Pools(run.contacts, part.vertices, part.pieces.tree)
    for work in islice(part.allowances(1 if part.crowded else MINOR_SHARE), idle, None):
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
    for work in part.allowances(MINOR_SHARE if part.crowded else 1):
        if not part.crowded or edges <= part.most_edges(work):
            _search_from(part.in_kernel, part, work)
        yield


def _search_from(start: Packing, part: Part, work: float) -> None:
    graph, enough = part.kernel.graph, part.bound.value - len(part.kernel.taken)
    if graph.vertex_count:
        part.offer_in_kernel(local_search(graph, start, work, enough, part.run.context))


def sweeps(part: Part) -> Turns:
    graph, context = part.kernel.graph, part.run.context
    grid = grid_map(part.run.contacts.instance, vertices=part.vertices[part.kernel.vertices])
    orders = best_sweeps(graph, grid, context.limits)
    for work in part.allowances(MINOR_SHARE):
        for order in orders:
            kept = largest_kept_set(graph, grid.cells, order, work, context)
            part.offer_in_kernel(kept.packing, Bound(kept.bound, SOURCE, None))
            if part.solved or part.run.incumbent.settled or context.limits.reason:
                break
        yield
