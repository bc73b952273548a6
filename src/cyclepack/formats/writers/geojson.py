"""GeoJSON: each ring as a closed line, then each site as a point."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Iterator
from itertools import chain, pairwise

import numpy as np
from numpy.typing import NDArray

from cyclepack.formats.writers.sites import batches, decimals, roles
from cyclepack.result import Result, by_position, names

_FEATURE = '{"type":"Feature","properties":{%s},"geometry":{"type":"%s","coordinates":%s}}'


def geojson_text(result: Result) -> Iterator[str]:
    points = result.instance.points
    assert points is not None
    if result.instance.metric == "sphere":
        # GeoJSON has no longitudes from 180 to 360.
        lon, lat = points.T
        points = np.column_stack([np.where(lon > 180, np.round(lon - 360, 12), lon), lat])
    places = list(map("[%s,%s]".__mod__, zip(*map(decimals, points.T), strict=True)))
    yield '{"type":"FeatureCollection","features":['
    separator = "\n"
    for features in chain(_rings(result, points, places), _sites(result, places)):
        yield separator + ",\n".join(features)
        separator = ",\n"
    yield "\n]}\n"


def _rings(result: Result, points: NDArray[np.float64], places: list[str]) -> Iterator[list[str]]:
    rings = by_position(result.instance, result.cycles)
    may_wrap = result.instance.metric == "sphere" and bool(rings) and np.ptp(points[:, 0]) > 180
    for batch in batches(len(rings)):
        features = []
        for number, ring in enumerate(rings[batch], batch.start + 1):
            closed = ring + ring[:1]
            if may_wrap and len(parts := _cut_at_meridian(points[closed].tolist())) > 1:
                kind, line = "MultiLineString", json.dumps(parts)
            else:
                kind, line = "LineString", f"[{','.join([places[site] for site in closed])}]"
            features.append(_FEATURE % (f'"ring":{number},"sites":{len(ring)}', kind, line))
        yield features


def _sites(result: Result, places: list[str]) -> Iterator[Iterable[str]]:
    ids, sizes, parts = names(result.instance), result.instance.sizes, roles(result, "null")
    for batch in batches(len(places)):
        columns: dict[str, Iterable[object]] = {"position": range(batch.start, batch.stop)}
        if ids is not None:
            columns["id"] = map(json.encoder.encode_basestring, ids[batch])
        if sizes is not None:
            columns["size"] = decimals(sizes[batch])
        columns |= {name: texts[batch].tolist() for name, texts in parts.items()}
        feature = _FEATURE % (",".join(f'"{name}":%s' for name in columns), "Point", "%s")
        yield map(feature.__mod__, zip(*columns.values(), places[batch], strict=True))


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
