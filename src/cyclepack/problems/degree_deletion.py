"""The fewest deletions that leave every degree at most 2. An item is a vertex that is kept."""

from typing import Any

import numpy as np

from cyclepack.bounds.tiling import Tiling, clique_bound
from cyclepack.dp.exact import Exact
from cyclepack.engine.task import Engine, Task
from cyclepack.heuristics.annealing import Annealing
from cyclepack.heuristics.local import LocalSearch
from cyclepack.model import Bound, Graph, Items, Mask, Packing, Vertices
from cyclepack.model.answer import Answer, Column, by_position
from cyclepack.problems.problem import Labeller, Problem, Words
from cyclepack.reduce.reductions import Kernel


class DegreeDeletion(Problem):
    name, about = "degree-deletion", "the fewest deletions that leave every degree at most 2"
    words = Words(
        "deleted vertex", "deleted vertices", "fewer do not suffice", "kept", "deleted", "#d1182b"
    )
    items = Items(states="kept vertices", least=1, most=1)
    sense = -1

    def engines(self, task: Task) -> list[Engine[Task]]:
        first = [Exact(), LocalSearch()] if task.graph.sparse else [LocalSearch(), Exact()]
        return [*first, Tiling(), Annealing()]

    def count(self, graph: Graph, cells: Vertices) -> Bound:
        return clique_bound(cells)

    def spare_items(self, spare: Packing) -> Packing:
        return Packing.empty()

    def trunk(self, kernel: Kernel, large: int) -> Mask:
        """Whole components, since a kept vertex affects its neighbours."""
        labels = kernel.graph.components()
        return (np.bincount(labels, np.where(kernel.incomplete, large, 1)) >= large)[labels]

    def witness(self, packing: Packing, vertex_count: int, labelled: Labeller) -> dict[str, Any]:
        deleted = np.flatnonzero(~packing.covers(vertex_count))
        return {"cycles": [], "deleted": labelled([deleted.tolist()])[0]}

    def witness_keys(self, answer: Answer) -> dict[str, Any]:
        return {"deleted": by_position(answer.instance, [answer.deleted or []])[0]}

    def left_out(self, answer: Answer, rings: Packing) -> Mask:
        return np.isin(np.arange(answer.vertices), self.witness_keys(answer)["deleted"])

    def site_columns(self, answer: Answer, rings: Packing) -> dict[str, Column]:
        return {"deleted": self.left_out(answer, rings)}

    def describe(self, answer: Answer) -> str:
        return f"{self.headline(answer.value)}, leaving every degree at most 2"
