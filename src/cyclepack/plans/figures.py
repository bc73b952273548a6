"""What a finished ring plan costs and serves, and the bounds on both."""

import math
from typing import NamedTuple

import numpy as np

from cyclepack.engine.incumbent import Incumbent
from cyclepack.geometry.ring_measures import gateways_of, ring_costs
from cyclepack.model import Instance, Mask, Packing
from cyclepack.model.answer import names
from cyclepack.model.quoting import counted, shown
from cyclepack.model.terms import COST_TOLERANCE
from cyclepack.problems import RingPlan

MOST_NAMED = 10


class PlanFigures(NamedTuple):
    """Fields of a result."""

    cost: float
    cost_bound: float | None
    required_served: int | None
    required_bound: int | None

    @property
    def proved(self) -> bool:
        cheapest = self.cost_bound is None or self.cost_bound >= self.cost * (1 - COST_TOLERANCE)
        return cheapest and self.required_served == self.required_bound

    def notices(self, instance: Instance, plan: Packing) -> list[str]:
        left = np.flatnonzero(_wanted(instance) & ~plan.covers(instance.vertex_count)).tolist()
        if not left:
            return []
        ids = names(instance)
        named = ", ".join(shown(ids[v]) if ids else str(v) for v in left[:MOST_NAMED])
        more = f" and {len(left) - MOST_NAMED:,} more" * (len(left) > MOST_NAMED)
        proof = "it is proven that no plan serves more of them"
        if self.required_served != self.required_bound:
            proof = (
                f"it is not proven that no plan serves more: this one serves "
                f"{self.required_served:,}, and none serves over {self.required_bound:,}"
            )
        return [f"{counted(len(left), 'required site')} unserved ({named}{more}); {proof}"]


def plan_figures(instance: Instance, problem: RingPlan, incumbent: Incumbent) -> PlanFigures:
    """For the incumbent's plan, whoever made it."""
    proof, plan, wanted = incumbent.plan_proof, incumbent.packing, _wanted(instance)
    served, most = int(np.count_nonzero(wanted[plan.vertices])), int(np.count_nonzero(wanted))
    cost, least = math.fsum(ring_costs(instance, plan).tolist()), 0.0
    if proof is not None:
        bounds = proof.bounds(served, incumbent.value)
        most, least = sum(bounds.required), math.ldexp(bounds.cost, -proof.shift)
    if least > cost or served > most:
        raise AssertionError(f"a plan contradicts its bounds: {cost} < {least}, {served} > {most}")
    required = (None, None) if instance.required is None else (served, most)
    return PlanFigures(cost, least if problem.terms.least_cost else None, *required)


def _wanted(instance: Instance) -> Mask:
    return ~gateways_of(instance) & (False if instance.required is None else instance.required)
