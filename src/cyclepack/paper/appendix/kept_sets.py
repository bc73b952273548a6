"""The program of appendix A.1, whose state is a kept set: see cpp/paper/kept_sets.cpp."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cyclepack import _core
from cyclepack.bounds.tiling import clique_bound
from cyclepack.engine import Context
from cyclepack.model import Graph, Packing, Vertices
from cyclepack.paper.plane.arrays import Indices
from cyclepack.paper.s6_surface_cut.tree import DecompositionTree
from cyclepack.paper.s9_program.compiled import MEMORY_SHARE

WORK_PER_STEP = 30


class Kept(NamedTuple):
    packing: Packing
    bound: int
    """It meets the packing unless the work or the memory ran out."""
    out_of_memory: bool
    states: int


def largest_kept_set(
    graph: Graph, cells: Vertices, order: Indices, work: float, context: Context
) -> Kept:
    limits, allowed = context.limits, int(min(work / WORK_PER_STEP, 2**62))
    rows, memory = graph.induced(order).rows, int(MEMORY_SHARE * limits.memory)
    first, kept, steps, states = _core.largest_kept_set(rows, allowed, memory, limits.budget)
    context.spend(steps * WORK_PER_STEP)
    bound = len(kept) + clique_bound(cells[order[:first]]).value
    out_of_memory = first > 0 and steps < allowed and not limits.reason
    return Kept(Packing.from_groups(order[kept].astype(np.int32), 1), bound, out_of_memory, states)


def order_of_leaves(graph: Graph, tree: DecompositionTree) -> Indices:
    """The smaller child first, so what comes after any place is at most log n whole pieces."""
    turns = [0] * len(tree.parents)
    for node, children in enumerate(tree.children):
        turn = turns[node]
        for child in sorted(children, key=tree.sizes.__getitem__):
            turns[child], turn = turn, turn + tree.sizes[child]
    return by_turns(graph, np.array(turns)[tree.homes])


def by_turns(graph: Graph, turns: NDArray[np.number]) -> Indices:
    """One component after another. Within a turn, the vertices that look back come first."""
    facing = np.bincount(graph.sources, turns[graph.targets], graph.vertex_count)
    return np.lexsort((facing / np.maximum(graph.degrees, 1), turns, graph.components()))
