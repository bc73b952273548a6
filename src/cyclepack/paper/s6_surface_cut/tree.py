"""The one tree type that the dynamic programs take."""

from dataclasses import dataclass

from cyclepack.model import Vertices


@dataclass(frozen=True, eq=False)
class DecompositionTree:
    """A rooted tree whose nodes hold the vertices of a graph, each vertex exactly once.

    Any such tree gives exact answers; its shape decides only the cost. In a surface cut
    decomposition the leaves alone hold vertices, and in an elimination tree every node does.
    """

    parents: Vertices
    """Each node's parent, which comes before it; node 0 is the root, with parent -1."""
    homes: Vertices
    """The node that holds each vertex."""
