"""The most disjoint cycles. Other kinds of cycle change what differs."""

from collections import Counter
from collections.abc import Hashable
from typing import Any

import numpy as np

from cyclepack import _core
from cyclepack.bounds.linear.diving import Diving
from cyclepack.bounds.linear.engine import Pricing
from cyclepack.bounds.prices import counting_bound, girth
from cyclepack.bounds.waste.engine import Wasting
from cyclepack.dp.exact import Exact
from cyclepack.engine import Context
from cyclepack.engine.task import Engine, Task
from cyclepack.heuristics.local import LocalSearch, PatchSearch
from cyclepack.heuristics.windows import ShortestWindows, Windows
from cyclepack.model import Bound, Graph, Items, Mask, Packing, Vertices
from cyclepack.model.answer import Answer, Column, by_position, ring_numbers
from cyclepack.problems.problem import Labeller, Problem, Words, counted_vertices
from cyclepack.reduce.reductions import Kernel


class Cycles(Problem):
    name, about = "cycles", "the most disjoint cycles"
    words = Words("cycle", "disjoint cycles")
    items = Items()

    def engines(self, task: Task) -> list[Engine[Task]]:
        search = PatchSearch() if self.items.least > 3 else LocalSearch()
        first = [Exact(), search] if task.graph.sparse else [search, Exact()]
        return [
            *first,
            Wasting(),
            pricing := Pricing(),
            Diving(pricing),
            ShortestWindows(),
            Windows(),
        ]

    def count(self, graph: Graph, cells: Vertices) -> Bound:
        return counting_bound(graph, self.items.least, "counting")

    def recount(self, kernel: Kernel, greedy: Packing, context: Context) -> Bound | None:
        """Shortening a chain can make a triangle in a graph that has none."""
        if (greedy.lengths == 3).any():
            return None
        return counting_bound(
            kernel.graph, girth(kernel.graph, kernel.incomplete, context), "girth"
        )

    def spare_items(self, spare: Packing) -> Packing:
        return spare

    def trunk(self, kernel: Kernel, large: int) -> Mask:
        return (_core.block_sizes(kernel.graph.rows) >= large) | kernel.incomplete

    def witness(self, packing: Packing, vertex_count: int, labelled: Labeller) -> dict[str, Any]:
        return {"cycles": labelled(packing.to_lists()), "deleted": None}

    def witness_keys(self, answer: Answer) -> dict[str, Any]:
        return {"cycles": by_position(answer.instance, answer.cycles)}

    def left_out(self, answer: Answer, rings: Packing) -> Mask:
        return ~rings.covers(answer.vertices)

    def site_columns(self, answer: Answer, rings: Packing) -> dict[str, Column]:
        """Each site's ring and its place in it, both from 1."""
        ring, place = np.full((2, answer.vertices), np.nan)
        ring[rings.vertices] = np.repeat(ring_numbers(answer), rings.lengths)
        starts = np.repeat(rings.offsets[:-1], rings.lengths)
        place[rings.vertices] = np.arange(len(starts)) - starts + 1
        return {"ring": ring, "place": place}

    def describe(self, answer: Answer) -> str:
        if not answer.cycles:
            return self.headline(answer.value)
        unused = answer.vertices - sum(map(len, answer.cycles))
        detail = self.lengths_found(answer.cycles)
        return f"{self.headline(answer.value)}{detail}, {counted_vertices(unused)} unused"

    def lengths_found(self, cycles: list[list[Hashable]]) -> str:
        return tally(cycles)


def tally(cycles: list[list[Hashable]]) -> str:
    lengths = sorted(Counter(map(len, cycles)).items())
    if len(lengths) == 1:
        return f" of length {lengths[0][0]:,}"
    shortest = lengths if len(lengths) <= 3 else lengths[:2]
    parts = [f"{count:,} of length {length:,}" for length, count in shortest]
    if longer := sum(count for _, count in lengths[len(shortest) :]):
        parts.append(f"{longer:,} longer")
    return f" ({', '.join(parts)})"
