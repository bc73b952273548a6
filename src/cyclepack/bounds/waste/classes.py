"""What dense classes of vertices waste by their sizes, if only matchings join them, in a tree.

Such a class has no inside that a pool could hide. But a cycle that crosses to another class comes
back by a second edge of the same matching, so it has two vertices or more in each class it meets.

From the leaves up, a class *counts* its own vertices, and what each child passes up: of a count x,
that is y + z, with y = x // 3 and z = (x + y) // 2. Then x >= 2 passes up at least 1, and x >= 3 at
least 3. So a cycle counts at least 3 at its highest class, and hence at the root. Disjoint cycles
together count no more than the whole graph does, and y and z are sets as in model/sets.py.
"""

import numpy as np

from cyclepack import _core
from cyclepack.model import Bound, Context, Graph, Packing, Vertices
from cyclepack.model.graph import members_by_label
from cyclepack.model.proof import RowPrices
from cyclepack.model.sets import Sets


def class_bound(graph: Graph, context: Context) -> Bound:
    """For cycles in a graph that hides no vertex."""
    labels = _classes(graph, context)
    tree, count = _quotient(graph, labels), graph.vertex_count
    order, parents, depths = _rooted(tree)
    rows = [members.tolist() for members in members_by_label(labels)]
    counts = list(map(len, rows))
    sets: list[list[int]] = []
    prices, value = [], 0
    for own in reversed(order):
        y, parent = count + len(sets), parents[own]
        sets += [rows[own], [*rows[own], y]]
        prices += [int(parent < 0), 0]
        thirds = counts[own] // 3
        if parent < 0:
            value += thirds
        else:
            rows[parent] += [y, y + 1]
            counts[parent] += thirds + (counts[own] + thirds) // 2
    divisors = np.tile(np.array([3, 2], np.int32), len(order))
    # The checker's searches are short if their first roots cut the tree in halves, then quarters.
    levels = np.array(depths)[labels] + 1
    roots = np.argsort(-(levels & -levels), kind="stable").astype(np.int32)
    of = np.pad(np.array(prices, np.int64), (count, 0))
    proof = RowPrices(Sets(count, Packing.from_lists(sets), divisors), of, 1, roots)
    return Bound(value, "odd sets", proof)


def _classes(graph: Graph, context: Context) -> Vertices:
    """Those that triangles join, merged until only matchings join them, in a forest."""
    none = np.zeros(graph.vertex_count, dtype=bool)
    on_triangles = _core.arcs_on_cycles(graph.rows, 3, none, context.limits.budget)
    labels = graph.with_arcs(on_triangles.view(bool)).components()
    across = graph.with_arcs(labels[graph.sources] != labels[graph.targets])
    ends, far = across.sources.astype(np.int64), labels[across.targets]
    _, firsts, repeats = np.unique(ends * len(labels) + far, return_index=True, return_counts=True)
    forks = firsts[repeats > 1]
    quotient = _quotient(across, labels)
    cyclic = quotient.within(_core.block_sizes(quotient.rows) > 2)
    merged = np.vstack([cyclic.edges(), np.column_stack([labels[ends[forks]], far[forks]])])
    return Graph.from_edges(quotient.vertex_count, merged).components()[labels]


def _quotient(graph: Graph, labels: Vertices) -> Graph:
    return Graph.from_edges(int(labels.max(initial=-1)) + 1, labels[graph.edges()])


def _rooted(forest: Graph) -> tuple[list[int], list[int], list[int]]:
    """An order with parents first, and each vertex's parent (or -1) and depth."""
    order: list[int] = np.unique(forest.components(), return_index=True)[1].tolist()
    parents, depths = [-1] * forest.vertex_count, [0] * forest.vertex_count
    for own in order:
        for child in forest.neighbours(own).tolist():
            if child != parents[own]:
                parents[child], depths[child] = own, depths[own] + 1
                order.append(child)
    return order, parents, depths
