"""Upper bounds on the vertices that a degree deletion keeps.

What is kept of a graph has degree at most two in each induced subgraph too. So the optima of the
tiles of any partition add up to a bound.
"""

from __future__ import annotations

import numpy as np

from cyclepack.model.context import Context
from cyclepack.model.graph import Graph, Vertices
from cyclepack.model.packing import Packing
from cyclepack.search.windows import grow_windows
from cyclepack.tables.planning import WIDEST_SLICED, affordable, plan
from cyclepack.tables.run import run_tables

KEPT_OF_A_CLIQUE = 3
MOST_ATTEMPTS = 4
CUT, SOLVED = -1, -2  # In place of a vertex's tile.


def clique_bound(cliques: Vertices) -> int:
    """For a partition into cliques, given as each vertex's clique."""
    return int(np.minimum(np.unique(cliques, return_counts=True)[1], KEPT_OF_A_CLIQUE).sum())


def solve_tiles(graph: Graph, size: int, effort: float, context: Context) -> tuple[int, Packing]:
    """A bound, and what the tiles keep, less the vertices whose degree is then too high.

    Tiles have about ``size`` vertices. One that takes more than ``effort`` loses a few, where that
    helps the tables most, and all those form a further round of smaller tiles.
    """
    bound, kept = 0, np.zeros(graph.vertex_count, dtype=bool)
    rest, names = graph, np.arange(graph.vertex_count)
    while len(names) and size > 1:
        tiles = grow_windows(rest, Packing.empty(), np.arange(len(names)), size, context)
        for attempt in range(MOST_ATTEMPTS):
            tiled, members = rest.split_by(tiles)
            batch = plan(tiled, effort / 8, context, WIDEST_SLICED)
            found = run_tables(batch, context.problem, affordable(batch, effort), context.limits)
            context.limits.check()
            bound += len(found.packing)
            kept[names[members[found.packing.vertices]]] = True
            tiles[members[found.solved[batch.labels()]]] = SOLVED
            cheaper = np.minimum(effort, batch.costs()) / (32 * 8**attempt)
            most = np.where(found.solved, np.inf, cheaper)
            # A vertex of high degree is seldom kept, but alone in a tile it counts as kept.
            tiles[members[batch.slice(most, (8 + tiled.degrees).astype(np.float32))]] = CUT
            if found.solved.all():
                break
        left = np.flatnonzero(tiles != SOLVED)
        rest, names, size = rest.induced(left), names[left], size // 2
    loads = np.bincount(graph.sources, kept[graph.targets], graph.vertex_count)
    safe = np.flatnonzero(kept & (loads <= 2)).astype(np.int32)
    return bound + len(names), Packing.from_groups(safe, 1)
