"""Lower bounds: the compiled local search, and windows that the tables solve exactly."""

from __future__ import annotations

import numpy as np

from cyclepack import _core
from cyclepack.engines.context import Context
from cyclepack.engines.planning import plan
from cyclepack.engines.tables import Solutions, run_tables
from cyclepack.graph import Graph, Vertices
from cyclepack.packing import Packing


def local_search(
    graph: Graph, start: Packing, work: float, enough: int, context: Context
) -> Packing:
    """A packing no smaller than ``start``, after ``work`` steps or on reaching ``enough`` items."""
    problem, budget = context.problem.compiled, context.limits.budget
    return Packing(
        *_core.local_search(
            graph.rows, problem, start.rows, work, enough, context.seed(), context.threads, budget
        )
    )


def grow_windows(
    graph: Graph, packing: Packing, centres: Vertices, size: int, context: Context
) -> Vertices:
    """Each vertex's window, or -1: balls of about ``size`` vertices round random centres."""
    bundles = _bundles(graph, packing, context)
    return _core.grow_tiles(graph.rows, bundles.rows, context.random.permutation(centres), size)


def solve_windows(
    graph: Graph, packing: Packing, windows: Vertices, effort: float, context: Context
) -> tuple[Packing, Solutions]:
    """Replace the items in each window by an optimal choice, where that takes at most ``effort``.

    Items that straddle windows stay, so the windows are independent and nothing is lost.
    """
    windows = windows.copy()
    bundles = _bundles(graph, packing, context)
    homes = np.repeat(windows[bundles.firsts], bundles.lengths)
    windows[bundles.select(bundles.sums(windows[bundles.vertices] != homes) > 0).vertices] = -1
    sources, targets = graph.sources, graph.targets
    if not context.problem.packs_cycles:
        # No vertex may be kept next to one that is, or may come to be, kept in another window.
        kept = packing.covers(graph.vertex_count)
        rival = (windows[sources] != windows[targets]) & ~kept[sources]
        rival &= kept[targets] | (windows[targets] > windows[sources])
        windows[sources[rival]] = -1
    members = np.flatnonzero(windows >= 0).astype(np.int32)
    inside = graph.with_arcs(windows[sources] == windows[targets]).induced(members)
    batch = plan(inside, effort / 8, context)
    efforts = np.where(batch.costs() <= effort, effort, 0.0)
    found = run_tables(batch, context.problem, efforts, context.limits)
    replaced = np.zeros(graph.vertex_count, dtype=bool)
    replaced[members] = found.solved[batch.labels()]
    staying = packing.select(~replaced[packing.firsts])
    return Packing.union([staying, found.packing.renamed(members)]), found


def _bundles(graph: Graph, packing: Packing, context: Context) -> Packing:
    """What a window must hold whole or not at all: a cycle, or a component of kept vertices."""
    if context.problem.packs_cycles:
        return packing
    kept = np.sort(packing.vertices)
    labels = graph.induced(kept).components()
    return Packing.from_lengths(np.bincount(labels), kept[np.argsort(labels, kind="stable")])
