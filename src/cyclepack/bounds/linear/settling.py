"""From a program to the best bound that it can prove, and what makes the next proof easier."""

from dataclasses import replace

from cyclepack.bounds.linear.program import Easing, Program
from cyclepack.bounds.linear.proving import Proven, prove
from cyclepack.engine import Context
from cyclepack.engine.parameters import Parameters
from cyclepack.model.ragged import Ragged

FLOOR_SHARE, HIGHEST_FLOOR, MOST_UNUSED = 0.5, 1 / 24, 0.4
RISE, FALL = 4, 0.7


def settle_and_prove(program: Program, spare: float, goal: float, context: Context) -> Proven:
    """The prices first get time to settle. While cycles that they had not seen are all that keeps
    the bound from falling under ``goal``, they settle again, gently, so that few more get cheap."""
    parameters, proofs = context.parameters, []
    for attempt in range(parameters.attempts):
        sweeps = parameters.settling_sweeps * (1 + attempt)
        for stiffness in parameters.settling[min(attempt, 1) :]:
            program = program.relaxed(sweeps, stiffness, context)
        suggestion = program.graph, program.sets, program.prices
        proofs.append(proven := prove(*suggestion, parameters.patience, context, spare))
        program = program.with_cycles(proven.cheap)
        if proven.cut_short or not program.priced < goal <= proven.total:
            break
    return replace(
        min(proofs, key=lambda each: each.total),
        cheap=Ragged.union(each.cheap for each in proofs),
        cut_short=proven.cut_short,
        work=context.spent / len(proofs),
    )


def eased(program: Program, cut_short: bool, bound: int, parameters: Parameters) -> Easing:
    """Where vertices are free, the search has many paths to tell apart. Leeway for the sets keeps
    prices on the vertices. So does a floor, which may take up half of what the bound could still
    gain. Not so where many vertices go unused: there it would be too low to end a path."""
    count, last = program.vertex_count, program.easing
    unused = count - float((program.shares * program.cycles.lengths).sum())
    room = max(FLOOR_SHARE * (bound - program.total) / program.unit, 1e-3)
    floor = min(room / max(unused, 1), HIGHEST_FLOOR) * (unused < MOST_UNUSED * count)
    if cut_short:
        return Easing(floor, min(RISE * last.leeway, parameters.most_leeway))
    return Easing(min(floor, FALL * last.floor), max(FALL * last.leeway, parameters.leeway))
