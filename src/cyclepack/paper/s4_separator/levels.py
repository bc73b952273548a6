"""The level tree of section 4, and the cycles that come from it.

A cycle is given by a region: the triangles on one side of it.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cyclepack import _core
from cyclepack.model import Mask
from cyclepack.paper.plane.arrays import Indices, Reals
from cyclepack.paper.plane.triangulation import Triangulation

BALANCE = 8 / 9
"""The most that a separator leaves strictly on one side, as a share of the balance weight."""
WEIGHT_FACTOR = 13
"""A separator weighs at most this times the root of the sum of the squared cycle weights."""
SLACK = 1 + 1e-9
"""For rounding in sums of weights."""


class LevelTree(NamedTuple):
    levels: Reals
    """Each vertex's distance from the root."""
    arrivals: Indices
    """The side from each vertex's parent to it."""
    order: Indices
    """The vertices by level."""


class FundamentalCycles(NamedTuple):
    """The cycles that one more edge closes in a level tree, measured all at once."""

    triangles: Indices
    sizes: Indices
    weights: Reals
    heavier_sides: Reals
    """The balance weight strictly on the heavier side; infinite for entry 0, which is no cycle."""
    costs: Reals
    rims: Reals

    def region(self, cycle: int) -> Mask:
        region = np.zeros(len(self.triangles), bool)
        region[self.triangles[cycle : cycle + self.sizes[cycle]]] = True
        return region


class LevelConstruction(NamedTuple):
    """The steps of sections 4.1 to 4.3 from one root."""

    tree: LevelTree
    fundamental: Mask
    """The balanced cycle S, which may be heavy."""
    level_cycles: list[Mask]
    """The sequence D of light, disjoint cycles across S, each as the side away from the root."""
    candidates: list[Mask]
    """One of these meets the guarantee."""


@dataclass(eq=False)
class WeightedSphere:
    """A triangulation with cycle weights and balance weights. Either may be 0."""

    sphere: Triangulation
    weights: Reals
    balance: Reals

    def __post_init__(self) -> None:
        self.norm = math.sqrt(float(np.square(self.weights).sum()))
        self.total = float(self.balance.sum())
        self.most_weight = WEIGHT_FACTOR * self.norm * SLACK
        self.most_balance = BALANCE * self.total * SLACK
        # A trace of length on weightless vertices keeps paths from wandering among them.
        self.steps = self.weights + 1e-11 * (self.norm or 1.0)

    def level_tree(self, root: int, lengths: Reals | None = None) -> LevelTree:
        """The tree of lightest paths, or of shortest ones under the given lengths of the sides."""
        sphere = self.sphere
        lengths = self.steps[sphere.heads] if lengths is None else lengths
        return LevelTree(
            *_core.level_tree(sphere.tails, sphere.twins, sphere.vertex_count, lengths, root)
        )

    def fundamental_cycles(
        self, tree: LevelTree, costs: Reals | None = None, rims: Reals | None = None
    ) -> FundamentalCycles:
        """Also adds up ``costs`` over each cycle's sides, and ``rims`` over its region."""
        sphere = self.sphere
        triangles, sizes, sums = _core.fundamental_cycles(
            sphere.tails,
            sphere.twins,
            tree.arrivals,
            tree.order,
            self.weights,
            self.balance,
            np.zeros(len(sphere.tails)) if costs is None else costs,
            np.zeros(sphere.triangle_count) if rims is None else rims,
        )
        weights, inside, along, cost, rim = sums.reshape(5, -1)
        heavier = np.maximum(inside, self.total - inside - along)
        heavier[0] = np.inf
        return FundamentalCycles(triangles, sizes, weights, heavier, cost, rim)

    def measure(self, region: Mask) -> tuple[float, float]:
        """The weight of a region's boundary, and the balance strictly on its heavier side."""
        inner, outer = self.sphere.corners(region), self.sphere.corners(~region)
        heavier = max(self.balance[~inner].sum(), self.balance[~outer].sum())
        return float(self.weights[inner & outer].sum()), float(heavier)

    def lightest(self, regions: list[Mask]) -> Mask:
        """The lightest of the balanced simple cycles among the regions' boundaries."""
        scores = [(*self.measure(region), i) for i, region in enumerate(regions)]
        for _, heavier, i in sorted(scores):
            # A boundary is one simple cycle exactly when both of its sides are connected.
            if heavier <= self.most_balance and self.sphere.regions(regions[i]).max() == 1:
                return regions[i]
        raise AssertionError("the level construction always holds a balanced cycle")

    def level_construction(self, root: int) -> LevelConstruction:
        """Follow the paper from a root, and list the cycles among which its proof chooses."""
        tree = self.level_tree(root)
        cycles = self.fundamental_cycles(tree)
        even = cycles.heavier_sides <= max(2 / 3 * self.total * SLACK, cycles.heavier_sides.min())
        fundamental = cycles.region(int(np.argmin(np.where(even, cycles.weights, np.inf))))
        # The cycle may miss the root. Its top becomes the root, which keeps its two paths lightest.
        on_cycle = self.sphere.tails[self.sphere.boundary(fundamental)]
        tree = self.level_tree(int(on_cycle[np.argmin(tree.levels[on_cycle])]))
        far = int(on_cycle[np.argmax(tree.levels[on_cycle])])

        levels, loads = self._level_loads(tree)
        bands = int(tree.levels[far] / self.norm) - 1 if self.norm else 0
        level_cycles = []
        for band in range(0, bands - 2, 2):
            low, high = np.searchsorted(levels, [band * self.norm, (band + 1) * self.norm], "right")
            # The first level past the band stands for its last stretch, which has the same cycle.
            best = low + int(np.argmin(loads[low : high + 1]))
            level_cycles.append(self._beyond(tree, levels[best], far))

        heaviest = np.zeros(self.sphere.triangle_count, bool)
        heaviest[np.argmax(self.sphere.tails == np.argmax(self.balance)) // 3] = True
        candidates = [fundamental, heaviest, *self._band_cycles(fundamental, level_cycles)]
        candidates += self._balanced_level_cycle(tree, levels, loads, far)
        return LevelConstruction(tree, fundamental, level_cycles, candidates)

    def _level_loads(self, tree: LevelTree) -> tuple[Reals, Reals]:
        """Each level x, and the weight of the vertices at or above x whose parents are below it."""
        vertices = tree.order[1:]
        levels = tree.levels[vertices]
        below = tree.levels[self.sphere.tails[tree.arrivals[vertices]]]
        changes = np.zeros(len(levels) + 1)
        np.add.at(changes, np.searchsorted(levels, below, "right"), self.weights[vertices])
        np.add.at(changes, np.searchsorted(levels, levels, "right"), -self.weights[vertices])
        return levels, np.cumsum(changes)[:-1]

    def _beyond(self, tree: LevelTree, level: float, far: int) -> Mask:
        """The region round ``far`` of the triangles with no corner below a level."""
        high = tree.levels[self.sphere.triangles].min(axis=1) >= level
        labels = self.sphere.regions(high)
        region: Mask = high & (labels == labels[np.argmax(self.sphere.tails == far) // 3])
        return region

    def _band_cycles(self, fundamental: Mask, level_cycles: list[Mask]) -> Iterator[Mask]:
        """The level cycles on both sides of half the balance weight, and S_1 to S_4."""
        everything = np.ones_like(fundamental)
        for near, far in pairwise([everything, *level_cycles, ~everything]):
            if self.balance[self.sphere.corners(far)].sum() <= self.total / 2:
                yield from (near, far)
                for side in (fundamental, ~fundamental):
                    yield near & ~far & side
                    yield ~near | (~far & side)
                return

    def _balanced_level_cycle(
        self, tree: LevelTree, levels: Reals, loads: Reals, far: int
    ) -> list[Mask]:
        """One more candidate, for tubes: the lightest level with enough weight on either side."""
        passed = np.cumsum(self.balance[tree.order])[:-1]
        middle = np.flatnonzero(np.abs(passed - self.total / 2) <= 0.35 * self.total)
        if not len(middle):
            return []
        return [self._beyond(tree, levels[middle[np.argmin(loads[middle])]], far)]
