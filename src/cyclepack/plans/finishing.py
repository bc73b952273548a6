"""What follows the search: an earlier plan's rings are put back, and the others made short."""

from __future__ import annotations

from typing import TYPE_CHECKING

from cyclepack.engine import Context
from cyclepack.engine.incumbent import Incumbent
from cyclepack.model import Instance, Offsets, Packing
from cyclepack.model.answer import names
from cyclepack.plans.shortening import shortened
from cyclepack.problems import Problem, RingPlan

if TYPE_CHECKING:
    from cyclepack.plans.revising import Revising

# Of a time limit, each step is left a share, but no more than it is likely to need.
_SHARE, _SECONDS, _SECONDS_PER_SITE = 0.1, 0.02, 5e-6
_REVISING_SHARE, _REVISING_SECONDS, _REVISING_SECONDS_PER_SITE = 0.3, 15, 2e-5


class Finish:
    def __init__(
        self, instance: Instance, problem: Problem, revising: Revising | None, tidy: bool
    ) -> None:
        self.instance, self.revising = instance, revising
        # The search for shorter rings knows of no listed links, and of no terms.
        is_plain = instance.edges is None and not isinstance(problem, RingPlan)
        self.tidy = tidy and problem.items.rings and is_plain
        self.packing = Packing.empty()
        """Whenever the step is cut short, this is a packing of no less worth than it was given."""

    def seconds(self, time_limit: float) -> float:
        """How much of the limit the search must leave. 0 if there is nothing to do."""
        count = self.instance.vertex_count
        needed = self.tidy * (_SECONDS + _SECONDS_PER_SITE * count)
        if self.revising is None:
            return min(needed, _SHARE * time_limit)
        needed += _REVISING_SECONDS + _REVISING_SECONDS_PER_SITE * count
        return min(needed, _REVISING_SHARE * time_limit)

    def run(self, incumbent: Incumbent, context: Context) -> None:
        weights = incumbent.weights
        if self.revising is None:
            self._shorten(Packing.empty(), self.packing, weights, context)
            return
        for _ in self.revising.steps(incumbent, context, self._offer):
            kept = self.revising.kept(self.packing)
            self._shorten(self.packing.select(kept), self.packing.select(~kept), weights, context)

    def plan(self) -> Packing:
        """Also where ``run`` was left out."""
        if self.revising is not None:
            return self.revising.at_least_held(self.packing)
        return _by_gateway(self.packing, self.instance)

    def _shorten(
        self, fixed: Packing, loose: Packing, weights: Offsets | None, context: Context
    ) -> None:
        if self.tidy and len(loose):
            shorter = shortened(self.instance, loose, fixed, weights, context)
            if shorter.worth(weights) != loose.worth(weights):
                raise AssertionError("shortening the rings changed their value")
            self._offer(Packing.union([fixed, shorter]))

    def _offer(self, packing: Packing) -> None:
        self.packing = packing


def _by_gateway(rings: Packing, instance: Instance) -> Packing:
    """Ordered and turned by the sites' ids, so that one gateway's rings get numbers in a row."""
    if (gateways := instance.gateways) is None or (ids := names(instance)) is None:
        return rings

    def key(ring: list[int]) -> list[tuple[int, str]]:
        return [(len(ids[site]), ids[site]) for site in ring]

    def turned(ring: list[int]) -> list[int]:
        return min(ring, ring[::-1] if gateways[ring[-1]] else ring[:1] + ring[:0:-1], key=key)

    ordered = sorted(map(turned, rings.to_lists()), key=key)
    return Packing.from_lists(ordered)
