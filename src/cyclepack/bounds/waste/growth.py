"""Choosing inner vertices: regions grow where a packing wastes more than they show that it must."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from cyclepack import _core
from cyclepack.bounds.waste.ledger import Ledger, may_be_inner, solve_regions
from cyclepack.bounds.waste.pool_choice import PoolChoice
from cyclepack.bounds.waste.regions import Regions, too_near
from cyclepack.engine import Context, Steps
from cyclepack.model import Graph, Mask, Packing, Vertices
from cyclepack.model.proof import Prices

MOST_ATTEMPTS = 8
LARGE_REGION, LARGEST_REGION = 2_500, 30_000
THIN_DEGREE = 8
STEP = 100
GROWING_COST = 60  # For each edge, beside what the tables take.


class Growth:
    def __init__(self, graph: Graph, clusters: Vertices, prices: Prices) -> None:
        self.graph, self.prices = graph, prices
        self.ledger = Ledger.empty(prices, graph.weights)
        self._allowed = may_be_inner(graph, clusters >= 0, prices)
        self._clusters = clusters
        self._choice: PoolChoice | None = None
        self._regions: Regions | None = None  # The ledger's.

    def unexplained(self, packing: Packing) -> Mask:
        """Where the packing wastes: outside the regions, or in those that allow it less."""
        prices, count, inner = self.prices, self.graph.vertex_count, self.ledger.inner
        regions = self._regions = self._regions or Regions.around(self.graph, inner, prices)
        stakes, unused = self.ledger.stakes, ~packing.covers(count)
        if self.graph.weights is not None:
            loose = regions.sums(stakes * unused - self.ledger.waste) > 0
            return unused & (self.graph.weights > 0) & (loose | ~inner)
        paid = prices.of[packing.vertices]
        outer_prices = packing.sums(np.where(inner[packing.vertices], 0, paid))
        gains = np.zeros(count, dtype=np.int64)
        gains[packing.firsts] = np.maximum(prices.scale - outer_prices, 0)
        loose = regions.sums(stakes - self.ledger.waste - gains) > 0
        overlong = packing.select(packing.sums(paid) > prices.scale).covers(count)
        overlong_outside = packing.select(outer_prices > prices.scale).covers(count)
        return (unused & ~inner) | overlong_outside | ((unused | overlong) & loose)

    def surroundings(self, centres: Mask, steps: float) -> Mask:
        """Balls that reach further in thin places, where waste is likely and cheap to prove."""
        degrees = self.graph.degrees
        thickness = np.clip((degrees / min(degrees.mean(), THIN_DEGREE)) ** 2, 0.2, 3)
        lengths, reach = (STEP * thickness).astype(np.int32), int(STEP * steps)
        return _core.price_distances(self.graph.rows, centres, lengths, reach) < reach

    def grow(self, more: Mask, effort: float, context: Context) -> Steps[float]:
        """Make more vertices inner, as far as each region takes at most about ``effort``, or
        more where one is large. Returns the work that all of them took."""
        old, least = self.ledger, context.items.least
        choice = self._choice = self._choice or PoolChoice(
            self.graph, self._clusters, self.prices, least
        )
        # What the unpooled inner vertices enclose becomes inner too, as a pool if it is large.
        unpooled = (old.inner & ~old.pooled) | (more & self._allowed)
        outside = choice.largest_component(~unpooled & ~old.inner)
        enclosed = choice.cut_off(~unpooled, outside) | (old.pooled & ~unpooled)
        new = Ledger.empty(self.prices, old.weights)
        first_inner = unpooled | enclosed
        wanted = replace(new, inner=first_inner, pools=choice.pools_among(enclosed))
        regions = grown = Regions.around(self.graph, wanted.inner, self.prices)
        changed = grown.sums((wanted.inner != old.inner) | (wanted.pooled != old.pooled)) > 0

        # A large region holds many hard places. With the effort of one, it would be cut in all.
        largest = min(grown.sums(first_inner).max(), LARGEST_REGION)
        effort *= max(1, largest / LARGE_REGION)

        # Solve the regions that have changed. Those that cost too much are cut, and tried again.
        pending, spent = changed, 0.0
        for tries in range(MOST_ATTEMPTS if changed.any() else 0):
            oversized = pending & (regions.sums(np.ones_like(pending)) > LARGEST_REGION)
            chosen, cut_by = pending & ~oversized, 32 * 3**tries
            attempt = yield from solve_regions(
                wanted, regions, chosen, effort, self._importance, cut_by, context
            )
            new = new.replaced(attempt.solved, attempt.ledger)
            spent += attempt.work
            inner = wanted.inner & pending & ~attempt.solved
            if not inner.any():
                break
            cuts, borders = attempt.cuts, _borders(regions, oversized | attempt.treeless, tries)
            if borders.any():  # Or a pool would join the two sides again.
                outside = outside | too_near(self.graph, borders, self.prices)
            unpooled = inner & ~wanted.pooled & ~too_near(self.graph, cuts | borders, self.prices)
            pools = choice.pools_among(
                inner & choice.cut_off(~unpooled & (inner | outside), outside)
            )
            wanted = replace(wanted, inner=unpooled | (pools >= 0), pools=pools)
            regions = Regions.around(self.graph, wanted.inner, self.prices)
            pending = regions.sums(wanted.inner) > 0

        # Regions that had to be cut may show less than those that they would replace.
        self.ledger = old.replaced(changed & (grown.sums(new.waste - old.waste) >= 0), new)
        self._regions = grown if (self.ledger.inner == first_inner).all() else None
        context.spend(GROWING_COST * self.graph.edge_count)
        return spent + GROWING_COST * self.graph.edge_count

    @cached_property
    def _importance(self) -> NDArray[np.float32]:
        """Waste is forced where degrees are low, so cutting there loses the most."""
        graph = self.graph
        thin = 1 / np.maximum(graph.degrees, 1) ** 3
        near = thin + np.bincount(graph.sources, thin[graph.targets], graph.vertex_count)
        return np.asarray(near, dtype=np.float32)


def _borders(regions: Regions, too_wide: Mask, tries: int) -> Mask:
    """Near vertices have near numbers, so ranges of numbers have short borders."""
    borders = np.zeros_like(too_wide)
    if too_wide.any():
        graph, size = regions.graph, LARGEST_REGION >> (tries + 1)
        borders[graph.sources[graph.sources // size > graph.targets // size]] = True
        borders &= regions.sums(too_wide) > 0
    return borders
