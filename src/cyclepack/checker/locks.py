"""With locked rings, a result's bounds are about the sites that those rings leave.

Any plan that has the locked rings is those and a plan of the other sites, at gateways with that
much less room. Value, cost and required sites add up over the two.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclepack.checker.adjacency import Indices
from cyclepack.checker.claim import Claim
from cyclepack.checker.plan_sites import costs_of
from cyclepack.checker.witness import weights_of
from cyclepack.model import Instance, Packing
from cyclepack.model.instance import Links


def without_locked(instance: Instance, claim: Claim) -> tuple[Instance, Claim]:
    """The other sites in their order, and what is claimed of them. The witness must be valid."""
    rings = Packing.from_lists([claim.cycles[at] for at in claim.locked.values()])
    uses = np.bincount(rings.vertices, minlength=instance.vertex_count)
    gateways = np.zeros(len(uses), bool) if instance.gateways is None else instance.gateways
    gone = (uses > 0) & ~gateways
    places = np.where(gone, -1, np.cumsum(~gone) - 1)
    worth = len(rings) if claim.counts_cycles else int(weights_of(instance, claim)[gone].sum())

    if (plan := claim.plan) is not None:
        links = rings.edges().astype(np.int64)
        cost = math.fsum(costs_of(instance, links[gone[links].any(axis=1)]).tolist())
        required = 0 if instance.required is None else int(instance.required[gone].sum())
        limit = plan.terms.rings_per_gateway
        plan = replace(
            plan,
            cost_bound=plan.cost_bound and max(plan.cost_bound - cost, 0),
            required_served=plan.required_served and plan.required_served - required,
            required_bound=plan.required_bound and plan.required_bound - required,
            gateway_limits=None if limit is None else (limit - uses)[~gone],
        )
    rest = _on(instance, places)
    return rest, replace(
        claim,
        vertices=rest.vertex_count,
        value=claim.value - worth,
        bound=claim.bound - worth,
        cycles=[],
        locked={},
        blocked=_among(claim.blocked, places)[0],
        plan=plan,
    )


def _on(instance: Instance, places: Indices) -> Instance:
    stays = places >= 0
    changes: dict[str, Any] = {}
    for name in ("points", "sizes", "weights", "gateways", "demands", "required"):
        if (figures := getattr(instance, name)) is not None:
            changes[name] = figures[stays]
    if instance.written is not None:
        changes["written"] = [instance.written[at] for at in np.flatnonzero(stays).tolist()]
    if instance.blocked is not None:
        changes["blocked"] = _among(instance.blocked, places)[0].astype(np.int32)
    if instance.edges is not None:
        edges, rows = _among(instance.edges, places)
        changes["edges"] = edges.astype(np.int32)
        changes["costs"] = None if instance.costs is None else instance.costs[rows]
    if instance.links is not None:
        pairs, rows = _among(instance.links.pairs, places)
        costs = instance.links.costs
        changes["links"] = Links(pairs.astype(np.int32), None if costs is None else costs[rows])
    count = int(np.count_nonzero(stays))
    return replace(instance, vertex_count=count, ids=None, labels=None, **changes)


def _among(pairs: NDArray[np.integer], places: Indices) -> tuple[Indices, Indices]:
    rows = np.flatnonzero((places[pairs] >= 0).all(axis=1))
    return places[pairs[rows]], rows
