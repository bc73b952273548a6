"""Contracting the chains of a plane graph, and putting them back (sections 6.1 and 6.2)."""

from dataclasses import dataclass

import numpy as np

from cyclepack.engine import Limits
from cyclepack.model import Mask
from cyclepack.paper.plane.arrays import Indices
from cyclepack.paper.plane.plane_graph import PlaneGraph
from cyclepack.paper.plane.triangulation import Triangulation
from cyclepack.paper.s5_surface.splitting import peeling_merges


@dataclass(frozen=True, eq=False, repr=False)
class Contraction:
    """A connected plane graph without its hanging trees, and with its chains cut short.

    A chain keeps its first and last inner vertex, so no loop or repeated edge arises. A new edge
    beside the chain, a shortcut, joins the two.
    """

    minor: PlaneGraph
    host: PlaneGraph
    """The original graph with the shortcuts added, of which ``minor`` is a subgraph."""
    vertices: Indices
    darts: Indices
    """The number in ``host`` of each vertex and each dart of the minor."""
    chains: Indices
    """For each dart of ``host`` that was contracted, its shortcut's dart; else -1."""

    def expand(self, sphere: Triangulation, merges: Indices, limits: Limits) -> Indices:
        """Turn the merges of the minor's triangles into those of ``sphere``, the host's.

        What was removed goes into the triangle beside it, where no boundary meets it. That tile
        is then peeled edge by edge along the face, which exposes a few vertices at a time.
        """
        following = self.host.following.tolist()
        tiles = self.chains.copy()
        tiles[self.darts] = self.darts
        anchored = tiles >= 0
        preceding = np.argsort(self.host.following)
        for dart in np.flatnonzero(anchored & ~anchored[preceding]).tolist():
            hanging = preceding[dart]
            while not anchored[hanging]:
                tiles[hanging] = tiles[dart]
                hanging = preceding[hanging]

        tile_of = tiles.tolist()
        ranks = dict.fromkeys(np.unique(self.chains[self.chains >= 0]).tolist())
        # First the stretch of each tile along the minor's face, then the face behind its shortcut.
        stretches = np.flatnonzero(
            (tiles != tiles[preceding]) & (tiles == tiles[self.host.following])
        )
        for start in [*stretches.tolist(), *ranks]:
            limits.check()
            dart, tile = start, tile_of[start]
            while tile_of[dart] == tile:
                ranks[dart] = None
                if tile_of[dart ^ 1] == tile:
                    ranks[dart ^ 1] = None
                dart = following[dart]
                if dart == start:
                    break
        order = np.full(len(tiles), -1)
        order[list(ranks)] = np.arange(len(ranks))
        return np.concatenate([peeling_merges(sphere, tiles, order), self.darts[merges]])


def contract(graph: PlaneGraph, anchors: Mask) -> Contraction:
    """Contract a connected graph. Anchors that lie on or between cycles stay; one must."""
    in_core = _core_edges(graph)
    core_darts = np.flatnonzero(in_core.repeat(2))
    core = PlaneGraph(graph.vertex_count, graph.edges[in_core], graph.turns[core_darts])
    tails, heads = core.tails, core.heads
    junctions = (core.degrees > 2) | (anchors & (core.degrees > 0))
    kept = junctions.copy()
    kept[heads[junctions[tails]]] = True

    following, stops = core.following.tolist(), kept[heads].tolist()
    shortcut_of = [-1] * len(tails)
    runs: list[tuple[int, int]] = []
    for first in np.flatnonzero(kept[tails] & ~kept[heads]).tolist():
        if shortcut_of[first] >= 0:
            continue
        dart = first
        while True:
            shortcut_of[dart] = shortcut_of[dart ^ 1] = len(graph.tails) + 2 * len(runs)
            if stops[dart]:
                break
            dart = following[dart]
        runs.append((first, dart ^ 1))
    ends = np.array(runs, np.int64).reshape(-1, 2)
    # The shortcut runs to the right of its chain, so the chain is in the triangle on its left.
    host = graph.extended(tails[ends], core.bearings[ends] + np.array([-0.25, 0.25]))
    chains = np.full(len(host.tails), -1)
    chains[core_darts] = shortcut_of

    darts = np.flatnonzero(kept[host.tails] & kept[host.heads])
    names = np.cumsum(kept) - 1
    minor = PlaneGraph(int(kept.sum()), names[host.tails[darts]].reshape(-1, 2), host.turns[darts])
    return Contraction(minor, host, np.flatnonzero(kept), darts, chains)


def _core_edges(graph: PlaneGraph) -> Mask:
    """The edges that are left when vertices of degree 1 are removed again and again."""
    degrees = graph.degrees.tolist()
    # The sum of a vertex's remaining neighbours names the last one.
    sums = np.bincount(graph.tails, graph.heads, graph.vertex_count).astype(np.int64).tolist()
    for vertex in np.flatnonzero(graph.degrees == 1).tolist():
        while degrees[vertex] == 1:
            neighbour = sums[vertex]
            degrees[vertex] = 0
            degrees[neighbour] -= 1
            sums[neighbour] -= vertex
            vertex = neighbour
    return np.asarray(np.array(degrees)[graph.edges].min(axis=1) > 0)
