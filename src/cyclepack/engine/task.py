"""One part of a graph as the engines share it, and what an engine is."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass

from cyclepack.engine.context import Context
from cyclepack.model.graph import Graph, Mask, Vertices
from cyclepack.model.packing import Packing
from cyclepack.model.proof import Bound

VERTICES_PER_EFFORT = 6_000
SPARSE_DEGREE = 8


class Guide:
    """What a bound can tell the search. This one knows nothing."""

    def doubtful(self, task: Task) -> Mask:
        """Where the packing may waste more than it must."""
        return ~task.packing.covers(task.graph.vertex_count)

    def promising(self, task: Task) -> Graph:
        """Edges that hold the packing, and likely an optimum."""
        return task.graph


@dataclass(eq=False)
class Task:
    """``clusters`` and ``cells`` are those of the ``Network`` that the graph is part of."""

    graph: Graph
    clusters: Vertices
    cells: Vertices
    packing: Packing
    bound: Bound
    guide: Guide = Guide()  # noqa: RUF009
    rounds: int = 0

    @property
    def incomplete(self) -> Mask:
        return self.clusters >= 0

    @property
    def sparse(self) -> bool:
        return 2 * self.graph.edge_count < SPARSE_DEGREE * self.graph.vertex_count

    @property
    def value(self) -> int:
        return self.packing.worth(self.graph.weights)

    @property
    def closed(self) -> bool:
        return self.value == self.bound.value

    def sweep(self, effort: float) -> float:
        """What a round of this effort grants an engine that goes over the whole part."""
        return effort * max(1, self.graph.vertex_count / VERTICES_PER_EFFORT)

    def offer(self, packing: Packing) -> None:
        """A tie goes to the new packing, which keeps the search moving."""
        if packing.worth(self.graph.weights) >= self.value:
            self.packing = packing

    def prove(self, bound: Bound) -> None:
        if bound.value < self.bound.value:
            self.bound = bound


class Engine(ABC):
    """Narrows the gap of one task. It keeps its own state, which must survive pickling."""

    phase: str

    @abstractmethod
    def advance(self, task: Task, effort: float, context: Context) -> None:
        """One round, with about ``effort`` work in each hard spot."""

    def goes_first(self, task: Task) -> bool:
        return False
