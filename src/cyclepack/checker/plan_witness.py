"""Whether a ring plan's rings obey its terms, and agree with its figures."""

import math
from collections.abc import Iterator

import numpy as np

from cyclepack.checker.claim import Claim
from cyclepack.checker.plan_claim import PlanClaim
from cyclepack.checker.plan_sites import costs_of
from cyclepack.checker.rules import Rules, broken_rules
from cyclepack.model import Instance, Packing
from cyclepack.model.terms import COST_TOLERANCE

_COST_ROUNDING = 1e-8


def plan_faults(instance: Instance, claim: Claim, plan: PlanClaim) -> Iterator[str]:
    terms = plan.terms
    if (terms.homing is None) != (instance.gateways is None):
        yield "only one of the result and the input has gateways"
    if (plan.required_served is None) != (instance.required is None):
        yield "only one of the result and the input has required sites"
    if terms.capacity is not None and instance.demands is None:
        yield "the result has a capacity, and the input has no demands"
    if terms.max_perimeter is not None and instance.points is None:
        yield "the result limits the perimeter, and the input has no coordinates"
    for at, ring in enumerate(claim.cycles):
        if not ring or not 0 <= min(ring) <= max(ring) < instance.vertex_count:
            yield f"cycles[{at}] is empty, or holds what is no vertex of the input"
    rings = Packing.from_lists(claim.cycles)
    rules = Rules(claim.least, claim.most, claim.problem == "odd", terms)
    yield from broken_rules(instance, rings, np.arange(1, len(rings) + 1), rules)
    yield from _figure_faults(instance, plan, rings)


def _figure_faults(instance: Instance, plan: PlanClaim, rings: Packing) -> Iterator[str]:
    sites = np.ones(instance.vertex_count, bool)
    if instance.gateways is not None:
        sites = ~instance.gateways
    links = rings.edges().astype(np.int64)
    # A ring that ends at another gateway has no closing link.
    cost = math.fsum(costs_of(instance, links[sites[links].any(axis=1)]).tolist())
    if not math.isclose(cost, plan.cost, rel_tol=_COST_ROUNDING):
        yield f"the cost is {plan.cost:,.10g}, but the rings cost {cost:,.10g}"
    status = None
    if plan.cost_bound is not None:
        status = "optimal" if plan.cost_bound >= plan.cost * (1 - COST_TOLERANCE) else "feasible"
        if plan.cost_bound > plan.cost:
            yield f"the plan's own cost refutes the cost bound {plan.cost_bound:,.10g}"
    if plan.cost_status != status:
        yield f"with this cost and cost bound, the cost status must be {status or 'null'}"
    if instance.required is not None:
        served = int(np.count_nonzero((instance.required & sites)[rings.vertices]))
        if served != plan.required_served:
            yield f"the rings serve {served:,} required sites, and not {plan.required_served:,}"
        if plan.required_bound is None or plan.required_bound < served:
            yield f"the rings serve {served:,} required sites, which refutes their bound"
