"""Notices about a radius: pairs that just miss it, no edges at all, or nearly all of them."""

import math

import numpy as np

from cyclepack._core import Census
from cyclepack.geometry.projection import unit_vectors
from cyclepack.model import Instance
from cyclepack.model.instance import EARTH_RADIUS

_NEARLY_ALL = 0.9
_FEWEST_FOR_A_CROWD = 10
_SAMPLES = 31
# The suggested range gives a typical point this many neighbours: few rings, to nearly all.
_NEIGHBOURS = (3, 10)


def advice(instance: Instance, census: Census) -> tuple[str, ...]:
    notices = []
    count, sized = instance.vertex_count, instance.sizes is not None
    if census.near_misses:
        pairs = "1 pair misses" if census.near_misses == 1 else f"{census.near_misses:,} pairs miss"
        notices.append(
            f"{pairs} {'touching' if sized else 'the radius'} by under a relative 1e-9, as do "
            "positions {} and {}; ".format(*census.first_miss)
            + f"if that is rounding, --tolerance {_wider(float(instance.tolerance))} joins them"
        )
    cause = "the sizes join" if sized else "the radius joins"
    share = census.edges / max(math.comb(count, 2), 1)
    if count > 1 and census.edges == 0:
        notices.append(f"{cause} no two points, so there are no edges{_suggestion(instance)}")
    elif count >= _FEWEST_FOR_A_CROWD and share >= _NEARLY_ALL:
        extent = "every pair" if share == 1 else f"nearly every pair ({math.floor(100 * share)}%)"
        notices.append(f"{cause} {extent} of points{_suggestion(instance)}")
    return tuple(notices)


def _wider(tolerance: float) -> str:
    return f"{tolerance + 2e-9:.12g}" if tolerance else "1e-9"


def _suggestion(instance: Instance) -> str:
    distances = _typical_distances(instance)
    if distances is None:
        return ": they all coincide"
    share, what = (1, "--radius") if instance.sizes is None else (0.5, "sizes")
    low, high = (_length(share * distance, instance.metric == "sphere") for distance in distances)
    return f"; try {what} of about {low}" if low == high else f"; try {what} from {low} to {high}"


def _typical_distances(instance: Instance) -> tuple[float, float] | None:
    """The median distances of some points to their few nearest others that lie elsewhere."""
    assert instance.points is not None
    sphere = instance.metric == "sphere"
    axes = np.ascontiguousarray((unit_vectors(instance.points) if sphere else instance.points).T)
    rows = []
    for sample in axes.T[:: math.ceil(instance.vertex_count / _SAMPLES)]:
        squares = np.square(axes - sample[:, None])
        squared = squares.max(axis=0) if instance.shape == "square" else squares.sum(axis=0)
        if len(others := squared[squared > 0]):
            ranks = np.minimum(_NEIGHBOURS, len(others)) - 1
            rows.append(np.sqrt(np.sort(np.partition(others, ranks[1])[: ranks[1] + 1])[ranks]))
    if not rows:
        return None
    typical = np.median(rows, axis=0)
    if sphere:
        typical = 2 * EARTH_RADIUS * np.arcsin(np.minimum(typical / 2, 1))
    low, high = typical / math.sqrt(10) if instance.metric == "att" else typical
    return low, high


def _length(value: float, in_metres: bool) -> str:
    """Rounded up to two digits, and written as --radius takes it."""
    unit = "" if not in_metres else "km" if value >= 1000 else "m"
    value /= 1000 if unit == "km" else 1
    step = 10.0 ** (math.floor(math.log10(value)) - 1)
    return f"{math.ceil(value / step - 1e-9) * step:.9g}{unit}"
