"""The most vertices, or the most weight, on disjoint cycles. These may have chords."""

import numpy as np

from cyclepack.bounds.heaviest import heaviest_bound
from cyclepack.bounds.linear.diving import Diving
from cyclepack.bounds.linear.engine import Pricing
from cyclepack.bounds.matching import LONG, Matching
from cyclepack.bounds.waste.engine import Wasting
from cyclepack.dp.exact import Exact
from cyclepack.engine import Context
from cyclepack.engine.task import Engine, Task
from cyclepack.heuristics.local import PatchSearch
from cyclepack.heuristics.windows import Windows
from cyclepack.model import Bound, Graph, InputError, Instance, Mask, Offsets, Packing, Vertices
from cyclepack.model.answer import Answer, Lengths
from cyclepack.model.items import UNLIMITED
from cyclepack.model.proof import Counted
from cyclepack.problems.cycles import Cycles, tally
from cyclepack.problems.length import cycles_of, of_length
from cyclepack.problems.problem import Words, counted_vertices
from cyclepack.reduce.reductions import Kernel

MOST_WEIGHT = 2**53 - 1  # Of all vertices. Beyond it, floats and many JSON readers lose digits.


class Cover(Cycles):
    name, about = "cover", "the most vertices on disjoint cycles, of a --length if one is given"

    def __init__(self, length: Lengths | None = None) -> None:
        self.items = cycles_of((3, None) if length is None else length, "cover")
        kind = "" if length is None else " " + of_length(self.items)
        self.words = Words("", "vertices on disjoint cycles" + kind, "no cycles hold more")

    def begin(self, instance: Instance) -> tuple[Bound, Offsets | None]:
        weights = instance.weights
        if weights is None:
            weights = np.ones(instance.vertex_count, np.int64)
        elif (total := sum(weights.tolist())) > MOST_WEIGHT:
            raise InputError(
                f"the weights add up to {total:,}, but only sums up to {MOST_WEIGHT:,} are exact: "
                "give them in a larger unit"
            )
        if self.items.least == self.items.most and weights.any() and np.ptp(weights) == 0:
            self.unit = self.items.least * int(weights[0])
        return heaviest_bound(weights, self.items), weights

    def engines(self, task: Task) -> list[Engine[Task]]:
        if self.items.most == UNLIMITED:
            return [Matching(), PatchSearch(), Exact(), Windows()]
        first = [Exact(), PatchSearch()] if task.graph.sparse else [PatchSearch(), Exact()]
        local = (
            [Wasting(), pricing := Pricing(), Diving(pricing)] if self.items.most <= LONG else []
        )
        return [*first, Matching(), *local, Windows()]

    def prepare(self, task: Task) -> None:
        if task.graph.weights is not None and not task.incomplete.any():
            task.prove(heaviest_bound(task.graph.weights, self.items))
        task.prove(task.bound)

    def count(self, graph: Graph, cells: Vertices) -> Bound:
        assert graph.weights is not None
        labels = graph.components()
        large = (np.bincount(labels) >= self.items.least)[labels]
        return Bound(int(graph.weights[large].sum()), "counting", Counted(self.items.least))

    def recount(self, kernel: Kernel, greedy: Packing, context: Context) -> Bound | None:
        return None

    def trunk(self, kernel: Kernel, large: int) -> Mask:
        """Whole components. A cut vertex may be worth more to the rest than to a branch."""
        labels = kernel.graph.components()
        hard: Mask = (np.bincount(labels, super().trunk(kernel, large)) > 0)[labels]
        return hard

    def title(self, answer: Answer) -> str:
        return f"{self._covered(answer)}, bound {answer.bound:,} ({answer.status})"

    def _covered(self, answer: Answer) -> str:
        if answer.instance.weights is None:
            return self.headline(answer.value)
        return f"weight {answer.value:,} {self.words.many.removeprefix('vertices ')}"

    def describe(self, answer: Answer) -> str:
        if not (count := len(answer.cycles)):
            return self._covered(answer)
        unused = answer.vertices - sum(map(len, answer.cycles))
        cycles = f"{count:,} cycle{'s' * (count > 1)}{tally(answer.cycles)}"
        return f"{self._covered(answer)}: {cycles}, {counted_vertices(unused)} unused"
