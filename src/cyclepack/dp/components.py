"""The tables on each component of a graph, as jobs. Branches and regions come here."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from cyclepack.dp.join_trees import WIDEST_SLICED, WIDEST_SOLVED, affordable, join_trees
from cyclepack.dp.tables import run_tables, trees_of
from cyclepack.engine import Context, Steps, run_all
from cyclepack.engine.bundles import bundles
from cyclepack.model import Graph, Mask, Offsets, Packing, Vertices
from cyclepack.model.proof import JoinTrees

WORK_PER_EDGE = 10_000


@dataclass(frozen=True, eq=False)
class Exercise:
    """Maximise ``scale`` for each item, less the (even) ``prices`` of the vertices used."""

    graph: Graph
    prices: Offsets
    scale: int
    planning: float
    effort: float
    """For each component. It is tried if ``margin`` times its predicted cost fits in that."""
    margin: float = 1
    pools: int = 0
    real: int | None = None
    """The vertices from this one on stand for the insides of pools, and are left out of trees."""
    importance: NDArray[np.float32] | None = None
    """If given, a component that is not solved is cut, at vertices of little importance."""
    cut_by: float = 1
    """How many times cheaper its dearest join is to become."""

    @property
    def likely_work(self) -> float:
        return min(self.effort, WORK_PER_EDGE * self.graph.edge_count) + self.graph.edge_count

    def of(self, members: Vertices, pool_size: int) -> Exercise:
        first_pool = self.graph.vertex_count - pool_size * self.pools
        return replace(
            self,
            graph=self.graph.induced(members),
            prices=self.prices[members],
            pools=self.pools and int(np.count_nonzero(members >= first_pool)) // pool_size,
            real=None if self.real is None else int(np.searchsorted(members, self.real)),
            importance=None if self.importance is None else self.importance[members],
        )


@dataclass(frozen=True, eq=False)
class Solved:
    labels: Vertices
    """Each vertex's component. The next three are by component."""
    solved: Mask
    values: Offsets
    treeless: Mask
    packing: Packing
    trees: JoinTrees
    cuts: Vertices
    work: float


def solve_components(exercise: Exercise, least_bundle: int, context: Context) -> Steps[Solved]:
    labels = exercise.graph.components()
    pieces = bundles(labels, least_bundle, context)
    own = [exercise.of(members, context.items.least - 1) for members in pieces]
    found = yield from run_all([context.job(each.likely_work, _solve, each) for each in own])
    named = list(zip(found, pieces, strict=True))
    return Solved(
        labels,
        np.concatenate([np.zeros(0, bool), *(each.solved for each in found)]),
        np.concatenate([np.zeros(0, np.int64), *(each.values for each in found)]),
        np.concatenate([np.zeros(0, bool), *(each.treeless for each in found)]),
        Packing.union(each.packing.renamed(names) for each, names in named),
        JoinTrees.union([each.trees.renamed(names) for each, names in named]),
        np.concatenate([labels[:0], *(names[each.cuts] for each, names in named)]),
        sum(each.work for each in found),
    )


def _solve(exercise: Exercise, context: Context) -> Solved:
    graph, importance = exercise.graph, exercise.importance
    widest = WIDEST_SOLVED if importance is None else WIDEST_SLICED
    batch = join_trees(graph, exercise.planning, context, widest, exercise.pools)
    efforts, costs = affordable(batch, exercise.effort, exercise.margin), batch.costs()
    found = run_tables(batch, efforts, context.limits, exercise.prices, exercise.scale)
    context.spend(found.work.sum())
    cuts = np.zeros(0, np.int32)
    if importance is not None:
        most = np.minimum(exercise.effort, costs) / exercise.cut_by
        cuts = batch.slice(np.where(found.solved, np.inf, most), importance)
    names = np.arange(graph.vertex_count, dtype=np.int32)
    names[len(names) if exercise.real is None else exercise.real :] = -1
    trees = trees_of(batch, found.solved, names)
    labels, treeless = batch.labels(), np.isinf(costs)
    return Solved(
        labels, found.solved, found.values, treeless, found.packing, trees, cuts, context.spent
    )
