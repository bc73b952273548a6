"""GeoJSON: each ring as a closed line, then each site as a point."""

import json
import math
from collections.abc import Iterator
from itertools import chain, pairwise

import numpy as np
from numpy.typing import NDArray

from cyclepack.formats.writers.sites import rows
from cyclepack.model import Packing
from cyclepack.model.answer import Answer, Column, names, rings_of
from cyclepack.problems import problem_of

_FEATURE = ',\n{"type":"Feature","properties":{%s},"geometry":{"type":"%s","coordinates":%s}}'
_RING = '"ring":%s,"sites":%s'


def geojson_text(result: Answer) -> Iterator[str]:
    points, rings = result.instance.points, rings_of(result)
    assert points is not None
    wraps = np.zeros(len(rings), bool)
    if result.instance.metric == "sphere":
        # GeoJSON has no longitudes from 180 to 360.
        lon, lat = points.T
        points = np.column_stack([np.where(lon > 180, np.round(lon - 360, 12), lon), lat])
        lon, starts = points[rings.vertices, 0], rings.offsets[:-1]
        wraps = np.maximum.reduceat(lon, starts) - np.minimum.reduceat(lon, starts) > 180
    features = chain(_rings(rings, points, wraps), _sites(result, rings, points))
    yield '{"type":"FeatureCollection","features":[' + next(features, "").removeprefix(",")
    yield from features
    yield "\n]}\n"


def _rings(rings: Packing, points: NDArray[np.float64], wraps: NDArray[np.bool_]) -> Iterator[str]:
    lengths = rings.lengths
    for length in np.unique(lengths[~wraps]):
        chosen = (lengths == length) & ~wraps
        sites = rings.select(chosen).vertices.reshape(-1, length)
        closed = points[np.column_stack([sites, sites[:, 0]])].reshape(len(sites), -1)
        feature = _FEATURE % (_RING, "LineString", f"[{','.join(['[%s,%s]'] * (length + 1))}]")
        yield from rows(feature, [np.flatnonzero(chosen) + 1, lengths[chosen], *closed.T])
    for number, ring in zip(np.flatnonzero(wraps), rings.select(wraps).to_lists(), strict=True):
        parts = _cut_at_meridian(points[ring + ring[:1]].tolist())
        yield _FEATURE % (_RING % (number + 1, len(ring)), "MultiLineString", json.dumps(parts))


def _sites(result: Answer, rings: Packing, points: NDArray[np.float64]) -> Iterator[str]:
    columns: dict[str, Column] = {"position": np.arange(len(points))}
    if (ids := names(result.instance)) is not None:
        columns["id"] = list(map(json.encoder.encode_basestring, ids))
    if result.instance.sizes is not None:
        columns["size"] = result.instance.sizes
    columns |= problem_of(result).site_columns(result, rings)
    feature = _FEATURE % (",".join(f'"{name}":%s' for name in columns), "Point", "[%s,%s]")
    return rows(feature, [*columns.values(), *points.T], absent="null")


def _cut_at_meridian(line: list[list[float]]) -> list[list[list[float]]]:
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
