"""The fractional packing of the cycles known so far, under the sets known so far."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cyclepack import _core
from cyclepack.engine import Context
from cyclepack.model import Graph, Offsets
from cyclepack.model.ragged import Ragged
from cyclepack.model.sets import Sets

Shorts = NDArray[np.float32]

USELESS_MARGIN = 0.3  # A cycle that costs this share more than it is worth is forgotten.
FEW_CYCLES = 2  # Unless there are fewer for each vertex.
MOST_IDLE = 3  # A set that has had no price for so many steps is forgotten too.
ENTRY_WORK = 10  # Of the array operations of a step.


class Easing(NamedTuple):
    """What costs the bound a little, and spares the search for cheap cycles much."""

    floor: float = 0
    """No vertex's price is under so many units."""
    leeway: float = 0
    """What each set may hold beyond its capacity."""


@dataclass(frozen=True, eq=False)
class Program:
    graph: Graph
    unit: float
    """About what a cycle is worth."""
    cycles: Ragged
    shares: Shorts
    margins: Shorts
    """What each cycle costs beyond its worth."""
    sets: Sets
    depths: Offsets
    """How deep each set is nested."""
    idle: Offsets
    prices: NDArray[np.float64]
    """Of the vertices, and then of the sets."""
    easing: Easing = Easing()  # noqa: RUF009

    @classmethod
    def empty(cls, graph: Graph, shortest: int) -> Program:
        count, no_cycles, no_sets = (
            graph.vertex_count,
            np.zeros(0, np.float32),
            np.zeros(0, np.int64),
        )
        objective = graph.objective
        unit = max(objective.per_item + shortest * float(objective.weights.mean()), 1e-9)
        # Low enough that all short cycles are found at once.
        prices = objective.per_item / (2 * shortest + 1) + 0.9 * objective.weights
        cycles, sets = Ragged.empty(), Sets.none(count)
        return cls(graph, unit, cycles, no_cycles, no_cycles, sets, no_sets, no_sets, prices)

    @property
    def vertex_count(self) -> int:
        return self.graph.vertex_count

    @property
    def worths(self) -> Shorts:
        return self.graph.objective.worths(self.cycles).astype(np.float32)

    @property
    def total(self) -> float:
        """About the optimum. The shares come near it sooner than the prices."""
        owed = self.easing.leeway * self.prices[self.vertex_count :].sum()
        return float((self.shares * self.worths).sum(dtype=np.float64) - owed)

    @property
    def priced(self) -> float:
        """The bound, if no other cycle were too cheap."""
        return float((self.prices * self.sets.capacities()).sum())

    def relaxed(
        self,
        sweeps: int,
        stiffness: float,
        context: Context,
        worths: Shorts | None = None,
    ) -> Program:
        """Nearer to the optimum. A great ``stiffness``
        makes the shares exact, and a small one the prices."""
        shares, prices, margins, work = _core.relax(
            self.cycles.rows,
            self.worths if worths is None else worths,
            self.sets.arrays,
            np.full(self.vertex_count, self.easing.floor * self.unit, np.float32),
            self.shares,
            self.prices,
            sweeps,
            stiffness * self.unit,
            self.easing.leeway,
            context.limits.budget,
        )
        context.spend(work)
        context.limits.check()
        return replace(self, shares=shares, prices=prices, margins=margins)

    def with_cycles(self, cycles: Ragged) -> Program:
        new = cycles.not_in(self.cycles)
        shares, margins = (np.pad(old, (0, len(new))) for old in (self.shares, self.margins))
        return replace(
            self, cycles=Ragged.union([self.cycles, new]), shares=shares, margins=margins
        )

    def with_sets(self, members: Ragged, divisor: int) -> Program:
        known = self.sets.members.select(self.sets.divisors == divisor)
        if not len(new := members.not_in(known)):
            return self
        inner = np.pad(self.depths, (self.vertex_count, 0))[new.vertices]
        return replace(
            self,
            sets=self.sets.extended(new, divisor),
            depths=np.append(self.depths, 1 + np.maximum.reduceat(inner, new.offsets[:-1])),
            idle=np.pad(self.idle, (0, len(new))),
            prices=np.pad(self.prices, (0, len(new))),
        )

    def pruned(self, context: Context) -> Program:
        """Without the cycles and sets that have been of no use."""
        context.spend(ENTRY_WORK * (len(self.cycles.vertices) + len(self.sets.members.vertices)))
        useful = (self.shares > 0) | (self.margins < USELESS_MARGIN * self.worths)
        useful |= len(self.cycles) < FEW_CYCLES * self.vertex_count
        of_vertices, of_sets = np.split(self.prices, [self.vertex_count])
        idle = np.where(of_sets > context.parameters.idle_price * self.unit, 0, self.idle + 1)
        kept = self.sets.needed_for(idle < MOST_IDLE)
        return replace(
            self,
            cycles=self.cycles.select(useful),
            shares=self.shares[useful],
            margins=self.margins[useful],
            sets=self.sets.select(kept),
            depths=self.depths[kept],
            idle=idle[kept],
            prices=np.concatenate([of_vertices, of_sets[kept]]),
        )
