"""Packedness for cycles of three vertices or more: a cluster of pools is only a counter modulo 3.

Call a single vertex *attached* to a cluster if it is joined to one of its pools. A cycle through a
pooled vertex holds its two neighbours as well, so three vertices that are in that cluster or
attached to it. Hence no packing has more than

    (cycles of single vertices) + sum over the clusters of (stock + gifts) // 3,

where each attached vertex on none of those cycles is a gift to one cluster. A strip of triangles
does that count: of its vertices in a row any three consecutive ones form a triangle, and each
attached vertex can be slipped into the row at a place of its own. The strip is two vertices wide
however crowded the cells are, so the compiled tables take it. A ladder is a square of four further
vertices, two from the stock of each side, which are given back unless the square is used.
"""

import numpy as np

from cyclepack.engine import Context
from cyclepack.model import Graph
from cyclepack.paper.beyond.pooled_graph import PooledGraph, Walk
from cyclepack.paper.beyond.tables import PlannedTables
from cyclepack.paper.s6_surface_cut.tree import DecompositionTree


def solve_with_strips(
    graph: PooledGraph, tree: DecompositionTree, work: float, context: Context
) -> tuple[int, list[Walk]] | None:
    """The bound above at its largest, with its cycles of singles and a triangle for each gift.

    ``tree`` holds all units. None if it costs too much.
    """
    singles, edges = graph.single_count, graph.edges_of_singles()
    homes: list[int] = tree.homes[:singles].tolist()
    attached: list[dict[int, int]] = [{} for _ in graph.stocks]
    for single in range(singles):
        for pool in sorted(unit for unit in graph.neighbours[single] if unit >= singles):
            attached[graph.clusters[pool]].setdefault(single, pool)
    stocks, units = list(graph.stocks), list(range(singles))
    for one, other in graph.ladders:
        edges += [(len(units) + i, len(units) + (i + 1) % 4) for i in range(4)]
        for pool in (one, one, other, other):
            attached[graph.clusters[pool]][len(units)] = pool
            stocks[graph.clusters[pool]] -= 1
            units.append(pool)
            homes.append(int(tree.homes[pool]))
    bound = 0
    cluster_at = [-1] * len(units)
    for cluster, stock in enumerate(stocks):
        givers = sorted(attached[cluster], key=homes.__getitem__)
        start, size = len(homes), 2 * len(givers) + 2
        size += (stock - size) % 3
        bound += (stock - size) // 3
        row = range(start, start + size)
        edges += [(u, u + step) for step in (1, 2) for u in row[:-step]]
        edges += [(x, u) for place, x in enumerate(givers) for u in row[2 * place : 2 * place + 4]]
        homes += [homes[x] for x in givers for _ in range(2)]
        homes += [homes[-1] if givers else 0] * (row.stop - len(homes))
        cluster_at += [cluster] * size
    whole = DecompositionTree(tree.parents, np.array(homes, np.int32))
    tables = PlannedTables(Graph.from_edges(len(homes), edges), whole, context)
    if not tables.attempt(work):
        return None
    cycles: list[Walk] = []
    for cycle in tables.packing.to_lists():
        if (cluster := cluster_at[max(cycle)]) < 0:
            cycles.append(tuple(units[x] for x in cycle))
        else:
            pools = attached[cluster]
            cycles += [(x, pools[x], pools[x]) for x in cycle if x < singles and x in pools]
    return bound + len(tables.packing), cycles
