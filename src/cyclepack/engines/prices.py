"""Prices on the vertices under which every cycle costs at least 1, so that their sum is a bound."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from cyclepack import _core
from cyclepack.engines.context import Context
from cyclepack.graph import Graph, Mask, Vertices
from cyclepack.packing import Packing

LONGEST_GIRTH = 12
LP_SCALE = 2520
MOST_LP_ROUNDS = 12


@dataclass(frozen=True, eq=False)
class Prices:
    """Even integers, none above ``scale``, which stands for 1."""

    of: Vertices
    scale: int
    source: str

    @classmethod
    def uniform(cls, vertex_count: int, shortest: int, source: str) -> Prices:
        return cls(np.full(vertex_count, 2, dtype=np.int32), 2 * shortest, source)

    @property
    def equal(self) -> bool:
        return bool(np.ptp(self.of) == 0)

    @property
    def total(self) -> int:
        return int(self.of.sum(dtype=np.int64))


def girth_prices(graph: Graph, incomplete: Mask, context: Context) -> Prices:
    """Equal prices, as low as the shortest cycle that counts allows."""
    problem, count = context.problem, graph.vertex_count
    if problem.length is None and not incomplete.any() and graph.edge_count <= 3 * count:
        ones = np.ones(count, dtype=np.int32)
        for limit in (4, LONGEST_GIRTH):
            girth, _ = _cheap_cycles(graph, ones, limit, context)
            if girth == 3:
                break
        else:
            return Prices.uniform(count, girth, "girth")
    return Prices.uniform(count, problem.ring, "counting")


def dual_prices(graph: Graph, start: Prices, context: Context) -> Prices:
    """The duals of the fractional packing, by column generation; ``start`` if they are no better.

    The solver's floats only suggest prices. These are rounded to integers, and their scale is then
    set to the least cost of any cycle at all, which is found exactly.
    """
    import highspy

    count, limits = graph.vertex_count, context.limits
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    # An interior point spreads the prices evenly, which leaves far fewer cycles underpriced.
    highs.setOptionValue("solver", "ipm")
    highs.setOptionValue("run_crossover", "off")
    highs.cbIpmInterrupt.subscribe(lambda event: event.interrupt(limits.budget.expired()))
    none = np.zeros(0, dtype=np.int32)
    highs.addRows(count, np.full(count, -np.inf), np.ones(count), 0, none, none, np.zeros(0))

    best = start
    prices = context.random.integers(100, 110, count, dtype=np.int32)
    _, cycles = _cheap_cycles(graph, prices, 110 * LONGEST_GIRTH, context)
    for _ in range(MOST_LP_ROUNDS):
        if not len(cycles):
            break
        size, entries = len(cycles), len(cycles.vertices)
        starts = cycles.offsets[:-1].astype(np.int32)
        bounds = np.zeros(size), np.full(size, np.inf)
        highs.addCols(
            size, -np.ones(size), *bounds, entries, starts, cycles.vertices, np.ones(entries)
        )
        highs.run()
        limits.check()
        duals = np.clip(np.nan_to_num(-np.array(highs.getSolution().row_dual)), 0, 1)
        prices = 2 * np.ceil(duals * LP_SCALE / 2 - 1e-3).astype(np.int32)
        least, cycles = _cheap_cycles(graph, prices, LP_SCALE, context)
        found = Prices(np.minimum(prices, least), least, "LP prices")
        if least and found.total * best.scale < best.total * found.scale:
            best = found
    return best


def _cheap_cycles(
    graph: Graph, prices: Vertices, limit: int, context: Context
) -> tuple[int, Packing]:
    odd_only = context.problem.name == "odd"
    least, rows = _core.cheap_cycles(graph.rows, prices, limit, odd_only, context.limits.budget)
    context.limits.check()
    return least, Packing(*rows)
