"""One independent part of a graph, and the rounds that narrow the gap between its bounds."""

from __future__ import annotations

import logging
from collections.abc import Callable

import numpy as np

from cyclepack.engines.context import Context
from cyclepack.engines.fractional import Columns
from cyclepack.engines.planning import plan
from cyclepack.engines.prices import girth_prices
from cyclepack.engines.search import grow_windows, local_search, solve_windows
from cyclepack.engines.tables import run_tables
from cyclepack.engines.tiling import clique_bound, tiling_bound
from cyclepack.engines.waste import WasteBound
from cyclepack.graph import Graph, Mask, Vertices
from cyclepack.packing import Packing
from cyclepack.problems import Problem

logger = logging.getLogger(__name__)

FIRST_WINDOW, LEAST_WINDOW = 60, 12
# Equal prices are poor where a smaller share of the packing than this has the least length.
SCARCE = 0.7
LARGEST_LP = 200_000
# A whole part may take this many rounds' effort in the tables, since that ends it.
EXACT_PREDICTED, EXACT_ALLOWED = 8, 24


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
        self._window = FIRST_WINDOW
        self._next_exact_effort = 0.0
        self._waste: WasteBound | None = None
        self._columns: Columns | None = None
        self._prices_final = problem.length is not None or bool(incomplete.any())

    @property
    def closed(self) -> bool:
        return len(self.packing) == self.bound

    def advance(self, effort: float, context: Context, changed: Callable[[Part], None]) -> None:
        """One round, in which each engine does about ``effort`` work."""
        steps = {
            "local search": self._search,
            "tables": self._solve_exactly,
            "windows": self._solve_windows,
            "bounds": self._bound_by_waste if context.problem.packs_cycles else self._bound_by_tiles,
        }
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
        self.packing = local_search(self.graph, self.packing, effort / 2, self.bound, context)

    def _solve_exactly(self, effort: float, context: Context) -> None:
        if self.incomplete.any() or effort < self._next_exact_effort:
            return
        batch = plan(self.graph, 2 * effort, context)
        cost = batch.costs().sum()
        logger.debug("the tables are predicted to take %.1e steps", cost)
        # More annealing will lower the cost, but only so far.
        self._next_exact_effort = min(cost / EXACT_PREDICTED / 8, 16 * effort)
        if cost <= EXACT_PREDICTED * effort:
            allowed = np.full(1, EXACT_ALLOWED * effort)
            found = run_tables(batch, context.problem, allowed, context.limits)
            self._next_exact_effort = 4 * effort
            if found.solved.all():
                self.packing = found.packing
                self._prove(len(found.packing), "tables")

    def _solve_windows(self, effort: float, context: Context) -> None:
        graph = self.graph
        wasted = ~self.packing.covers(graph.vertex_count)
        if self._waste is not None and self._waste.prices.equal:
            wasted = self._waste.unexplained(self.packing)
        centres = np.flatnonzero(wasted).astype(np.int32)
        windows = grow_windows(graph, self.packing, centres, self._window, context)
        most = 8 * effort / max(windows.max() + 1, 1)
        self.packing, found = solve_windows(graph, self.packing, windows, most, context)
        spent = found.work.sum() + most * np.count_nonzero(~found.solved)
        factor = 1.5 if spent < effort / 2 else 1.0 if spent < effort else 0.8
        self._window = max(LEAST_WINDOW, min(int(self._window * factor), graph.vertex_count))

    def _bound_by_waste(self, effort: float, context: Context) -> None:
        if self._waste is None:
            prices = girth_prices(self.graph, self.incomplete, context)
            self._waste = WasteBound(self.graph, self.incomplete, prices)
            self._prove(self._waste.bound, prices.source)
        if not self.closed and self._triangles_are_scarce() and not self._prices_final:
            self._improve_prices(self._waste, effort, context)
        elif not self.closed:
            self._grow_regions(self._waste, effort, context)

    def _triangles_are_scarce(self) -> bool:
        triangles = np.count_nonzero(self.packing.lengths == 3)
        return bool(triangles < SCARCE * len(self.packing)) and self.graph.vertex_count <= LARGEST_LP

    def _improve_prices(self, waste: WasteBound, effort: float, context: Context) -> None:
        """One round of the linear program. When it gains little, regions take over."""
        first = self._columns is None
        self._columns = self._columns or Columns(self.graph, context)
        prices, rounded = self._columns.solve(context)
        gain = waste.prices.total / waste.prices.scale - prices.total / prices.scale
        if gain > 0:
            self._waste = WasteBound(self.graph, self.incomplete, prices)
            self._prove(self._waste.bound, prices.source)
        self._prices_final = not first and gain < max(0.2, (self.bound - len(self.packing)) / 10)
        searched = local_search(self.graph, rounded, effort / 2, self.bound, context)
        self.packing = max(self.packing, searched, key=len)

    def _grow_regions(self, waste: WasteBound, effort: float, context: Context) -> None:
        wanted = waste.unexplained(self.packing)
        for _ in range(1 + self.rounds // 3):
            wanted = self.graph.around(wanted)
        regions = waste.grow(wanted, effort, context)
        self._prove(waste.bound, "local waste")
        if not self.closed:
            # Where the packing wastes more than a region must, that region is the window to try.
            loose = np.isin(regions, regions[waste.unexplained(self.packing)])
            windows = np.where(loose, regions, -1)
            self.packing, _ = solve_windows(self.graph, self.packing, windows, effort, context)

    def _bound_by_tiles(self, effort: float, context: Context) -> None:
        # A cell with spare vertices counts as a clique; the graph shows the rest whole.
        crowded = np.isin(self.cells, self.cells[self.incomplete])
        rest = self.graph.induced(np.flatnonzero(~crowded))
        most = 8 * effort * min(1, self._window / self.graph.vertex_count)
        bound = tiling_bound(rest, self._window, most, context)
        self._prove(bound + clique_bound(self.cells[crowded]), "tiles")
