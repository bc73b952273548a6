"""A bound from a plan that is too dear: the tables, without the vertices that make it dear.

With L for the least length, a cycle through a vertex that is left out has L vertices within L / 2
steps of it. So give each such vertex the price 1 / L. The cycles that meet a vertex left out are
no more than the prices that the other cycles do not pay, and the tables find the best of those.
The more work, the fewer vertices are left out.
"""

import numpy as np

from cyclepack.model import Mask, Offsets, Packing, Vertices
from cyclepack.paper.beyond.tables import PlannedTables
from cyclepack.paper.plane.arrays import Reals

FIRST_JOIN_SHARE = 1e-3  # Of the work, for the dearest join.
# The bound is blind to waste beside a vertex that is left out, so vertices near waste stay.
REACH, FADING = 4, 3


class Slices:
    """It keeps a bound for each component, and goes on with those whose bound is not met."""

    def __init__(self, whole: PlannedTables) -> None:
        self.whole, self.labels = whole, whole.batch.labels()
        self.bounds = np.bincount(self.labels) // whole.context.items.least
        self.join_shares = np.full(len(self.bounds), FIRST_JOIN_SHARE)
        self.suspicion = np.zeros(len(self.labels))

    def attempt(self, best: Packing, work: float) -> Packing:
        """The cycles that the tables chose, and ``best`` where that is optimal."""
        whole, labels = self.whole, self.labels
        graph, context, ring = whole.graph, whole.context, whole.context.items.least
        self.bounds[whole.solved] = self._counts(whole.packing.firsts)[whole.solved]
        is_open, before = self._counts(best.firsts) < self.bounds, context.meter.work
        priced = left_out = self._left_out(best, np.where(is_open, self.join_shares * work, np.inf))
        for _ in range(ring // 2):
            priced = graph.around(priced)
        rest = np.flatnonzero(is_open[labels] & ~left_out).astype(np.int32)
        tables = PlannedTables(graph.induced(rest), whole.tree.of(rest), context)
        tables.attempt(work, 2 * priced[rest].astype(np.int64), 2 * ring)
        chosen = tables.packing.renamed(rest)

        failed = self._counts(rest[~tables.solved[tables.batch.labels()]]) > 0
        unpaid = self._counts(priced & ~chosen.covers(len(labels)))
        bounds = np.minimum(self.bounds, self._counts(chosen.firsts) + unpaid // ring)
        self.bounds = np.where(is_open & ~failed, bounds, self.bounds)
        self.join_shares *= np.where(failed, 1 / 4, 1 + (context.meter.work - before < work / 4))
        return Packing.union([chosen, best.select(~is_open[labels[best.firsts]])])

    def _counts(self, vertices: Vertices | Mask) -> Offsets:
        return np.bincount(self.labels[vertices], minlength=len(self.bounds))

    def _left_out(self, best: Packing, dearest: Reals) -> Mask:
        graph, batch, context = self.whole.graph, self.whole.batch, self.whole.context
        count = graph.vertex_count
        near, nearness = (
            ~best.select(best.lengths == context.items.least).covers(count),
            np.ones(count),
        )
        for _ in range(REACH):
            nearness[near] *= FADING
            near = graph.around(near)
        self.suspicion = self.suspicion / 2 + nearness
        # Thin places stay too, since only thick ones can do without a vertex.
        reluctance = self.suspicion * (1 + context.random.random(count)) / (1 + graph.degrees) ** 2
        sliced = batch.slice(dearest, reluctance.astype(np.float32))
        return np.isin(np.arange(count), sliced)
