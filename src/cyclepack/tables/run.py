"""The compiled dynamic program, which solves each component of a graph by itself."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cyclepack import _core
from cyclepack.model.graph import Graph, Mask, Offsets, Vertices
from cyclepack.model.limits import Limits
from cyclepack.model.packing import Packing
from cyclepack.paper.s6_surface_cut.elimination import elimination_order
from cyclepack.paper.s6_surface_cut.tree import DecompositionTree
from cyclepack.problems import Problem

# Outcomes, as in cpp/tables/table.h.
SOLVED, OUT_OF_MEMORY = 0, 2
# What the tables may book of the memory that is left. The allocator loses some of the rest.
MEMORY_SHARE = 0.7


@dataclass(frozen=True, eq=False)
class Solutions:
    """By component: whether it was solved, its optimum if so, and the work that it took."""

    solved: Mask
    out_of_memory: Mask
    values: Offsets
    work: NDArray[np.float64]
    packing: Packing


def run_tables(
    batch: _core.Batch,
    problem: Problem,
    efforts: NDArray[np.float64],
    limits: Limits,
    prices: Vertices | None = None,
    scale: int = 1,
) -> Solutions:
    """Maximise ``scale`` for each item, less the (even) prices of the vertices used."""
    if prices is None:
        prices = np.zeros(len(batch.labels()), dtype=np.int32)
    memory = int(MEMORY_SHARE * limits.memory_left)
    outcomes, values, work, packing = batch.solve(
        problem.compiled, scale, prices, efforts, memory, limits.budget
    )
    solved = outcomes == SOLVED
    spent = np.where(solved, work, efforts)
    return Solutions(solved, outcomes == OUT_OF_MEMORY, values, spent, Packing(*packing))


def solve_on_tree(
    graph: Graph, problem: Problem, tree: DecompositionTree, limits: Limits, threads: int = 1
) -> Packing | None:
    """An optimal packing, by joins that follow the tree but for local rotations that save work.

    None if the tree is too wide, or a limit is reached; running out of memory stops the run.
    """
    batch = _core.Batch(graph.rows, threads, problem=problem.compiled)
    batch.plan_by_order(elimination_order(graph, tree), limits.budget)
    for seed, effort in enumerate((1e7, 1e8, 1e9)):
        batch.anneal(effort, seed, limits.budget)
    solutions = run_tables(batch, problem, np.full(len(batch.costs()), math.inf), limits)
    if solutions.out_of_memory.any():
        limits.stop("memory")
    return solutions.packing if solutions.solved.all() else None
