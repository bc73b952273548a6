"""What the readers of plain graphs share: from listed pairs to a simple graph."""

from __future__ import annotations

from collections.abc import Sequence
from typing import overload

import numpy as np
from numpy.typing import ArrayLike

from cyclepack.io.readers import allowance, caps
from cyclepack.io.readers.options import ReadOptions
from cyclepack.model.graph import Graph
from cyclepack.model.instance import Instance
from cyclepack.model.quoting import counted

DIRECTED = "the graph is directed; the directions are left out"
WEIGHTED = "edge weights are left out"
_BYTES_AN_EDGE, _BYTES_A_VERTEX = 95, 25


class Numbers(Sequence[str]):
    """The names 1 to n, or from 0, which take no memory however many vertices a file declares."""

    def __init__(self, count: int, first: int = 1) -> None:
        self._range = range(first, count + first)

    def __len__(self) -> int:
        return len(self._range)

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[str]: ...
    def __getitem__(self, index: int | slice) -> Sequence[str]:
        if isinstance(index, slice):
            return list(map(str, self._range[index]))
        return str(self._range[index])


def check_options(options: ReadOptions) -> None:
    options.rule.check("graph")
    options.refuse_columns("a plain graph")


def graph_instance(ids: Sequence[str], ends: ArrayLike, notices: list[str]) -> Instance:
    pairs = np.asarray(ends).reshape(-1, 2)
    caps.check(len(ids), caps.POINTS, "vertices")
    caps.check(len(pairs), caps.EDGES, "listed edges")
    allowance.need(_BYTES_AN_EDGE * len(pairs) + _BYTES_A_VERTEX * len(ids))
    edges = Graph.from_edges(len(ids), pairs).edges()
    loops = int((pairs[:, 0] == pairs[:, 1]).sum())
    if loops:
        notices.append(f"left out {counted(loops, 'loop')}: a cycle has at least three vertices")
    if repeats := len(pairs) - loops - len(edges):
        notices.append(f"merged {counted(repeats, 'edge')} that had been listed before")
    return Instance(
        vertex_count=len(ids), metric="graph", edges=edges, ids=ids, notices=tuple(notices)
    )
