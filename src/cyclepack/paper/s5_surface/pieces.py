"""Pieces of a triangulated sphere, and their vertex and hole separators (section 5.1)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from cyclepack.engine import Limits
from cyclepack.model import Mask
from cyclepack.paper.plane.arrays import Indices, Reals
from cyclepack.paper.plane.triangulation import Triangulation
from cyclepack.paper.s4_separator.levels import WeightedSphere

_MOST_ROOTS = 12
_SIDES_PER_ROOT = 160
_LOPSIDED_RIM = 1.5  # the price of dividing a piece's boundary unevenly, against that of the cut


@dataclass(frozen=True, eq=False, repr=False)
class Piece:
    """A connected set of triangles, made a sphere again by a cone over each hole.

    The piece's own triangles come first, and the tips of the cones are the last vertices.
    """

    sphere: Triangulation
    triangles: Indices
    """The number that each of its own triangles has in the whole sphere."""
    rank: int
    """The number of holes."""
    weights: Reals
    """Of the inner vertices. The others weigh 0, since to use them again adds no width."""
    costs: Reals
    """What it really costs to cut along each side."""
    rims: Reals
    """For each triangle, the cost of its sides that lie on the piece's boundary."""

    @classmethod
    def whole(cls, sphere: Triangulation, weights: Reals, costs: Reals) -> Piece:
        count = sphere.triangle_count
        return cls(sphere, np.arange(count), 0, weights, costs, np.zeros(count))

    def part(self, region: Mask) -> Piece:
        """The piece that a connected region of this one forms."""
        sphere = self.sphere
        own = np.flatnonzero(region)
        sides = np.flatnonzero(region.repeat(3))
        border = sphere.boundary(region)
        labels = sphere.regions(region)[sphere.across[border]]
        holes = (np.cumsum(np.bincount(labels) > 0) - 1)[labels]
        rank = int(holes.max()) + 1
        kept = sphere.corners(region)
        names = np.cumsum(kept) - 1
        count = int(names[-1]) + 1
        starts, ends = names[sphere.tails[border]], names[sphere.heads[border]]

        # A hole's boundary is a simple cycle, so a hole and a vertex name one spoke of the cones.
        cones = len(sides) + 3 * np.arange(len(border))
        places = np.empty(len(sphere.tails), np.int64)
        places[sides] = np.arange(len(sides))
        places[sphere.twins[border]] = cones
        twins = np.empty(len(sides) + 3 * len(border), np.int64)
        twins[: len(sides)] = places[sphere.twins[sides]]
        twins[cones] = places[border]
        rising = cones[np.argsort(holes * count + starts)] + 1
        falling = cones[np.argsort(holes * count + ends)] + 2
        twins[rising], twins[falling] = falling, rising
        tails = np.empty_like(twins)
        tails[: len(sides)] = names[sphere.tails[sides]]
        tails[cones], tails[cones + 1], tails[cones + 2] = ends, starts, count + holes

        weights = np.zeros(count + rank)
        weights[:count] = self.weights[kept]
        weights[starts] = 0
        costs = np.zeros(len(tails))
        costs[: len(sides)] = self.costs[sides]
        costs[places[border]] = 0
        rims = np.zeros(len(tails) // 3)
        rims[: len(own)] = (
            np.bincount(places[border] // 3, self.costs[border], len(own)) + self.rims[own]
        )
        part = Triangulation(count + rank, tails, twins)
        return Piece(part, self.triangles[own], rank, weights, costs, rims)

    def vertex_separator(self, random: np.random.Generator, limits: Limits) -> Mask:
        """A cycle with at most 8/9 of the inner vertices' squared weight on either side."""
        return self._separator(np.square(self.weights / self.weights.max()), random, limits)

    def hole_separator(self, random: np.random.Generator, limits: Limits) -> Mask:
        """A cycle with at most 8/9 of the holes on either side."""
        tips = np.zeros(self.sphere.vertex_count)
        tips[-self.rank :] = 1
        return self._separator(tips, random, limits)

    def _separator(self, balance: Reals, random: np.random.Generator, limits: Limits) -> Mask:
        """Among the cycles within the guarantee, one that leaves its parts cheap boundaries."""
        weighted = WeightedSphere(self.sphere, self.weights, balance)
        half_rim = float(self.rims.sum()) / 2
        # A hair of length on every side keeps cuts straight where they are free.
        lengths = self.costs + (1e-3 * float(self.costs.sum()) / len(self.costs) or 1.0)
        best, region, cost, weight = np.inf, None, np.inf, np.inf
        for root in self._roots(random):
            limits.check()
            tree = weighted.level_tree(root, lengths)
            cycles = weighted.fundamental_cycles(tree, lengths, self.rims)
            good = (cycles.heavier_sides <= weighted.most_balance) & (
                cycles.weights <= weighted.most_weight
            )
            parted = np.clip(2 - cycles.heavier_sides * (2 / weighted.total), 0.1, 1)
            scores = cycles.costs / parted + _LOPSIDED_RIM * np.abs(cycles.rims - half_rim)
            i = int(np.where(good, scores, np.inf).argmin())
            if good[i] and scores[i] < best:
                best, region, cost, weight = (
                    scores[i],
                    cycles.region(i),
                    cycles.costs[i],
                    cycles.weights[i],
                )
        if region is not None and weight <= 2 * weighted.norm:
            return region
        # Level cycles secure the guarantee, and are the way round a thin tube.
        proven = weighted.lightest(weighted.level_construction(0).candidates)
        cheaper = lengths[self.sphere.boundary(proven)].sum() < cost
        return proven if region is None or cheaper else region

    def _roots(self, random: np.random.Generator) -> list[int]:
        """The tip over a hole, and the more random vertices the more there is to cut."""
        count = self.sphere.vertex_count
        more = min(_MOST_ROOTS - 1, int(np.count_nonzero(self.costs)) // _SIDES_PER_ROOT)
        return [count - 1, *(int(random.random() * count) for _ in range(more))]
