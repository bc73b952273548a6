"""Seeded point sets whose mean degree at radius 1 is about what is asked for."""

import math
from collections.abc import Callable
from numbers import Integral, Real

import numpy as np
from numpy.typing import NDArray

from cyclepack.model import InputError

__all__ = ["generate_points"]

Points = NDArray[np.float64]

# With four decimals a file reads back exactly, and no pair misses radius 1 by under 1e-9.
DECIMALS = 4
MOST_POINTS = 10_000_000
MOST_DEMAND = 1_000_000
DEGREES = (0.001, 10_000)
_JITTER = 0.1  # The deviation, in steps of the lattice.
_SPACING = 0.75  # In the same steps. Darts come to an end at about 0.83.
_ROAD_STEP = 0.9
_ROADS_BUILT = 0.85


def generate_points(points: int, degree: float, kind: str = "uniform", seed: int = 0) -> Points:
    """An (n, 2) array whose mean degree at radius 1 is about ``degree``.

    ``kind`` is ``uniform`` (in a square), ``clustered`` (towns of many sizes in thin countryside),
    ``lattice`` or ``honeycomb`` (with missing sites), ``jittered`` (a square lattice whose sites
    are moved a little), ``spaced`` (random, with a least spacing) or ``roads`` (long chains between
    villages; its mean degree is never below 2). The same arguments give the same points.

    >>> generate_points(100, 5, "clustered", seed=1).shape
    (100, 2)
    """
    if not isinstance(points, Integral) or not 1 <= points <= MOST_POINTS:
        raise InputError(f"points must be a whole number from 1 to {MOST_POINTS:,}, not {points!r}")
    if not isinstance(degree, Real) or not DEGREES[0] <= degree <= DEGREES[1]:
        raise InputError(f"degree must be from {DEGREES[0]} to {DEGREES[1]:,}, not {degree!r}")
    if kind not in KINDS:
        raise InputError(f"kind must be one of {', '.join(KINDS)}, not {kind!r}")
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"seed must be a whole number from 0 up, not {seed!r}")
    reachable = min(float(degree), max(points - 1, 1))
    return _rounded(KINDS[kind](int(points), reachable, np.random.default_rng(seed)))


def spread_gateways(points: Points, count: int) -> NDArray[np.bool_]:
    """The points are halved again and again into so many equal groups. Each gets its middle one."""
    if not 1 <= count <= len(points):
        raise InputError(f"--gateways must be from 1 to the {len(points):,} points, not {count}")
    chosen, groups = np.zeros(len(points), bool), [(np.arange(len(points)), count)]
    while groups:
        members, wanted = groups.pop()
        own = points[members]
        if wanted == 1:
            chosen[members[np.argmin(((own - np.median(own, axis=0)) ** 2).sum(axis=1))]] = True
            continue
        order = members[np.argsort(own[:, np.argmax(np.ptp(own, axis=0))], kind="stable")]
        half = len(members) * (wanted // 2) // wanted
        groups += [(order[:half], wanted // 2), (order[half:], wanted - wanted // 2)]
    return chosen


def random_demands(count: int, most: int, seed: int) -> NDArray[np.int64]:
    """From a stream of their own, so that they change no point."""
    if not 1 <= most <= MOST_DEMAND:
        raise InputError(f"--demands must be from 1 to {MOST_DEMAND:,}, not {most}")
    return np.random.default_rng([seed, 1]).integers(1, most + 1, count)


def road_network(side: int, chain: int, village: float = 0, seed: int = 0) -> Points:
    """Roads of about ``chain`` points each between ``side`` x ``side`` junctions.

    Each junction has about ``village`` more points round it. Which roads exist and where the
    villagers stand do not depend on ``chain``, so it stretches the roads and nothing else.
    """
    rng = np.random.default_rng(seed)
    length = _ROAD_STEP * (chain + 1)
    pieces = []
    for index, (row, column) in enumerate(np.ndindex(side, side)):
        junction = length * np.array([[column, row]])
        villagers = int(village * (index + 1)) - int(village * index)
        polar = 0.49 * np.sqrt(rng.random(villagers)) * np.exp(2j * np.pi * rng.random(villagers))
        pieces += [junction, junction + np.column_stack([polar.real, polar.imag])]
        for axis, place in enumerate((column, row)):
            built, bend, longer = rng.random(3)
            if place > 0 and built < _ROADS_BUILT:
                # A step of 0.75 or more keeps two roads of one junction out of each other's reach.
                steps = chain + 1 + int(longer < 0.5 and chain >= 4)
                along = np.arange(1, steps) / steps
                aside = 0.24 * (bend - 0.5) * (chain >= 8) * np.sin(np.pi * along) ** 2
                road = length * np.column_stack([-along, aside])
                pieces.append(junction + (road[:, ::-1] if axis else road))
    return _rounded(np.concatenate(pieces))


def degree_gauge(points: Points) -> Callable[[float], float]:
    """The mean degree as a function of the radius, estimated from some thousand of the points."""
    from scipy.spatial import KDTree

    tree = KDTree(points, balanced_tree=False)
    sample = points[np.random.default_rng(0).permutation(len(points))[:4000]]
    return lambda radius: (
        float(np.mean(tree.query_ball_point(sample, radius * (1 + 1e-9), return_length=True))) - 1
    )


def _rounded(points: Points) -> Points:
    return np.round(points, DECIMALS) + 0.0  # adding zero turns -0.0 into 0.0


def _least(reaches: Callable[[float], bool], start: float) -> float:
    """About the least number, from ``start`` up, at which a monotone test passes."""
    low, high = 0.0, start
    while not reaches(high):
        low, high = high, 2 * high
    for _ in range(14):
        middle = (low + high) / 2
        low, high = (low, middle) if reaches(middle) else (middle, high)
    return high


def _uniform(count: int, degree: float, rng: np.random.Generator) -> Points:
    def reaches(r: float) -> bool:
        # The chance that two points of the unit square lie within r <= 1, its rim allowed for.
        return r > 1 or (count - 1) * (math.pi * r**2 - 8 * r**3 / 3 + r**4 / 2) >= degree

    return rng.random((count, 2)) / _least(reaches, math.sqrt(degree / math.pi / count))


def _clustered(count: int, degree: float, rng: np.random.Generator) -> Points:
    towns = max(2, count // 100)
    sizes = rng.lognormal(0, 0.7, towns)
    sizes /= sizes.sum()
    home = rng.choice(towns, count, p=sizes)
    spread = 0.16 * np.sqrt(sizes)[home, None]
    points: Points = (rng.random((towns, 2))[home] + spread * rng.standard_normal((count, 2))) % 1
    countryside = rng.random(count) < 0.3
    points[countryside] = rng.random((int(countryside.sum()), 2))
    return _scaled(points, degree)


def _scaled(points: Points, degree: float) -> Points:
    """From the unit square to the size at which radius 1 gives the degree."""
    gauge = degree_gauge(points)
    radius = _least(lambda r: r > 1.5 or gauge(r) >= degree, math.sqrt(degree / len(points)) / 8)
    return points / (1.001 * radius)  # so that rounding keeps the pairs at just that radius


def _lattice(count: int, degree: float, rng: np.random.Generator) -> Points:
    """The coarsest lattice on which a site has enough neighbours, thinned to the degree."""
    steps = np.arange(-math.isqrt(int(degree)) - 2, math.isqrt(int(degree)) + 3) ** 2
    norms = np.sort(np.add.outer(steps, steps).ravel())[1:]
    spacing = math.floor(10**DECIMALS / math.sqrt(norms[math.ceil(degree) - 1])) / 10**DECIMALS
    neighbours = np.count_nonzero(norms * spacing**2 <= 1 + 1e-9)
    side = math.ceil(math.sqrt(count * neighbours / degree))
    sites = np.sort(rng.choice(side * side, count, replace=False))
    points: Points = spacing * np.column_stack([sites % side, sites // side])
    return points


def _honeycomb(count: int, degree: float, rng: np.random.Generator) -> Points:
    """As the square lattice, but with a margin for rounding: its distances are no decimals."""

    def place(column: NDArray[np.int64], row: NDArray[np.int64]) -> Points:
        return np.column_stack([column * 3**0.5 / 2, 1.5 * row + 0.5 * ((column + row) % 2)])

    steps = np.arange(-math.isqrt(int(degree)) - 3, math.isqrt(int(degree)) + 4)
    distances = np.sort(np.hypot(*place(*map(np.ravel, np.meshgrid(steps, steps))).T))[1:]
    reach = 1.001 * distances[math.ceil(degree) - 1]
    needed = count * np.count_nonzero(distances <= reach) / degree
    rows = math.ceil(math.sqrt(needed / 3**0.5))
    sites = np.sort(rng.choice(rows * math.ceil(needed / rows), count, replace=False))
    points: Points = place(sites // rows, sites % rows) / reach
    return points


def _jittered(count: int, degree: float, rng: np.random.Generator) -> Points:
    side = math.ceil(math.sqrt(count))
    sites = np.column_stack(np.divmod(np.arange(count), side))
    return _scaled((sites + _JITTER * rng.standard_normal((count, 2))) / side, degree)


def _spaced(count: int, degree: float, rng: np.random.Generator) -> Points:
    """Darts, thrown in handfuls, of which those that land too near an earlier one are lost."""
    from scipy.spatial import KDTree

    spacing, points = _SPACING / math.sqrt(count), np.zeros((0, 2))
    while len(points) < count:
        darts = rng.random((count, 2))
        if len(points):
            darts = darts[KDTree(points).query(darts, distance_upper_bound=spacing)[0] > spacing]
        lost = KDTree(darts).query_pairs(spacing, output_type="ndarray")[:, 1]
        points = np.concatenate([points, np.delete(darts, lost, axis=0)])
    return _scaled(points[:count], degree)


def _roads(count: int, degree: float, rng: np.random.Generator) -> Points:
    chain = min(max(count // 40, 1), 12)
    roads = 2 * _ROADS_BUILT
    on_roads = roads * (chain + 0.5)

    def reaches(village: float) -> bool:
        # A village is a clique, and a villager reaches the first point of about half its roads.
        ends = 2 * (on_roads + roads) + village * (village + 1) + 2.2 * roads * village
        return ends / (1 + village + on_roads) >= degree

    village = 0 if reaches(0) else _least(reaches, 1)
    side = math.ceil(math.sqrt(count / (1 + village + on_roads)))
    seed = int(rng.integers(2**32))
    while len(points := road_network(side, chain, village, seed)) < count:
        side += 1
    return points[:count]


KINDS = {
    "uniform": _uniform,
    "clustered": _clustered,
    "lattice": _lattice,
    "honeycomb": _honeycomb,
    "jittered": _jittered,
    "spaced": _spaced,
    "roads": _roads,
}
