"""How a part's upper bound on cycles is improved, round by round: by prices, then by waste."""

import numpy as np

from cyclepack.bounds.fractional import Columns
from cyclepack.bounds.prices import equal_prices, girth
from cyclepack.bounds.waste.growth import Growth
from cyclepack.model import Context, Graph, Mask, Packing
from cyclepack.model.task import Engine, Guide, Task
from cyclepack.search.local import search_from

SCARCE = 0.7  # Equal prices are poor where a smaller share of the packing is triangles.
LARGEST_LP = 200_000  # Far more would also overflow the tables' values, at the LP's scale.
LP_COST, LP_OVERHEAD = 300, 100_000  # For each entry of its matrix, and for each solve.
LP_ROUNDS = 8  # From then on, regions get every other round.
MOST_GROWINGS = 3
GROWING_COST = 60  # For each edge, beside what the tables take.


class CycleBounds(Engine, Guide):
    phase = "bounds"
    _columns: Columns | None = None
    _reach = 1.2

    def advance(self, task: Task, effort: float, context: Context) -> None:
        if task.guide is not self:
            self._begin(task, context)
        if task.closed:
            return
        sweep = task.sweep(effort)
        try:
            if self.wants_prices(task.packing, task.rounds):
                search_from(
                    self.improve_prices(task.packing, sweep, context), task, sweep / 2, context
                )
            else:
                self.grow_regions(task.packing, 3 * effort, 3 * sweep, context)
        finally:
            task.prove(self.waste.ledger.bound)  # Also what was proven before a limit struck.

    def _begin(self, task: Task, context: Context) -> None:
        graph = self.graph = task.graph
        self.clusters, task.guide = task.clusters, self
        prices = equal_prices(graph.vertex_count, girth(graph, task.incomplete, context))
        self.waste = Growth(graph, task.clusters, prices)
        task.prove(self.waste.ledger.bound)
        # The search for cheap cycles knows neither exact lengths nor hidden vertices.
        self._prices_final = (
            not context.items.chordless
            or bool(task.incomplete.any())
            or graph.vertex_count > LARGEST_LP
        )

    def doubtful(self, task: Task) -> Mask:
        return (
            self.waste.unexplained(task.packing)
            if self.waste.prices.equal
            else super().doubtful(task)
        )

    def promising(self, task: Task) -> Graph:
        """The cycles that the linear program uses mostly hold an optimum, and are far narrower."""
        if self._columns is None:
            return self.graph
        edges = Packing.union([task.packing, self._columns.support]).edges()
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
            self.waste = Growth(self.graph, self.clusters, best)
        return favoured

    def grow_regions(self, packing: Packing, effort: float, work: float, context: Context) -> None:
        """Wider and wider, with ``effort`` for each region, until all have taken ``work``."""
        waste, spent = self.waste, 0.0
        for _ in range(MOST_GROWINGS):
            wanted = waste.surroundings(waste.unexplained(packing), self._reach)
            spent += waste.grow(wanted, effort, context) + GROWING_COST * self.graph.edge_count
            if waste.ledger.bound.value == len(packing) or spent > work:
                break
            self._reach += 0.5
