"""The fractional packing of the cycles known so far, under the sets known so far."""

import numpy as np
from numpy.typing import NDArray

from cyclepack import _core
from cyclepack.engine import Context
from cyclepack.model import Graph, Mask, Offsets, Packing
from cyclepack.model.sets import Sets

Shorts = NDArray[np.float32]

STIFFNESS = 0.5
USELESS_MARGIN = 0.3  # A cycle that costs this share more than it is worth is forgotten.
MOST_IDLE = 3  # So is a set that has had no price for so many steps.


class Program:
    def __init__(self, graph: Graph, shortest: int) -> None:
        self.vertex_count, self.weights = graph.vertex_count, graph.weights
        self.cycles, self.sets = Packing.empty(), Sets.none(graph.vertex_count)
        self.shares: Shorts = np.zeros(0, np.float32)
        self.margins: Shorts = np.zeros(0, np.float32)
        """What each cycle costs beyond its worth."""
        self.depths = np.zeros(0, np.int64)
        """How deep each set is nested."""
        self._idle = np.zeros(0, np.int64)
        if graph.weights is None:
            # Low enough that all short cycles are found at once.
            self.unit, self.prices = 1.0, np.full(graph.vertex_count, 1 / (2 * shortest + 1))
        else:
            self.unit = shortest * max(float(graph.weights.mean()), 1e-9)
            self.prices = 0.9 * graph.weights.astype(np.float64)

    @property
    def worths(self) -> Shorts:
        if self.weights is None:
            return np.ones(len(self.cycles), np.float32)
        return self.cycles.sums(self.weights[self.cycles.vertices]).astype(np.float32)

    @property
    def total(self) -> float:
        """About the optimum."""
        return float(self.prices @ self.sets.capacities())

    def solve(self, sweeps: int, floor: float, context: Context) -> int:
        """Go on toward the optimum with no vertex's price under ``floor``. Returns the work."""
        self.shares, self.prices, self.margins, work = self.relaxed(
            self.worths, self.shares, self.prices, sweeps, floor, context
        )
        return work

    def relaxed(
        self,
        worths: Shorts,
        shares: Shorts,
        prices: NDArray[np.float64],
        sweeps: int,
        floor: float,
        context: Context,
    ) -> tuple[Shorts, NDArray[np.float64], Shorts, int]:
        floors = np.full(self.vertex_count, floor, np.float32)
        stiffness, budget = STIFFNESS * self.unit, context.limits.budget
        found = _core.relax(
            self.cycles.rows,
            worths,
            self.sets.arrays,
            floors,
            shares,
            prices,
            sweeps,
            stiffness,
            budget,
        )
        context.limits.check()
        return found

    def add_cycles(self, cycles: Packing) -> int:
        """Returns how many were new."""
        new = cycles.select(_unknown(cycles, self.cycles))
        self.cycles = Packing.union([self.cycles, new])
        self.shares, self.margins = (
            np.pad(old, (0, len(new))) for old in (self.shares, self.margins)
        )
        return len(new)

    def add_sets(self, members: Packing, divisor: int) -> int:
        new = members.select(
            _unknown(members, self.sets.members.select(self.sets.divisors == divisor))
        )
        if len(new):
            inner = np.pad(self.depths, (self.vertex_count, 0))[new.vertices]
            self.depths = np.append(self.depths, 1 + np.maximum.reduceat(inner, new.offsets[:-1]))
            self.sets = self.sets.extended(new, divisor)
            self.prices, self._idle = (
                np.pad(self.prices, (0, len(new))),
                np.pad(self._idle, (0, len(new))),
            )
        return len(new)

    def forget(self) -> None:
        useful = (self.shares > 0) | (self.margins < USELESS_MARGIN * self.worths)
        self.cycles = self.cycles.select(useful)
        self.shares, self.margins = self.shares[useful], self.margins[useful]
        count = self.vertex_count
        idle = np.where(self.prices[count:] > 0, 0, self._idle + 1)
        kept = self.sets.needed_for(idle < MOST_IDLE)
        self.sets, self.depths, self._idle = self.sets.select(kept), self.depths[kept], idle[kept]
        self.prices = np.concatenate([self.prices[:count], self.prices[count:][kept]])


def _unknown(lists: Packing, known: Packing) -> Mask:
    """The first of each that is not known. A clash of digests would only lose a suggestion."""
    digests, firsts = np.unique(_digests(lists), return_index=True)
    unknown = np.zeros(len(lists), dtype=bool)
    unknown[firsts[~np.isin(digests, _digests(known), kind="sort")]] = True
    return unknown


def _digests(lists: Packing) -> Offsets:
    mixed = (lists.vertices.astype(np.int64) + 1) * 0x2545F4914F6CDD1D
    return lists.sums((mixed ^ mixed >> 29) * 0x1B03738712FAD5C9 >> 7)
