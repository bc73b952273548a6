"""The most weight on cycles of any length, exactly. It bounds what cycles of some lengths hold."""

from typing import NamedTuple

import numpy as np

from cyclepack import _core
from cyclepack.engine import Context, Limits, Steps, run_one
from cyclepack.engine.parameters import Parameters
from cyclepack.engine.task import Engine, Task
from cyclepack.model import Bound, Graph, Mask, Packing
from cyclepack.model.crossing import crossed
from cyclepack.model.matched import Matched

BYTES_PER_ARC, WORK_PER_ARC = 200, 100
LONG = 16  # The local search seldom finds a longer cycle.
MOST_REPAIRS = 10


class Matching(Engine[Task]):
    name, gradual = "matching", False
    _turns, _proven = 0, False

    def share(self, parameters: Parameters) -> float:
        return parameters.matching_share

    def turn(self, task: Task, work: float, context: Context) -> Steps[None]:
        graph = task.graph
        # Each search may have to pass a hub. The tables must then get their turn.
        most = work + WORK_PER_ARC * len(graph.targets) * 2.0 ** min(self._turns, 50)
        self._turns += 1
        if not self._proven:
            job = context.job(work, _match, graph, task.incomplete, task.packing, most)
            if (found := (yield from run_one(job))) is None:
                return
            task.prove(found.bound)
            task.offer(crossed(graph, task.packing, _fitting(found.packing, context)))
            self._proven = found.finished
        if self._proven and context.items.most > LONG and not task.closed:
            repaired = yield from run_one(context.job(work, _repaired, graph, task.packing, most))
            task.offer(crossed(graph, task.packing, repaired))


class Found(NamedTuple):
    packing: Packing
    bound: Bound
    finished: bool
    """If not, the bound still holds, but the packing may be worth less than the start."""


def _match(
    graph: Graph, incomplete: Mask, start: Packing, work: float, context: Context
) -> Found | None:
    if not context.limits.fits(BYTES_PER_ARC * len(graph.targets)):
        return None
    context.spend(WORK_PER_ARC * len(graph.targets))
    return relaxed_matching(graph, incomplete, start, work, context.limits)


def _repaired(graph: Graph, packing: Packing, work: float, context: Context) -> Packing:
    """Each cycle of a wrong length loses an edge, and the matching is found again."""
    items = context.items
    for _ in range(MOST_REPAIRS):
        context.limits.check()
        context.spend(WORK_PER_ARC * len(graph.targets))
        found = matching(graph, packing, work, context.limits).packing
        packing = _fitting(found, context)
        wrong = found.select((found.lengths < items.least) | (found.lengths > items.most))
        if not len(wrong):
            break
        ends = wrong.edges()[wrong.offsets[:-1] + context.random.integers(wrong.lengths)]
        partners = np.full(graph.vertex_count, -1)
        partners[ends] = ends[:, ::-1]
        graph = graph.with_arcs(partners[graph.sources] != graph.targets)
    return packing


def _fitting(packing: Packing, context: Context) -> Packing:
    lengths = packing.lengths
    return packing.select((context.items.least <= lengths) & (lengths <= context.items.most))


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
