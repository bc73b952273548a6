"""Lower bounds by windows of a packing that the tables solve again, exactly.

Waste often has to travel far before three spare vertices meet. So windows are large, and are made
narrow enough for the tables by fixing a few of their items.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cyclepack import _core
from cyclepack.model.context import Context
from cyclepack.model.graph import Graph, Mask, Vertices
from cyclepack.model.packing import Packing
from cyclepack.tables.planning import WIDEST_SLICED, affordable, plan
from cyclepack.tables.run import Solutions, run_tables

SMALLEST, LARGEST = 30, 20_000
LEAST_JOIN = 3e3
SKETCH_EFFORT = 1e6  # For the plans that only show where to cut.


@dataclass
class Windows:
    """The size of a window and the cost of its dearest join, both fitted as the search goes."""

    size: int = 2_000
    join_cost: float = 2e4

    def improve(
        self, graph: Graph, packing: Packing, centres: Mask, effort: float, context: Context
    ) -> Packing:
        """A packing that is no smaller, by windows round the centres, for about ``effort`` work."""
        windows = grow_windows(graph, packing, np.flatnonzero(centres), self.size, context)
        covered = int(np.count_nonzero(windows >= 0))
        narrow = narrowed(graph, packing, windows, self.join_cost, context)
        if 2 * np.count_nonzero(narrow >= 0) < covered:
            self.size = max(self.size // 3, SMALLEST)
        else:
            self.size = min(3 * self.size, LARGEST)
        most = 8 * effort * min(1, self.size / (covered + 1))
        packing, found = solve_windows(graph, packing, narrow, most, context)
        change = float(np.clip(effort / (found.work.sum() + 1), 0.25, 4))
        self.join_cost = min(max(change * self.join_cost, LEAST_JOIN), effort)
        return packing


def grow_windows(
    graph: Graph, packing: Packing, centres: ArrayLike, size: int, context: Context
) -> Vertices:
    """Each vertex's window, or -1: balls of about ``size`` vertices round random centres."""
    starts = context.random.permutation(np.asarray(centres, dtype=np.int32))
    return _core.grow_tiles(graph.rows, _bundles(graph, packing, context).rows, starts, size)


def narrowed(
    graph: Graph, packing: Packing, windows: Vertices, join_cost: float, context: Context
) -> Vertices:
    """The windows without a few vertices, so that no join costs much over ``join_cost``."""
    inside, members = graph.split_by(windows)
    batch = plan(inside, SKETCH_EFFORT, context, WIDEST_SLICED)
    reluctance = 1 + context.random.random(graph.vertex_count)
    if context.problem.packs_cycles:
        # Any gain comes out of the waste, so that and its surroundings stay in. So do thin
        # places, since only thick ones offer a way round a cut.
        reluctance /= np.maximum(graph.degrees, 1)
        waste = ~packing.select(packing.lengths == context.problem.ring).covers(graph.vertex_count)
        reluctance[waste] *= 100
        reluctance[graph.around(waste)] *= 3
    costs = batch.costs()
    cut = np.isinf(costs)[batch.labels()]
    cut[batch.slice(np.full(len(costs), join_cost), reluctance[members].astype(np.float32))] = True
    windows = windows.copy()
    windows[members[cut]] = -1
    return windows


def solve_windows(
    graph: Graph, packing: Packing, windows: Vertices, effort: float, context: Context
) -> tuple[Packing, Solutions]:
    """Replace the items in each window by an optimal choice, where that takes at most ``effort``.

    Items that straddle windows stay, so the windows are independent and nothing is lost.
    """
    windows = windows.copy()
    bundles = _bundles(graph, packing, context)
    homes = np.repeat(windows[bundles.firsts], bundles.lengths)
    windows[bundles.select(bundles.sums(windows[bundles.vertices] != homes) > 0).vertices] = -1
    if not context.problem.packs_cycles:
        sources, targets = graph.sources, graph.targets
        # No vertex may be kept next to one that is, or may come to be, kept in another window.
        kept = packing.covers(graph.vertex_count)
        rival = (windows[sources] != windows[targets]) & ~kept[sources]
        rival &= kept[targets] | (windows[targets] > windows[sources])
        windows[sources[rival]] = -1
    inside, members = graph.split_by(windows)
    batch = plan(inside, effort / 32, context)
    found = run_tables(batch, context.problem, affordable(batch, effort), context.limits)
    replaced = np.zeros(graph.vertex_count, dtype=bool)
    replaced[members] = found.solved[batch.labels()]
    staying = packing.select(~replaced[packing.firsts])
    return Packing.union([staying, found.packing.renamed(members)]), found


def _bundles(graph: Graph, packing: Packing, context: Context) -> Packing:
    """What a window must hold whole or not at all: a cycle, or a component of kept vertices."""
    if context.problem.packs_cycles:
        return packing
    kept = np.sort(packing.vertices)
    labels = graph.induced(kept).components()
    return Packing.from_lengths(np.bincount(labels), kept[np.argsort(labels, kind="stable")])
