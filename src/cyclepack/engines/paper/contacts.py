"""Which sets of points touch, decided exactly and without listing the edges between them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from cyclepack import _core
from cyclepack.geometry.build import MOST_LISTED_EDGES, _site_tree
from cyclepack.geometry.grid_map import GridMap
from cyclepack.graph import Graph, Vertices
from cyclepack.instance import Instance
from cyclepack.limits import Limits, Stopped

_SLACK = 0.001  # In cell sides: far more than the map's rounding, so that no contact is overlooked.
_SAMPLE = 64


class Contacts:
    """Answers questions about sets of points, which are given by their positions in the input."""

    def __init__(
        self, instance: Instance, grid: GridMap, tree: _core.SiteTree, limits: Limits
    ) -> None:
        self.instance, self.grid, self.limits, self._tree = instance, grid, limits, tree
        self._numbers = np.argsort(tree.positions()).astype(np.int32)

    @classmethod
    @contextmanager
    def of(cls, instance: Instance, grid: GridMap, limits: Limits) -> Iterator[Contacts]:
        with _site_tree(instance, limits) as tree:
            yield cls(instance, grid, tree, limits)

    def touching(self, ours: Vertices, theirs: Vertices) -> Vertices:
        """Those of our points that are joined to one of theirs. The two share no point."""
        self.limits.check()
        if len(ours) and len(theirs):
            ours = self._in_reach(ours, theirs)
        if len(ours) and len(theirs):
            theirs = self._in_reach(theirs, ours)
        if not len(ours) or not len(theirs):
            return ours[:0]
        own = self._tree.subset(self._numbers[ours])
        return np.sort(own.positions()[own.touching(self._tree.subset(self._numbers[theirs]))])

    def meet(self, ours: Vertices, theirs: Vertices) -> bool:
        """Whether any edge joins the two. A sample mostly shows one."""
        sampled = max(len(ours), len(theirs)) > _SAMPLE
        if sampled and len(self.touching(sample(ours), sample(theirs))):
            return True
        return len(self.touching(ours, theirs)) > 0

    def joined_to_all(self, ours: Vertices, theirs: Vertices) -> Vertices:
        """Those of our points that are joined to each of theirs. Near ties are tested exactly."""
        points, reaches = self.grid.points, self.grid.reaches
        batches = 1 + len(theirs) // _SAMPLE
        for batch in (theirs[start::batches] for start in range(batches)):
            self.limits.check()
            gaps = np.linalg.norm(points[ours, None] - points[batch], self.grid.norm, axis=2)
            gaps -= reaches[ours, None] + reaches[batch]
            possible = (gaps <= _SLACK).all(axis=1)
            ours = ours[possible]
            for tied in batch[(gaps[possible] >= -_SLACK).any(axis=0), None]:
                ours = self.touching(ours, tied)
        return ours

    def _in_reach(self, ours: Vertices, theirs: Vertices) -> Vertices:
        """Those of our points that reach the box round theirs."""
        grid = self.grid
        points, box = grid.points[ours], grid.points[theirs]
        gaps = np.linalg.norm(points - np.clip(points, box.min(0), box.max(0)), grid.norm, axis=1)
        return np.compress(gaps <= grid.reaches[ours] + grid.reaches[theirs].max() + _SLACK, ours)

    def _induced(self, vertices: Vertices) -> Graph:
        own = self._tree.subset(self._numbers[vertices])
        listing = own.list_edges(MOST_LISTED_EDGES, False)
        if listing is None:
            self.limits.stop("memory")
            raise Stopped
        numbers = np.argsort(own.positions())[np.argsort(np.argsort(vertices))]
        return Graph(*listing[:2]).induced(numbers)

    def graph(self, singles: Vertices, groups: Sequence[Vertices]) -> Graph:
        """The graph on the singles and then the groups. Groups are joined if any of theirs are."""
        among_singles = self._induced(singles)
        if not groups:
            return among_singles
        from scipy.spatial import cKDTree

        points, count = self.grid.points, len(singles)
        firsts = np.concatenate([singles, [group[0] for group in groups]])
        spread = max(np.ptp(points[group], axis=0).max() for group in groups)
        span = 2 * (spread + self.grid.reaches.max()) + _SLACK
        nearby = cKDTree(points[firsts])
        edges, by_position = [among_singles.edges()], np.argsort(singles)
        for unit, group in enumerate(groups, start=count):
            near = np.array(nearby.query_ball_point(points[group[0]], span, np.inf))
            met = self.touching(singles[near[near < count]], group)
            joined = by_position[np.searchsorted(singles, met, sorter=by_position)].tolist()
            joined += [u for u in near[near > unit] if self.meet(groups[u - count], group)]
            edges.append(np.array([(unit, other) for other in joined], np.int32).reshape(-1, 2))
        return Graph.from_edges(len(firsts), np.concatenate(edges))


def sample(vertices: Vertices) -> Vertices:
    """A few evenly spaced entries, or all of a short array."""
    return vertices[:: 1 + (len(vertices) - 1) // _SAMPLE] if len(vertices) else vertices


def split_crowded(grid: GridMap, vertices: Vertices, least: int) -> tuple[Vertices, list[Vertices]]:
    """The vertices whose cells hold fewer than ``least`` of them, and the other cells' vertices."""
    ordered = vertices[np.argsort(grid.cells[vertices], kind="stable")]
    _, starts, sizes = np.unique(grid.cells[ordered], return_index=True, return_counts=True)
    crowded = sizes >= least
    spans = zip(starts[crowded].tolist(), sizes[crowded].tolist(), strict=True)
    singles = np.sort(ordered[~np.repeat(crowded, sizes)])
    return singles, [ordered[start : start + size] for start, size in spans]


def members_by_label(labels: Vertices, count: int) -> list[Vertices]:
    """The sorted indices that have each of the labels from 0 to ``count`` - 1."""
    order = np.argsort(labels, kind="stable").astype(np.int32)
    return np.split(order, np.cumsum(np.bincount(labels, minlength=count))[:-1])
