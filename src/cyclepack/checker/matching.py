"""The weight that any disjoint cycles leave out, by the dual of a matching problem.

Vertex v has the nodes 2v and 2v + 1, joined at a cost of twice its weight. Arc i has the node
2n + i, joined at no cost to its reverse and to both nodes of its tail. Disjoint cycles give a
perfect matching that costs twice the weight left out: a vertex on a cycle takes its two arcs.

Each node and some odd sets of nodes have a value. A perfect matching has one edge at each node, and
one or more that leave each set. So if no edge costs less than the values of the nodes and sets that
it leaves, and no set's is negative, then no perfect matching costs less than all values together.
"""

import numpy as np

from cyclepack.checker.adjacency import Mask
from cyclepack.checker.fields import LARGEST, Fields, Places, Values, require


def weight_left_out(step: Fields, arcs: Places, weights: Values, crowded: Mask) -> int:
    # A cycle with hidden vertices shows as paths that end in crowds. A row of new vertices, each
    # joined to one of a crowd, closes any such paths. Crowds count as covered.
    old = np.flatnonzero(crowded)
    new = len(weights) + np.arange(len(old))
    edges = np.column_stack([np.concatenate([old, new[:-1]]), np.concatenate([new, new[1:]])])
    weights = np.pad(np.where(crowded, 0, weights), (0, len(old)))
    tails, heads = np.concatenate([arcs, edges, edges[:, ::-1]]).T
    order = np.lexsort([heads, tails])
    tails, reverse = tails[order], np.lexsort([tails[order], heads[order]])

    first, own = 2 * len(weights), 2 * np.arange(len(weights))
    arc, nodes = first + np.arange(len(tails)), first + len(tails)
    u = np.concatenate([own, arc, arc, arc])
    v = np.concatenate([own + 1, first + reverse, 2 * tails, 2 * tails + 1])
    values = step.values("values", least=-LARGEST)
    parents = step.places("parents", len(values), len(values), least=-1)
    require(len(values) >= nodes, "'values' lacks a node")
    require((values[nodes:] >= 0).all(), "a set has a negative value")
    later = np.maximum(np.arange(len(values)) + 1, nodes)
    require(((parents < 0) | (parents >= later)).all(), "a set comes before a member")
    crossed = _crossed(values, parents, nodes, u, v)
    require((crossed <= np.pad(2 * weights, (0, 3 * len(arc)))).all(), "an edge is too cheap")
    return -(-sum(values.tolist()) // 2)


def _crossed(values: Values, parents: Places, nodes: int, u: Values, v: Values) -> Values:
    """For each edge, the values of all that holds just one of its ends."""
    root = len(values)
    up = [*np.where(parents < 0, root, parents).tolist(), root]
    sizes = [1] * nodes + [0] * (root + 1 - nodes)
    for i in range(root):
        sizes[up[i]] += sizes[i]
    require(all(size % 2 for size in sizes[:root]), "a set is not odd")
    # Put the nodes in an order in which each set is a range, whose end grows with each member.
    above, grown = [*values.tolist(), 0], [0] * (root + 1)
    for i in reversed(range(root)):
        above[i] += above[up[i]]
        grown[i] = grown[up[i]] + (i < nodes)
        grown[up[i]] += sizes[i]
    require(max(map(abs, above)) < LARGEST, "the values are too large")
    # Climb from u as long as the set does not hold v.
    ends, lengths, sums = np.array(grown), np.array(sizes), np.array(above)
    jumps, below = [np.array(up)], u
    while (jumps[-1] != root).any():
        jumps.append(jumps[-1][jumps[-1]])
    for jump in reversed(jumps):
        onto = jump[below]
        holds = (ends[onto] - lengths[onto] < ends[v]) & (ends[v] <= ends[onto])
        below = np.where(holds, below, onto)
    crossed: Values = sums[u] + sums[v] - 2 * sums[jumps[0][below]]
    return crossed
