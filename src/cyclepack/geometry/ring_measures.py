"""The links, costs, loads and perimeters of a plan's rings, which are given by position."""

import numpy as np

from cyclepack.geometry.projection import Floats, distances
from cyclepack.model import Instance, Mask, Offsets, Packing, Vertices
from cyclepack.model.terms import LOAD_SLACK, PERIMETER_SLACK, Terms


def link_costs(instance: Instance, pairs: Vertices) -> Floats:
    """The listed cost, or else the length, or else 1. A pair that has no listed cost gets NaN."""
    if instance.costs is None or instance.edges is None:
        return np.ones(len(pairs)) if instance.points is None else distances(instance, pairs)
    base = np.array([instance.vertex_count, 1])
    listed, wanted = np.append(instance.edges @ base, -1), np.sort(pairs, axis=1) @ base
    places = np.searchsorted(listed[:-1], wanted)
    return np.where(listed[places] == wanted, np.append(instance.costs, np.nan)[places], np.nan)


def gateways_of(instance: Instance) -> Mask:
    return np.zeros(instance.vertex_count, bool) if instance.gateways is None else instance.gateways


def closed(instance: Instance, rings: Packing) -> Mask:
    """False for a ring that ends at another gateway, and so has no closing link."""
    return ~gateways_of(instance)[rings.vertices[rings.offsets[1:] - 1]]


def ring_links(instance: Instance, rings: Packing) -> tuple[Vertices, Offsets]:
    """The links as an (m, 2) array, in the rings' order, and the ring of each."""
    built = np.ones(len(rings.vertices), bool)
    built[rings.offsets[1:] - 1] = closed(instance, rings)
    return rings.edges()[built], np.repeat(np.arange(len(rings)), rings.lengths)[built]


def ring_costs(instance: Instance, rings: Packing) -> Floats:
    pairs, owners = ring_links(instance, rings)
    return _totals(owners, link_costs(instance, pairs), len(rings))


def ring_perimeters(instance: Instance, rings: Packing) -> Floats:
    """The input must have points."""
    pairs, owners = ring_links(instance, rings)
    return _totals(owners, distances(instance, pairs), len(rings))


def ring_loads(instance: Instance, rings: Packing) -> Floats:
    """The input must have demands. Those of gateways do not count."""
    assert instance.demands is not None
    demands = np.where(gateways_of(instance), 0, instance.demands)[rings.vertices]
    return _totals(np.repeat(np.arange(len(rings)), rings.lengths), demands, len(rings))


def holds(instance: Instance, rings: Packing, terms: Terms, least: int, most: int) -> Mask:
    """Which rings obey the terms, and have from ``least`` to ``most`` sites beside their gateways.
    That their links exist, and the limit at each gateway, are not looked at."""
    gateways = gateways_of(instance)
    passed, returns = rings.sums(gateways[rings.vertices]), closed(instance, rings)
    sites = rings.lengths - passed
    good: Mask = (least <= sites) & (sites <= most) & (rings.lengths >= 3)
    if terms.homing is not None:
        good &= gateways[rings.firsts] & (passed == 2 - returns)
        good &= np.where(returns, terms.homing != "different", terms.homing != "same")
    if terms.capacity is not None:
        good &= ring_loads(instance, rings) <= terms.capacity * (1 + LOAD_SLACK)
    if terms.max_perimeter is not None:
        good &= ring_perimeters(instance, rings) <= terms.max_perimeter * (1 + PERIMETER_SLACK)
    return good


def _totals(owners: Offsets, amounts: Floats, count: int) -> Floats:
    return np.bincount(owners, amounts, count).astype(np.float64)
