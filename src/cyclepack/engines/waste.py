"""Upper bounds on cycle packings from waste that is forced locally.

Take prices under which every cycle costs at least 1, and any set of *inner* vertices. Let a cycle's
gain be 1 less the price of its outer vertices. A packing's size is then at most the price of all
outer vertices plus the gains of its cycles. Only cycles of positive gain matter, and those hold an
inner vertex and stay near one, whatever their length. So the graph falls apart into *regions*, in
each of which the tables find the greatest total gain. A region's *waste* is the price of its inner
vertices less that gain, and the bound is the total price less all waste.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from cyclepack import _core
from cyclepack.engines.context import Context
from cyclepack.engines.planning import plan
from cyclepack.engines.prices import Prices
from cyclepack.engines.tables import run_tables
from cyclepack.graph import Graph, Mask, Offsets, Vertices
from cyclepack.packing import Packing

WIDEST_SLICED = 160


@dataclass(frozen=True, eq=False)
class Regions:
    """The edges that a cycle of positive gain can use, on the graph's own vertices."""

    graph: Graph
    labels: Vertices

    @classmethod
    def around(cls, graph: Graph, inner: Mask, prices: Prices) -> Regions:
        # A cycle through an edge and an inner vertex holds disjoint paths from both ends to one.
        tolls = _core.price_distances(graph.rows, inner, prices.of, prices.scale)
        least_outer_price = tolls[graph.sources] + tolls[graph.targets]
        usable = least_outer_price < prices.scale
        # Between outer vertices, an edge may leave no room for any further outer vertex. If its
        # ends are equally far out, the rest of the cycle joins them by edges that are nearer in.
        last = least_outer_price + prices.of.min() >= prices.scale
        last &= (tolls[graph.sources] == tolls[graph.targets]) & (np.ptp(prices.of) == 0)
        labels = graph.with_arcs(usable & ~last).components()
        usable &= labels[graph.sources] == labels[graph.targets]
        return cls(graph.with_arcs(usable), labels)

    def holding(self, vertices: Mask) -> Mask:
        """The vertices of the regions that hold any of these."""
        return self.sums(vertices)[self.labels] > 0

    def sums(self, values: Mask | Offsets | Vertices) -> Offsets:
        return np.bincount(self.labels, values).astype(np.int64)


class WasteBound:
    """Regions that grow where a packing wastes more than they have shown that it must."""

    def __init__(self, graph: Graph, incomplete: Mask, prices: Prices) -> None:
        self.graph = graph
        self.prices = prices
        self.inner = np.zeros(graph.vertex_count, dtype=bool)
        # Each region's waste, booked on one of its inner vertices.
        self.waste = np.zeros(graph.vertex_count, dtype=np.int64)
        # No cycle of positive gain may reach a vertex that the graph does not show.
        tolls = _core.price_distances(graph.rows, incomplete, prices.of, prices.scale)
        self.eligible = 2 * tolls + prices.of.min() >= prices.scale

    @property
    def bound(self) -> int:
        return (self.prices.total - int(self.waste.sum())) // self.prices.scale

    def unexplained(self, packing: Packing) -> Mask:
        """Where the packing wastes: outside the regions, or in those that allow it less."""
        prices, count = self.prices, self.graph.vertex_count
        regions = Regions.around(self.graph, self.inner, prices)
        is_inner = self.inner[packing.vertices]
        outer_prices = packing.sums(np.where(is_inner, 0, prices.of[packing.vertices]))
        gains = np.zeros(count, dtype=np.int64)
        gains[packing.firsts] = np.maximum(prices.scale - outer_prices, 0)
        slack = regions.sums(np.where(self.inner, prices.of, 0) - self.waste - gains)
        wasted = ~packing.covers(count) & (prices.of > 0)
        wasted[
            packing.select(packing.sums(prices.of[packing.vertices]) > prices.scale).vertices
        ] = True
        wasted &= slack[regions.labels] > 0
        wasted |= ~packing.covers(count) & (prices.of > 0) & ~self.inner
        wasted[packing.select(outer_prices > prices.scale).vertices] = True
        return wasted

    def grow(self, wanted: Mask, effort: float, context: Context) -> Vertices:
        """Make more vertices inner, as far as each region takes at most about ``effort``.

        Returns the regions that were solved, as each vertex's region or -1.
        """
        inner = self.inner | (wanted & self.eligible)
        regions = Regions.around(self.graph, inner, self.prices)
        changed = regions.holding(inner & ~self.inner)
        inner &= changed
        waste = np.zeros_like(self.waste)
        solved = np.full(self.graph.vertex_count, -1, dtype=np.int32)
        pending = inner.copy()
        for attempt in range(3):
            if not pending.any():
                break
            pending = self._solve(pending, inner, waste, solved, effort, 8 * 4**attempt, context)
        inner &= ~pending
        # Regions that had to be cut may show less than those that they would replace.
        better = changed & (regions.sums(waste - self.waste) >= 0)[regions.labels]
        self.inner = np.where(better, inner, self.inner)
        self.waste = np.where(better, waste, self.waste)
        return solved

    def _solve(self, pending, inner, waste, solved, effort, margin, context):
        prices = self.prices
        regions = Regions.around(self.graph, pending, prices)
        members = np.flatnonzero(regions.holding(pending)).astype(np.int32)
        batch = plan(regions.graph.induced(members), effort / 4, context, WIDEST_SLICED)
        labels, costs = batch.labels(), batch.costs()
        tolls = np.where(pending, 0, prices.of)[members]
        efforts = np.where(costs * 2 <= effort, effort, 0.0)
        found = run_tables(batch, context.problem, efforts, context.limits, tolls, prices.scale)
        context.limits.check()
        is_inner = np.flatnonzero(pending[members])
        keepers = members[is_inner[np.unique(labels[is_inner], return_index=True)[1]]]
        worth = np.bincount(labels, prices.of[members] - tolls).astype(np.int64)
        waste[keepers] = np.where(found.solved, worth - found.values, 0)
        done = found.solved[labels]
        solved[members[done]] = keepers[labels[done]]
        pending = pending.copy()
        pending[members[done]] = False

        most = np.where(found.solved, np.inf, np.minimum(effort, costs) / margin / 4)
        sliced = np.zeros(self.graph.vertex_count, dtype=bool)
        sliced[members[batch.slice(most, self._reluctance()[members])]] = True
        distances = _core.price_distances(self.graph.rows, sliced, prices.of, 2 * prices.scale)
        lost = pending & (2 * (distances - prices.of) + prices.of.min() < prices.scale)
        inner &= ~lost
        return pending & ~lost

    def _reluctance(self):
        graph = self.graph
        thin = 1 / np.maximum(graph.degrees, 1) ** 3
        near = thin + np.bincount(graph.sources, thin[graph.targets], graph.vertex_count)
        return near.astype(np.float32)
