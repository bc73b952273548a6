"""The fractional packing, by column generation with HiGHS: for where triangles are scarce.

The solver's floats only suggest prices. These are rounded to integers and raised until an exact
search over all cycles finds none that is too cheap.
"""

import numpy as np
from numpy.typing import NDArray

from cyclepack.bounds.prices import LONGEST_GIRTH, cheap_cycles, equal_prices
from cyclepack.model import Context, Graph, Limits, Mask, Packing, Vertices
from cyclepack.model.proof import Prices

Floats = NDArray[np.float64]

SCALE = 2520  # Divisible by all short lengths.
MOST_REPAIRS = 40
LEAST_SHARE = 0.02
ENTRY_STEPS = 1e8  # HiGHS cannot be interrupted in this method, so each call is kept short.


class Columns:
    """The cycles that the linear program knows so far."""

    def __init__(self, graph: Graph, context: Context) -> None:
        self.graph = graph
        self.optimum = 0.0
        """Roughly, of the last program. No valid prices add up to less."""
        self.support = Packing.empty()
        """The cycles that had a share in it."""
        near_equal = context.random.integers(100, 110, graph.vertex_count, dtype=np.int32)
        _, self.cycles = cheap_cycles(graph, near_equal, 110 * LONGEST_GIRTH, context)

    def solve(self, context: Context) -> tuple[Prices, Packing]:
        """Valid prices, and disjoint cycles that the optimum favours. It learns new cycles too."""
        duals, shares = _optimise(self.cycles, self.graph.vertex_count, context.limits)
        self.optimum = float(shares.sum())
        self.support = self.cycles.select(shares > LEAST_SHARE)
        rounded = _rounded(self.cycles, shares, self.graph.vertex_count)
        suggested = 2 * np.round(np.clip(duals, 0, 1) * SCALE / 2).astype(np.int32)
        prices, underpriced = _repaired(self.graph, suggested, context)
        self.cycles = Packing.union([self.cycles, underpriced])
        return prices, rounded


def _optimise(cycles: Packing, count: int, limits: Limits) -> tuple[Floats, Floats]:
    """Rough duals of the vertices and shares of the cycles."""
    import highspy

    size, entries = len(cycles), len(cycles.vertices)
    if not size:
        return np.zeros(count), np.zeros(0)
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    # A first-order method is quick at low accuracy, and spreads the prices more evenly than a
    # simplex would, which leaves far fewer cycles underpriced.
    highs.setOptionValue("solver", "pdlp")
    highs.setOptionValue("presolve", "off")
    highs.setOptionValue("kkt_tolerance", 1e-3 if count > 2000 else 1e-4)
    highs.setOptionValue("pdlp_iteration_limit", max(100, int(ENTRY_STEPS / (entries + 4 * count))))
    highs.setOptionValue("time_limit", max(limits.seconds_left, 0.01))
    none = np.zeros(0, dtype=np.int32)
    highs.addRows(count, np.full(count, -np.inf), np.ones(count), 0, none, none, np.zeros(0))
    starts, ones = cycles.offsets[:-1].astype(np.int32), np.ones(entries)
    lower, upper = np.zeros(size), np.full(size, np.inf)
    highs.addCols(size, -np.ones(size), lower, upper, entries, starts, cycles.vertices, ones)
    highs.run()
    limits.check()
    solution = highs.getSolution()
    if len(solution.row_dual) != count:
        return np.full(count, 1 / 3), np.zeros(size)
    return np.nan_to_num(-np.array(solution.row_dual)), np.nan_to_num(np.array(solution.col_value))


def _repaired(graph: Graph, prices: Vertices, context: Context) -> tuple[Prices, Packing]:
    """Valid prices, and the cycles that were well underpriced on the way to them."""
    underpriced = []
    for repairs in range(MOST_REPAIRS + 1):
        least, cycles = cheap_cycles(graph, prices, SCALE, context)
        if not len(cycles) or repairs == MOST_REPAIRS:
            break
        shortfalls = SCALE - cycles.sums(prices[cycles.vertices])
        underpriced.append(cycles.select(shortfalls > SCALE // 100))
        # Each cycle is made good at the vertex that the most such cycles share.
        shared = np.bincount(cycles.vertices)[cycles.vertices] * len(prices) + cycles.vertices
        payers = np.maximum.reduceat(shared, cycles.offsets[:-1]) % len(prices)
        rises = np.zeros_like(prices)
        np.maximum.at(rises, payers, shortfalls.astype(np.int32))
        prices = prices + rises
    if least == 0:
        return equal_prices(len(prices), 3), Packing.union(underpriced)
    return Prices(np.minimum(prices, least), least), Packing.union(underpriced)


def _rounded(columns: Packing, shares: Floats, vertex_count: int) -> Packing:
    used: Mask = np.zeros(vertex_count, dtype=bool)
    chosen = np.zeros(len(columns), dtype=bool)
    for column in np.argsort(-shares, kind="stable")[: np.count_nonzero(shares > 0.1)]:
        cycle = columns.vertices[columns.offsets[column] : columns.offsets[column + 1]]
        if not used[cycle].any():
            used[cycle] = chosen[column] = True
    return columns.select(chosen)
