"""What follows the search: an earlier plan's rings are put back, and the others made short."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from cyclepack.engine import Context
from cyclepack.model import Instance, Offsets, Packing
from cyclepack.plans.shortening import shortened
from cyclepack.problems import Problem

if TYPE_CHECKING:
    from cyclepack.plans.start import Start

# Of a time limit, this step is left a share, but no more than it is likely to need.
_SHARE, _SECONDS, _SECONDS_PER_SITE = 0.1, 0.02, 5e-6
_STARTING_SECONDS, _STARTING_SECONDS_PER_SITE = 2, 2e-5


class Finish:
    def __init__(
        self, instance: Instance, problem: Problem, start: Start | None, tidy: bool
    ) -> None:
        self.instance, self.problem, self.start = instance, problem, start
        self.tidy = tidy and problem.items.rings and instance.points is not None
        self.packing = Packing.empty()
        """Whenever the step is cut short, this is a packing of no less worth than it was given."""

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
            from cyclepack.plans.keeping import intact, keep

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
        from cyclepack.plans.keeping import better, intact
        from cyclepack.plans.start import numbered

        packing = better(start.held, packing, weights, count)  # in case the step was left out
        kept, new = intact(start.held, packing, count), ~intact(packing, start.held, count)
        notice = (
            f"kept {np.count_nonzero(kept):,} of the {start.ring_count:,} earlier rings: "
            f"{start.ring_count - len(kept):,} no longer held, "
            f"and {np.count_nonzero(~kept):,} gave way"
        )
        changed = np.count_nonzero(kept) < start.ring_count
        return *numbered(start, kept, packing.select(new)), [notice] * bool(changed)
