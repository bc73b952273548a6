"""Steps that add cycles and sets to the fractional packing."""

from dataclasses import dataclass, replace

from cyclepack.bounds.linear.cuts import with_violated_sets
from cyclepack.bounds.linear.program import Easing, Program
from cyclepack.bounds.linear.proving import prove
from cyclepack.engine import Context
from cyclepack.model.ragged import Ragged

WARMING_SEARCHES = 4
STEP_WORK = 100_000
BYTES_PER_EDGE = 400
SHORTFALL = 0.004  # For each vertex.


@dataclass(frozen=True, eq=False)
class Tightened:
    program: Program
    searches: int = 0
    cuts: int = 0
    """The steps so far that have added cycles, and sets."""
    lacks_cycles: bool = True

    @property
    def warm(self) -> bool:
        """Whether it has enough cycles to mean something."""
        return self.searches > WARMING_SEARCHES


def tighten(
    state: Tightened, cycles: Ragged, easing: Easing, work: float, context: Context
) -> Tightened | None:
    """By at least one step. None if the memory limit leaves no room for the first."""
    program = state.program
    if not state.searches and not context.limits.fits(BYTES_PER_EDGE * program.graph.edge_count):
        return None
    state = _step(state, replace(program.with_cycles(cycles), easing=easing), context)
    while context.spent < work:
        state = _step(state, state.program, context)
    return state


def _step(state: Tightened, program: Program, context: Context) -> Tightened:
    parameters, shortest = context.parameters, context.items.least
    searches, cuts, lacking = state.searches, state.cuts, state.lacks_cycles
    if lacking or cuts % parameters.steps_a_search == 0:
        known, searches = len(program.cycles), searches + 1
        found = prove(program.graph, program.sets, program.prices, parameters.patience, context)
        program = program.with_cycles(found.cheap)
        many_new = len(program.cycles) - known > 4 + program.vertex_count / 20
        # In a dense graph, the prices' own noise makes ever more cycles a little too cheap.
        short = found.total - program.priced > SHORTFALL * program.unit * program.vertex_count
        lacking = searches <= WARMING_SEARCHES or (many_new and short)
    if not lacking:
        program, cuts = with_violated_sets(program, cuts, context), cuts + 1

    # While few cycles are known, many vertices would be free.
    if searches <= WARMING_SEARCHES:
        floor = (searches < WARMING_SEARCHES) / shortest / 4**searches
        program = replace(program, easing=program.easing._replace(floor=floor))
    searching = parameters.searching_sweeps, parameters.searching_stiffness
    program = program.relaxed(
        *(searching if lacking else (parameters.sweeps, parameters.stiffness)), context
    )
    context.spend(STEP_WORK)
    return Tightened(program.pruned(context), searches, cuts, lacking)
