"""What follows the search: an earlier plan's rings are put back, and the others made short."""

from dataclasses import dataclass

import numpy as np

from cyclepack.model import Context, Instance, Offsets, Packing
from cyclepack.plans.keeping import better, intact, keep
from cyclepack.plans.shortening import shortened
from cyclepack.plans.start import Start, numbered
from cyclepack.problems import Problem

# Of a time limit, this step is left a share, but no more than it is likely to need.
_SHARE, _SECONDS, _SECONDS_PER_SITE = 0.1, 0.02, 5e-6
_STARTING_SECONDS, _STARTING_SECONDS_PER_SITE = 2, 2e-5


@dataclass(eq=False)
class Finish:
    instance: Instance
    problem: Problem
    start: Start | None
    tidy: bool
    packing: Packing = Packing.empty()  # noqa: RUF009
    """Whenever the step is cut short, this is a packing of no less worth than it was given."""

    def __post_init__(self) -> None:
        self.tidy = self.tidy and self.problem.items.rings and self.instance.points is not None

    def seconds(self, time_limit: float) -> float:
        """How much of the limit the search must leave. 0 if there is nothing to do."""
        count = self.instance.vertex_count
        needed = self.tidy * (_SECONDS + _SECONDS_PER_SITE * count)
        if self.start is not None:
            needed += _STARTING_SECONDS + _STARTING_SECONDS_PER_SITE * count
        return min(needed, _SHARE * time_limit)

    def run(self, weights: Offsets | None, context: Context) -> None:
        fixed, loose = Packing.empty(), self.packing
        if self.start is not None:
            keep(self.instance, self.problem, self.start, loose, weights, context, self._offer)
            kept = intact(self.packing, self.start.held, self.instance.vertex_count)
            fixed, loose = self.packing.select(kept), self.packing.select(~kept)
        if self.tidy and len(loose):
            shorter = shortened(self.instance, loose, fixed, weights, context)
            if shorter.worth(weights) != loose.worth(weights):
                raise AssertionError("shortening the rings changed their value")
            self._offer(Packing.union([fixed, shorter]))

    def _offer(self, packing: Packing) -> None:
        self.packing = packing

    def plan(self, weights: Offsets | None) -> tuple[Packing, list[int] | None, list[str]]:
        """The rings in order, their numbers unless these count from 1, and notices."""
        packing, start, count = self.packing, self.start, self.instance.vertex_count
        if start is None:
            return packing, None, []
        packing = better(start.held, packing, weights, count)  # in case the step was left out
        kept, new = intact(start.held, packing, count), ~intact(packing, start.held, count)
        notice = (
            f"kept {np.count_nonzero(kept):,} of the {start.ring_count:,} earlier rings: "
            f"{start.ring_count - len(kept):,} no longer held, "
            f"and {np.count_nonzero(~kept):,} gave way"
        )
        changed = np.count_nonzero(kept) < start.ring_count
        return *numbered(start, kept, packing.select(new)), [notice] * bool(changed)
