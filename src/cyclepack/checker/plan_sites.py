"""A ring plan's input as the checker measures it: in whole numbers that are never too large."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cyclepack._checker import on_cycles_through_zero
from cyclepack.checker.fields import Places, Values, require
from cyclepack.model import Instance
from cyclepack.model.instance import EARTH_RADIUS
from cyclepack.model.terms import Terms

Floats = NDArray[np.float64]

FULL = 2**50
"""A capacity or a perimeter, in the units of loads and lengths."""
_LENGTH_ERROR, _SPHERE_ERROR, _LOAD_ERROR = 1e-12, 1e-8, 1e-14


def lengths_of(instance: Instance, pairs: Values) -> Floats:
    assert instance.points is not None
    (x, y), (u, v) = instance.points[pairs[:, 0]].T, instance.points[pairs[:, 1]].T
    if instance.on_sphere:
        turn, north, other = np.radians(u - x), np.radians(y), np.radians(v)
        across = np.hypot(
            np.cos(other) * np.sin(turn),
            np.sin(other - north) + 2 * np.sin(north) * np.cos(other) * np.sin(turn / 2) ** 2,
        )
        along = np.sin(north) * np.sin(other) + np.cos(north) * np.cos(other) * np.cos(turn)
        return np.asarray(EARTH_RADIUS * np.arctan2(across, along))
    if instance.shape == "square":
        return np.asarray(np.maximum(np.abs(u - x), np.abs(v - y)))
    return np.asarray(np.hypot(u - x, v - y) / math.sqrt(10 if instance.metric == "att" else 1))


def costs_of(instance: Instance, pairs: Values) -> Floats:
    """The pairs must be links."""
    if instance.costs is None or instance.edges is None:
        return np.ones(len(pairs)) if instance.points is None else lengths_of(instance, pairs)
    base = np.array([instance.vertex_count, 1])
    keys = np.sort(instance.edges, axis=1) @ base
    order = np.argsort(keys, kind="stable")
    places = np.searchsorted(keys[order], np.sort(pairs, axis=1) @ base)
    return np.asarray(instance.costs[order[places]])


@dataclass(frozen=True, eq=False, kw_only=True)
class Part:
    """Sites come first, and then gateways. cpp/checker/plans.cpp reads these fields."""

    site_count: int
    tails: Places
    heads: Places
    costs: Values
    lengths: Values
    loads: Values
    room: Values
    most: int
    steps: Places
    most_steps: int
    capacity: int
    perimeter: int
    returns: bool
    crosses: bool
    gateways_are_rows: bool


class Sites:
    """``links`` has each link once; those of sites that no ring can pass are dropped. ``limits``
    gives each gateway's rings, by position."""

    def __init__(
        self, instance: Instance, terms: Terms, links: Values, limits: Values | None, shift: int
    ) -> None:
        count = instance.vertex_count
        self.terms, self.limits, self.loads = terms, limits, np.zeros(count, np.int64)
        self.is_gateway = np.zeros(count, bool) if instance.gateways is None else instance.gateways
        if terms.capacity is not None and instance.demands is not None:
            with np.errstate(over="ignore"):
                shares = instance.demands * ~self.is_gateway * (1 - _LOAD_ERROR) / terms.capacity
            self.loads = (np.minimum(shares, 2) * FULL).astype(np.int64)
        # Each link begins at a site, and they are sorted by it.
        links = np.where(self.is_gateway[links[:, :1]], links[:, ::-1], links)
        links = links[~self.is_gateway[links[:, 0]] & (self.loads[links] <= FULL).all(axis=1)]
        if terms.homing is not None:
            tails, heads = np.where(self.is_gateway[links], 0, links + 1).T.astype(np.int32, "C")
            passed = np.frombuffer(on_cycles_through_zero(count + 1, tails, heads), bool)[1:]
            links = links[(passed | self.is_gateway)[links].all(axis=1)]
        self.links = links = links[np.argsort(links[:, 0], kind="stable")]
        self._starts = np.searchsorted(links[:, 0], np.arange(count + 1))
        self._places = np.full(count, -1, np.int32)
        self.degrees = np.bincount(links.ravel(), minlength=count)

        def at_least(amounts: Floats, measured: bool) -> Floats:
            error = _SPHERE_ERROR if measured and instance.on_sphere else 0
            return np.maximum(amounts * (1 - _LENGTH_ERROR) - error, 0)

        self.lengths = np.zeros(len(links), np.int64)
        with np.errstate(over="ignore"):
            costs = np.ldexp(at_least(costs_of(instance, links), instance.costs is None), shift)
            self.costs = np.minimum(costs, 2**56 // (2 * count + 1)).astype(np.int64)
            if terms.max_perimeter is not None:
                shares = at_least(lengths_of(instance, links), True) / terms.max_perimeter
                self.lengths = (np.minimum(shares, 2) * FULL).astype(np.int64)

    def part(self, vertices: Places, most: int, load_steps: int, gateways_are_rows: bool) -> Part:
        site_count = int(np.count_nonzero(~self.is_gateway[vertices]))
        sites = vertices[:site_count]
        require(site_count and not self.is_gateway[sites].any(), "a part's sites must come first")
        counts = self._starts[sites + 1] - self._starts[sites]
        own = np.repeat(self._starts[sites + 1] - np.cumsum(counts), counts) + np.arange(
            counts.sum()
        )
        self._places[vertices] = np.arange(len(vertices))
        tails, heads = self._places[self.links[own]].T.copy()
        self._places[vertices] = -1
        inner_ends = len(own) + np.count_nonzero(heads < site_count)
        require(
            (heads >= 0).all() and inner_ends == self.degrees[sites].sum(), "a link leaves a part"
        )
        require(self.terms.homing is None or site_count < len(vertices), "a part has no gateway")

        room = np.full(len(vertices), site_count + 1)
        if self.limits is not None:
            room = np.minimum(room, self.limits[vertices])
        room[:site_count] = 1
        loads, capacity = self.loads[vertices], FULL * (self.terms.capacity is not None)
        lightest = np.cumsum(np.sort(loads[:site_count]), dtype=np.float64)
        most = min(most, int(np.count_nonzero(lightest <= capacity * (1 + 1e-9))))
        steps, most_steps = np.ones(len(vertices), np.int64), most
        if load_steps and capacity:
            # What is added to the loads of a ring's sites comes to less than one step.
            steps, most_steps = (loads + (capacity >> 40)) * load_steps // capacity, load_steps
            if not steps[:site_count].all():
                steps, most_steps = steps + 1, load_steps + most
        return Part(
            site_count=site_count,
            tails=tails,
            heads=heads,
            costs=self.costs[own],
            lengths=self.lengths[own],
            loads=loads,
            room=room.astype(np.int64),
            most=most,
            steps=steps.astype(np.int32),
            most_steps=most_steps,
            capacity=capacity,
            perimeter=FULL * (self.terms.max_perimeter is not None),
            returns=self.terms.homing != "different",
            crosses=self.terms.homing in ("different", "any"),
            gateways_are_rows=gateways_are_rows,
        )
