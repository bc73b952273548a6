"""Following a certificate's steps, within limits on time and memory, to the bound they prove."""

import math
import time

import numpy as np
import psutil

from cyclepack._checker import Problem, Rejected
from cyclepack.checker.claim import Claim
from cyclepack.checker.fields import Fields, malformed, require
from cyclepack.checker.input_graph import InputGraph
from cyclepack.checker.plan_bounds import PlanCheck
from cyclepack.checker.plan_claim import PlanClaim
from cyclepack.checker.steps import KINDS, Steps, counted
from cyclepack.checker.witness import question_faults, weights_of
from cyclepack.model import Instance
from cyclepack.model.quoting import quoted

# A damaged tree can need tables of any size. So a check may take this much, and this much more for
# each second that the solve took.
SECONDS, MORE_SECONDS = 30, 200
BYTES, MORE_BYTES = 2e9, 1e8
_LOOK_EVERY = 0.02


class BoundCheck:
    """Another thread may ask for ``progress`` at any time."""

    def __init__(self) -> None:
        self._place, self._stars, self._next_look = "", 0, _LOOK_EVERY
        self._room: float | None = None
        self._problem: Problem | None = None

    def progress(self) -> str:
        problem = self._problem
        done = f", {problem.stars_done / self._stars:.0%} of the tables" if problem else ""
        return f"checking {self._place or 'the witness'}{done}"

    def fault(self, instance: Instance, claim: Claim, certificate: Fields) -> str | None:
        """Why the certificate does not prove the claim's bound, if it does not."""
        self._solved_in, self._began = claim.seconds, time.thread_time()
        self.network = InputGraph(instance, claim.deleted is None, self._poll)
        if certificate.get("fingerprint", str) != claim.fingerprint:
            return "the certificate is for another input: the fingerprints differ"
        if (problem := certificate.get("problem", str)) != claim.problem:
            return f"the certificate is for another problem: {quoted(problem)}, not {claim.problem}"
        if fault := next(question_faults(instance, claim), None):
            return fault
        try:
            if claim.plan is not None:
                return self._plan_fault(instance, claim, claim.plan, certificate)
            most = self._most(instance, claim, certificate)
        except (Rejected, MemoryError) as error:
            cause = error if isinstance(error, Rejected) else "there is not enough memory"
            return f"the certificate fails in {self._place}: {cause}"
        finally:
            self._problem = None  # It refers back to this, unseen by the garbage collector.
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

    def _poll(self) -> None:
        if (taken := time.thread_time() - self._began) < self._next_look:
            return
        self._next_look, held = taken + _LOOK_EVERY, psutil.Process().memory_info().rss
        if self._room is None:
            room = min(BYTES + MORE_BYTES * self._solved_in, psutil.virtual_memory().available)
            self._room = held + room
        require(held < self._room, "it needs more memory than the solve can account for")
        seconds = SECONDS + MORE_SECONDS * self._solved_in
        require(
            taken < seconds, f"it takes over the {seconds:,.0f} s that the solve can account for"
        )
