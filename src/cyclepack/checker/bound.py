"""Following a certificate's steps, within limits on time and memory, to the bound they prove."""

import math

import numpy as np

from cyclepack._checker import Problem, Rejected
from cyclepack.checker.claim import Claim
from cyclepack.checker.fields import Fields, malformed, require
from cyclepack.checker.input_graph import InputGraph
from cyclepack.checker.limits import CheckLimits
from cyclepack.checker.plan_bounds import PlanCheck
from cyclepack.checker.plan_claim import PlanClaim
from cyclepack.checker.steps import KINDS, Steps, counted
from cyclepack.checker.witness import question_faults, weights_of
from cyclepack.model import Instance
from cyclepack.model.quoting import quoted


class BoundCheck:
    """Another thread may ask for ``progress`` at any time."""

    def __init__(self, limits: CheckLimits) -> None:
        self.limits, self._poll = limits, limits.poll
        self._place, self._stars = "", 0
        self._problem: Problem | None = None

    def progress(self) -> str:
        problem = self._problem
        done = f", {problem.stars_done / self._stars:.0%} of the tables" if problem else ""
        return f"checking {self._place or 'the witness'}{done}"

    def fault(self, instance: Instance, claim: Claim, certificate: Fields) -> str | None:
        """Why the certificate does not prove the claim's bound, if it does not."""
        self.network = InputGraph(instance, claim.deleted is None, self._poll)
        if certificate.get("fingerprint", str) != claim.fingerprint:
            return "the certificate is for another input: the fingerprints differ"
        if (problem := certificate.get("problem", str)) != claim.problem:
            return f"the certificate is for another problem: {quoted(problem)}, not {claim.problem}"
        if claim.plan is None and certificate.record.get("plan") is not None:
            return "the certificate is for a ring plan, and the result is none"
        if fault := next(question_faults(instance, claim), None):
            return fault
        try:
            if claim.plan is not None:
                return self._plan_fault(instance, claim, claim.plan, certificate)
            most = self._most(instance, claim, certificate)
        except Rejected as error:
            return f"the certificate fails in {self._place}: {error}"
        finally:
            self._problem = None
        proven = most if claim.deleted is None else claim.vertices - most
        if proven > claim.bound if claim.deleted is None else proven < claim.bound:
            return f"the certificate proves the bound {proven:,}, and not {claim.bound:,}"
        return None

    def _plan_fault(
        self, instance: Instance, claim: Claim, plan: PlanClaim, certificate: Fields
    ) -> str | None:
        """Without gateways every plan is a packing, so the steps bound its value too."""
        packed = math.inf if plan.terms.homing else self._most(instance, claim, certificate)
        self._place = "the ring plan"
        no_crowds = Fields({"vertices": [], "sizes": [], "hidden": []}, "")
        arcs = self.network.build(no_crowds).arcs().reshape(-1, 2).astype(np.int64)
        links = arcs[arcs[:, 0] < arcs[:, 1]]
        weights = None if claim.counts_cycles else weights_of(instance, claim)
        check = PlanCheck(instance, claim, weights, links, certificate.nested("plan"), self._poll)
        required, value, cost = check.proven(plan.required_served or 0, claim.value)
        if required > (plan.required_bound or 0):
            return f"the certificate bounds the required sites by {required:,}, and no lower"
        if (value := int(min(value, packed))) > claim.bound:
            return f"the certificate proves the bound {value:,}, and not {claim.bound:,}"
        if cost < (plan.cost_bound or 0) * (1 - 1e-15):
            claimed = f"{plan.cost_bound:,.10g}"
            return f"the certificate proves the cost bound {float(cost):,.10g}, and not {claimed}"
        return None

    def _most(self, instance: Instance, claim: Claim, certificate: Fields) -> int:
        records = certificate.get("steps", list)
        steps = [Fields(record, f"steps[{i}]") for i, record in enumerate(records)]
        for step in steps:
            if step.get("step", str) not in KINDS:
                raise malformed(f"{step.name} is of no known kind")
        weights, paid = weights_of(instance, claim), 0
        self._place = "the graph"
        require(sum(weights.tolist()) < 2**53, "the weights are too large")
        if steps:
            graph = self.network.build(certificate.nested("crowds"))
            trees = [step.get("stars", list) for step in steps if "stars" in step.record]
            kind = claim.deleted is not None, claim.problem == "cover", claim.problem == "odd"
            problem = Problem(*kind, claim.least, claim.most, self._poll)
            self._stars = sum(map(len, trees))
            self._problem = problem if self._stars else None
            run = Steps(claim, problem, self.network, graph, weights)
            for step in steps:
                self._place = f"{step.name} ({step.record['step']})"
                self._poll()
                paid += KINDS[step.record["step"]](run, step)
            weights = weights[graph.gone() == 0]
        # What no step has removed is counted as one component.
        return paid + counted(claim, np.zeros(len(weights), np.int32), weights, claim.least)
