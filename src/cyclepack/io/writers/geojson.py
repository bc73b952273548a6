"""GeoJSON: each ring as a line, then each site as a point."""

import json
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, compress

import numpy as np
from numpy.typing import NDArray

from cyclepack.io.crs import for_geojson
from cyclepack.io.writers.columns import ring_columns, routes_of, site_columns
from cyclepack.io.writers.rows import Packed, packed, rows
from cyclepack.io.writers.shapes import cut_at_meridian, walks_of, wrapping
from cyclepack.model import Mask
from cyclepack.model.answer import Answer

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
    walks, columns = walks_of(routes_of(result)), dict(ring_columns(result, route=False))

    def properties(chosen: Mask) -> dict[str, Packed]:
        return {
            name: packed([*compress(column, chosen)], _quoted)
            if isinstance(column, list)
            else packed(column[chosen], _quoted)
            for name, column in columns.items()
        }

    wraps = are_degrees & wrapping(walks, points)
    for length in np.unique(walks.lengths[~wraps]):
        chosen = (walks.lengths == length) & ~wraps
        coordinates = points[walks.select(chosen).vertices].reshape(-1, 2 * length)
        line = f"[{','.join(['[%s,%s]'] * length)}]"
        yield from _features(properties(chosen), "LineString", line, coordinates.T)
    lines = (points[walk].tolist() for walk in walks.select(wraps).to_lists())
    parts = packed([json.dumps(cut_at_meridian(line)) for line in lines], str)
    yield from _features(properties(wraps), "MultiLineString", "%s", [parts])


def _sites(result: Answer, points: NDArray[np.float64]) -> Iterator[str]:
    properties = {
        name: packed(column, _quoted if name == "id" else _text_or_null)
        for name, column in site_columns(result, coordinates=False)
    }
    yield from _features(properties, "Point", "[%s,%s]", points.T)


def _text_or_null(text: str) -> str:
    return _quoted(text) if text else "null"
