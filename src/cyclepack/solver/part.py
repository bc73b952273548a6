"""One independent part of a graph, and the rounds that narrow the gap between its bounds."""

from __future__ import annotations

import logging
from collections.abc import Callable

import numpy as np

from cyclepack.engines.context import Context
from cyclepack.engines.fractional import Columns
from cyclepack.engines.planning import affordable, plan_if_hopeful
from cyclepack.engines.prices import girth_prices
from cyclepack.engines.search import local_search
from cyclepack.engines.tables import run_tables
from cyclepack.engines.tiling import clique_bound, solve_tiles
from cyclepack.engines.waste import WasteBound
from cyclepack.engines.windows import Windows
from cyclepack.graph import Graph, Vertices
from cyclepack.packing import Packing
from cyclepack.problems import Problem

logger = logging.getLogger(__name__)

VERTICES_PER_EFFORT = 6_000
SPARSE_DEGREE = 8  # Below this mean degree, the tables go first, and windows begin at once.
MOST_SEARCHES, MOST_GROWINGS = 12, 3
GROWING_COST, WINDOW_COST = 60, 400  # For each edge, beside what the tables take.
# Equal prices are poor where a smaller share of the packing than this has the least length.
SCARCE = 0.7
LP_COST, LP_OVERHEAD = 300, 100_000  # For each entry of its matrix, and for each round.
MOST_LP_ROUNDS = 8  # Of the schedule. From then on, regions get every other one.
LARGEST_LP = 200_000  # Far more would also overflow the tables' values, at the LP's scale.
# The tables end a part, so they may take about as many sweeps as all rounds so far have taken.
EXACT_PREDICTED, EXACT_ALLOWED = 24, 60


class Part:
    """Plain data, so that it can travel to another process and back between rounds."""

    def __init__(
        self,
        graph: Graph,
        names: Vertices,
        clusters: Vertices,
        cells: Vertices,
        packing: Packing,
        problem: Problem,
    ) -> None:
        self.graph = graph
        self.names = names
        self.clusters = clusters
        self.incomplete = clusters >= 0
        self.cells = cells
        self.packing = packing
        cycles = problem.packs_cycles
        self.bound = graph.vertex_count // problem.ring if cycles else clique_bound(cells)
        self.bound_source = "counting"
        self.phase = "greedy"
        self.rounds = 0
        self._sparse = 2 * graph.edge_count < SPARSE_DEGREE * graph.vertex_count
        self._windows = Windows()
        self._window_share = 2.0
        self._reach = 1.2
        self._next_exact_effort = 0.0
        self._waste: WasteBound | None = None
        self._columns: Columns | None = None
        self._prices_final = problem.length is not None or bool(self.incomplete.any())

    @property
    def closed(self) -> bool:
        return len(self.packing) == self.bound

    def sweep(self, effort: float) -> float:
        """What a round of this effort grants an engine that goes over the whole part."""
        return effort * max(1, self.graph.vertex_count / VERTICES_PER_EFFORT)

    def advance(self, effort: float, context: Context, changed: Callable[[Part], None]) -> None:
        """One round, in which each engine does about ``effort`` work in each hard spot."""
        steps = {
            "local search": self._search,
            "tables": self._solve_exactly,
            "bounds": self._bound_by_waste
            if context.problem.packs_cycles
            else self._bound_by_tiles,
            "windows": self._solve_windows,
        }
        if self.rounds == 0 and self._sparse:
            steps = {"tables": self._solve_exactly} | steps
        for self.phase, step in steps.items():
            if self.closed:
                break
            context.limits.check()
            changed(self)
            step(effort, context)
            logger.debug(
                "%.2f s, part of %d vertices, round %d, %s: %d to %d",
                context.limits.elapsed,
                self.graph.vertex_count,
                self.rounds,
                self.phase,
                len(self.packing),
                self.bound,
            )
        self.rounds += 1

    def _prove(self, bound: int, source: str) -> None:
        if bound < self.bound:
            self.bound, self.bound_source = bound, source

    def _search(self, effort: float, context: Context) -> None:
        """Nothing else gains as cheaply, so it goes on while it closes a fair share of the gap."""
        for _ in range(MOST_SEARCHES):
            before, work = len(self.packing), self.sweep(effort) / 2
            self.packing = local_search(self.graph, self.packing, work, self.bound, context)
            if self.closed or 16 * (len(self.packing) - before) < self.bound - before:
                return

    def _solve_exactly(self, effort: float, context: Context) -> None:
        if self.incomplete.any() or effort < self._next_exact_effort:
            return
        sweep = self.sweep(effort)
        batch, cost = plan_if_hopeful(self.graph, EXACT_PREDICTED * sweep, context)
        logger.debug("the tables are predicted to take %.1e steps", cost)
        # More annealing will lower the cost, but only so far.
        self._next_exact_effort = effort * min(cost / sweep / EXACT_PREDICTED / 4, 16)
        if batch is None:
            return
        if self.rounds == 0 and cost > 4 * sweep:
            self._search(effort, context)  # In case the time runs out first.
        allowed = affordable(batch, EXACT_ALLOWED * sweep, EXACT_ALLOWED / EXACT_PREDICTED)
        found = run_tables(batch, context.problem, allowed, context.limits)
        if found.solved.all():
            self.packing = found.packing
            self._prove(len(found.packing), "tables")
        elif cost <= EXACT_PREDICTED * sweep:
            self._next_exact_effort = 4 * effort

    def _solve_windows(self, effort: float, context: Context) -> None:
        """Passes grow in number as well as in depth, since each fixes other items."""
        if self.rounds < 2 and not self._sparse:
            return
        share, before = self._window_share * self.sweep(effort), len(self.packing)
        passes = int(
            np.clip(share / (WINDOW_COST * self.graph.edge_count), 1, 1 + self.rounds // 3)
        )
        work = share / passes
        for _ in range(passes):
            wasted = ~self.packing.covers(self.graph.vertex_count)
            if self._waste is not None and self._waste.prices.equal:
                wasted = self._waste.unexplained(self.packing)
            self.packing = self._windows.improve(self.graph, self.packing, wasted, work, context)
            self.packing = local_search(self.graph, self.packing, work, self.bound, context)
            if self.closed:
                return
        self._window_share = 2 if len(self.packing) > before else max(self._window_share * 0.7, 1)

    def _bound_by_waste(self, effort: float, context: Context) -> None:
        if self._waste is None:
            prices = girth_prices(self.graph, self.incomplete, context)
            self._waste = WasteBound(self.graph, self.clusters, prices)
            self._prove(self._waste.bound, prices.source)
        pricing = not self._prices_final and (self.rounds < MOST_LP_ROUNDS or self.rounds % 2)
        if not self.closed and pricing and self._triangles_are_scarce():
            self._improve_prices(self._waste, effort, context)
        elif not self.closed:
            self._grow_regions(self._waste, effort, context)

    def _triangles_are_scarce(self) -> bool:
        triangles = np.count_nonzero(self.packing.lengths == 3)
        return (
            bool(triangles < SCARCE * len(self.packing)) and self.graph.vertex_count <= LARGEST_LP
        )

    def _improve_prices(self, waste: WasteBound, effort: float, context: Context) -> None:
        """Rounds of the linear program. When it has little more to give, regions take over."""
        columns = self._columns = self._columns or Columns(self.graph, context)
        best, spent = waste.prices, 0
        while spent < self.sweep(effort) and not self._prices_final:
            prices, rounded = columns.solve(context)
            spent += LP_COST * len(columns.cycles.vertices) + LP_OVERHEAD
            best = min(best, prices, key=lambda some: some.total / some.scale)
            bound = best.total / best.scale
            self._prices_final = bound - columns.optimum < max(
                0.5, (bound - len(self.packing)) / 10
            )
        if best is not waste.prices:
            self._waste = WasteBound(self.graph, self.clusters, best)
            self._prove(self._waste.bound, best.source)
        self._search_from(rounded, effort, context)

    def _grow_regions(self, waste: WasteBound, effort: float, context: Context) -> None:
        """Wider and wider, until that has taken the round's share of work."""
        spent, share = 0.0, 3 * self.sweep(effort)
        for _ in range(MOST_GROWINGS):
            wanted = waste.surroundings(waste.unexplained(self.packing), self._reach)
            spent += waste.grow(wanted, 3 * effort, context) + GROWING_COST * self.graph.edge_count
            self._prove(waste.bound, "local waste")
            if self.closed or spent > share:
                break
            self._reach += 0.5

    def _bound_by_tiles(self, effort: float, context: Context) -> None:
        # A cell with spare vertices has only incomplete ones, and counts as a clique. The graph
        # shows all edges among the rest.
        crowded = ~np.isin(self.cells, self.cells[~self.incomplete])
        names = np.flatnonzero(~crowded).astype(np.int32)
        size = self._windows.size
        work = 4 * self.sweep(effort) * min(1, size / self.graph.vertex_count)
        bound, kept = solve_tiles(self.graph.induced(names), size, work, context)
        self._prove(bound + clique_bound(self.cells[crowded]), "tiles")
        self._search_from(kept.renamed(names), effort, context)

    def _search_from(self, start: Packing, effort: float, context: Context) -> None:
        searched = local_search(self.graph, start, self.sweep(effort) / 2, self.bound, context)
        self.packing = max(self.packing, searched, key=len)
