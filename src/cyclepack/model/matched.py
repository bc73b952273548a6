"""The proof that a matching gives for the weight on cycles, as plain data."""

from dataclasses import dataclass

from cyclepack.model.graph import Offsets, Vertices


@dataclass(frozen=True, eq=False)
class Matched:
    """Dual values of a matching problem: any cycles leave out half their sum in weight, or more.

    The matching's graph has nodes 2v and 2v + 1 for each vertex v, and node 2n + i for arc i, in
    the order of the sorted rows. A vertex's two nodes are joined at a cost of twice its weight. At
    no cost, an arc is joined to its reverse, and to both nodes of the vertex that it leaves. The
    perfect matchings are then the sets of disjoint cycles, and cost twice the weight left out.

    The nodes are the first of ``values``. The others are odd sets of nodes, and are not negative.
    No edge costs less than the values of the nodes and sets that hold just one of its ends.

    Incomplete vertices count as covered, so they weigh 0 here. For the i-th of them the graph gains
    a vertex of weight 0, joined to it and to the one gained before. These close any open paths.
    """

    values: Offsets
    parents: Vertices
    """The least set that holds each node or set, or -1. It has a greater number."""
