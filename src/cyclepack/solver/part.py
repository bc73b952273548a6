"""One independent part of a graph, and the rounds that narrow the gap between its bounds."""

from __future__ import annotations

import logging
from collections.abc import Callable

import numpy as np

from cyclepack.engines.context import Context
from cyclepack.engines.planning import plan
from cyclepack.engines.prices import dual_prices, girth_prices
from cyclepack.engines.search import grow_windows, local_search, solve_windows
from cyclepack.engines.tables import run_tables
from cyclepack.engines.tiling import clique_bound, tiling_bound
from cyclepack.engines.waste import WasteBound
from cyclepack.graph import Graph, Mask, Vertices
from cyclepack.packing import Packing
from cyclepack.problems import Problem

logger = logging.getLogger(__name__)


class Part:
    """Plain data, so that it can travel to another process and back between rounds."""

    def __init__(
        self,
        graph: Graph,
        names: Vertices,
        incomplete: Mask,
        cells: Vertices,
        packing: Packing,
        problem: Problem,
    ) -> None:
        self.graph = graph
        self.names = names
        self.incomplete = incomplete
        self.cells = cells
        self.packing = packing
        cycles = problem.packs_cycles
        self.bound = graph.vertex_count // problem.ring if cycles else clique_bound(cells)
        self.bound_source = "counting"
        self.phase = "greedy"
        self.rounds = 0
        self.window_size = 60
        self.waste: WasteBound | None = None
        self.next_exact_effort = 0.0

    @property
    def closed(self) -> bool:
        return len(self.packing) == self.bound

    def advance(self, effort: float, context: Context, changed: Callable[[Part], None]) -> None:
        """One round, in which each engine does about ``effort`` work."""
        import time
        steps = {
            "local search": self._search,
            "tables": self._solve_exactly,
            "windows": self._solve_windows,
            "bounds": self._grow_regions if context.problem.packs_cycles else self._tile,
        }
        for self.phase, step in steps.items():
            if not self.closed:
                context.limits.check()
                t=time.process_time()
                step(effort, context)
                if self.graph.vertex_count>300: logger.debug("n=%d r%d %.1e %s: %d..%d  %.2fs win %d inner %d", self.graph.vertex_count, self.rounds, effort, self.phase, len(self.packing), self.bound, time.process_time()-t, self.window_size, self.waste.proof.inner.sum() if self.waste else 0)
                changed(self)
        self.rounds += 1

    def _prove(self, bound: int, source: str) -> None:
        if bound < self.bound:
            self.bound, self.bound_source = bound, source

    def _search(self, effort: float, context: Context) -> None:
        self.packing = local_search(self.graph, self.packing, effort / 2, self.bound, context)

    def _solve_exactly(self, effort: float, context: Context) -> None:
        if self.incomplete.any() or effort < self.next_exact_effort:
            return
        batch = plan(self.graph, effort, context)
        cost = batch.costs().sum()
        logger.debug("cost %.1e", cost)
        self.next_exact_effort = min(cost / 8, 16 * effort)
        if cost <= 2 * effort:
            found = run_tables(batch, context.problem, np.full(1, 8 * effort), context.limits)
            self.next_exact_effort = 4 * effort
            if found.solved.all():
                self.packing = found.packing
                self._prove(len(found.packing), "tables")

    def _solve_windows(self, effort: float, context: Context) -> None:
        graph = self.graph
        centres = np.flatnonzero(~self.packing.covers(graph.vertex_count)).astype(np.int32)
        if self.waste is not None:
            centres = np.flatnonzero(self.waste.unexplained(self.packing)).astype(np.int32)
        windows = grow_windows(graph, self.packing, centres, self.window_size, context)
        each = effort / max(windows.max() + 1, 1)
        self.packing, found = solve_windows(graph, self.packing, windows, 8 * each, context)
        spent = found.work.sum() + 8 * each * np.count_nonzero(~found.solved)
        factor = 1.5 if spent < effort / 2 else 1.0 if spent < effort else 0.8
        self.window_size = int(np.clip(self.window_size * factor, 12, graph.vertex_count + 12))

    def _grow_regions(self, effort: float, context: Context) -> None:
        if self.waste is None:
            prices = girth_prices(self.graph, self.incomplete, context)
            self.waste = WasteBound(self.graph, self.incomplete, prices)
            self._prove(self.waste.bound, prices.source)
            if self.closed:
                return
        wanted = self.waste.unexplained(self.packing)
        for _ in range(1 + self.rounds // 3):
            wanted = self.graph.around(wanted)
        regions = self.waste.grow(wanted, effort, context)
        self._prove(self.waste.bound, "local waste")
        if not self.closed:
            loose = np.isin(regions, regions[self.waste.unexplained(self.packing)])
            windows = np.where(loose, regions, -1)
            self.packing, _ = solve_windows(self.graph, self.packing, windows, effort, context)

    def _tile(self, effort: float, context: Context) -> None:
        each = 8 * effort * min(1, self.window_size / self.graph.vertex_count)
        # A cell with spare vertices counts as a clique; the graph shows the rest whole.
        crowded = np.isin(self.cells, self.cells[self.incomplete])
        rest = self.graph.induced(np.flatnonzero(~crowded))
        bound = tiling_bound(rest, self.window_size, each, context)
        self._prove(bound + clique_bound(self.cells[crowded]), "tiles")
