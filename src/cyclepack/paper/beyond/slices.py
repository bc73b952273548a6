"""A bound from a plan that is too dear: the tables, without the vertices that make it dear.

With L for the least length, a cycle through a vertex that is left out has L vertices within L / 2
steps of it. So give each such vertex the price 1 / L. The cycles that meet a vertex left out are
no more than the prices that the other cycles do not pay, and the tables find the best of those.
The more work, the fewer vertices are left out.
"""

import numpy as np

from cyclepack.model import Mask, Packing
from cyclepack.paper.beyond.tables import PlannedTables

FIRST_JOIN_SHARE = 1e-3  # Of the work, for the dearest join.
# The bound is blind to waste beside a vertex that is left out, so vertices near waste stay.
REACH, FADING = 4, 3


class Slices:
    def __init__(self, whole: PlannedTables) -> None:
        self.whole, self.join_share = whole, FIRST_JOIN_SHARE
        self.suspicion = np.zeros(whole.graph.vertex_count)

    def attempt(self, best: Packing, work: float) -> tuple[Packing, int] | None:
        """The cycles that the tables chose, and a bound. ``best`` shows where waste may lie."""
        graph, context = self.whole.graph, self.whole.context
        ring, before = context.items.least, context.meter.work
        priced = left_out = self._left_out(best, self.join_share * work)
        for _ in range(ring // 2):
            priced = graph.around(priced)
        rest = np.flatnonzero(~left_out).astype(np.int32)
        tables = PlannedTables(graph.induced(rest), self.whole.tree.of(rest), context)
        found = tables.attempt(work, 2 * priced[rest].astype(np.int64), 2 * ring)
        if found is None:
            self.join_share /= 4
            return None
        self.join_share *= 2 if context.meter.work - before < work / 4 else 1
        packing, labels = found.packing.renamed(rest), graph.components()
        unpaid = priced & ~packing.covers(graph.vertex_count)
        return packing, len(packing) + int((np.bincount(labels[unpaid]) // ring).sum())

    def _left_out(self, best: Packing, dearest: float) -> Mask:
        graph, batch, context = self.whole.graph, self.whole.batch, self.whole.context
        count = graph.vertex_count
        near, nearness = ~best.select(best.lengths == context.items.least).covers(count), np.ones(count)
        for _ in range(REACH):
            nearness[near] *= FADING
            near = graph.around(near)
        self.suspicion = self.suspicion / 2 + nearness
        # Thin places stay too, since only thick ones can do without a vertex.
        reluctance = self.suspicion * (1 + context.random.random(count)) / (1 + graph.degrees) ** 2
        sliced = batch.slice(np.full(len(batch.costs()), dearest), reluctance.astype(np.float32))
        return np.isin(np.arange(count), sliced)
