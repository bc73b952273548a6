"""What dense classes of vertices waste by their sizes, if only matchings join them, in a tree.

Such a class has no inside that a pool could hide. But a cycle that crosses to another class comes
back by a second edge of the same matching, so it has two vertices or more in each class it meets.

From the leaves up, each class gets a *count*: at least 1 for a cycle that meets the class, and at
least 2 for one that lies wholly in its subtree. With v for the cycle's vertices in the class, and c
for each child's count, both of these will do:

    2 v // 3 + sum(c)        (x + x // 3) // 2, where x = v + sum(c + c // 2)

They are sets as in model/sets.py, so disjoint cycles together count no more than the whole graph.
Hence half the root's count is a bound.
"""

from collections import defaultdict
from itertools import chain

import numpy as np

from cyclepack import _core
from cyclepack.engine import Context
from cyclepack.model import Bound, Graph, Items, Vertices
from cyclepack.model.graph import members_by_label
from cyclepack.model.proof import RowPrices
from cyclepack.model.ragged import Ragged
from cyclepack.model.sets import Sets

SAMPLE = 2_000
THIN_DEGREE = 8


def may_have_classes(graph: Graph, context: Context) -> bool:
    """Thin classes are left to the tables. A large graph is judged by its first vertices, which
    lie near each other."""
    if "classes" in context.parameters.without:
        return False
    if context.items != Items() or graph.degrees.mean() <= THIN_DEGREE:
        return False
    if graph.vertex_count <= SAMPLE:
        return True
    return bool(2 * np.bincount(_classes(graph.induced(range(SAMPLE)), context)).max() < SAMPLE)


def class_bound(graph: Graph, context: Context) -> Bound:
    """For cycles in a graph that hides no vertex."""
    labels = _classes(graph, context)
    tree, count = _quotient(graph, labels), graph.vertex_count
    order, parents, depths = _rooted(tree)
    sets: list[list[int]] = []
    divisors: list[int] = []

    def add_set(rows: list[int], divisor: int) -> int:
        sets.append(rows)
        divisors.append(divisor)
        return count + len(sets) - 1

    members = members_by_label(labels)
    counts: defaultdict[int, list[tuple[list[int], int]]] = defaultdict(list)
    for own in reversed(order):
        vertices, below = members[own].tolist(), counts.pop(own, [])
        flat = 2 * len(vertices) // 3 + sum(most for _, most in below)
        x = len(vertices) + sum(most + most // 2 for _, most in below)
        # Nested sets slow the checker down, so they are used only where they gain.
        if (nested := (x + x // 3) // 2) < flat:
            rows = vertices + [row for rows, _ in below for row in (*rows, add_set(rows, 2))]
            rows = [add_set([*rows, add_set(rows, 3)], 2)]
        else:
            rows = [add_set(2 * vertices, 3), *chain.from_iterable(rows for rows, _ in below)]
        counts[parents[own]].append((rows, min(flat, nested)))
    priced = [add_set(rows, 2) for rows, _ in counts[-1]]
    prices = np.zeros(count + len(sets), np.int64)
    prices[priced] = 1
    # The checker's searches are short if their first roots cut the tree in halves, then quarters.
    levels = np.array(depths)[labels] + 1
    roots = np.argsort(-(levels & -levels), kind="stable").astype(np.int32)
    listed = Sets(count, Ragged.from_lists(sets), np.array(divisors, np.int32))
    value = sum(most // 2 for _, most in counts[-1])
    return Bound(value, "odd sets", RowPrices(listed, prices, 1, roots))


def _classes(graph: Graph, context: Context) -> Vertices:
    """Those that triangles join, merged until only matchings join them, in a forest."""
    none = np.zeros(graph.vertex_count, dtype=bool)
    on_triangles, _ = _core.arcs_on_cycles(graph.rows, 3, none, context.limits.budget)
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
