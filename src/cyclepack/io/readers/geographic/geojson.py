"""GeoJSON points (RFC 7946) with the ``crs`` member of its 2008 form, and Esri's JSON."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from cyclepack.io.readers.tables.json_records import (
    Numbered,
    Record,
    first_of,
    flattened,
    keyed_table,
    position,
)
from cyclepack.io.readers.tables.json_stream import Items
from cyclepack.io.readers.tables.layout import Seeking
from cyclepack.io.readers.tables.names import FEATURE_ID
from cyclepack.io.readers.tables.numbers import counts_rows
from cyclepack.io.readers.tables.table import Table
from cyclepack.model.errors import InputError
from cyclepack.model.quoting import counted, listed, quoted

_GEOMETRIES = ("Point", "MultiPoint", "LineString", "MultiLineString", "Polygon", "MultiPolygon")
_TYPES = ("FeatureCollection", "Feature", "GeometryCollection", *_GEOMETRIES)
_PARTS = {"FeatureCollection": "features", "GeometryCollection": "geometries"}
_MOST_NAMED = 5
_LAST_OF_EPSG = 32767
MULTIPOINT = "each point of a MultiPoint is a site of its own"


def is_geojson(document: Any) -> bool:
    first = first_of(document) if isinstance(document, Items) else document
    if not isinstance(first, dict):
        return False
    has_content = first.keys() & {"features", "geometry", "geometries", "coordinates"}
    return first.get("type") in (_TYPES if has_content else _TYPES[:2])


def geojson_table(document: Any, seeking: Seeking) -> Table:
    features = _features(document)
    if seeking.is_pairs:
        links = (
            (number, flattened(each["properties"]))
            for number, each in enumerate(features, 1)
            if isinstance(each, dict) and isinstance(each.get("properties"), dict)
            if _member(each, "geometry").get("type") != "Point"
        )
        return keyed_table(links, "feature")
    crs = document.get("crs") if isinstance(document, dict) else None
    # A link to a system is not followed.
    stated = _member(crs, "properties").get("name") or _member(crs, "properties").get("code") or crs
    table = feature_table(features, "feature")
    is_plan = {"ring", "place"} <= {*table.labels}
    return replace(table, system=stated if isinstance(stated, str) else None, may_be_planar=is_plan)


def is_esri(document: Any) -> bool:
    features = document.get("features") if isinstance(document, dict) else None
    first = first_of(features) if isinstance(features, Items) else None
    return isinstance(first, dict) and "attributes" in first and "x" in _member(first, "geometry")


def esri_table(document: dict[str, Any]) -> Table:
    def feature(item: Any) -> Any:
        x, y, z = map(_member(item, "geometry").get, "xyz")
        point = None if x in (None, "NaN") else {"type": "Point", "coordinates": [x, y, z]}
        return {"geometry": point, "properties": _member(item, "attributes")}

    own = _member(_member(first_of(document["features"]), "geometry"), "spatialReference")
    reference = _member(document, "spatialReference") or own
    system = reference.get("latestWkid") or reference.get("wkid") or reference.get("wkt")
    if isinstance(system, str) and system.isdecimal():
        system = f"{'EPSG' if int(system[:9]) <= _LAST_OF_EPSG else 'ESRI'}:{system}"
    table = feature_table(map(feature, document["features"]), "feature")
    return replace(table, system=system if isinstance(system, str) else None, may_be_planar=True)


def feature_table(features: Iterable[Any], unit: str, lack: str = "geometry") -> Table:
    notices: list[str] = []
    table = keyed_table(_points(features, unit, lack, notices), unit, notices)
    header, spare_id = list(table.header or []), None
    if FEATURE_ID in header:
        at = header.index(FEATURE_ID)
        header[at] = FEATURE_ID if "id" in header else "id"
        # GeoPandas numbers the features, and most programs make up the ids of placemarks.
        is_made_up = header[at] != "id" and counts_rows(table.cells(at))
        spare_id = at if is_made_up or unit == "placemark" else None
    return replace(table, header=header, geometry=0, spare_id=spare_id)


def _points(features: Iterable[Any], unit: str, lack: str, told: list[str]) -> Iterator[Numbered]:
    named: list[str] = []
    number = unplaced = rings = 0
    for number, feature in enumerate(features, 1):
        if not isinstance(feature, dict):
            yield number, "not a feature with a geometry"
            continue
        geometry = feature.get("geometry")
        if geometry is None and feature.get("type") in _GEOMETRIES:
            geometry, feature = feature, {}
        kind = geometry.get("type") if isinstance(geometry, dict) else None
        coordinates = geometry.get("coordinates") if isinstance(geometry, dict) else None
        if geometry is None or coordinates == []:
            unplaced += 1
            named += [_named(unit, number, feature)] if unplaced <= _MOST_NAMED else []
        elif kind == "Point":
            yield number, _record(feature, coordinates)
        elif kind == "MultiPoint":
            for at, each in enumerate(coordinates if isinstance(coordinates, Items) else [None]):
                told += [MULTIPOINT] if at == 1 and MULTIPOINT not in told else []
                yield number, _record(feature, each)
        elif kind in _GEOMETRIES[2:4] and "ring" in _member(feature, "properties"):
            rings += 1
        else:
            yield number, not_a_point(kind) if kind else "not a feature with a geometry"
    if unplaced + rings == number:
        raise InputError(f"there are no points: no {unit} has a {lack}")
    told[:0] = [left_out(unplaced, unit, named, lack)] if unplaced else []
    told += [f"left out the lines of an earlier plan's rings ({rings:,})"] if rings else []


def _record(feature: dict[str, Any], coordinates: Any) -> Record | str:
    if (point := position(coordinates)) is None:
        return "its coordinates are not a list of two numbers"
    record: Record = {"geometry": point}
    if isinstance(name := feature.get("id"), str):
        record[FEATURE_ID] = name
    if isinstance(properties := feature.get("properties"), dict):
        record |= flattened(properties)
        if record["geometry"] is not point:
            record |= {"properties.geometry": record["geometry"], "geometry": point}
    return record


def left_out(count: int, unit: str, named: list[str], lack: str = "geometry") -> str:
    rest = f" and {count - len(named):,} more" if count > len(named) else ""
    return f"left out {counted(count, unit)} with no {lack}: {listed(named)}{rest}"


def not_a_point(kind: object) -> str:
    hint = "; if these are links, give --input-format edges" * ("Line" in str(kind))
    return f"its geometry is a {quoted(kind)}, not a Point{hint}"


def _member(item: Any, key: str) -> dict[str, Any]:
    member = item.get(key) if isinstance(item, dict) else None
    return member if isinstance(member, dict) else {}


def _features(document: Any) -> Iterable[Any]:
    if isinstance(document, Items):
        return document
    if (kind := str(document.get("type"))) not in _PARTS:
        return [document]
    if not isinstance(features := document.get(_PARTS[kind]), Items):
        raise InputError(f"the {kind} has no list of {_PARTS[kind]}")
    return features


def _named(unit: str, number: int, feature: dict[str, Any]) -> str:
    members = (_member(feature, "properties"), feature)
    known = (each.get(key) for key in ("id", "name", "ID", "NAME", "Name") for each in members)
    name = next((name for name in known if name and isinstance(name, str)), None)
    return f"{unit} {number}" + (f" ({quoted(name)})" if name else "")
