"""A plan's rings as they are built: their sites, gateways and links, and what these measure."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cyclepack.geometry import ring_measures
from cyclepack.geometry.projection import Floats, distances
from cyclepack.model import Instance, Mask, Offsets, Packing, Vertices

_BATCH = 1 << 16


@dataclass(frozen=True, eq=False)
class Routes:
    """A ring may begin with a gateway. One that ends at another gateway has no closing link."""

    instance: Instance
    rings: Packing

    @cached_property
    def served(self) -> Packing:
        """Each ring without its gateways. These are disjoint."""
        rings, gateways = self.rings, self.instance.gateways
        if gateways is None:
            return rings
        own = ~gateways[rings.vertices]
        return Packing.from_lengths(rings.sums(own), rings.vertices[own])

    @cached_property
    def closed(self) -> Mask:
        return ring_measures.closed(self.instance, self.rings)

    @property
    def uses(self) -> Offsets:
        """For each site or gateway, how many rings it lies on."""
        return np.bincount(self.rings.vertices, minlength=self.instance.vertex_count)

    @property
    def ends(self) -> Vertices:
        """Where each ring begins and where it ends, as an (m, 2) array."""
        firsts, lasts = self.rings.firsts, self.rings.vertices[self.rings.offsets[1:] - 1]
        return np.column_stack([firsts, np.where(self.closed, firsts, lasts)])

    @cached_property
    def tails(self) -> Packing:
        """For each ring, the vertices that its links leave."""
        leaves = np.ones(len(self.rings.vertices), bool)
        leaves[self.rings.offsets[1:] - 1] = self.closed
        return Packing.from_lengths(self.rings.sums(leaves), self.rings.vertices[leaves])

    @cached_property
    def links(self) -> Vertices:
        """An (m, 2) array, parallel to the vertices of ``tails``."""
        return ring_measures.ring_links(self.instance, self.rings)[0]

    @cached_property
    def hops(self) -> Floats:
        return hops_of(self.instance, self.links)

    @property
    def perimeters(self) -> Floats:
        return np.add.reduceat(self.hops, self.tails.offsets[:-1])

    @property
    def total_length(self) -> float | None:
        return None if self.instance.points is None else float(self.perimeters.sum())

    @property
    def costs(self) -> Floats:
        costs = ring_measures.ring_costs(self.instance, self.rings)
        return costs if self.instance.costs is None else _as_typed(costs)

    @property
    def loads(self) -> Floats | None:
        if self.instance.demands is None:
            return None
        return _as_typed(ring_measures.ring_loads(self.instance, self.rings))


def hops_of(instance: Instance, pairs: Vertices) -> Floats:
    """The distance between the sites of each pair; NaN where they have no coordinates."""
    lengths = np.full(len(pairs), np.nan)
    if instance.points is not None:
        for start in range(0, len(pairs), _BATCH):
            lengths[start : start + _BATCH] = distances(instance, pairs[start : start + _BATCH])
    return lengths


def _as_typed(sums: Floats) -> Floats:
    """Sums of decimals, to 14 digits: 0.1 and 0.2 must not seem to exceed 0.3."""
    return np.array([float(f"{total:.14g}") for total in sums.tolist()])
