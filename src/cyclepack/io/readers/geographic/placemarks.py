"""KML and GPX, whose points are always in WGS 84.

GDAL would drop a point that it cannot parse, and make each folder of a KML file a layer.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain
from typing import Any
from xml.etree.ElementTree import Element

from cyclepack.io.readers.geographic.geojson import feature_table
from cyclepack.io.readers.markup import elements
from cyclepack.io.readers.options import ReadOptions
from cyclepack.io.readers.tables.table import Table
from cyclepack.model.errors import InputError
from cyclepack.model.quoting import counted

_GPX_POINTS = {"wpt": "waypoint", "rtept": "route point", "trkpt": "track point"}


def kml_table(text: str, _: ReadOptions) -> Table:
    links = sum(1 for _ in re.finditer(r"<(?:\w+:)?NetworkLink[\s>]", text))
    notices = [f"{counted(links, 'link')} to other files, not followed"] if links else []
    try:
        table = feature_table(map(_placemark, elements(text, ["Placemark"])), "placemark", "point")
    except InputError as error:
        raise InputError("; it has ".join([str(error), *notices])) from None
    return table.noting(*(f"the file has {notice}" for notice in notices))


def gpx_table(text: str, _: ReadOptions) -> Table:
    """The waypoints; where there are none, the points of the routes, or else of the tracks."""
    counts = Counter(tag[1] for tag in re.finditer(r"<(?:\w+:)?(wpt|rtept|trkpt)\b", text))
    tag = next((tag for tag in _GPX_POINTS if counts[tag]), "wpt")
    table = feature_table(map(_waypoint, elements(text, [tag])), _GPX_POINTS[tag], "position")
    if others := [counted(counts[each], _GPX_POINTS[each]) for each in counts if each != tag]:
        return table.noting(f"read the {_GPX_POINTS[tag]}s, and left out {' and '.join(others)}")
    if tag != "wpt":
        return table.noting(f"there are no waypoints, so each {_GPX_POINTS[tag]} is a site")
    return table


def _placemark(placemark: Element) -> dict[str, Any]:
    properties = {tag: text for tag in ("name", "description") if (text := placemark.findtext(tag))}
    for data in chain(placemark.iter("Data"), placemark.iter("SimpleData")):
        properties[data.get("name", "")] = data.findtext("value") or (data.text or "").strip()
    positions = [*chain.from_iterable(map(_positions, placemark.iter("Point")))]
    geometry = {"type": "MultiPoint", "coordinates": positions}
    return {"id": placemark.get("id"), "geometry": geometry, "properties": properties}


def _positions(point: Element) -> Iterator[list[str] | None]:
    tuples = ",".join(map(str.strip, point.findtext("coordinates", "").split(","))).split()
    for each in tuples or [""]:
        parts = each.split(",")
        # Decimal commas make four parts or more. A height of 0 is only there as a filler.
        is_flat = len(parts) == 3 and not parts[2].strip("0.")
        yield None if len(parts) > 3 or len(tuples) > 1 else parts[:2] if is_flat else parts


def _waypoint(point: Element) -> dict[str, Any]:
    position = [point.get(axis, "").strip() for axis in ("lon", "lat")]
    properties = {child.tag: text for child in point if (text := (child.text or "").strip())}
    return {"geometry": {"type": "Point", "coordinates": position}, "properties": properties}
