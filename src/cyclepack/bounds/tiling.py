"""Upper bounds on the vertices that a degree deletion keeps.

What is kept of a graph has degree at most two in each induced subgraph too. So the optima of the
tiles of any partition add up to a bound.
"""

import numpy as np

from cyclepack.model import Bound, Context, Graph, Packing, Vertices
from cyclepack.model.proof import Cliques, Parts
from cyclepack.model.task import Engine, Task
from cyclepack.search.local import search_from
from cyclepack.search.windows import Windows, grow_windows
from cyclepack.tables.planning import WIDEST_SLICED, affordable, plan
from cyclepack.tables.run import plan_of, run_tables

KEPT_OF_A_CLIQUE = 3
MOST_ATTEMPTS = 4
CUT, SOLVED = -1, -2  # In place of a vertex's tile.


class Tiling(Engine):
    phase = "bounds"

    def __init__(self, windows: Windows) -> None:
        self._windows = windows  # They have found out what size the tables can take.

    def advance(self, task: Task, effort: float, context: Context) -> None:
        # A cell with spare vertices has only incomplete ones, and counts as a clique. The graph
        # shows all edges among the rest.
        crowded = ~np.isin(task.cells, task.cells[~task.incomplete])
        names, crowds = (np.flatnonzero(mask).astype(np.int32) for mask in (~crowded, crowded))
        size, sweep = self._windows.size, task.sweep(effort)
        work = 4 * sweep * min(1, size / task.graph.vertex_count)
        bound, kept = solve_tiles(task.graph.induced(names), size, work, context)
        cliques = clique_bound(task.cells[crowds])
        parts = Parts(((names, bound), (crowds, cliques)))
        task.prove(Bound(bound.value + cliques.value, "tiles", parts))
        search_from(kept.renamed(names), task, sweep / 2, context)


def clique_bound(cliques: Vertices) -> Bound:
    """For a partition into cliques, given as each vertex's clique."""
    sizes = np.unique(cliques, return_counts=True)[1]
    return Bound(int(np.minimum(sizes, KEPT_OF_A_CLIQUE).sum()), "counting", Cliques(cliques))


def solve_tiles(graph: Graph, size: int, effort: float, context: Context) -> tuple[Bound, Packing]:
    """A bound, and what the tiles keep, less the vertices whose degree is then too high.

    Tiles have about ``size`` vertices. One that takes more than ``effort`` loses a few, where that
    helps the tables most, and all those form a further round of smaller tiles.
    """
    parts, kept = [], np.zeros(graph.vertex_count, dtype=bool)
    rest, names = graph, np.arange(graph.vertex_count, dtype=np.int32)
    while len(names) and size > 1:
        tiles = grow_windows(rest, Packing.empty(), np.arange(len(names)), size, context)
        for attempt in range(MOST_ATTEMPTS):
            tiled, members = rest.split_by(tiles)
            batch = plan(tiled, effort / 8, context, WIDEST_SLICED)
            found = run_tables(batch, affordable(batch, effort), context.limits)
            context.limits.check()
            solved = found.solved[batch.labels()]
            own = plan_of(batch, found.solved, np.cumsum(solved, dtype=np.int32) - 1)
            parts.append((names[members[solved]], Bound(len(found.packing), "tiles", own)))
            kept[names[members[found.packing.vertices]]] = True
            tiles[members[solved]] = SOLVED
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
    parts.append((names, clique_bound(names)))
    return Bound(
        sum(bound.value for _, bound in parts), "tiles", Parts(tuple(parts))
    ), Packing.from_groups(safe, 1)
