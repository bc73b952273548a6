"""The graph of an instance, with crowded cells thinned out."""

from dataclasses import dataclass, field

import numpy as np

from cyclepack.model import Graph, Mask, Packing, Vertices


@dataclass(frozen=True, eq=False)
class Network:
    """An induced subgraph of an instance's graph, and the cliques that were left out of it."""

    graph: Graph
    """Its components are those of the whole graph, less the spare vertices."""
    positions: Vertices
    """Each vertex's position in the input. Points that are near get numbers that are near."""
    spare: Packing
    """The vertices left out, by input position, in cliques of the size that was asked for."""
    clusters: Vertices
    """-1 for a vertex with no spare neighbour. The others fall into clusters, each connected in
    ``graph``, and no path of spare vertices joins two clusters."""
    cells: Vertices
    """Each vertex's cell. A cell is a clique, together with the spare vertices taken from it."""
    edge_count: int | None
    """Of the whole graph. None if counting them would have taken over half the time left."""
    notices: tuple[str, ...]
    homes: Vertices = field(default_factory=lambda: np.zeros(0, np.int32))
    """For each spare clique, a vertex of ``graph`` in the same cell."""

    @property
    def incomplete(self) -> Mask:
        """The vertices that may have neighbours which ``graph`` does not show."""
        return self.clusters >= 0
