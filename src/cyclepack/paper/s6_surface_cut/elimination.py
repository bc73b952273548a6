"""From a decomposition tree to the elimination order that the compiled tables are planned by."""

import math

import numpy as np

from cyclepack import _core
from cyclepack.model import Graph, Items, Mask, Vertices
from cyclepack.paper.s6_surface_cut.tree import DecompositionTree


def elimination_order(graph: Graph, tree: DecompositionTree) -> Vertices:
    """Deepest first, after lifting vertices until every edge runs along a path to the root.

    From the root down, the edges between a node's subtrees get a minimum vertex cover, which
    moves up to that node. This is nested dissection along the tree's own cuts.
    """
    depths = _depths(tree.parents)
    edges = graph.edges()
    meetings, sides = _meetings(tree.parents, depths, tree.homes[edges])
    levels = depths[tree.homes]
    cut = np.flatnonzero((tree.homes[edges] != meetings[:, None]).all(axis=1))
    cut = cut[np.argsort(depths[meetings[cut]], kind="stable")]
    cut_depths, starts = np.unique(depths[meetings[cut]], return_index=True)
    for depth, chosen in zip(cut_depths, np.split(cut, starts[1:]), strict=False):
        uncovered = chosen[(levels[edges[chosen]] > depth).all(axis=1)]
        if len(uncovered):
            forward = sides[uncovered, :1] < sides[uncovered, 1:]
            oriented = np.where(forward, edges[uncovered], edges[uncovered, ::-1])
            levels[_vertex_cover(oriented)] = depth
    return np.lexsort((graph.degrees, -levels)).astype(np.int32)


def largest_boundary(graph: Graph, tree: DecompositionTree) -> int:
    """The most vertices that a table has to tell about, when the tree is followed as it is."""
    batch = _core.Batch(graph.rows, Items().compiled, 1)
    batch.build_by_order(elimination_order(graph, tree), _core.Budget(math.inf))
    return batch.largest_boundary()


def _depths(parents: Vertices) -> Vertices:
    depths = [0] * len(parents)
    for node, parent in enumerate(parents.tolist()):
        depths[node] = depths[parent] + 1 if parent >= 0 else 0
    return np.array(depths, dtype=np.int32)


def _meetings(parents: Vertices, depths: Vertices, nodes: Vertices) -> tuple[Vertices, Vertices]:
    """For pairs of nodes: their lowest common ancestor, and the child of it that each is under."""
    nodes, sides = nodes.copy(), nodes.copy()
    apart = np.flatnonzero(nodes[:, 0] != nodes[:, 1])
    while len(apart):
        deeper = depths[nodes[apart]].argmax(axis=1)
        sides[apart, deeper] = nodes[apart, deeper]
        nodes[apart, deeper] = parents[nodes[apart, deeper]]
        apart = apart[nodes[apart, 0] != nodes[apart, 1]]
    return nodes[:, 0], sides


def _vertex_cover(edges: Vertices) -> Vertices:
    """By König's theorem. Minimum if no vertex is at both kinds of end, as in binary trees."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_bipartite_matching

    lefts, rows = np.unique(edges[:, 0], return_inverse=True)
    rights, columns = np.unique(edges[:, 1], return_inverse=True)
    matrix = csr_array((np.ones(len(rows)), (rows.astype(np.int32), columns.astype(np.int32))))
    partners = maximum_bipartite_matching(matrix, perm_type="column")
    reached_left: Mask = partners < 0
    reached_right = np.zeros(len(rights), dtype=bool)
    while not reached_right[onward := columns[reached_left[rows]]].all():
        reached_right[onward] = True
        reached_left |= reached_right[partners]
    return np.concatenate([lefts[~reached_left], rights[reached_right]])
