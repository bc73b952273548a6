"""From any suggested prices to a proven bound."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cyclepack import _core
from cyclepack.engine import Context
from cyclepack.model import Bound, Graph, Items
from cyclepack.model.proof import RowPrices
from cyclepack.model.ragged import Ragged
from cyclepack.model.sets import Sets

SCALE = 720_720  # Divisible by all short lengths.
MOST_WEIGHED = 16  # As most_steps in cpp/bounds/cheap_cycles.h.
LARGEST_TOTAL = 2**58


@dataclass(frozen=True, eq=False)
class Proven:
    bound: Bound
    total: float
    """The bound before it is rounded down."""
    cheap: Ragged
    """Cycles that the suggestion had underpriced."""
    cut_short: bool
    """Whether prices rose because the search ran out of patience."""
    work: float
    """All of its job's so far."""


def can_price(graph: Graph, items: Items) -> bool:
    """A vertex with a weight can make a path cheaper, so there the paths must be short."""
    short = graph.objective.counts or items.most <= MOST_WEIGHED
    return short and _dearest(graph, items) * graph.vertex_count <= LARGEST_TOTAL


def _dearest(graph: Graph, items: Items) -> int:
    """No cycle is worth more, so no price need be."""
    return max(1, graph.objective.most(items.most))


def prove(
    graph: Graph,
    sets: Sets,
    suggested: NDArray[np.float64],
    patience: int,
    context: Context,
    spare: float = 0,
) -> Proven:
    """A search from one vertex takes ``patience`` steps. Those that need more share ``spare``."""
    count, objective = graph.vertex_count, graph.objective
    dearest = _dearest(graph, context.items)
    fits = dearest * int(sets.capacities().sum()) <= LARGEST_TOTAL
    needed = sets.needed_for((suggested[count:] > 0) & fits)
    sets = sets.select(needed)
    capacities = sets.capacities()
    scale = min(SCALE, LARGEST_TOTAL // (dearest * int(capacities.sum())))
    floats = np.nan_to_num(np.concatenate([suggested[:count], suggested[count:][needed]]))
    prices = np.round(np.clip(floats, 0, dearest) * scale).astype(np.int64)

    # What a cycle is worth by its vertices is taken off their prices.
    net = prices - np.pad(scale * objective.weights, (0, len(sets)))
    limit = scale * objective.per_item
    items, budget = context.items.compiled, context.limits.budget
    rises, cheap, order, work, cut_short = _core.cheap_cycles(
        graph.rows, items, net, sets.arrays, limit, patience, int(spare), budget
    )
    context.spend(work)
    context.limits.check()
    prices[:count] += rises
    total = int(prices @ capacities)
    source = "odd sets" if len(sets) else "LP prices"
    bound = Bound(total // scale, source, RowPrices(sets, prices, scale, order))
    return Proven(bound, total / scale, Ragged(*cheap), cut_short > 0, context.spent)
