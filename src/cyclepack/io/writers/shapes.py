"""The geometry of each table's rows: a point for a site, and a line for a link or a ring."""

import math
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclepack.geometry.projection import Floats
from cyclepack.geometry.routes import Routes
from cyclepack.io.writers.columns import links_of, routes_of
from cyclepack.model import Mask, Packing
from cyclepack.model.answer import Answer


def shapes_of(answer: Answer, table: str, points: Floats, are_degrees: bool) -> NDArray[Any]:
    """Shapely's. Where one line is cut at the 180th meridian, all are of several parts."""
    import shapely

    if table == "sites":
        return np.asarray(shapely.points(points))
    if table == "links":
        walks = Packing.from_groups(links_of(answer).ravel(), 2)
    else:
        walks = walks_of(routes_of(answer))
    owners = np.repeat(np.arange(len(walks)), walks.lengths)
    lines = np.asarray(shapely.linestrings(points[walks.vertices], indices=owners), object)
    if not are_degrees or not (wraps := wrapping(walks, points)).any():
        return lines
    lines = np.asarray(shapely.multilinestrings(lines[:, None]))
    for at, walk in zip(np.flatnonzero(wraps), walks.select(wraps).to_lists(), strict=True):
        lines[at] = shapely.MultiLineString(cut_at_meridian(points[walk].tolist()))
    return lines


def walks_of(routes: Routes) -> Packing:
    """Each ring's vertices, and the first once more if it is closed."""
    rings, closed = routes.rings, routes.closed
    vertices = np.insert(rings.vertices, rings.offsets[1:][closed], rings.firsts[closed])
    return Packing.from_lengths(rings.lengths + closed, vertices)


def wrapping(walks: Packing, degrees: Floats) -> Mask:
    lon, starts = degrees[walks.vertices, 0], walks.offsets[:-1]
    return np.asarray(np.maximum.reduceat(lon, starts) - np.minimum.reduceat(lon, starts) > 180)


def cut_at_meridian(line: list[list[float]]) -> list[list[list[float]]]:
    """Cut a line where it crosses the 180th meridian, or a map would draw it round the world."""
    parts = [[line[0]]]
    for (lon, lat), (next_lon, next_lat) in pairwise(line):
        if abs(next_lon - lon) > 180:
            edge = math.copysign(180, lon)
            span = next_lon + 2 * edge - lon
            crossing = lat + (next_lat - lat) * ((edge - lon) / span if span else 0)
            parts[-1].append([edge, crossing])
            parts.append([[-edge, crossing]])
        parts[-1].append([next_lon, next_lat])
    return parts
