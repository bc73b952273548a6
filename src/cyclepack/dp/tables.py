"""The compiled dynamic program, which solves each component of a graph by itself."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cyclepack import _core
from cyclepack.engine import Limits
from cyclepack.model import Mask, Offsets, Packing, Vertices
from cyclepack.model.proof import JoinTrees

# Outcomes, as in cpp/dp/table.h.
SOLVED, OUT_OF_MEMORY = 0, 2
# What the tables may book of the memory that is left. The allocator loses some of the rest.
MEMORY_SHARE = 0.7


@dataclass(frozen=True, eq=False)
class Solutions:
    """By component: whether it was solved, its optimum if so, its work and its states."""

    solved: Mask
    out_of_memory: Mask
    values: Offsets
    work: NDArray[np.float64]
    largest_tables: Offsets
    states: Offsets
    packing: Packing


def run_tables(
    batch: _core.Batch,
    efforts: NDArray[np.float64],
    limits: Limits,
    prices: Vertices | Offsets | None = None,
    scale: int = 1,
) -> Solutions:
    """Maximise ``scale`` for each item, less the (even) prices of the vertices used."""
    if prices is None:
        prices = np.zeros(len(batch.labels()), dtype=np.int64)
    memory = int(MEMORY_SHARE * limits.memory_left)
    prices = prices.astype(np.int64, copy=False)
    outcomes, values, work, largest, states, packing = batch.solve(
        scale, prices, efforts, memory, limits.budget
    )
    solved = outcomes == SOLVED
    spent = np.where(solved, work, efforts)
    full = outcomes == OUT_OF_MEMORY
    return Solutions(solved, full, values, spent, largest, states, Packing(*packing))


def trees_of(batch: _core.Batch, wanted: Mask, names: Vertices | Offsets) -> JoinTrees:
    """The trees of the wanted components, with vertex v called ``names[v]``, or left out at -1."""
    return JoinTrees(*batch.list_trees(wanted, names.astype(np.int32, copy=False)))
