"""Whether vertices are joined, worked out afresh from the input.

This repeats the definition of the graph on purpose: a fault in graph building must not pass here.
"""

import decimal
import functools
from collections.abc import Callable, Iterator
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from cyclepack._checker import NearPairs
from cyclepack.model import Instance
from cyclepack.model.instance import EARTH_RADIUS

Indices = NDArray[np.int64]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

_EXACT = decimal.Context(prec=decimal.MAX_PREC, traps=[decimal.Inexact, decimal.InvalidOperation])
# Great circles are taken in floats. A pair this near to the radius is in doubt.
_SPHERE_SLACK_METRES = 1e-7


def joined(instance: Instance, u: Indices, v: Indices, *, in_doubt: bool) -> Mask:
    """For each pair, whether it is an edge. Only on the sphere can a pair be in doubt."""
    answers = ~listed(instance.blocked, u, v)
    if (pairs := own_pairs(instance)) is not None:
        answers &= listed(pairs, u, v)
    if instance.radius is not None or instance.sizes is not None:
        answers &= _within_reach(instance, u, v, in_doubt)
    return answers


def own_pairs(instance: Instance) -> NDArray[np.int32] | None:
    """As the input lists them. Which links lie within the radius is not taken on trust."""
    return instance.edges if instance.links is None else instance.links.pairs


def listed(pairs: NDArray[np.integer] | None, u: Indices, v: Indices) -> Mask:
    if pairs is None or not len(pairs):
        return np.zeros(len(u), dtype=bool)
    a, b = pairs.astype(np.int64).T
    # By sorting: the hashing of np.isin slows down on the many pairs of one hub.
    arcs, asked = np.sort(np.concatenate([a << 32 | b, b << 32 | a])), u << 32 | v
    found: Mask = arcs[np.searchsorted(arcs, asked) % len(arcs)] == asked
    return found


def edges_among(instance: Instance, vertices: Indices) -> Iterator[tuple[Indices, Indices]]:
    """Each edge between these vertices once, in batches of bounded size."""
    for u, v in near_pairs(instance, vertices, vertices):
        edge = joined(instance, u, v, in_doubt=False)
        yield u[edge], v[edge]


def near_pairs(
    instance: Instance, vertices: Indices, labels: Indices, skipped: int = 0
) -> Iterator[tuple[Indices, Indices]]:
    """At least the edges between different labels, but for those among the first ``skipped``."""
    if (own := own_pairs(instance)) is not None:
        u, v = own[np.isin(own, vertices).all(axis=1)].astype(np.int64).T
        yield u, v
        return
    points, reach = _in_space(instance, vertices), _half_reach(instance, vertices)
    rows = np.column_stack([points, reach + 4 * _error(points, reach)]).ravel()
    square = instance.shape == "square"
    search = NearPairs(rows, labels.astype(np.int32), vertices.astype(np.int32), skipped, square)
    while len(pairs := search.more().astype(np.int64)):
        yield pairs[::2], pairs[1::2]


def clique_tests(instance: Instance, vertices: Indices) -> Iterator[bool]:
    """All are true if these points are surely within reach of each other."""
    assert instance.points is not None
    points, reach = _in_space(instance, vertices), _half_reach(instance, vertices)
    across = np.linalg.norm(np.ptp(points, axis=0), np.inf if instance.shape == "square" else 2)
    across += 8 * _error(points, reach).max()
    if instance.metric == "sphere":
        across = 2 * EARTH_RADIUS * np.arcsin(min(across / 2 / EARTH_RADIUS, 1))
    if across <= 2 * reach.min():
        return
    # Their box does not tell. Of points that are the same, one stands for all.
    if instance.written is None:
        sizes = reach if instance.sizes is None else instance.sizes[vertices]
        rows = np.column_stack([instance.points[vertices], sizes])
        distinct = vertices[np.unique(rows, axis=0, return_index=True)[1]]
    else:
        distinct = np.array([*{tuple(instance.written[v]): v for v in vertices.tolist()}.values()])
    for i, vertex in enumerate(distinct):
        yield bool(_within_reach(instance, np.full(i, vertex), distinct[:i], False).all())


def _within_reach(instance: Instance, u: Indices, v: Indices, in_doubt: bool) -> Mask:
    assert instance.points is not None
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


def _in_space(instance: Instance, vertices: Indices) -> Floats:
    """Three coordinates, in which no two points are further apart than on the sphere."""
    assert instance.points is not None
    if instance.metric != "sphere":
        return np.pad(instance.points[vertices], [(0, 0), (0, 1)])
    lon, lat = np.radians(instance.points[vertices]).T
    axes = [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
    vectors: Floats = EARTH_RADIUS * np.column_stack(axes)
    return vectors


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
