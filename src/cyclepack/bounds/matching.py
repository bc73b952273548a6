"""The most weight on cycles of any length, exactly. It bounds what cycles of some lengths hold."""

from typing import NamedTuple

import numpy as np

from cyclepack import _core
from cyclepack.engine import Context, Limits
from cyclepack.engine.task import Engine, Task
from cyclepack.heuristics.crossing import crossed
from cyclepack.heuristics.local import local_search
from cyclepack.model import Bound, Graph, Mask, Packing
from cyclepack.model.items import UNLIMITED, Items
from cyclepack.model.matched import Matched

BYTES_PER_ARC, WORK_PER_ARC = 200, 100
LONG = 16  # The local search seldom finds a longer cycle.
MOST_REPAIRS = 10


class Matching(Engine):
    phase = "matching"

    def __init__(self, items: Items) -> None:
        self._items, self._proven = items, False

    def goes_first(self, task: Task) -> bool:
        return task.rounds == 0 and self._items.most == UNLIMITED

    def advance(self, task: Task, effort: float, context: Context) -> None:
        graph, limits = task.graph, context.limits
        if BYTES_PER_ARC * len(graph.targets) > limits.memory_left:
            return
        # Each search may have to pass a hub. The tables must then get their turn.
        work = effort + WORK_PER_ARC * len(graph.targets) * 2.0 ** min(task.rounds, 50)
        if not self._proven:
            found = relaxed_matching(graph, task.incomplete, task.packing, work, limits)
            task.prove(found.bound)
            task.offer(crossed(graph, task.packing, found.packing.select(self._fit(found.packing))))
            self._proven = found.finished
        if self._proven and self._items.most > LONG and not task.closed:
            packing = self._repaired(graph, task.packing, work, context)
            packing = local_search(
                graph, packing, task.sweep(effort) / 4, task.bound.value, context
            )
            task.offer(crossed(graph, task.packing, packing))

    def _fit(self, packing: Packing) -> Mask:
        return (self._items.least <= packing.lengths) & (packing.lengths <= self._items.most)

    def _repaired(self, graph: Graph, packing: Packing, work: float, context: Context) -> Packing:
        """Each cycle of a wrong length loses an edge, and the matching is found again."""
        for _ in range(MOST_REPAIRS):
            context.limits.check()
            found = matching(graph, packing, work, context.limits).packing
            packing, wrong = found.select(self._fit(found)), found.select(~self._fit(found))
            if not len(wrong):
                break
            ends = wrong.edges()[wrong.offsets[:-1] + context.random.integers(wrong.lengths)]
            partners = np.full(graph.vertex_count, -1)
            partners[ends] = ends[:, ::-1]
            graph = graph.with_arcs(partners[graph.sources] != graph.targets)
        return packing


class Found(NamedTuple):
    packing: Packing
    bound: Bound
    finished: bool
    """If not, the bound still holds, but the packing may be worth less than the start."""


def matching(graph: Graph, start: Packing, work: float, limits: Limits) -> Found:
    assert graph.weights is not None
    rows, values, parents = _core.cover_by_matching(
        graph.rows, graph.weights, start.rows, work, limits.budget
    )
    bound = (2 * int(graph.weights.sum()) - int(values.sum())) // 2
    packing, proof = Packing(*rows), Matched(values, parents)
    return Found(packing, Bound(bound, "matching", proof), packing.worth(graph.weights) == bound)


def relaxed_matching(
    graph: Graph, incomplete: Mask, start: Packing, work: float, limits: Limits
) -> Found:
    """The bound holds whatever the graph hides. What it shows of the cycles are cycles, and paths
    between incomplete vertices. Pairing these ends in order along a new path closes them all."""
    assert graph.weights is not None
    count, ends = graph.vertex_count, np.flatnonzero(incomplete)
    if not len(ends):
        return matching(graph, start, work, limits)
    path = count + np.arange(len(ends))
    links = np.column_stack([np.append(ends, path[:-1]), np.append(path, path[1:])])
    weights = np.pad(np.where(incomplete, 0, graph.weights), (0, len(path)))
    closed = Graph(*Graph.from_edges(len(weights), np.vstack([graph.edges(), links])).rows, weights)
    packing, bound, finished = matching(closed, start, work, limits)
    value = bound.value + int(graph.weights[ends].sum())
    real = packing.select(packing.sums(packing.vertices >= count) == 0)
    return Found(real, Bound(value, bound.source, bound.proof), finished)
