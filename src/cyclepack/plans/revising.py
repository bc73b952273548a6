"""The course of a revision: locked rings are set aside, the rest is planned with few changes, and
the two are put together again."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from cyclepack.engine import Context, Limits
from cyclepack.engine.incumbent import Incumbent
from cyclepack.geometry.build import build_graph, numbers_of, survey
from cyclepack.geometry.pairs import joined, nearest
from cyclepack.geometry.ring_measures import ring_costs
from cyclepack.geometry.routes import Routes
from cyclepack.model import Instance, Mask, Packing
from cyclepack.model.answer import Answer, Revision, rings_of
from cyclepack.model.fingerprint import fingerprint
from cyclepack.model.terms import PLAN_FORMAT
from cyclepack.plans.ground import Ground
from cyclepack.plans.keeping import NEAREST, Regions
from cyclepack.plans.least_change import Layout, LeastChange
from cyclepack.plans.start import Start, numbered
from cyclepack.problems import Problem, RingPlan

BYTES_PER_SITE, BYTES_PER_EDGE = 300, 150
MOST_EDGES = 2_000_000  # The search for the least change lists them.
COST_ROUNDING = 1e-8  # The checker measures the locked rings in its own way.


class Revising:
    """``instance``, ``problem`` and ``held`` are of the part that the locks leave open."""

    def __init__(self, start: Start, problem: Problem) -> None:
        instance = start.instance
        self._start, self._whole = start, Ground.of(instance, problem)
        self._locked, self._open = start.held.select(start.locked), self._whole
        self._sites = np.arange(instance.vertex_count, dtype=np.int32)
        self.problem, self.held = problem, start.held
        if len(self._locked):
            self._sites = self._sites[
                ~Routes(instance, self._locked).served.covers(len(self._sites))
            ]
            self._open = self._whole.part(self._sites, self._whole.room_beside(self._locked))
            self.problem = self._open.posed(cheapest=True)
            numbers = numbers_of(self._sites, instance.vertex_count)
            self.held = start.held.select(~start.locked).renamed(numbers)
        self.instance = self._open.instance
        self.locked_value = self._locked.worth(self._whole.weights)
        self._search: LeastChange | None = None

    def kept(self, plan: Packing) -> Mask:
        return self._open.intact(plan, self.held)

    def at_least_held(self, plan: Packing) -> Packing:
        """For a run that was cut short: the held rings, but where the plan is worth more."""
        return self._open.better(self.held, plan)

    def steps(
        self, incumbent: Incumbent, context: Context, offer: Callable[[Packing], None]
    ) -> Iterator[None]:
        """Offer plans of at least the incumbent's worth, with more and more of the held rings.

        It pauses where the new rings should be made short: the last search may run out of time.
        """
        offer(best := self.at_least_held(incumbent.packing))
        if not len(self.held) or self._open.worth(best) == self._open.worth(self.held):
            yield
            return
        context.limits.need(BYTES_PER_SITE * self._open.count)
        # In the order of a network, the outcome does not depend on that of the input's rows.
        positions, near = nearest(self.instance, NEAREST, context.limits)
        ground, numbers = (
            self._open.part(positions, self._open.room),
            numbers_of(positions, len(near)),
        )
        held, best = self.held.renamed(numbers), best.renamed(numbers)
        origins = self._sites[positions]
        disturbed, former = self._start.disturbed[origins], self._start.former[origins]

        def offer_back(plan: Packing) -> None:
            offer(plan.renamed(positions))

        regions = Regions(ground, near, held, context)
        plans = regions.repaired(best, disturbed), best
        plan = max(plans, key=lambda each: (ground.worth(each), ground.intact(held, each).sum()))
        offer_back(plan)
        plan = regions.put_back(plan, offer_back)
        is_costed = isinstance(self.problem, RingPlan) and self.problem.terms.least_cost
        if is_costed:
            offer_back(plan := ground.better(held, regions.cheapest(plan)))
        yield
        edges = incumbent.edge_count
        if edges is None or edges > MOST_EDGES or not context.limits.fits(BYTES_PER_EDGE * edges):
            return
        layout = Layout(ground, build_graph(ground.instance, context.limits), held)
        is_best = incumbent.value == incumbent.bound.value and self.instance.required is None
        self._search = LeastChange(layout, plan, is_best, context, offer_back)
        self._search.run(np.where(disturbed, former, 0), disturbed)
        if self._search.plan is not plan:
            if is_costed:
                offer_back(regions.cheapest(self._search.plan))
            yield

    def whole(self, part: Answer) -> dict[str, Any]:
        """The fields in which the whole result differs from that of the open part."""
        start, ground, instance = self._start, self._whole, self._whole.instance
        found = Packing.union([self._locked, rings_of(part).renamed(self._sites)])
        kept, new = (
            ground.intact(start.held, found),
            found.select(~ground.intact(found, start.held)),
        )
        rings, numbers = numbered(start, kept, new)
        changed = start.ring_count - int(np.count_nonzero(kept))
        least = self._search.bound if self._search and not start.has_rivals else 0
        labels = instance.labels
        fields: dict[str, Any] = {
            "cycles": [[labels[v] for v in ring] for ring in rings.to_lists()]
            if labels
            else rings.to_lists(),
            "ring_numbers": None if numbers.max(initial=0) == len(numbers) else numbers.tolist(),
            "total_length": Routes(instance, rings).total_length,
            "notices": (*part.notices, *start.notices),
            "revision": Revision(
                kept=start.ring_count - changed,
                changed=changed,
                changed_bound=start.broken + least,
                new=np.setdiff1d(numbers, start.numbers[kept]).tolist(),
            ),
        }
        return fields | self._with_locked(part) if len(self._locked) else fields

    def _with_locked(self, part: Answer) -> dict[str, Any]:
        instance, locked = self._whole.instance, self._locked
        cost, required = float(ring_costs(instance, locked).sum()), 0
        if instance.required is not None:
            required = int(instance.required[Routes(instance, locked).served.vertices].sum())
        shares = {"value": self.locked_value, "bound": self.locked_value}
        shares |= {"required_served": required, "required_bound": required}
        figures = {**shares, "cost": cost, "cost_bound": cost * (1 - COST_ROUNDING)}
        # The proof is about the open part, which the checker works out from the whole.
        proof = part.certificate and {
            **part.certificate,
            "format": PLAN_FORMAT,
            "fingerprint": fingerprint(instance),
        }
        return {
            **{k: own + v for k, v in figures.items() if (own := getattr(part, k)) is not None},
            "instance": instance,
            "certificate": proof,
            "vertices": instance.vertex_count,
            "edges": None if part.edges is None else _edge_count(instance),
            "locked": sorted(self._start.numbers[self._start.locked].tolist()),
        }


def _edge_count(instance: Instance) -> int:
    unblocked, limits = replace(instance, blocked=None), Limits()
    cut = 0 if instance.blocked is None else joined(unblocked, instance.blocked, limits).sum()
    return survey(unblocked, limits)[0] - int(cut)
