"""GeoJSON: each ring as a closed line, then each site as a point."""

import json
import math
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, pairwise

import numpy as np
from numpy.typing import NDArray

from cyclepack.io.crs import for_geojson
from cyclepack.io.writers.rows import Packed, packed, rows
from cyclepack.io.writers.sites import each_site_column, ring_columns
from cyclepack.model.answer import Answer, rings_of

_quoted = json.encoder.encode_basestring


def geojson_text(result: Answer) -> Iterator[str]:
    points, are_degrees, system = for_geojson(result.instance)
    member = "" if system is None else f'"crs":{json.dumps(system)},'
    features = chain(_rings(result, points, are_degrees), _sites(result, points))
    yield f'{{"type":"FeatureCollection",{member}"features":[{next(features, "")[1:]}'
    yield from features
    yield "\n]}\n"


def _features(
    properties: Mapping[str, Packed], kind: str, template: str, coordinates: Iterable[Packed]
) -> Iterator[str]:
    """Each begins with a comma. ``template`` has a ``%s`` for each column of coordinates."""
    keys = [f",{_quoted(name)}:".encode(errors="backslashreplace").decode() for name in properties]
    keys[0] = ',\n{"type":"Feature","properties":{' + keys[0][1:]
    geometry = f'}},"geometry":{{"type":"{kind}","coordinates":{template}}}}}'
    return rows([*keys, *geometry.split("%s")], [*properties.values(), *coordinates], "null")


def _rings(result: Answer, points: NDArray[np.float64], are_degrees: bool) -> Iterator[str]:
    rings, columns = rings_of(result), ring_columns(result)

    def properties(chosen: NDArray[np.bool_]) -> dict[str, Packed]:
        return {name: np.compress(chosen, column) for name, column in columns.items()}

    lon, starts, lengths = points[rings.vertices, 0], rings.offsets[:-1], rings.lengths
    wraps = are_degrees & (
        np.maximum.reduceat(lon, starts) - np.minimum.reduceat(lon, starts) > 180
    )
    for length in np.unique(lengths[~wraps]):
        chosen = (lengths == length) & ~wraps
        sites = rings.select(chosen).vertices.reshape(-1, length)
        closed = points[np.column_stack([sites, sites[:, 0]])].reshape(len(sites), -1)
        line = f"[{','.join(['[%s,%s]'] * (length + 1))}]"
        yield from _features(properties(chosen), "LineString", line, closed.T)
    lines = (points[ring + ring[:1]].tolist() for ring in rings.select(wraps).to_lists())
    parts = packed([json.dumps(_cut_at_meridian(line)) for line in lines], str)
    yield from _features(properties(wraps), "MultiLineString", "%s", [parts])


def _sites(result: Answer, points: NDArray[np.float64]) -> Iterator[str]:
    properties = {
        name: packed(column, _quoted if name == "id" else _text_or_null)
        for name, column in each_site_column(result, coordinates=False)
    }
    yield from _features(properties, "Point", "[%s,%s]", points.T)


def _text_or_null(text: str) -> str:
    return _quoted(text) if text else "null"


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
