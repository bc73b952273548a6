"""The refined program as it runs: see cpp/paper/refined.h."""

import math
from typing import NamedTuple

from cyclepack import _core
from cyclepack.engine import Limits
from cyclepack.model import Graph, Items, Offsets, Packing
from cyclepack.paper.s6_surface_cut.tree import DecompositionTree

# So many edges from one vertex into a larger leaf are one link. Fewer keep their own names, by
# which the program sees more chords.
LEAST_FAN = 3
MEMORY_SHARE = 0.5  # Of the run's limit. The rest is for the graph, its pieces and the partners.
_SOLVED, _OUT_OF_MEMORY = 0, 2  # As in cpp/paper/signatures.h.


class Tables(NamedTuple):
    packing: Packing | None
    """An optimum, unless the work or the memory ran out."""
    out_of_memory: bool
    work: int
    sizes: Offsets
    """The states of each node, or 0 where the program did not get to."""


def refined_tables(
    graph: Graph,
    tree: DecompositionTree,
    items: Items,
    limits: Limits,
    work: float = math.inf,
    *,
    exchange: bool = True,
    least_fan: int = LEAST_FAN,
) -> Tables:
    """For plain or odd cycles, or one length. Each leaf counts as a clique, listed or not."""
    length = items.least if items.least == items.most else 0
    rules, memory = (length, items.odd, least_fan, exchange), int(MEMORY_SHARE * limits.memory)
    ending, spent, sizes, rows = _core.refined_program(
        graph.rows, tree.parents, tree.homes, *rules, work, memory, limits.budget
    )
    limits.check()
    packing = Packing(*rows) if ending == _SOLVED else None
    return Tables(packing, ending == _OUT_OF_MEMORY, spent, sizes)
