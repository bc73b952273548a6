"""Finding sets whose capacity the fractional packing exceeds. Any set is valid."""

import numpy as np

from cyclepack import _core
from cyclepack.bounds.linear.program import Program
from cyclepack.engine import Context
from cyclepack.model.ragged import Ragged

LEAST_SHARE = 0.003


def with_violated_sets(program: Program, step: int, context: Context) -> Program:
    """Small and plain sets in the first steps, and then also larger and deeper ones."""
    parameters, count, shares = context.parameters, program.vertex_count, program.shares
    fractional = np.flatnonzero(program.cycles.select(np.abs(shares - 0.5) < 0.47).covers(count))
    if not len(fractional):
        return program
    depth = min(1 + step // parameters.steps_a_depth, parameters.deepest_set)
    widest = min(
        parameters.set_reach * 2 ** (step / parameters.steps_a_depth), parameters.most_set_reach
    )
    size, support = max(int(widest) >> step % 4, parameters.set_reach // 2), shares > LEAST_SHARE
    for divisor in (2,) if step < 3 else (2, 3):
        centres = context.random.choice(
            fractional, 2 + parameters.coverings * len(fractional) // size
        )
        usable = (program.depths < depth) & (
            program.prices[count:] > parameters.usable_price * program.unit
        )
        rows, excesses, work = _core.violated_sets(
            program.cycles.select(support).rows,
            shares[support],
            program.sets.arrays,
            np.pad(usable, (count, 0), constant_values=True),
            centres.astype(np.int32),
            size,
            divisor,
            context.seed(),
            context.limits.budget,
        )
        context.spend(work)
        found = Ragged(*rows)
        best = np.argsort(-excesses / np.sqrt(found.lengths), kind="stable")
        program = program.with_sets(
            found.taken(best[: 4 + int(parameters.new_sets * count)]), divisor
        )
    return program
