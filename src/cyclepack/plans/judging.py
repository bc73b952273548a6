"""Whether a plan that was edited or made by hand obeys the rules. The checker decides."""

import numpy as np

from cyclepack.checker import Verdict
from cyclepack.engine import Limits
from cyclepack.geometry.ring_measures import gateways_of, ring_costs
from cyclepack.model import Instance
from cyclepack.model.earlier import Earlier
from cyclepack.model.quoting import counted
from cyclepack.plans.start import faults, placed, with_inherited
from cyclepack.problems import Problem, RingPlan


def judged(
    plan: Earlier, instance: Instance, problem: Problem, inherits: bool, limits: Limits
) -> tuple[Verdict, Instance, list[str]]:
    """With the input as it was judged, which has the plan's blocked pairs if it ``inherits``;
    and the notices."""
    weights = problem.begin(instance)[1]
    rings, now, notices = placed(plan, instance, limits)
    if inherits:
        instance = with_inherited(plan, now, instance)[0]
    found = tuple(faults(plan, rings, now, instance, problem, np.ones(len(rings), bool)))
    if found:
        more = f" (and {counted(len(found) - 1, 'more fault')})" * (len(found) > 1)
        return Verdict(False, found[0] + more, faults=found), instance, notices
    figures = f"the value is {rings.worth(weights):,}"
    if isinstance(problem, RingPlan):
        figures += f" and the cost {ring_costs(instance, rings).sum():,.10g}"
    if instance.required is not None:
        served = rings.covers(instance.vertex_count) | gateways_of(instance)
        left = int(np.count_nonzero(instance.required & ~served))
        figures += f", with {counted(left, 'required site')} unserved"
    reason = f"no rule is broken by the {counted(len(rings), 'ring')}; {figures}"
    return Verdict(True, reason), instance, notices
