"""GeoJSON points (RFC 7946), and the ``crs`` member of its 2008 form."""

from __future__ import annotations

import operator
import re
from typing import Any

from cyclepack.formats.readers.tables.json_records import (
    BadRecord,
    Record,
    flattened,
    keyed_table,
    wkt_point,
)
from cyclepack.formats.readers.tables.table import Table
from cyclepack.formats.readers.tables.unnamed_columns import in_degrees
from cyclepack.model.errors import InputError
from cyclepack.model.quoting import counted, listed, quoted

_GEOMETRIES = ("Point", "MultiPoint", "LineString", "MultiLineString", "Polygon", "MultiPolygon")
_TYPES = ("FeatureCollection", "Feature", "GeometryCollection", *_GEOMETRIES)
# EPSG numbers most systems in degrees from 4000 to 4999, with WGS 84 at 4326.
_DEGREES = re.compile(r"CRS:?(?:84|83|27)|(?<!\d)(?:4\d{3}|7844|6318|6668)$", re.IGNORECASE)


def is_geojson(document: Any) -> bool:
    first = document[0] if isinstance(document, list) and document else document
    if not isinstance(first, dict):
        return False
    has_content = first.keys() & {"features", "geometry", "geometries", "coordinates"}
    return first.get("type") in (_TYPES if has_content else _TYPES[:2])


def geojson_table(document: Any) -> Table:
    features: list[Any] = []
    numbers: list[int] = []
    unplaced: list[str] = []
    for number, feature in enumerate(_features(document), 1):
        if isinstance(feature, dict) and feature.get("type") in _GEOMETRIES:
            feature = {"geometry": feature}
        if isinstance(feature, dict) and _is_unplaced(feature.get("geometry")):
            unplaced.append(_named(number, feature))
            continue
        for point in _points(feature):
            features.append(point)
            numbers.append(number)
    if not features:
        raise InputError("there are no points: no feature has a geometry")
    table = keyed_table(features, _record, "feature", numbers)
    table.geometry = 0
    if unplaced:
        table.notices.append(
            f"left out {counted(len(unplaced), 'feature')} with no geometry: {listed(unplaced, 5)}"
        )
    if any(map(operator.eq, numbers, numbers[1:])):
        table.notices.append("each point of a MultiPoint is a site of its own")
    if system := _system(document):
        table.projected = not (_DEGREES.search(system) and in_degrees(table, 0))
        if table.projected:
            table.notices.append(f"the geometry is planar, in the system {quoted(system)}")
    return table


def _features(document: Any) -> list[Any]:
    if isinstance(document, list):
        return document
    if not isinstance(document, dict):
        raise InputError("this is not GeoJSON: it holds no object")
    key = {"FeatureCollection": "features", "GeometryCollection": "geometries"}
    if (kind := str(document.get("type"))) not in key:
        return [document]
    if not isinstance(features := document.get(key[kind]), list):
        raise InputError(f"the {kind} has no list of {key[kind]}")
    return features


def _is_unplaced(geometry: Any) -> bool:
    return geometry is None or (isinstance(geometry, dict) and geometry.get("coordinates") == [])


def _named(number: int, feature: dict[str, Any]) -> str:
    properties = feature.get("properties")
    members = {**(properties if isinstance(properties, dict) else {}), **feature}
    known = [members.get(key) for key in ("id", "name", "ID", "NAME", "Name")]
    name = next((name for name in known if isinstance(name, str)), None)
    return f"feature {number}" + (f" ({quoted(name)})" if name else "")


def _points(feature: Any) -> list[Any]:
    geometry = feature.get("geometry") if isinstance(feature, dict) else None
    if not isinstance(geometry, dict) or geometry.get("type") != "MultiPoint":
        return [feature]
    positions = geometry.get("coordinates")
    return [
        {**feature, "geometry": {"type": "Point", "coordinates": position}}
        for position in (positions if isinstance(positions, list) else [None])
    ]


def _record(feature: Any) -> Record:
    if not isinstance(feature, dict) or not isinstance(geometry := feature["geometry"], dict):
        raise BadRecord("not a feature with a geometry")
    if geometry.get("type") != "Point":
        raise BadRecord(f"its geometry is a {quoted(geometry.get('type'))}, not a Point")
    if (point := wkt_point(geometry.get("coordinates"))) is None:
        raise BadRecord("its coordinates are not a list of two numbers")
    properties = feature.get("properties")
    record = {"geometry": point}
    if isinstance(name := feature.get("id"), str):
        record["id"] = name
    for key, value in flattened(properties).items() if isinstance(properties, dict) else ():
        record[f"properties.{key}" if key in record else key] = value
    return record


def _system(document: Any) -> str | None:
    """The name of the coordinate system, if the file gives one."""
    crs = document.get("crs") if isinstance(document, dict) else None
    members = flattened(crs) if isinstance(crs, dict) else {}
    return members.get("properties.name") or members.get("properties.code")
