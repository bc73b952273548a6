"""Settling the outermost blocks one by one, where the tables could not solve a whole branch.

Cycles of four or more vertices make the tables slow in a dense town, and the rim of a pool deep.
But a town can often be packed as full as its size allows, which needs no other proof.
"""

import numpy as np

from cyclepack import _core
from cyclepack.engine import Context, Steps
from cyclepack.model import Graph, Mask, Packing
from cyclepack.model.graph import members_by_label
from cyclepack.model.proof import Branches, JoinTrees
from cyclepack.reduce.reductions import Kernel, solve_branches, split_branches

MOST_LAYERS = 8
LARGEST_BLOCK = 2_000
WORK_PER_VERTEX = 10_000


def peel_blocks(kernel: Kernel, context: Context) -> Steps[Kernel]:
    items = context.items
    if items.least <= 3 or items.covering or "full blocks" in context.parameters.without:
        return kernel
    failed = np.zeros(kernel.first_vertex_count, dtype=bool)
    for _ in range(MOST_LAYERS):
        trunk = _trunk(kernel, failed)
        if trunk.all():
            break
        tried = kernel.vertices[~trunk]
        kernel = yield from solve_branches(kernel, trunk, context)
        kernel = fill_branches(kernel, ~np.isin(kernel.vertices, tried), context)
        failed[tried] = True
    return kernel


def _trunk(kernel: Kernel, failed: Mask) -> Mask:
    """All but the blocks that have one cut vertex, and have not been tried."""
    graph = kernel.graph
    trunk = kernel.incomplete.copy()
    trunk[_core.cut_vertices(graph.rows)] = True
    split, names = split_branches(graph, trunk, kernel.incomplete)
    labels = split.components()
    wanted = (np.bincount(labels, trunk[names]) == 1) & (np.bincount(labels) <= LARGEST_BLOCK)
    wanted &= np.bincount(labels, failed[kernel.vertices[names]]) == 0
    outer = np.zeros_like(trunk)
    outer[names[wanted[labels]]] = True
    return trunk | ~outer


def fill_branches(kernel: Kernel, trunk: Mask, context: Context) -> Kernel:
    """Take a branch's cycles, if with its cut vertex it has no room for more.

    That vertex is needed only if it completes a multiple of the least length. It then gains the
    branch a cycle, and elsewhere it serves one at most.
    """
    split, names = split_branches(kernel.graph, trunk, kernel.incomplete)
    settled = np.zeros_like(trunk)
    full, packings = [], []
    for members in members_by_label(split.components()):
        context.limits.check()
        own = members[~trunk[names[members]]]
        most, left_over = divmod(len(members), context.items.least)
        offered = own if left_over else members
        if settled[names[offered]].any():
            continue
        packing = _search(split.induced(offered), most, context)
        if len(packing) == most:
            settled[names[offered]] = True
            full.append(kernel.vertices[names[own]].tolist())
            packings.append(packing.renamed(kernel.vertices[names[offered]]))
    if not full:
        return kernel
    kept, taken = np.flatnonzero(~settled).astype(np.int32), Packing.union(packings)
    step = Branches(JoinTrees(), settled[:0], taken, Packing.from_lists(full))
    return kernel.shrunk(kernel.graph.induced(kept), kept, step, taken, kept[:0])


def _search(graph: Graph, enough: int, context: Context) -> Packing:
    aims = Packing.empty().rows, WORK_PER_VERTEX * graph.vertex_count, enough, context.seed()
    items, no_weights = context.items.compiled, np.zeros(0, np.int64)
    return Packing(*_core.local_search(graph.rows, items, *aims, context.limits.budget, no_weights))
