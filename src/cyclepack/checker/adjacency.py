"""Whether vertices are joined, worked out afresh from the input.

This repeats the definition of the graph on purpose: a fault in graph building must not pass here.
"""

import decimal
import functools
from collections.abc import Callable, Iterator
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from cyclepack.model import Instance
from cyclepack.model.instance import EARTH_RADIUS

Indices = NDArray[np.int64]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

_EXACT = decimal.Context(prec=decimal.MAX_PREC, traps=[decimal.Inexact, decimal.InvalidOperation])
# Great circles are taken in floats. A pair this near to the radius counts as the witness needs.
_SPHERE_SLACK_METRES = 1e-7
_PAIRS_AT_ONCE = 1 << 19


def joined(instance: Instance, u: Indices, v: Indices, *, in_doubt: bool) -> Mask:
    """For each pair, whether it is an edge. Only on the sphere can a pair be in doubt."""
    if instance.points is None:
        assert instance.edges is not None
        a, b = instance.edges.astype(np.int64).T
        n = instance.vertex_count
        return np.isin(u * n + v, np.concatenate([a * n + b, b * n + a]))
    p, q = instance.points[u], instance.points[v]
    reach = _half_reach(instance, u) + _half_reach(instance, v)
    if instance.metric == "sphere":
        slack = _SPHERE_SLACK_METRES if in_doubt else -_SPHERE_SLACK_METRES
        return _great_circle(p, q) <= np.maximum(reach + slack, 0)
    dx, dy = np.abs(p - q).T
    distance = np.maximum(dx, dy) if instance.shape == "square" else np.hypot(dx, dy)
    answers: Mask = distance <= reach
    close = np.flatnonzero(np.abs(distance - reach) <= _error(p, reach) + _error(q, reach))
    with decimal.localcontext(_EXACT):
        answers[close] = list(map(_exact_test(instance), u[close].tolist(), v[close].tolist()))
    return answers


def edges_among(instance: Instance, vertices: Indices) -> Iterator[tuple[Indices, Indices]]:
    """All edges between these vertices, some more than once, in batches of bounded size.

    Each vertex's nearest come first, so a high degree shows long before the last batch.
    """
    if instance.points is None:
        assert instance.edges is not None
        u, v = instance.edges[np.isin(instance.edges, vertices).all(axis=1)].astype(np.int64).T
        yield u, v
        return
    for u, v in _candidates(instance, instance.points[vertices], vertices):
        edge = joined(instance, u, v, in_doubt=False)
        yield u[edge], v[edge]


def _candidates(
    instance: Instance, points: Floats, vertices: Indices
) -> Iterator[tuple[Indices, Indices]]:
    from scipy.spatial import KDTree

    # Coincident points come first, since a k-d tree is slow on a pile of them.
    order = np.lexsort(points.T)
    for step in (1, 2, 3):
        same = (points[order[step:]] == points[order[:-step]]).all(axis=1)
        yield vertices[order[step:][same]], vertices[order[:-step][same]]

    # An edge is at most twice as long as the reach of its larger end.
    within = 2 * _half_reach(instance, vertices)
    if instance.metric == "sphere":
        lon, lat = np.radians(points).T
        axes = [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
        points = EARTH_RADIUS * np.column_stack(axes)
    within += 4 * _error(points, within)
    tree = KDTree(points, balanced_tree=False)
    norm = np.inf if instance.shape == "square" else 2
    pending, count = tree.indices, 5
    while len(pending):
        unfinished = []
        for batch in np.array_split(pending, -(-len(pending) * count // _PAIRS_AT_ONCE)):
            distances, others = map(np.asarray, tree.query(points[batch], count, p=norm))
            near = distances <= within[batch, None]
            unfinished.append(batch[near[:, -1]])
            row, column = np.nonzero(near & (others != batch[:, None]))
            yield vertices[batch[row]], vertices[others[row, column]]
        pending, count = np.concatenate(unfinished), min(8 * count, len(points) + 1)


def _half_reach(instance: Instance, vertices: Indices) -> Floats:
    if instance.sizes is None:
        own = np.full(len(vertices), float(instance.radius or 0) / 2)
    else:
        own = instance.sizes[vertices]
    stretch: float = 10**0.5 if instance.metric == "att" else 1
    reach: Floats = own * stretch * float(1 + instance.tolerance)
    return reach


def _error(points: Floats, reach: Floats) -> Floats:
    """Far more than floats can be off by, in a distance from these points."""
    error: Floats = 1e-14 * (np.abs(points).sum(axis=1) + reach) + 1e-150
    return error


def _great_circle(p: Floats, q: Floats) -> Floats:
    """In metres, by Vincenty's formula for the sphere, which is accurate at every distance."""
    turn, a, b = np.radians([(p[:, 0] - q[:, 0]) % 360, p[:, 1], q[:, 1]])
    north = np.cos(a) * np.sin(b) - np.sin(a) * np.cos(b) * np.cos(turn)
    up = np.sin(a) * np.sin(b) + np.cos(a) * np.cos(b) * np.cos(turn)
    metres: Floats = EARTH_RADIUS * np.arctan2(np.hypot(np.cos(b) * np.sin(turn), north), up)
    return metres


def _exact_test(instance: Instance) -> Callable[[int, int], bool]:
    points, sizes, written = instance.points, instance.sizes, instance.written
    assert points is not None
    scale = ((1 + instance.tolerance) * (instance.radius or 1)) ** 2
    above = Decimal(scale.numerator * (10 if instance.metric == "att" else 1))
    below, square = Decimal(scale.denominator), instance.shape == "square"

    @functools.cache
    def numbers(vertex: int) -> list[Decimal]:
        floats = points[vertex].tolist() + ([] if sizes is None else [sizes.item(vertex)])
        texts = map(repr, floats) if written is None else written[vertex]
        # Text too small for a float counts as 0.
        return [Decimal(text if x else 0) for x, text in zip(floats, texts, strict=False)]

    def test(u: int, v: int) -> bool:
        p, q = numbers(u), numbers(v)
        dx, dy = p[0] - q[0], p[1] - q[1]
        squared = max(dx * dx, dy * dy) if square else dx * dx + dy * dy
        reach = 1 if sizes is None else p[2] + q[2]
        return squared * below <= above * reach * reach

    return test
