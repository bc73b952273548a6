"""Lower bounds by windows of a packing that the tables solve again, exactly.

Waste often has to travel far before three spare vertices meet. So windows are large, and are made
narrow enough for the tables by fixing a few of their items.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cyclepack import _core
from cyclepack.dp.join_trees import WIDEST_SLICED, affordable, join_trees
from cyclepack.dp.tables import Solutions, run_tables, terms
from cyclepack.engine import Context
from cyclepack.engine.task import Engine, Task
from cyclepack.heuristics.crossing import crossed
from cyclepack.heuristics.local import search_from
from cyclepack.model import Graph, Items, Mask, Packing, Vertices
from cyclepack.reduce.reductions import Kernel, apply_rules

SMALLEST, LARGEST = 30, 20_000
LEAST_JOIN = 3e3
MOST_LONGER = 0.05
EDGE_COST = 400  # Beside what the tables take.
SKETCH_EFFORT = 1e6  # For the trees that only show where to cut.


class Windows(Engine):
    """The size of a window and the cost of its dearest join are fitted as the search goes."""

    phase = "windows"
    size, join_cost, _share, _least_share = 2_000, 2e4, 2.0, 1.0

    def advance(self, task: Task, effort: float, context: Context) -> None:
        """Passes grow in number as well as in depth, since each fixes other items."""
        if task.rounds < 2 and not task.sparse:
            return
        share, before = self._share * task.sweep(effort), task.value
        passes = share / EDGE_COST / task.graph.edge_count
        passes = int(np.clip(passes, 1, self.most_passes(task.rounds)))
        for _ in range(passes):
            graph, centres = task.guide.promising(task), task.guide.doubtful(task)
            task.packing = self.improve(graph, task.packing, centres, share / passes, context)
            search_from(task.packing, task, share / passes, context)
            if task.closed:
                return
        self._share = 2 if task.value > before else max(self._share * 0.7, self._least_share)

    def most_passes(self, rounds: int) -> int:
        return 1 + rounds // 3

    def improve(
        self, graph: Graph, packing: Packing, centres: Mask, effort: float, context: Context
    ) -> Packing:
        """A packing that is no smaller, by windows round the centres, for about ``effort`` work."""
        windows = grow_windows(graph, packing, np.flatnonzero(centres), self.size, context)
        covered = int(np.count_nonzero(windows >= 0))
        narrow = self.narrowed(graph, packing, windows, context)
        if 2 * np.count_nonzero(narrow >= 0) < covered:
            self.size = max(self.size // 3, SMALLEST)
        else:
            self.size = min(3 * self.size, LARGEST)
        most = 8 * effort * min(1, self.size / (covered + 1))
        packing, found = self.solve(graph, packing, narrow, most, context)
        change = float(np.clip(effort / (found.work.sum() + 1), 0.25, 4))
        self.join_cost = min(max(change * self.join_cost, LEAST_JOIN), effort)
        return packing

    def narrowed(
        self, graph: Graph, packing: Packing, windows: Vertices, context: Context
    ) -> Vertices:
        """The windows without a few vertices, so that no join costs much over ``join_cost``."""
        inside, members = graph.split_by(windows)
        batch = join_trees(inside, SKETCH_EFFORT, context, WIDEST_SLICED)
        importance = 1 + context.random.random(graph.vertex_count)
        importance *= self.importance(graph, packing, context.items.least)
        costs = batch.costs()
        cut = np.isinf(costs)[batch.labels()]
        most = np.full(len(costs), self.join_cost)
        cut[batch.slice(most, importance[members].astype(np.float32))] = True
        windows = windows.copy()
        windows[members[cut]] = -1
        return windows

    def solve(
        self, graph: Graph, packing: Packing, windows: Vertices, effort: float, context: Context
    ) -> tuple[Packing, Solutions]:
        """Replace each window's items by an optimal choice, where that takes at most ``effort``.

        Items that straddle windows stay, so the windows are independent and nothing is lost.
        """
        windows, homes = windows.copy(), np.repeat(windows[packing.firsts], packing.lengths)
        windows[packing.select(packing.sums(windows[packing.vertices] != homes) > 0).vertices] = -1
        inside, members = graph.split_by(windows)
        batch = join_trees(inside, effort / 32, context)
        found = run_tables(batch, affordable(batch, effort), context.limits, *terms(inside.weights))
        replaced = np.zeros(graph.vertex_count, dtype=bool)
        replaced[members] = found.solved[batch.labels()]
        staying = packing.select(~replaced[packing.firsts])
        return Packing.union([staying, found.packing.renamed(members)]), found

    def importance(self, graph: Graph, packing: Packing, shortest: int) -> NDArray[np.float64]:
        """Any gain comes out of the waste, so that and its surroundings stay in. So do thin
        places, since only thick ones offer a way round a cut."""
        if graph.weights is None:
            packing = packing.select(packing.lengths == shortest)
        waste = ~packing.covers(graph.vertex_count)
        near = np.where(waste, 300.0, np.where(graph.around(waste), 3.0, 1.0))
        return near / np.maximum(graph.degrees, 1)


class ShortestWindows(Windows):
    """Only cycles of the least length move. Where nearly all are such, little is lost, and the
    tables afford far wider windows, since they keep no long paths."""

    size, _least_share = LARGEST, 2.0

    def advance(self, task: Task, effort: float, context: Context) -> None:
        items, lengths = context.items, task.packing.lengths
        longer = np.count_nonzero(lengths > items.least)
        if items.least < items.most and longer < MOST_LONGER * len(lengths):
            super().advance(task, effort, context)

    def most_passes(self, rounds: int) -> int:
        return 1 + rounds**2 // 8

    def improve(
        self, graph: Graph, packing: Packing, centres: Mask, effort: float, context: Context
    ) -> Packing:
        least, count = context.items.least, graph.vertex_count
        context = replace(context, items=Items(least=least, most=least))
        whole = Kernel.whole(graph, np.zeros(count, dtype=bool))
        short = apply_rules(whole, ("far-edges",), context).graph
        # A longer cycle may be wasting vertices that are needed elsewhere, or may itself be needed.
        needed = packing.sums(short.degrees[packing.vertices] == 0) > 0
        needed |= context.random.random(len(packing)) < context.random.uniform(-1, 1)
        fixed = packing.select((packing.lengths > least) & needed)
        loose, rest = packing.select(packing.lengths == least), short.within(~fixed.covers(count))
        found = super().improve(rest, loose, centres, effort, context)
        return crossed(graph, packing, Packing.union([fixed, found]))


def grow_windows(
    graph: Graph, packing: Packing, centres: ArrayLike, size: int, context: Context
) -> Vertices:
    """Each vertex's window, or -1: balls of about ``size`` vertices round random centres."""
    starts = context.random.permutation(np.asarray(centres, dtype=np.int32))
    return _core.grow_tiles(graph.rows, packing.rows, starts, size)
