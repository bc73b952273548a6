"""Upper bounds on the vertices that a degree deletion keeps.

What is kept of a graph has degree at most two in each induced subgraph too. So the optima of the
tiles of any partition add up to a bound.
"""

from __future__ import annotations

import numpy as np

from cyclepack.engines.context import Context
from cyclepack.engines.planning import plan
from cyclepack.engines.search import grow_windows
from cyclepack.engines.tables import run_tables
from cyclepack.graph import Graph, Vertices
from cyclepack.packing import Packing

KEPT_OF_A_CLIQUE = 3


def clique_bound(cliques: Vertices) -> int:
    """For a partition into cliques, given as each vertex's clique."""
    return int(np.minimum(np.unique(cliques, return_counts=True)[1], KEPT_OF_A_CLIQUE).sum())


def tiling_bound(graph: Graph, size: int, effort: float, context: Context) -> int:
    """Tiles of about ``size`` vertices; one that takes more than ``effort`` is split again."""
    bound = 0
    while graph.vertex_count:
        everywhere = np.arange(graph.vertex_count, dtype=np.int32)
        tiles = grow_windows(graph, Packing.empty(), everywhere, size, context)
        graph = graph.with_arcs(tiles[graph.sources] == tiles[graph.targets])
        batch = plan(graph, effort / 8, context)
        efforts = np.where(batch.costs() <= effort, effort, 0.0)
        found = run_tables(batch, context.problem, efforts, context.limits)
        context.limits.check()
        bound += len(found.packing)
        graph = graph.induced(np.flatnonzero(~found.solved[batch.labels()]))
        if size == 1:
            break
        size = max(size // 2, 1)
    return bound + graph.vertex_count
