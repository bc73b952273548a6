"""What a problem states about itself. Each is put as packing the most items."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, ClassVar

from cyclepack.engine import Context
from cyclepack.engine.task import Engine, Task
from cyclepack.model import (
    Bound,
    Graph,
    InputError,
    Instance,
    Items,
    Mask,
    Offsets,
    Packing,
    Vertices,
)
from cyclepack.model.answer import Answer, Column, Lengths
from cyclepack.model.proof import Counted
from cyclepack.reduce.reductions import Kernel
from cyclepack.reduce.rules import safe_rules

Labeller = Callable[[list[list[Any]]], list[list[Hashable]]]


@dataclass(frozen=True)
class Words:
    one: str
    many: str
    """What the value counts."""
    proven: str = "there are no more"
    used: str = "on a ring"
    left_out: str = "unused"
    left_out_colour: str | None = None


class Problem(ABC):
    name: ClassVar[str]
    about: ClassVar[str]
    words: Words
    items: Items
    unit = 1
    """The worth of every packing is a multiple of this."""
    sense = 1
    """-1 where users count the vertices that the packing leaves out, and want few."""

    def __init__(self, length: Lengths | None = None) -> None:
        if length is not None:
            raise InputError(
                f"--length goes with --problem length or cover, not with --problem {self.name}"
            )

    # Solving.

    @property
    def reductions(self) -> tuple[str, ...]:
        return safe_rules(self.items)

    def begin(self, instance: Instance) -> tuple[Bound, Offsets | None]:
        """A bound that needs no graph, and the weights, if vertices count in place of items."""
        if instance.weights is not None:
            raise InputError(
                f"--weight-column goes with --problem cover, not with --problem {self.name}"
            )
        least = self.items.least
        return Bound(instance.vertex_count // least, "counting", Counted(least)), None

    @abstractmethod
    def engines(self, task: Task) -> list[Engine[Task]]:
        """Fresh ones for one part, in the order of their first turns."""

    def prepare(self, task: Task) -> None:  # noqa: B027
        """Give a part the bounds that need no engine."""

    @abstractmethod
    def count(self, graph: Graph, cells: Vertices) -> Bound:
        """A bound that takes linear time."""

    def recount(self, kernel: Kernel, greedy: Packing, context: Context) -> Bound | None:
        """A better one for the unreduced graph, if its greedy packing gives reason to look."""
        return None

    @abstractmethod
    def spare_items(self, spare: Packing) -> Packing:
        """The items among the cliques that thinning set aside."""

    @abstractmethod
    def trunk(self, kernel: Kernel, large: int) -> Mask:
        """What is left to the engines: ``large`` blocks.
        The tables may solve what hangs on it by one vertex."""

    # Output. ``rings`` are the answer's cycles, by position.

    @abstractmethod
    def witness(self, packing: Packing, vertex_count: int, labelled: Labeller) -> dict[str, Any]:
        """The result's ``cycles`` and ``deleted``."""

    @abstractmethod
    def witness_keys(self, answer: Answer) -> dict[str, Any]:
        """The same for the JSON result."""

    @abstractmethod
    def left_out(self, answer: Answer, rings: Packing) -> Mask: ...

    @abstractmethod
    def site_columns(self, answer: Answer, rings: Packing) -> dict[str, Column]: ...

    @abstractmethod
    def describe(self, answer: Answer) -> str: ...

    def outward(self, count: int, vertex_count: int) -> int:
        """From a number of items to what users count, and back."""
        return count if self.sense > 0 else vertex_count - count

    def headline(self, value: int) -> str:
        return f"{value:,} {self.words.one if value == 1 else self.words.many}"

    def title(self, answer: Answer) -> str:
        return f"{self.headline(answer.value)}, bound {answer.bound:,} ({answer.status})"

    def decision(self, answer: Answer) -> str | None:
        if answer.k is None:
            return None
        if self.sense * (answer.value - answer.k) >= 0:
            return "yes"
        return "no" if self.sense * (answer.bound - answer.k) < 0 else "unknown"


def counted_vertices(count: int) -> str:
    return "1 vertex" if count == 1 else f"{count:,} vertices"
