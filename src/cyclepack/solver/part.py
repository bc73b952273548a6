"""One independent part of a graph, and the rounds that narrow the gap between its bounds."""

from __future__ import annotations

import logging
from collections.abc import Callable

import numpy as np

from cyclepack.bounds.cycle_bounds import CycleBounds
from cyclepack.bounds.tiling import clique_bound, solve_tiles
from cyclepack.model.context import Context
from cyclepack.model.graph import Graph, Vertices
from cyclepack.model.packing import Packing
from cyclepack.problems import Problem
from cyclepack.search.local import local_search
from cyclepack.search.windows import Windows
from cyclepack.tables.planning import affordable, plan_if_hopeful
from cyclepack.tables.run import run_tables

logger = logging.getLogger(__name__)

VERTICES_PER_EFFORT = 6_000
SPARSE_DEGREE = 8  # Below this mean degree, the tables go first, and windows begin at once.
MOST_SEARCHES = 12
WINDOW_COST = 400  # For each edge, beside what the tables take.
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
        self._next_exact_effort = 0.0
        self._bounds: CycleBounds | None = None

    @property
    def closed(self) -> bool:
        return len(self.packing) == self.bound

    def sweep(self, effort: float) -> float:
        """What a round of this effort grants an engine that goes over the whole part."""
        return effort * max(1, self.graph.vertex_count / VERTICES_PER_EFFORT)

    def advance(self, effort: float, context: Context, changed: Callable[[Part], None]) -> None:
        """One round, in which each engine does about ``effort`` work in each hard spot."""
        bound = self._bound_cycles if context.problem.packs_cycles else self._bound_by_tiles
        steps = {
            "local search": self._search,
            "tables": self._solve_exactly,
            "bounds": bound,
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
            self.bound_source, self.bound = source, bound  # Other threads read the bound first.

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
            if self.closed:
                return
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
        most_passes = 1 + self.rounds // 3
        passes = int(np.clip(share / WINDOW_COST / self.graph.edge_count, 1, most_passes))
        work = share / passes
        for _ in range(passes):
            if self._bounds is None:
                graph, wasted = self.graph, ~self.packing.covers(self.graph.vertex_count)
            else:
                graph = self._bounds.promising(self.packing)
                wasted = self._bounds.doubtful(self.packing)
            self.packing = self._windows.improve(graph, self.packing, wasted, work, context)
            self.packing = local_search(self.graph, self.packing, work, self.bound, context)
            if self.closed:
                return
        self._window_share = 2 if len(self.packing) > before else max(self._window_share * 0.7, 1)

    def _bound_cycles(self, effort: float, context: Context) -> None:
        bounds = self._bounds = self._bounds or CycleBounds(self.graph, self.clusters, context)
        self._prove(*bounds.proven)
        if self.closed:
            return
        sweep = self.sweep(effort)
        try:
            if bounds.wants_prices(self.packing, self.rounds):
                self._search_from(
                    bounds.improve_prices(self.packing, sweep, context), effort, context
                )
            else:
                bounds.grow_regions(self.packing, 3 * effort, 3 * sweep, context)
        finally:
            self._prove(*bounds.proven)  # Also what was proven before a limit struck.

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
