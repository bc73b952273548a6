"""A problem that packs rings, under a planner's terms: gateways, loads, perimeters and costs."""

from dataclasses import replace

import numpy as np

from cyclepack.geometry import ring_measures
from cyclepack.model import Bound, InputError, Instance, Mask, Offsets, Packing
from cyclepack.model.answer import Answer, Lengths, rings_of
from cyclepack.model.items import UNLIMITED
from cyclepack.model.proof import Counted
from cyclepack.model.quoting import counted
from cyclepack.model.terms import Terms
from cyclepack.problems.cycles import Cycles
from cyclepack.problems.problem import Problem, Words


class RingPlan(Cycles):
    """Required sites come first, then the value of the ``base`` problem, and then the cost."""

    gateway_limits: Offsets | None = None
    """By position, in place of the terms' one limit: for the part of a plan that is left to do."""

    def __init__(self, kind: type[Problem], length: Lengths, terms: Terms) -> None:
        homed = terms.homing is not None
        least, most = length if isinstance(length, tuple) else (length, length)
        self.least, self.most = least or (1 if homed else 3), most or UNLIMITED
        """The sites of a ring, beside its gateways."""
        self.base = base = kind(length and (max(self.least, 3), most and max(most, 3)))
        if not base.items.rings:
            raise InputError(f"a ring plan needs rings, and --problem {base.name} has none")
        if terms.homing == "same" and self.most < 2:
            raise InputError(
                "a ring that returns to its gateway has two sites or more: "
                "raise --length, or give --homing different"
            )
        self.name, self.items, self.terms = base.name, base.items, terms  # type: ignore[misc]
        kind_of = "odd " * base.items.odd
        self.words = Words(f"{kind_of}ring", f"{kind_of}rings", left_out="unserved")
        if base.items.covering:
            self.words = replace(
                self.words, one="site served", many="sites served", proven="no plan serves more"
            )

    def begin(self, instance: Instance) -> tuple[Bound, Offsets | None]:
        """A gateway weighs nothing."""
        if self.terms.capacity is not None and instance.demands is None:
            raise InputError("--capacity needs --demand-column, the demand of each site")
        if self.terms.max_perimeter is not None and instance.points is None:
            raise InputError("--max-perimeter needs coordinates, and this input has none")
        sites, weights = ~ring_measures.gateways_of(instance), self.base.begin(instance)[1]
        most = sites.sum() // self.least if weights is None else weights[sites].sum()
        bound = Bound(int(most), "counting", Counted(self.least))
        return bound, None if weights is None else weights * sites

    def is_plain(self, instance: Instance) -> bool:
        """Whether the plans are just the packings of the base problem."""
        return instance.required is None and self.terms == Terms(least_cost=True)

    def holds(self, instance: Instance, rings: Packing) -> Mask:
        good = ring_measures.holds(instance, rings, self.terms, self.least, self.most)
        if self.items.odd:
            gateways = ring_measures.gateways_of(instance)
            good &= rings.sums(~gateways[rings.vertices]) % 2 == 1
        return good

    def left_out(self, answer: Answer, rings: Packing) -> Mask:
        return ~rings.covers(answer.vertices) & ~ring_measures.gateways_of(answer.instance)

    def title(self, answer: Answer) -> str:
        return f"{self._served(answer)}, bound {answer.bound:,} ({answer.status})"

    def describe(self, answer: Answer) -> str:
        unserved = int(np.count_nonzero(self.left_out(answer, rings_of(answer))))
        rings = f" by {counted(len(answer.cycles), 'ring')}" * self.items.covering
        return f"{self._served(answer)}{rings}, {counted(unserved, 'site')} unserved"

    def _served(self, answer: Answer) -> str:
        if answer.instance.weights is None:
            return self.headline(answer.value)
        return f"weight {answer.value:,} served"
