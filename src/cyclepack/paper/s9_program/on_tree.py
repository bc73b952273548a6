"""The compiled tables, along a decomposition tree."""

import math

import numpy as np

from cyclepack import _core
from cyclepack.model import Graph, Items, Limits, Packing
from cyclepack.paper.s6_surface_cut.elimination import elimination_order
from cyclepack.paper.s6_surface_cut.tree import DecompositionTree
from cyclepack.tables.run import run_tables


def solve_on_tree(
    graph: Graph, items: Items, tree: DecompositionTree, limits: Limits, threads: int = 1
) -> Packing | None:
    """An optimal packing, by joins that follow the tree but for local rotations that save work.

    None if the tree is too wide, or a limit is reached; running out of memory stops the run.
    """
    batch = _core.Batch(graph.rows, items.compiled, threads)
    batch.plan_by_order(elimination_order(graph, tree), limits.budget)
    for seed, effort in enumerate((1e7, 1e8, 1e9)):
        batch.anneal(effort, seed, limits.budget)
    solutions = run_tables(batch, np.full(len(batch.costs()), math.inf), limits)
    if solutions.out_of_memory.any():
        limits.stop("memory")
    return solutions.packing if solutions.solved.all() else None
