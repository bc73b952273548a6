"""How a part's upper bound on cycles is improved, round by round: by prices, then by waste."""

from __future__ import annotations

import numpy as np

from cyclepack.bounds.fractional import Columns
from cyclepack.bounds.prices import girth_prices
from cyclepack.bounds.waste import WasteBound
from cyclepack.model.context import Context
from cyclepack.model.graph import Graph, Mask, Vertices
from cyclepack.model.packing import Packing

SCARCE = 0.7  # Equal prices are poor where a smaller share of the packing is triangles.
LARGEST_LP = 200_000  # Far more would also overflow the tables' values, at the LP's scale.
LP_COST, LP_OVERHEAD = 300, 100_000  # For each entry of its matrix, and for each solve.
LP_ROUNDS = 8  # From then on, regions get every other round.
MOST_GROWINGS = 3
GROWING_COST = 60  # For each edge, beside what the tables take.


class CycleBounds:
    def __init__(self, graph: Graph, clusters: Vertices, context: Context) -> None:
        self.graph, self.clusters = graph, clusters
        incomplete = clusters >= 0
        self.waste = WasteBound(graph, clusters, girth_prices(graph, incomplete, context))
        self._reach = 1.2
        self._columns: Columns | None = None
        # The search for cheap cycles knows neither exact lengths nor hidden vertices.
        self._prices_final = (
            context.problem.length is not None
            or bool(incomplete.any())
            or graph.vertex_count > LARGEST_LP
        )

    @property
    def proven(self) -> tuple[int, str]:
        """The bound, and its source."""
        waste = self.waste
        return waste.bound, "local waste" if waste.proof.waste.any() else waste.prices.source

    def doubtful(self, packing: Packing) -> Mask:
        """Where the packing may waste more than it must."""
        if self.waste.prices.equal:
            return self.waste.unexplained(packing)
        return ~packing.covers(self.graph.vertex_count)

    def promising(self, packing: Packing) -> Graph:
        """The edges of the packing and of the cycles that the linear program uses, if it has run.

        They mostly hold an optimum, and are far narrower than the graph.
        """
        if self._columns is None:
            return self.graph
        edges = Packing.union([packing, self._columns.support]).edges()
        return Graph.from_edges(self.graph.vertex_count, edges)

    def wants_prices(self, packing: Packing, rounds: int) -> bool:
        if self._prices_final or (rounds >= LP_ROUNDS and rounds % 2 == 0):
            return False
        return bool(np.count_nonzero(packing.lengths == 3) < SCARCE * len(packing))

    def improve_prices(self, packing: Packing, work: float, context: Context) -> Packing:
        """Until the linear program has little more to give. Returns the cycles that it favours."""
        columns = self._columns = self._columns or Columns(self.graph, context)
        best, spent = self.waste.prices, 0
        while spent < work and not self._prices_final:
            prices, favoured = columns.solve(context)
            spent += LP_COST * len(columns.cycles.vertices) + LP_OVERHEAD
            best = min(best, prices, key=lambda some: some.total / some.scale)
            bound = best.total / best.scale
            self._prices_final = bound - columns.optimum < max(0.5, (bound - len(packing)) / 10)
        if best is not self.waste.prices:
            self.waste = WasteBound(self.graph, self.clusters, best)
        return favoured

    def grow_regions(self, packing: Packing, effort: float, work: float, context: Context) -> None:
        """Wider and wider, with ``effort`` for each region, until all have taken ``work``."""
        waste, spent = self.waste, 0.0
        for _ in range(MOST_GROWINGS):
            wanted = waste.surroundings(waste.unexplained(packing), self._reach)
            spent += waste.grow(wanted, effort, context) + GROWING_COST * self.graph.edge_count
            if waste.bound == len(packing) or spent > work:
                break
            self._reach += 0.5
