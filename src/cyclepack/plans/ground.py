"""Sites and the problem on them: what rings are worth there, and the best rings of a part."""

from __future__ import annotations

import copy
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cyclepack.engine import Context
from cyclepack.engine.incumbent import Incumbent
from cyclepack.geometry.ring_measures import gateways_of, ring_links
from cyclepack.geometry.subsets import restricted
from cyclepack.model import Graph, Instance, Mask, Offsets, Packing, Vertices
from cyclepack.model.terms import Terms
from cyclepack.plans.figures import plan_figures
from cyclepack.problems import Problem, RingPlan
from cyclepack.solver.default import solve_by_default

ROUNDS = 6  # Of the solver, for a part. Nearly all small ones are proven by then.
# In the engines' unit: what building and reducing a graph take, beside the work that they report.
WORK_OF_A_CALL, WORK_OF_A_SITE = 300_000, 4_000


class Solved(NamedTuple):
    rings: Packing
    bound: int
    """Proven, on the worth of any rings."""
    work: int


@dataclass(frozen=True, eq=False)
class Ground:
    instance: Instance
    problem: Problem
    weights: Offsets | None
    premium: int
    """What a required site adds to a ring's worth: more than the value of any plan."""
    room: Offsets | None
    """For each gateway, how many more rings it takes, if there is a limit."""

    @classmethod
    def of(cls, instance: Instance, problem: Problem) -> Ground:
        weights, room = copy.deepcopy(problem).begin(instance)[1], None
        if isinstance(problem, RingPlan) and (limit := problem.terms.rings_per_gateway):
            room = problem.gateway_limits
            room = np.full(instance.vertex_count, limit) if room is None else room
        most = instance.vertex_count if weights is None else int(weights.sum())
        return cls(instance, problem, weights, most + 1, room)

    @property
    def count(self) -> int:
        return self.instance.vertex_count

    @property
    def gateways(self) -> Mask:
        return gateways_of(self.instance)

    def worths(self, rings: Packing) -> NDArray[Any]:
        weights, required = self.weights, self.instance.required
        each = np.ones(len(rings), np.int64)
        if weights is not None:
            each = rings.sums(weights[rings.vertices])
        if required is None:
            return each
        counts = rings.sums((required & ~self.gateways)[rings.vertices])
        return np.asarray(each + counts.astype(object) * self.premium)

    def worth(self, rings: Packing) -> int:
        return int(self.worths(rings).sum())

    def intact(self, rings: Packing, among: Packing) -> Mask:
        """Which of the rings the other plan has too, from whichever end and in either direction.

        A site has two links, so rings of a plan that hold all of a ring's links are that ring.
        """
        tails, tips = among.edges().T
        onward, back = np.full((2, self.count), -1, np.int32)
        onward[tails], back[tips] = tips, tails
        # A gateway's entries hold just one of its links, but a link's other end is a site.
        links, owners = ring_links(self.instance, rings)
        u, v = links.T
        shared = (onward[u] == v) | (onward[v] == u) | (back[u] == v) | (back[v] == u)
        return np.equal(np.bincount(owners[~shared], minlength=len(rings)), 0)

    def groups(self, *plans: Packing) -> Vertices:
        """A label for each site, which rings have in common if they compete: for a site, or for a
        gateway that has a limit. A ring's label is that of its second vertex, which is a site."""
        pairs = np.concatenate([plan.edges() for plan in plans])
        if self.room is None and self.instance.gateways is not None:
            pairs = pairs[~self.instance.gateways[pairs].any(axis=1)]
        return Graph.from_edges(self.count, pairs).components()

    def better(self, old: Packing, new: Packing, held: Packing | None = None) -> Packing:
        """The old rings, but for each group in which the new ones are worth more, or as much with
        more of the ``held`` ones. Groups do not compete, so that is a plan."""
        if new is old:
            return old
        stays = self.intact(old, new)
        same, old, new = old.select(stays), old.select(~stays), new.select(~self.intact(new, old))
        labels = self.groups(old, new)
        own = labels[heads(old)], labels[heads(new)]

        def lead(of_old: NDArray[Any], of_new: NDArray[Any]) -> NDArray[Any]:
            sums = np.zeros(self.count, of_new.dtype)
            np.add.at(sums, own[1], of_new)
            np.subtract.at(sums, own[0], of_old)
            return sums

        gains = lead(self.worths(old), self.worths(new))
        wins = gains > 0
        if held is not None:
            kept = (self.intact(each, held).astype(np.int64) for each in (old, new))
            wins |= (gains == 0) & (lead(*kept) > 0)
        return Packing.union([same, old.select(~wins[own[0]]), new.select(wins[own[1]])])

    def room_beside(self, rings: Packing) -> Offsets | None:
        if self.room is None:
            return None
        return self.room - np.bincount(rings.vertices, minlength=self.count)

    def part(self, sites: Vertices, room: Offsets | None) -> Ground:
        """Its position i is ``sites[i]``. ``room`` is what the rings outside of it leave."""
        instance, weights = restricted(self.instance, sites), self.weights
        weights, room = (None if each is None else each[sites] for each in (weights, room))
        return Ground(instance, self.problem, weights, self.premium, room)

    def posed(self, *, cheapest: bool) -> Problem:
        """A copy, since a problem remembers things of the instance that it began with."""
        problem = copy.deepcopy(self.problem)
        if not isinstance(problem, RingPlan):
            return problem
        problem.gateway_limits = self.room
        problem.terms = replace(problem.terms, least_cost=problem.terms.least_cost and cheapest)
        is_plain = problem.terms == Terms() and self.instance.required is None
        return problem.base if is_plain else problem

    def solved(
        self,
        known: Packing,
        context: Context,
        goal: int | None = None,
        *,
        cheapest: bool = False,
        rounds: int = ROUNDS,
    ) -> Solved:
        """No worse than ``known``. The search ends once it knows if the ``goal`` can be reached."""
        context.limits.check()
        gateways = self.instance.gateways
        if self.count < 3 or (gateways is not None and not gateways.any()):
            return Solved(known, 0, WORK_OF_A_CALL)
        problem = self.posed(cheapest=cheapest)
        incumbent = Incumbent(*problem.begin(self.instance))
        incumbent.offer(known)
        if self.instance.required is None:
            incumbent.target = goal
        limits, seed = context.limits, context.seed()
        solve_by_default(self.instance, problem, incumbent, limits, seed=seed, rounds=rounds)
        work = sum(figures.get("work", 0) for figures in incumbent.stats.values())
        work += WORK_OF_A_CALL + WORK_OF_A_SITE * self.count
        return Solved(incumbent.packing, self._bound(problem, incumbent), work)

    def _bound(self, problem: Problem, incumbent: Incumbent) -> int:
        """The bound on the value is for plans with as many required sites as the incumbent's."""
        if self.instance.required is None or not isinstance(problem, RingPlan):
            return incumbent.bound.value
        _, _, served, most = plan_figures(self.instance, problem, incumbent)
        value = incumbent.bound.value if served == most else self.premium - 1
        return (most or 0) * self.premium + value


def heads(rings: Packing) -> Vertices:
    """A site of each ring that is no gateway."""
    return rings.vertices[rings.offsets[:-1] + 1]
