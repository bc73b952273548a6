"""One part of a graph as the engines share it, and what an engine is."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, Generic, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

from cyclepack.engine.job import Context, Steps
from cyclepack.engine.parameters import Parameters
from cyclepack.model.crossing import crossed
from cyclepack.model.graph import Graph, Mask, Vertices
from cyclepack.model.packing import Packing
from cyclepack.model.proof import Bound


class Gap(Protocol):
    """All that the scheduler knows of a task."""

    @property
    def closed(self) -> bool: ...
    @property
    def gap(self) -> float: ...
    @property
    def size(self) -> int: ...
    @property
    def standing(self) -> dict[str, int]:
        """Its value, bound and the like, whose changes are booked to the engines."""


Served = TypeVar("Served", bound=Gap, contravariant=True)


class Engine(ABC, Generic[Served]):
    """Narrows the gap of one task. It keeps what it has learnt, and no account of its work."""

    name: str
    """Its key in a result's ``stats``, and the phase that progress shows."""
    moves_packing = False
    """Of the engines that change the packing all over, one works on a task at a time."""
    gradual = True
    """Whether it gains bit by bit, so that its record tells what it will gain."""

    @abstractmethod
    def share(self, parameters: Parameters) -> float: ...

    def lag(self, task: Served) -> float:
        """For a bound: how many times the task's gap its own gap is."""
        return 1

    @abstractmethod
    def turn(self, task: Served, work: float, context: Context) -> Steps[None]:
        """Offer jobs for about ``work`` in all, and hand the task what they find. Other engines
        may change the task between two batches."""


class Guide:
    """What a bound can tell the search. This one knows nothing."""

    def doubtful(self, task: Task) -> Mask:
        """Where the packing may waste more than it must."""
        return ~task.packing.covers(task.graph.vertex_count)

    def promising(self, task: Task) -> Graph:
        """Edges that hold the packing, and likely an optimum."""
        return task.graph

    def votes(self, task: Task) -> NDArray[np.float32]:
        """For each vertex, how likely an optimum is to use it, from 0 to 1."""
        return np.full(task.graph.vertex_count, 0.5, np.float32)


@dataclass(eq=False)
class Task:
    """``clusters`` and ``cells`` are those of the ``Network`` that the graph is part of."""

    graph: Graph
    clusters: Vertices
    cells: Vertices
    packing: Packing
    bound: Bound
    unit: int = 1
    """The worth of every packing is a multiple of this."""
    guide: Guide = Guide()  # noqa: RUF009
    """That of the least bound."""
    _unrounded: float = math.inf

    @property
    def incomplete(self) -> Mask:
        return self.clusters >= 0

    @property
    def size(self) -> int:
        return self.graph.vertex_count

    @property
    def value(self) -> int:
        return self.packing.worth(self.graph.weights)

    @property
    def closed(self) -> bool:
        return self.value == self.bound.value

    @property
    def standing(self) -> dict[str, int]:
        return {"value": self.value, "bound": self.bound.value}

    @property
    def gap(self) -> float:
        return min(self._unrounded, self.bound.value + self.unit) - self.value

    def lag_of(self, bound: float) -> float:
        return (bound - self.value + self.unit) / (self.gap + self.unit)

    def offer(self, packing: Packing, start: Packing | None = None) -> None:
        """A tie goes to the new packing, which keeps the search moving. If it was made from a
        ``start`` that another engine has improved on since, both keep their gains."""
        if start is not None and start is not self.packing:
            packing = crossed(self.graph, self.packing, packing)
        if packing.worth(self.graph.weights) >= self.value:
            self.packing = packing

    def prove(self, bound: Bound, unrounded: float = math.inf, guide: Guide | None = None) -> None:
        if (value := bound.value - bound.value % self.unit) < self.bound.value:
            self.bound = Bound(value, bound.source, bound.proof)
        if (unrounded := min(unrounded, bound.value + 1)) <= self._unrounded:
            self._unrounded, self.guide = unrounded, guide or self.guide


AnyEngine = Engine[Any]
