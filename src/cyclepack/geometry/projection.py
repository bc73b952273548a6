"""An instance as shapes in floats: disks or squares in the plane, or caps on the sphere."""

import math

import numpy as np
from numpy.typing import NDArray

from cyclepack.model import InputError, Instance
from cyclepack.model.instance import EARTH_RADIUS

Floats = NDArray[np.float64]

# Up to this angle from its centre, the projection enlarges a cap at most four times.
_WIDEST_ANGLE = math.radians(120)


def reaches(instance: Instance) -> Floats:
    """Points are joined when at most the sum of their reaches apart. Angles on the sphere."""
    unit = {"att": math.sqrt(10), "sphere": 1 / EARTH_RADIUS}.get(instance.metric, 1.0)
    scale = unit * float(1 + instance.tolerance)
    if instance.sizes is not None:
        return instance.sizes * scale
    assert instance.radius is not None
    return np.full(instance.vertex_count, float(instance.radius) / 2 * scale)


def unit_vectors(points: Floats) -> Floats:
    """Of (longitude, latitude) in degrees. Two names for one place give the very same vector."""
    lon, lat = points.T
    lon = np.radians(lon - 360 * np.floor((lon + 180) / 360))
    ring = np.where(np.abs(lat) == 90, 0, np.cos(np.radians(lat)))
    return np.column_stack([ring * np.cos(lon), ring * np.sin(lon), np.sin(np.radians(lat))])


def distances(instance: Instance, pairs: NDArray[np.int32]) -> Floats:
    """Between the points of each pair of positions, measured as the radius is."""
    assert instance.points is not None
    p, q = (instance.points.take(ends, axis=0) for ends in pairs.T)
    if instance.on_sphere:
        p, q = unit_vectors(p), unit_vectors(q)
        half: Floats = np.arctan2(np.linalg.norm(p - q, axis=1), np.linalg.norm(p + q, axis=1))
        return 2 * EARTH_RADIUS * half
    dx, dy = np.abs(p - q).T
    apart: Floats = np.maximum(dx, dy) if instance.shape == "square" else np.hypot(dx, dy)
    return apart / math.sqrt(10) if instance.metric == "att" else apart


def plane_disks(instance: Instance) -> tuple[Floats, Floats]:
    """Planar centres and reaches whose disks (or squares) meet as the instance's points are joined.

    That holds up to rounding. The sphere is projected stereographically, which maps each cap to a
    disk; the unit is a metre at the middle of the points, where y points north.
    """
    if instance.points is None:
        raise InputError("a plain graph has no coordinates, so it has no map")
    if instance.edges is not None:
        raise InputError("listed links make no unit disk graph, so they have no map")
    own = reaches(instance)
    if instance.metric != "sphere" or instance.vertex_count == 0:
        return instance.points, own
    vectors = unit_vectors(instance.points)
    east, north, up = local_axes(vectors) @ vectors.T
    aside = np.hypot(east, north)
    angle = np.arctan2(aside, up)
    if (widest := float((angle + own).max())) > _WIDEST_ANGLE:
        raise InputError(
            f"too spread out for a planar map: with their radius, the points reach "
            f"{math.degrees(widest):.0f} degrees from their middle, and the limit is "
            f"{math.degrees(_WIDEST_ANGLE):.0f}; the default method needs no map"
        )
    # The image of a cap runs from 2 tan((angle - own) / 2) to 2 tan((angle + own) / 2).
    scale = 2 * EARTH_RADIUS / (np.cos(angle) + np.cos(own))
    return np.column_stack([east * scale, north * scale]), np.sin(own) * scale


def local_axes(vectors: Floats) -> Floats:
    """The rows east, north and up at a middle of the unit vectors."""
    guesses = [vectors.mean(axis=0), vectors.min(axis=0) + vectors.max(axis=0), vectors[0]]
    middles = [guess / norm for guess in guesses if (norm := np.linalg.norm(guess)) > 1e-9]
    up = max(middles, key=lambda middle: (vectors @ middle).min())
    lon = math.atan2(up[1], up[0])
    east = np.array([-math.sin(lon), math.cos(lon), 0])
    return np.array([east, np.cross(up, east), up])
