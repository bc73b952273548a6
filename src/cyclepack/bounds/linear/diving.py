"""Packings from the fractional one."""

import numpy as np

from cyclepack.bounds.linear.program import Program
from cyclepack.engine import Context
from cyclepack.model import Packing

STAGES, SWEEPS = 24, 24
NOISE, LEAST_PULL, MOST_PULL = 0.01, 0.02, 1.0


def dive(program: Program, context: Context) -> tuple[Packing, int]:
    """A cycle's worth rises with its share, more at each stage, which pulls the shares to 0 or 1.

    Returns the packing and the work.
    """
    shares, prices, spent = program.shares, program.prices, 0
    worths = program.worths * (1 + NOISE * context.random.random(len(shares), np.float32))
    for pull in np.geomspace(LEAST_PULL, MOST_PULL, STAGES).tolist():
        pulled = worths * (1 + pull * np.minimum(shares, 1))
        shares, prices, _, work = program.relaxed(pulled, shares, prices, SWEEPS, 0, context)
        spent += work
        if not (np.abs(shares - 0.5) < 0.4).any():
            break
    return _disjoint(program.cycles.select(shares > 0.5), program.vertex_count), spent


def _disjoint(cycles: Packing, vertex_count: int) -> Packing:
    """Without each cycle that meets an earlier one."""
    numbers = np.repeat(np.arange(len(cycles)), cycles.lengths)
    first = np.full(vertex_count, len(cycles))
    np.minimum.at(first, cycles.vertices, numbers)
    return cycles.select(cycles.sums(first[cycles.vertices] != numbers) == 0)
