"""Step 4: the waste of each region, and the bound that it adds up to."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from cyclepack import _core
from cyclepack.bounds.waste.pools import Model
from cyclepack.bounds.waste.regions import Regions
from cyclepack.dp.components import Exercise, solve_components
from cyclepack.engine import Context, Steps
from cyclepack.model import Bound, Graph, Mask, Offsets, Vertices
from cyclepack.model.proof import JoinTrees, Prices, Waste


@dataclass(frozen=True, eq=False)
class Ledger:
    """Inner vertices, and the waste that the tables have shown for their regions."""

    prices: Prices
    inner: Mask
    pools: Vertices
    """Each vertex's pool, by its least member, or -1."""
    waste: Offsets
    """Each region's waste is booked on one of its vertices."""
    trees: JoinTrees = field(default_factory=JoinTrees)
    weights: Offsets | None = None

    @classmethod
    def empty(cls, prices: Prices, weights: Offsets | None) -> Ledger:
        zeros = np.zeros(len(prices.of), dtype=np.int64)
        return cls(prices, zeros > 0, np.full_like(prices.of, -1), zeros, weights=weights)

    @property
    def pooled(self) -> Mask:
        return self.pools >= 0

    @property
    def stakes(self) -> Offsets:
        """What each inner vertex wastes if it is not used."""
        return np.where(self.inner, self.prices.of if self.weights is None else self.weights, 0)

    @property
    def bound(self) -> Bound:
        prices, waste = self.prices, int(self.waste.sum())
        proof = Waste(prices, self.inner, self.pools, self.trees)
        if self.weights is not None:
            return Bound(int(self.weights.sum()) - waste, "local waste", proof)
        if not waste:
            return Bound(prices.total // prices.scale, "girth", prices)
        return Bound((prices.total - waste) // prices.scale, "local waste", proof)

    def replaced(self, where: Mask, other: Ledger) -> Ledger:
        """``where`` must be whole regions of a set that holds the inner vertices of both. Regions
        only shrink with their inner set, so each that is kept is still a region of the result."""
        return Ledger(
            self.prices,
            np.where(where, other.inner, self.inner),
            np.where(where, other.pools, self.pools),
            np.where(where, other.waste, self.waste),
            JoinTrees.union([self.trees.within(~where), other.trees.within(where)]),
            self.weights,
        )


@dataclass(frozen=True, eq=False)
class Attempt:
    """What the tables made of some regions."""

    ledger: Ledger
    solved: Mask
    """The vertices of the regions for which the ledger holds."""
    cuts: Mask
    """Vertices without which the other regions would be narrower."""
    treeless: Mask
    """The vertices of those that were too wide for a join tree."""
    work: float


def solve_regions(
    wanted: Ledger,
    regions: Regions,
    chosen: Mask,
    effort: float,
    importance: NDArray[np.float32],
    cut_by: float,
    context: Context,
) -> Steps[Attempt]:
    """The waste of each chosen region of ``wanted`` that takes at most about ``effort``."""
    prices, inner, counting = wanted.prices, wanted.inner, wanted.weights is None
    model = Model.of(regions.graph, chosen, wanted.pools, context.items.least)
    paid = model.padded(np.where(inner, 0, prices.of), 0).astype(np.int64)
    terms = (paid, prices.scale) if counting else (-2 * wanted.stakes[model.members], 0)
    reluctance = model.padded(importance, np.inf)
    exercise = Exercise(
        model.graph,
        *terms,
        effort / 4,
        2 * effort,
        4,
        model.pools,
        len(model.members),
        reluctance,
        cut_by,
    )
    found = yield from solve_components(exercise, context.parameters.region_bundle, context)

    labels = found.labels
    firsts = model.members[np.unique(labels, return_index=True)[1]]  # One vertex of each region.
    in_pools = np.bincount(labels[model.rims], model.inside, len(firsts)).astype(np.int64)
    gains = found.values + prices.scale * in_pools if counting else found.values // 2
    waste = np.zeros_like(wanted.waste)
    waste[firsts] = regions.sums(wanted.stakes)[firsts] - gains
    trees = found.trees.renamed(model.members)
    solved = np.isin(regions.labels, regions.labels[firsts[found.solved]])
    cuts, treeless = np.zeros((2, len(inner)), dtype=bool)
    cuts[model.members[found.cuts]] = True
    treeless[model.members] = found.treeless[labels[: len(model.members)]]
    return Attempt(replace(wanted, waste=waste, trees=trees), solved, cuts, treeless, found.work)


def may_be_inner(graph: Graph, incomplete: Mask, prices: Prices) -> Mask:
    """Outside pools. No cycle of positive gain may reach a vertex that a thinned graph hides. It
    would pay for that vertex and for two disjoint paths to it.

    A whole cluster may lie in one pool, with all round it that may not be inner. Its hidden
    vertices are then beyond the rim, and their number is a multiple of the least length.
    """
    distances = _core.price_distances(graph.rows, incomplete, prices.of, prices.scale)
    allowed: Mask = 2 * distances + prices.of.min() >= prices.scale
    return allowed
