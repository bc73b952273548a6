"""Results put together from a given witness, and the graph by its definition."""

from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import numpy as np

from cyclepack.io.memory import as_instance
from cyclepack.model.instance import Instance
from cyclepack.model.terms import Terms
from cyclepack.result import Result


def result_for(instance, cycles=(), deleted=None, **changes):
    value = len(cycles if deleted is None else deleted)
    fields = {
        "problem": "cycles" if deleted is None else "degree-deletion",
        "method": "auto",
        "vertices": instance.vertex_count,
        "edges": 0,
        "value": value,
        "bound": value,
        "bound_source": "counting",
        "stop_reason": "proved",
        "seed": 0,
        "seconds": 0.0,
        "notices": (),
        **dict.fromkeys(["length", "k", "branch", "crossing_limit"]),
    }
    return Result(instance=instance, cycles=list(cycles), deleted=deleted, **fields | changes)


def small_plan(ids=("G", "a", "b", "c", "H", "far", "heavy")):
    """Ring 1 is G, a, b and back. Ring 2 runs from G by c to H. The pair a, c is blocked."""
    points = [(0, 0), (0, 3), (-4, 0), (4, 3), (8, 0), (50, 50), (-4, 3)]
    demands = np.array([9, 0.1, 0.2, 0.25, 0, 0, 0.4])
    instance = replace(
        as_instance(points, radius=5),
        ids=list(ids),
        gateways=np.isin(np.arange(7), (0, 4)),
        demands=demands,
        others={"mbps": list(map(str, demands))},
        blocked=np.array([[1, 3]], np.int32),
    )
    terms = Terms(least_cost=True, homing="any", capacity=0.3)
    figures = {"value": 3, "bound": 4, "cost": 22.0, "cost_bound": 20.9, "total_length": 22.0}
    rings = [[0, 1, 2], [0, 3, 4]]
    return result_for(instance, rings, problem="cover", terms=terms, edges=8, **figures)


def on_sphere(points, metres=None, sizes=None):
    """An instance of (longitude, latitude) pairs."""
    flat = as_instance(points, radius=metres, sizes=sizes)
    return Instance(**vars(flat) | {"metric": "sphere"})


def exact_edges(instance, stretch=1):
    """The planar edges in fractions, with the reach multiplied by ``stretch``."""
    rows = instance.written
    if rows is None:
        sizes = [0] * instance.vertex_count if instance.sizes is None else instance.sizes.tolist()
        rows = [map(repr, [*p, s]) for p, s in zip(instance.points.tolist(), sizes, strict=True)]
    rows = [[Fraction(text) for text in row] for row in rows]
    scale = ((1 + instance.tolerance) * stretch) ** 2 * (10 if instance.metric == "att" else 1)
    edges = set()
    for (u, p), (v, q) in combinations(enumerate(rows), 2):
        squares = (p[0] - q[0]) ** 2, (p[1] - q[1]) ** 2
        reach = instance.radius or p[2] + q[2]
        if (max if instance.shape == "square" else sum)(squares) <= scale * reach**2:
            edges.add((u, v))
    return edges


def awkward_instance(rng):
    """A few points of a scaled and shifted lattice: ties, near ties, twins and long decimals."""
    count, exponent = int(rng.integers(2, 36)), int(rng.choice([-60, -7, -1, -1, 0, 3, 60]))
    shift = int(rng.choice([0, -3, 10**9, -(10**15), 10**24]))
    fine = 10 ** int(rng.choice([0, 12, 22]))
    whole = rng.integers(0, 8, (count, 3)).tolist()
    nudges = (rng.integers(-1, 2, (count, 3)) * (rng.random((count, 3)) < 0.2)).tolist()
    unit = f"e{exponent - len(str(fine)) + 1}"
    points = [
        [f"{(w + shift) * fine + d}{unit}" for w, d in zip(row[:2], nudge, strict=False)]
        for row, nudge in zip(whole, nudges, strict=True)
    ]
    if rng.random() < 0.4:
        points = [[float(text) for text in point] for point in points]
    rule = {"radius": f"{rng.choice([1, 2, 5])}e{exponent}"}
    if rng.random() < 0.4:
        rule = {"sizes": [f"{row[2] // 2}e{exponent}" for row in whole]}
    shape, tolerance = (
        rng.choice(["disk", "disk", "square"]),
        rng.choice(["0", "0", "1e-12", "0.5"]),
    )
    instance = as_instance(points, shape=str(shape), tolerance=str(tolerance), **rule)
    if shape == "disk" and rng.random() < 0.25:
        return Instance(**vars(instance) | {"metric": "att"})
    return instance
