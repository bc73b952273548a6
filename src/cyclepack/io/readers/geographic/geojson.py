"""GeoJSON points (RFC 7946), and the ``crs`` member of its 2008 form."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from cyclepack.io.readers.tables.json_records import (
    BadRecord,
    Record,
    first_of,
    flattened,
    keyed_table,
    scalar,
    wkt_point,
)
from cyclepack.io.readers.tables.json_stream import Items
from cyclepack.io.readers.tables.placing import declare_system
from cyclepack.io.readers.tables.table import Table
from cyclepack.model.errors import InputError
from cyclepack.model.quoting import counted, listed, quoted

_GEOMETRIES = ("Point", "MultiPoint", "LineString", "MultiLineString", "Polygon", "MultiPolygon")
_TYPES = ("FeatureCollection", "Feature", "GeometryCollection", *_GEOMETRIES)
_PARTS = {"FeatureCollection": "features", "GeometryCollection": "geometries"}
_MOST_NAMED = 5
MULTIPOINT = "each point of a MultiPoint is a site of its own"


def is_geojson(document: Any) -> bool:
    first = first_of(document) if isinstance(document, Items) else document
    if not isinstance(first, dict):
        return False
    has_content = first.keys() & {"features", "geometry", "geometries", "coordinates"}
    return first.get("type") in (_TYPES if has_content else _TYPES[:2])


def geojson_table(document: Any) -> Table:
    table = feature_table(_features(document), "feature")
    declare_system(table, _system(document))
    return table


def feature_table(features: Iterable[Any], unit: str, lack: str = "geometry") -> Table:
    """The points of GeoJSON features. Its notices are complete once all its rows are read."""
    notices: list[str] = []

    def points() -> Iterator[tuple[int, Any]]:
        named: list[str] = []
        number = unplaced = 0
        for number, feature in enumerate(features, 1):
            geometry = None
            if isinstance(feature, dict):
                feature = {"geometry": feature} if feature.get("type") in _GEOMETRIES else feature
                if _is_unplaced(geometry := feature.get("geometry")):
                    unplaced += 1
                    named += [_named(unit, number, feature)] if unplaced <= _MOST_NAMED else []
                    continue
            if not isinstance(geometry, dict) or geometry.get("type") != "MultiPoint":
                yield number, feature
                continue
            positions = geometry.get("coordinates")
            for place, position in enumerate(positions if isinstance(positions, Items) else [None]):
                if place == 1 and MULTIPOINT not in notices:
                    notices.append(MULTIPOINT)
                yield number, {**feature, "geometry": {"type": "Point", "coordinates": position}}
        if unplaced == number:
            raise InputError("; ".join([f"there are no points: no {unit} has a {lack}", *notices]))
        if unplaced:
            notices.insert(0, left_out(unplaced, unit, named, lack))

    table = keyed_table(points(), _record, unit)
    table.geometry, table.notices = 0, notices
    return table


def left_out(count: int, unit: str, named: list[str], lack: str = "geometry") -> str:
    rest = f" and {count - len(named):,} more" if count > len(named) else ""
    return f"left out {counted(count, unit)} with no {lack}: {listed(named)}{rest}"


def not_a_point(kind: object) -> str:
    return f"its geometry is a {quoted(kind)}, not a Point"


def _features(document: Any) -> Iterable[Any]:
    if isinstance(document, Items):
        return document
    if (kind := str(document.get("type"))) not in _PARTS:
        return [document]
    if not isinstance(features := document.get(_PARTS[kind]), Items):
        raise InputError(f"the {kind} has no list of {_PARTS[kind]}")
    return features


def _is_unplaced(geometry: Any) -> bool:
    return geometry is None or (isinstance(geometry, dict) and geometry.get("coordinates") == [])


def _named(unit: str, number: int, feature: dict[str, Any]) -> str:
    properties = feature.get("properties")
    members = {**(properties if isinstance(properties, dict) else {}), **feature}
    known = (scalar(members.get(key)) for key in ("id", "name", "ID", "NAME", "Name"))
    name = next(filter(None, known), None)
    return f"{unit} {number}" + (f" ({quoted(name)})" if name else "")


def _record(feature: Any) -> Record:
    if not isinstance(feature, dict) or not isinstance(geometry := feature["geometry"], dict):
        raise BadRecord("not a feature with a geometry")
    if geometry.get("type") != "Point":
        raise BadRecord(not_a_point(geometry.get("type")))
    if (point := wkt_point(geometry.get("coordinates"))) is None:
        raise BadRecord("its coordinates are not a list of two numbers")
    properties = feature.get("properties")
    record = {"geometry": point}
    if (name := scalar(feature.get("id"))) is not None:
        record["id"] = name
    for key, value in flattened(properties).items() if isinstance(properties, dict) else ():
        record[f"properties.{key}" if key in record else key] = value
    return record


def _system(document: Any) -> str | None:
    """The name of the coordinate system, if the file gives one. A link to one is not followed."""
    crs = document.get("crs") if isinstance(document, dict) else None
    if isinstance(crs, str):
        return crs
    members = crs.get("properties") if isinstance(crs, dict) else None
    return scalar(members.get("name") or members.get("code")) if isinstance(members, dict) else None
