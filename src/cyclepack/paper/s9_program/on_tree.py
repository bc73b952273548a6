"""The compiled tables, along a decomposition tree. docs/paper-proof.md bounds their size."""

import math
from typing import NamedTuple

import numpy as np

from cyclepack import _core
from cyclepack.dp.tables import Subsets, run_tables, trees_of
from cyclepack.engine import Limits
from cyclepack.model import Graph, Items, Packing
from cyclepack.model.proof import JoinTrees
from cyclepack.paper.s6_surface_cut.elimination import elimination_order
from cyclepack.paper.s6_surface_cut.tree import DecompositionTree

ANNEALING = (1e7, 1e8, 1e9)
# Rotations save much work, but a rotated tree no longer follows the pieces, and nothing is proven
# of its tables. So it may only take this work for each vertex, times 16 to the unrotated width.
ROTATED_WORK = 1000.0


class Optimum(NamedTuple):
    packing: Packing
    trees: JoinTrees
    width: int
    """The most vertices on one boundary of the join tree."""
    largest_table: int


def optimum_on_tree(
    graph: Graph,
    items: Items,
    tree: DecompositionTree,
    limits: Limits,
    *,
    most_work: float = math.inf,
    subsets: Subsets = Subsets.EVERY,
    rotate: bool = True,
) -> Optimum | None:
    """None if the tree is too wide, or a limit is reached; running out of memory stops the run."""
    count, order = graph.vertex_count, elimination_order(graph, tree)
    for rotated in (True, False) if rotate else (False,):
        batch = _core.Batch(graph.rows, items.compiled)
        batch.compare_without(subsets)
        batch.build_by_order(order, limits.budget)
        work = most_work
        if rotated:
            work = min(work, ROTATED_WORK * count * 16.0 ** min(batch.largest_boundary(), 64))
            for seed, effort in enumerate(ANNEALING):
                batch.anneal(min(effort, most_work), seed, limits.budget)
        found = run_tables(batch, np.full(len(batch.costs()), work), limits)
        if found.solved.all():
            trees = trees_of(batch, found.solved, np.arange(count, dtype=np.int32))
            largest = int(found.largest_tables.max(initial=0))
            return Optimum(found.packing, trees, batch.largest_boundary(), largest)
        if found.out_of_memory.any():
            limits.stop("memory")
        if limits.reason or work == most_work:
            break
    return None


def solve_on_tree(
    graph: Graph,
    items: Items,
    tree: DecompositionTree,
    limits: Limits,
    most_work: float = math.inf,
) -> Packing | None:
    optimum = optimum_on_tree(graph, items, tree, limits, most_work=most_work)
    return optimum.packing if optimum else None
