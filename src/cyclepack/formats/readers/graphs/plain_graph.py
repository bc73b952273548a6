"""What the readers of plain graphs share: from listed pairs to a simple graph."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from cyclepack.model.graph import Graph
from cyclepack.model.instance import Instance
from cyclepack.model.quoting import counted


def graph_instance(ids: Sequence[str], ends: ArrayLike, notices: list[str]) -> Instance:
    pairs = np.asarray(ends).reshape(-1, 2)
    edges = Graph.from_edges(len(ids), pairs).edges()
    loops = int((pairs[:, 0] == pairs[:, 1]).sum())
    if loops:
        notices.append(f"left out {counted(loops, 'loop')}: a cycle has at least three vertices")
    if repeats := len(pairs) - loops - len(edges):
        notices.append(f"merged {counted(repeats, 'edge')} that had been listed before")
    return Instance(
        vertex_count=len(ids), metric="graph", edges=edges, ids=ids, notices=tuple(notices)
    )
