"""Which sets of points touch, decided exactly and without listing the edges between them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from cyclepack import _core
from cyclepack.engine import Limits
from cyclepack.engine.limits import Stopped
from cyclepack.geometry.build import site_tree
from cyclepack.model import Graph, Instance, Vertices
from cyclepack.paper.s3_map.grid_map import GridMap

_SLACK = 0.001  # In cell sides: far more than the map's rounding, so that no contact is overlooked.
_SAMPLE = 64
_FEW = 200  # The exact test takes this many points faster than floats could weed them out.
_BYTES_PER_EDGE = 150  # While a graph is listed and renumbered.


class _Box(NamedTuple):
    """Round a set of points, with the longest of their reaches."""

    low: tuple[float, float]
    high: tuple[float, float]
    reach: float


class Contacts:
    """Answers questions about sets of points, which are given by their positions in the input."""

    def __init__(
        self, instance: Instance, grid: GridMap, tree: _core.SiteTree, limits: Limits
    ) -> None:
        self.instance, self.grid, self.limits, self._tree = instance, grid, limits, tree
        self._numbers = np.argsort(tree.positions()).astype(np.int32)
        self._axes = np.ascontiguousarray(grid.points.T)

    @classmethod
    @contextmanager
    def of(cls, instance: Instance, grid: GridMap, limits: Limits) -> Iterator[Contacts]:
        with site_tree(instance, limits) as tree:
            yield cls(instance, grid, tree, limits)

    def touching(self, ours: Vertices, theirs: Vertices) -> Vertices:
        """Those of our points that are joined to one of theirs. The two share no point."""
        self.limits.check()
        if len(theirs) and len(ours) > _FEW:
            ours = self._in_reach(ours, self._box(theirs))
        if len(ours) and len(theirs) > _FEW:
            theirs = self._in_reach(theirs, self._box(ours))
        if not len(ours) or not len(theirs):
            return ours[:0]
        own = self._tree.subset(self._numbers[ours])
        return np.sort(own.positions()[own.touching(self._tree.subset(self._numbers[theirs]))])

    def some_touching(self, ours: Vertices, theirs: Vertices) -> Vertices:
        """A part of :meth:`touching` that is empty only if that is. A sample mostly suffices."""
        sampled = max(len(ours), len(theirs)) > _SAMPLE
        if sampled and len(found := self.touching(sample(ours), sample(theirs))):
            return found
        return self.touching(ours, theirs)

    def joined_to_all(self, ours: Vertices, theirs: Vertices) -> Vertices:
        """Those of our points that are joined to each of theirs."""
        grid = self.grid
        singles, crowds = split_crowded(grid, theirs, _SAMPLE)
        ours = self._joined_pairwise(ours, singles)
        for crowd in crowds:
            # Whoever reaches the far corner of a crowd's box needs no test for each point.
            low, high, _ = self._box(crowd)
            points = grid.points[ours]
            far = np.linalg.norm(np.maximum(points - low, high - points), grid.norm, axis=1)
            sure = far <= grid.reaches[ours] + grid.reaches[crowd].min() - _SLACK
            ours = np.concatenate([ours[sure], self._joined_pairwise(ours[~sure], crowd)])
        return ours

    def _joined_pairwise(self, ours: Vertices, theirs: Vertices) -> Vertices:
        """Floats decide, but near ties are tested exactly."""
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

    def _box(self, vertices: Vertices) -> _Box:
        x, y = (axis[vertices] for axis in self._axes)
        return _Box((x.min(), y.min()), (x.max(), y.max()), self.grid.reaches[vertices].max())

    def _in_reach(self, ours: Vertices, box: _Box) -> Vertices:
        places = (axis[ours] for axis in self._axes)
        x, y = (
            np.maximum(np.maximum(low - place, place - high), 0)
            for place, low, high in zip(places, box.low, box.high, strict=True)
        )
        gaps = np.sqrt(x * x + y * y) if self.grid.norm == 2 else np.maximum(x, y)
        return ours.compress(gaps <= self.grid.reaches[ours] + (box.reach + _SLACK))

    def _induced(self, vertices: Vertices) -> Graph:
        own = self._tree.subset(self._numbers[vertices])
        listing = own.list_edges(max(self.limits.memory_left // _BYTES_PER_EDGE, 0), False)
        if listing is None:
            self.limits.stop("memory")
            raise Stopped
        numbers = np.argsort(own.positions())[np.argsort(np.argsort(vertices))]
        return Graph(*listing[:2]).induced(numbers)

    def graph(self, singles: Vertices, groups: Sequence[Vertices] = ()) -> Graph:
        """The graph on the singles and then the groups. Groups are joined if any of theirs are."""
        among_singles = self._induced(singles)
        if not groups:
            return among_singles
        from scipy.spatial import cKDTree

        points, count = self.grid.points, len(singles)
        firsts = np.concatenate([singles, [group[0] for group in groups]])
        lows, highs, reaches = map(np.array, zip(*map(self._box, groups), strict=True))
        span = 2 * ((highs - lows).max() + self.grid.reaches.max()) + _SLACK
        nearby = cKDTree(points[firsts])
        edges, by_position = [among_singles.edges()], np.argsort(singles)
        for own, group in enumerate(groups):
            near = np.array(nearby.query_ball_point(points[group[0]], span, np.inf))
            met = self.touching(singles[near[near < count]], group)
            joined = by_position[np.searchsorted(singles, met, sorter=by_position)].tolist()
            later = near[near > count + own] - count
            apart = np.maximum(lows[later] - highs[own], lows[own] - highs[later]).clip(0)
            gaps = np.linalg.norm(apart, self.grid.norm, axis=1) - reaches[later] - reaches[own]
            close = later[gaps <= _SLACK]
            joined += [count + g for g in close if len(self.some_touching(groups[g], group))]
            edges.append(np.array([(count + own, u) for u in joined], np.int32).reshape(-1, 2))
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
