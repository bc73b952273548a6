"""From an instance and its terms to a layout in whole numbers.

Costs, loads and lengths are rounded down, further than the checker rounds them. So its rings are
among these, and gain no more.
"""

import math
from dataclasses import dataclass

import numpy as np

from cyclepack import _core
from cyclepack.geometry.network import Network
from cyclepack.geometry.projection import Floats, distances
from cyclepack.geometry.ring_measures import gateways_of, link_costs
from cyclepack.model import Instance, Offsets
from cyclepack.model.terms import Terms
from cyclepack.rings.layout import LINK, MOST_GAIN, MOST_LOAD_STEPS, Layout, Rules

FULL = 2**50
"""A capacity or a perimeter, in the units of loads and lengths."""
LENGTH_ROUNDING, SPHERE_ROUNDING = 2e-12, 2e-8
"""What a length in floats may be out by: as a share, and on the sphere also in metres."""
LOAD_ROUNDING = 2e-14
LARGEST_WEIGHT = 2**12
"""A usual site weighs no more units than this."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Question:
    """Arrays are by position."""

    terms: Terms
    least: int
    most: int
    odd: bool
    weights: Offsets | None
    gateway_limits: Offsets | None


def layout_of(instance: Instance, network: Network, question: Question) -> tuple[Layout, int]:
    """And the power of two by which its costs are scaled. The network must be whole."""
    terms, gateways = question.terms, gateways_of(instance)
    order = np.argsort(gateways[network.positions], kind="stable")
    graph, positions = network.graph.induced(order), network.positions[order]
    site_count = int(np.count_nonzero(~gateways))
    sites = np.arange(len(positions)) < site_count
    loads, load_steps = np.zeros(len(positions), np.int64), MOST_LOAD_STEPS
    if terms.capacity is not None and instance.demands is not None:
        demands = instance.demands[positions] * sites
        loads = _shares(demands * (1 - LOAD_ROUNDING), terms.capacity)
        if terms.capacity < load_steps and not (demands % 1).any():
            load_steps = max(int(terms.capacity), 1)
    graph = graph.with_arcs(sites[graph.sources] | sites[graph.targets]).within(loads <= FULL)
    if terms.homing is not None:
        graph = graph.within(_core.twice_reached(graph.rows, site_count) > 0)
    pairs = np.sort(positions[np.column_stack([graph.sources, graph.targets])], axis=1)

    def lowered(lengths: Floats, measured: bool) -> Floats:
        error = SPHERE_ROUNDING * (measured and instance.on_sphere)
        return np.maximum(lengths * (1 - LENGTH_ROUNDING) - error, 0)

    costs = lowered(link_costs(instance, pairs), instance.costs is None)
    shift = _shift(costs)
    lengths = np.zeros(len(pairs), np.int64)
    if terms.max_perimeter is not None:
        lengths = _shares(lowered(distances(instance, pairs), True), terms.max_perimeter)

    room = np.full(len(positions), terms.rings_per_gateway or site_count + 1)
    if question.gateway_limits is not None:
        room = question.gateway_limits[positions]
    weights = None if question.weights is None else question.weights[positions]
    usual = 1 if weights is None else int(weights.sum()) // max(int(np.count_nonzero(weights)), 1)
    rules = Rules(
        least=max(question.least, 2 if terms.homing == "same" else 1),
        most=question.most,
        odd=question.odd,
        returns=terms.homing != "different",
        crosses=terms.homing in ("different", "any"),
        limited=bool(terms.rings_per_gateway) or question.gateway_limits is not None,
        capacity=FULL * (terms.capacity is not None),
        perimeter=FULL * (terms.max_perimeter is not None),
        load_steps=load_steps,
        unit=1 << int(usual // LARGEST_WEIGHT).bit_length(),
    )
    with np.errstate(over="ignore"):
        whole_costs = np.minimum(np.ldexp(costs, shift), MOST_GAIN // (2 * len(positions) + 1))
    layout = Layout(
        rules=rules,
        graph=graph,
        positions=positions,
        site_count=site_count,
        costs=whole_costs.astype(np.int64),
        lengths=lengths,
        loads=loads,
        room=np.where(sites, 1, room).astype(np.int64),
        weights=weights,
        required=sites & (False if instance.required is None else instance.required[positions]),
    )
    return layout, shift


def _shift(costs: Floats) -> int:
    paid = costs[costs > 0]
    return round(math.log2(LINK) - math.frexp(float(np.median(paid)))[1]) if len(paid) else 0


def _shares(amounts: Floats, limit: float) -> Offsets:
    with np.errstate(over="ignore"):
        return (np.minimum(amounts / limit, 2) * FULL).astype(np.int64)
