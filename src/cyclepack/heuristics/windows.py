"""Lower bounds by windows of a packing that the tables solve again, exactly.

Waste often has to travel far before three spare vertices meet. So windows are large, and are made
narrow enough for the tables by fixing a few of their items.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cyclepack import _core
from cyclepack.dp.join_trees import WIDEST_SLICED, affordable, join_trees
from cyclepack.dp.tables import run_tables
from cyclepack.engine import Context, Steps, run_all
from cyclepack.engine.bundles import bundles, divided
from cyclepack.engine.parameters import Parameters
from cyclepack.engine.task import Engine, Task
from cyclepack.heuristics.local import search_pass
from cyclepack.model import Graph, Items, Mask, Packing, Vertices
from cyclepack.model.crossing import crossed
from cyclepack.reduce.reductions import Kernel, apply_rules

SMALLEST, LARGEST = 30, 20_000
LEAST_JOIN = 3e3
MOST_LONGER = 0.05
EDGE_COST = 400  # Beside what the tables take.
SKETCH_EFFORT = 1e6  # For the trees that only show where to cut.
LEAST_BUNDLE = 500


@dataclass(frozen=True, eq=False)
class Improved:
    packing: Packing
    kept: int
    """The vertices that were left after narrowing."""
    work: float
    """Of the tables."""


class Windows(Engine[Task]):
    """The size of a window and the cost of its dearest join are fitted as the search goes."""

    name, moves_packing = "windows", True
    size, join_cost, _turns = 2_000, 2e4, 0

    def share(self, parameters: Parameters) -> float:
        return parameters.windows_share

    def turn(self, task: Task, work: float, context: Context) -> Steps[None]:
        """Passes grow in number as well as in depth, since each fixes other items."""
        self._turns += 1
        if self._turns < 3 and not task.graph.sparse:
            return
        passes = int(np.clip(work / 2 / EDGE_COST / task.graph.edge_count, 1, self.most_passes()))
        for _ in range(passes):
            graph, centres, start = (
                task.guide.promising(task),
                task.guide.doubtful(task),
                task.packing,
            )
            found = yield from self.improve(graph, start, centres, work / 2 / passes, context)
            task.offer(found, start)
            yield from search_pass(task, work / 2 / passes, context)

    def most_passes(self) -> int:
        return 1 + self._turns // 3

    def improve(
        self, graph: Graph, packing: Packing, centres: Mask, work: float, context: Context
    ) -> Steps[Packing]:
        """A packing that is no smaller, by windows round the centres."""
        windows = grow_windows(graph, packing, np.flatnonzero(centres), self.size, context)
        inside, covered = windows[packing.firsts] >= 0, int(np.count_nonzero(windows >= 0))
        pieces = bundles(windows, LEAST_BUNDLE, context)
        owns = divided(packing.select(inside), pieces, graph.vertex_count)
        importance = _importance(graph, packing, context.items.least)
        most, jobs = 8 * work * min(1, self.size / (covered + 1)), []
        for members, own in zip(pieces, owns, strict=True):
            piece = graph.induced(members).split_by(windows[members])[0]
            inputs = piece, own, importance[members], self.join_cost, most
            jobs.append(context.job(work * len(members) / covered, improve_windows, *inputs))
        found = yield from run_all(jobs)

        if 2 * sum(each.kept for each in found) < covered:
            self.size = max(self.size // 3, SMALLEST)
        else:
            self.size = min(3 * self.size, LARGEST)
        change = float(np.clip(work / (sum(each.work for each in found) + 1), 0.25, 4))
        self.join_cost = min(max(change * self.join_cost, LEAST_JOIN), work)
        named = (each.packing.renamed(members) for each, members in zip(found, pieces, strict=True))
        return Packing.union([packing.select(~inside), *named])


class ShortestWindows(Windows):
    """Only cycles of the least length move. Where nearly all are such, little is lost, and the
    tables afford far wider windows, since they keep no long paths."""

    name, size = "shortest windows", LARGEST

    def turn(self, task: Task, work: float, context: Context) -> Steps[None]:
        items, lengths = context.items, task.packing.lengths
        longer = np.count_nonzero(lengths > items.least)
        if items.least < items.most and longer < MOST_LONGER * len(lengths):
            yield from super().turn(task, work, context)

    def most_passes(self) -> int:
        return 1 + self._turns**2 // 8

    def improve(
        self, graph: Graph, packing: Packing, centres: Mask, work: float, context: Context
    ) -> Steps[Packing]:
        least, count = context.items.least, graph.vertex_count
        context = replace(context, items=Items(least=least, most=least))
        whole = Kernel.whole(graph, np.zeros(count, dtype=bool))
        short = apply_rules(whole, ("far-edges",), context).graph
        # A longer cycle may be wasting vertices that are needed elsewhere, or may itself be needed.
        needed = packing.sums(short.degrees[packing.vertices] == 0) > 0
        needed |= context.random.random(len(packing)) < context.random.uniform(-1, 1)
        fixed = packing.select((packing.lengths > least) & needed)
        loose, rest = packing.select(packing.lengths == least), short.within(~fixed.covers(count))
        found = yield from super().improve(rest, loose, centres, work, context)
        return crossed(graph, packing, Packing.union([fixed, found]))


def improve_windows(
    graph: Graph,
    packing: Packing,
    importance: NDArray[np.float64],
    join_cost: float,
    effort: float,
    context: Context,
) -> Improved:
    """Each component loses a few vertices, so that no join costs much over ``join_cost``. What is
    left gets an optimal packing, where that takes at most ``effort``. Items that were cut stay."""
    sketch = join_trees(graph, SKETCH_EFFORT, context, WIDEST_SLICED)
    costs, reluctance = sketch.costs(), importance * (1 + context.random.random(len(importance)))
    cut = np.isinf(costs)[sketch.labels()]
    cut[sketch.slice(np.full(len(costs), join_cost), reluctance.astype(np.float32))] = True
    kept = int(np.count_nonzero(~cut))
    cut[packing.select(packing.sums(cut[packing.vertices]) > 0).vertices] = True

    members = np.flatnonzero(~cut).astype(np.int32)
    narrow = graph.induced(members)
    batch = join_trees(narrow, effort / 32, context)
    found = run_tables(
        batch, affordable(batch, effort), context.limits, *narrow.objective.for_tables()
    )
    context.spend(found.work.sum())
    replaced = np.zeros(graph.vertex_count, dtype=bool)
    replaced[members] = found.solved[batch.labels()]
    staying = packing.select(~replaced[packing.firsts])
    return Improved(
        Packing.union([staying, found.packing.renamed(members)]), kept, found.work.sum()
    )


def _importance(graph: Graph, packing: Packing, shortest: int) -> NDArray[np.float64]:
    """Any gain comes out of the waste, so that and its surroundings stay in. So do thin places,
    since only thick ones offer a way round a cut."""
    if graph.objective.counts:
        packing = packing.select(packing.lengths == shortest)
    waste = ~packing.covers(graph.vertex_count)
    near = np.where(waste, 300.0, np.where(graph.around(waste), 3.0, 1.0))
    return near / np.maximum(graph.degrees, 1)


def grow_windows(
    graph: Graph, packing: Packing, centres: ArrayLike, size: int, context: Context
) -> Vertices:
    """Each vertex's window, or -1: balls of about ``size`` vertices round random centres. No item
    lies in two."""
    starts = context.random.permutation(np.asarray(centres, dtype=np.int32))
    return _core.grow_tiles(graph.rows, packing.rows, starts, size)
