"""As much of a graph as its map needs, without listing the edges of crowded cells."""

from __future__ import annotations

import dataclasses
from itertools import pairwise

import numpy as np

from cyclepack.geometry.build import build_graph
from cyclepack.geometry.grid_map import GridMap
from cyclepack.graph import Graph
from cyclepack.instance import Instance
from cyclepack.limits import Limits
from cyclepack.planar.arrays import Indices, Reals

_CROWDED = 16  # points in a cell
_BLOCK = 4096  # pairs of points that are compared at once
_SLACK = 1e-9  # so that rounding loses no tie; the exact test comes afterwards


def sketch_edges(instance: Instance, chosen: Indices, grid: GridMap, limits: Limits) -> Indices:
    """Edges among the chosen points, by their place in ``chosen``.

    They are all of them unless a cell is crowded. Then they still join the same pairs of cells,
    and give every vertex of a cell of up to three its true degree, or at least 3.
    """
    kept = _representatives(grid, limits)
    graph = _induced_graph(instance, chosen[kept], limits)
    return kept[graph.edges()]


def _induced_graph(instance: Instance, chosen: Indices, limits: Limits) -> Graph:
    assert instance.points is not None
    written = instance.written
    part = dataclasses.replace(
        instance,
        vertex_count=len(chosen),
        points=instance.points[chosen],
        sizes=None if instance.sizes is None else instance.sizes[chosen],
        written=None if written is None else [written[i] for i in chosen.tolist()],
        ids=None,
        labels=None,
    )
    return build_graph(part, limits)


def _representatives(grid: GridMap, limits: Limits) -> Indices:
    crowded = grid.populations > _CROWDED
    kept = ~crowded[grid.cells]
    if not crowded.any():
        return np.flatnonzero(kept)
    order = np.argsort(grid.cells, kind="stable")
    members = [order[a:b] for a, b in pairwise([0, *np.cumsum(grid.populations).tolist()])]
    span = np.arange(-grid.alpha, grid.alpha + 1)
    steps = np.stack(np.meshgrid(span, span), axis=-1).reshape(-1, 2)
    gaps = np.linalg.norm(np.maximum(np.abs(steps) - 1, 0), grid.norm, axis=1)
    steps = steps[gaps <= 2 * grid.reaches.max() + _SLACK]
    for cell in np.flatnonzero(crowded).tolist():
        kept[members[cell][:3]] = True
        near = grid.cells_at(grid.keys(grid.squares[cell] + steps))
        for other in near[(near >= 0) & ((near > cell) | ~crowded[near])].tolist():
            if len(members[other]) > 3:
                kept[_contact(grid, members[cell], members[other], limits)] = True
                continue
            for vertex in members[other]:
                clearances = _clearances(grid, members[cell], np.array([vertex]))[:, 0]
                closest = np.argpartition(clearances, 3)[:3]
                kept[members[cell][closest[clearances[closest] <= _SLACK]]] = True
    return np.flatnonzero(kept)


def _contact(grid: GridMap, ours: Indices, theirs: Indices, limits: Limits) -> list[int]:
    """Points of two cells among which is an edge, if any joins them. Found by halving the sets."""
    ties: list[int] = []
    stack = [(ours, theirs)]
    while stack:
        limits.check()
        ours, theirs = stack.pop()
        ours = _in_reach(grid, ours, theirs)
        theirs = _in_reach(grid, theirs, ours) if len(ours) else ours
        if not len(theirs):
            continue
        if len(ours) * len(theirs) <= _BLOCK:
            clearances = _clearances(grid, ours, theirs)
            u, v = np.unravel_index(np.argmin(clearances), clearances.shape)
            if clearances[u, v] < -_SLACK:
                return [int(ours[u]), int(theirs[v])]
            if clearances[u, v] <= _SLACK:
                ties += [int(ours[u]), int(theirs[v])]
                if len(ties) > _CROWDED:
                    break
            continue
        larger, smaller = (ours, theirs) if len(ours) > len(theirs) else (theirs, ours)
        points = grid.points[larger]
        ordered = larger[np.argsort(points[:, np.argmax(np.ptp(points, axis=0))])]
        stack += [(half, smaller) for half in np.array_split(ordered, 2)]
    return ties


def _in_reach(grid: GridMap, ours: Indices, theirs: Indices) -> Indices:
    """Those of our points that reach the box round theirs."""
    points, box = grid.points[ours], grid.points[theirs]
    gaps = np.linalg.norm(points - np.clip(points, box.min(0), box.max(0)), grid.norm, axis=1)
    return ours.compress(gaps <= grid.reaches[ours] + grid.reaches[theirs].max() + _SLACK)


def _clearances(grid: GridMap, ours: Indices, theirs: Indices) -> Reals:
    distances = np.linalg.norm(grid.points[ours, None] - grid.points[theirs], grid.norm, axis=2)
    return np.asarray(distances - grid.reaches[ours, None] - grid.reaches[theirs])
