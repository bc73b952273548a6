"""Upper bounds on cycle packings from waste that is forced locally. See regions.py for why."""

from __future__ import annotations

import logging
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from cyclepack import _core
from cyclepack.bounds.pools import Patches
from cyclepack.bounds.prices import Prices
from cyclepack.bounds.regions import Model, Regions
from cyclepack.model.context import Context
from cyclepack.model.graph import Graph, Mask, Offsets, Vertices
from cyclepack.model.packing import Packing
from cyclepack.tables.planning import WIDEST_SLICED, affordable, plan
from cyclepack.tables.run import run_tables

logger = logging.getLogger(__name__)
MOST_ATTEMPTS = 8
LARGEST_REGION = 30_000
THIN_DEGREE = 8
STEP = 100


@dataclass(eq=False)
class Proof:
    """Which vertices are inner, and the waste that the tables have shown for their regions."""

    inner: Mask
    pooled: Mask
    waste: Offsets
    """Each region's waste is booked on one of its vertices."""

    @classmethod
    def empty(cls, vertex_count: int) -> Proof:
        nowhere = np.zeros(vertex_count, dtype=bool)
        return cls(nowhere, nowhere, np.zeros(vertex_count, dtype=np.int64))

    def adopt(self, other: Proof, where: Mask) -> None:
        """``where`` must be a union of regions of both. Regions only grow with their inner sets,
        so the regions of any set that holds both proofs' inner vertices will do."""
        self.inner = np.where(where, other.inner, self.inner)
        self.pooled = np.where(where, other.pooled, self.pooled)
        self.waste = np.where(where, other.waste, self.waste)


class WasteBound:
    """Regions that grow where a packing wastes more than they have shown that it must."""

    def __init__(self, graph: Graph, clusters: Vertices, prices: Prices) -> None:
        self.graph = graph
        self.prices = prices
        self.proof = Proof.empty(graph.vertex_count)
        # No cycle of positive gain may reach a vertex that the graph does not show. It would pay
        # for that vertex and for two disjoint paths to it, so such a graph needs equal prices.
        tolls = _core.price_distances(graph.rows, clusters >= 0, prices.of, prices.scale)
        self.eligible = 2 * tolls + prices.of.min() >= prices.scale
        thirds = prices.equal and bool(3 * prices.of.min() == prices.scale)
        self.patches = Patches(graph, clusters, can_pool=thirds)

    @property
    def bound(self) -> int:
        return (self.prices.total - int(self.proof.waste.sum())) // self.prices.scale

    def unexplained(self, packing: Packing) -> Mask:
        """Where the packing wastes: outside the regions, or in those that allow it less."""
        prices, count, inner = self.prices, self.graph.vertex_count, self.proof.inner
        paid = prices.of[packing.vertices]
        outer_prices = packing.sums(np.where(inner[packing.vertices], 0, paid))
        gains = np.zeros(count, dtype=np.int64)
        gains[packing.firsts] = np.maximum(prices.scale - outer_prices, 0)
        regions = Regions.around(self.graph, inner, prices)
        loose = regions.sums(np.where(inner, prices.of, 0) - self.proof.waste - gains) > 0
        unused = ~packing.covers(count) & (prices.of > 0)
        overlong = packing.select(packing.sums(paid) > prices.scale).covers(count)
        overlong_outside = packing.select(outer_prices > prices.scale).covers(count)
        return (unused & ~inner) | overlong_outside | ((unused | overlong) & loose)

    def surroundings(self, centres: Mask, steps: float) -> Mask:
        """Balls that reach further in thin places, where waste is likely and cheap to prove."""
        degrees = self.graph.degrees
        thickness = np.clip((degrees / min(degrees.mean(), THIN_DEGREE)) ** 2, 0.2, 3)
        lengths, reach = (STEP * thickness).astype(np.int32), int(STEP * steps)
        return _core.price_distances(self.graph.rows, centres, lengths, reach) < reach

    def grow(self, wanted: Mask, effort: float, context: Context) -> float:
        """Solve more vertices exactly, as far as each region takes at most about ``effort``.

        Returns the work that all of them took.
        """
        old, patches = self.proof, self.patches
        exact = (old.inner & ~old.pooled) | (wanted & self.eligible)
        sea = patches.sea(~exact & ~old.inner)
        enclosed = patches.cut_off(~exact, sea) | (old.pooled & ~exact)
        pooled = patches.worth_pooling(enclosed)
        exact |= enclosed & ~pooled
        regions = Regions.around(self.graph, exact | pooled, self.prices)
        changed = regions.sums(((exact | pooled) != old.inner) | (pooled != old.pooled)) > 0

        new = Proof.empty(len(exact))
        exact, pooled = exact & changed, pooled & changed
        spent = 0.0
        for attempt in range(MOST_ATTEMPTS):
            if not (exact | pooled).any():
                break
            pending, sliced, seams, work = self._attempt(
                exact, pooled, effort, attempt, new, context
            )
            spent += work
            if seams.any():
                sea |= self._too_near(seams)  # Or a pool would close the seam again.
            inner = (exact | pooled) & pending
            exact &= pending & ~self._too_near(sliced | seams)
            pooled = patches.worth_pooling(inner & patches.cut_off(~exact & (inner | sea), sea))
        # Regions that had to be cut may show less than those that they would replace.
        old.adopt(new, changed & (regions.sums(new.waste - old.waste) >= 0))
        return spent

    def _attempt(
        self,
        exact: Mask,
        pooled: Mask,
        effort: float,
        attempt: int,
        proof: Proof,
        context: Context,
    ) -> tuple[Mask, Mask, Mask, float]:
        """Enter the regions that can be solved. Returns the others, their cuts and seams, and
        the work done."""
        prices, inner = self.prices, exact | pooled
        regions = Regions.around(self.graph, inner, prices)
        chosen = regions.sums(inner) > 0
        oversized = regions.sums(np.ones_like(inner)) > LARGEST_REGION
        model = Model.of(
            regions.graph, chosen & ~oversized, pooled & ~oversized, self.patches.labels(pooled)
        )
        batch = plan(model.graph, effort / 4, context, WIDEST_SLICED, model.pools)
        labels, costs = batch.labels(), batch.costs()
        tolls = model.padded(np.where(inner, 0, prices.of), 0)
        efforts = affordable(batch, 2 * effort, margin=4)
        found = run_tables(batch, context.problem, efforts, context.limits, tolls, prices.scale)
        context.limits.check()
        logger.debug(
            "%d exact and %d pooled vertices, in %d regions, of which %d are too costly",
            exact.sum(),
            pooled.sum(),
            len(costs),
            np.count_nonzero(~found.solved),
        )

        keepers = model.members[np.unique(labels, return_index=True)[1]]
        inside = np.bincount(labels[model.rims], model.inside, len(costs)).astype(np.int64)
        waste = np.zeros_like(proof.waste)
        worth = regions.sums(np.where(inner, prices.of, 0))[keepers]
        waste[keepers] = worth - found.values - prices.scale * inside
        done = np.isin(regions.labels, regions.labels[keepers[found.solved]])
        proof.adopt(Proof(inner, pooled, waste), done)

        most = np.where(found.solved, np.inf, np.minimum(effort, costs) / (16 * 3**attempt))
        cut = batch.slice(most, model.padded(self._reluctance, np.inf))
        seams = oversized | np.isin(regions.labels, regions.labels[keepers[np.isinf(costs)]])
        if seams.any():
            seams &= _seams(regions.graph, LARGEST_REGION >> (attempt + 1))
        sliced = np.zeros_like(inner)
        sliced[model.members[cut]] = True
        return chosen & ~done, sliced, seams, found.work.sum() + np.minimum(costs, effort / 4).sum()

    def _too_near(self, sliced: Mask) -> Mask:
        """The vertices that must not be exact, if the sliced ones are to leave the tables."""
        prices = self.prices
        distances = _core.price_distances(self.graph.rows, sliced, prices.of, 2 * prices.scale)
        near: Mask = 2 * (distances - prices.of) + prices.of.min() < prices.scale
        return near

    @cached_property
    def _reluctance(self) -> NDArray[np.float32]:
        """Waste is forced where degrees are low, so cutting there loses the most."""
        graph = self.graph
        thin = 1 / np.maximum(graph.degrees, 1) ** 3
        near = thin + np.bincount(graph.sources, thin[graph.targets], graph.vertex_count)
        return np.asarray(near, dtype=np.float32)


def _seams(graph: Graph, size: int) -> Mask:
    """Near vertices have near numbers, so without these few the graph falls into such ranges."""
    seams = np.zeros(graph.vertex_count, dtype=bool)
    seams[graph.sources[graph.sources // size > graph.targets // size]] = True
    return seams
