"""Named coordinate systems. pyproj says what they are; WGS 84 itself does not need it."""

from __future__ import annotations

import math
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import NDArray

from cyclepack.model.errors import InputError
from cyclepack.model.instance import EARTH_RADIUS, Instance
from cyclepack.model.quoting import quoted

if TYPE_CHECKING:
    import pyproj

Points = NDArray[np.float64]
Kind = Literal["degrees", "angles", "projected", "unknown"]
"""``degrees`` are longitude and latitude as they stand; other ``angles`` are grads, say."""

_WGS84 = re.compile(r"(?:.*[:/])?CRS:?84h?|(?:.*EPSG[:/][\d.:/]*)?(?<!\d)(?:4326|4979)", re.I)
_CODE = re.compile(r"(?:urn:[\w:-]*crs:|https?://[\w./]*/crs/)?(\w+)[:/](?:[\d.]*[:/])?(\w+)", re.I)
# Only without pyproj: EPSG numbers most systems in degrees from 4000 to 4999.
_LIKELY_DEGREES = re.compile(r"CRS:?(?:83|27)|(?<!\d)(?:4\d{3}|7844|6318|6668)$", re.IGNORECASE)
_GRADS = re.compile(r"(?:48(?:07|10|11|16|21)|490[12])$")
# PROJ would open the files and addresses that such parameters give.
_NAMES_A_FILE = re.compile(r"grids|init\s*=|file|\.(?:gsb|gtx|tif|las|los)\b", re.IGNORECASE)
_STEP = 1 << 16
_MARGIN = 3.5  # Degrees: a country may keep to one zone of UTM, half a zone beyond its edge.


def needs_extra(what: str) -> InputError:
    return InputError(f'{what} needs the extra geo: run pip install ".[geo]" in the checkout')


def is_available() -> bool:
    try:
        import pyproj  # noqa: F401
    except ImportError:
        return False
    return True


def named(system: str | None) -> str | None:
    """The name in the form that ``Instance.system`` takes."""
    system = (system or "").strip()
    if not system or _WGS84.fullmatch(system):
        return None
    if code := _CODE.fullmatch(system):
        return f"{code[1].upper()}:{code[2]}"
    return f"EPSG:{system}" if system.isdecimal() else system


def title(system: str) -> str:
    """The code, or the name at the head of a definition in WKT."""
    name = re.match(r'\w+\[\s*"([^"]*)"', system)
    return quoted(name[1] if name else system)


def kind_of(system: str) -> Kind:
    if not is_available():
        if _GRADS.search(system):
            return "angles"
        return "degrees" if _LIKELY_DEGREES.search(system) else "unknown"
    known = _parsed(system)
    if known is None or not known.is_geographic:
        return "projected" if known is not None and known.is_projected else "unknown"
    in_degrees = math.isclose(known.axis_info[0].unit_conversion_factor, math.radians(1))
    return "degrees" if in_degrees and not known.is_derived else "angles"


def to_degrees(system: str, points: Points) -> Points:
    """Longitude and latitude in WGS 84. A point that the system does not reach is infinite."""
    if not is_available():
        raise needs_extra(f"converting from the coordinate system {title(system)}")
    import pyproj

    converted = np.empty_like(points)
    try:
        if (known := _parsed(system)) is None:
            raise pyproj.exceptions.ProjError(system)
        with _offline():
            transformer = pyproj.Transformer.from_crs(known, "OGC:CRS84", always_xy=True)
            for start in range(0, len(points), _STEP):
                x, y = points[start : start + _STEP].T.tolist()
                converted[start : start + _STEP] = np.transpose(transformer.transform(x, y))
    except pyproj.exceptions.ProjError:
        raise InputError(
            f"the coordinate system {title(system)} is unknown, or tied to no place on Earth"
        ) from None
    converted[~(np.abs(converted) <= (360, 90)).all(axis=1)] = np.inf
    # To a hundredth of a millimetre, so that a machine's last bits hardly reach the fingerprint.
    return np.round(converted, 10)


def are_outside(system: str, points: Points) -> bool:
    """Whether some of the points lie well beyond the system's area of use, if that can be told."""
    if not is_available() or not (known := _parsed(system)) or not (area := known.area_of_use):
        return False
    try:
        lon, lat = to_degrees(system, points[[*points.argmin(axis=0), *points.argmax(axis=0)]]).T
    except InputError:
        return False
    span = (area.east - area.west) % 360 or 360
    with np.errstate(invalid="ignore"):
        is_within = (lon - area.west + _MARGIN) % 360 <= span + 2 * _MARGIN
    return not (is_within & (area.south - _MARGIN <= lat) & (lat <= area.north + _MARGIN)).all()


def metres_per_unit(system: str, point: Points) -> float | None:
    """What a step of 1 along x measures on the ground there, if that can be told."""
    try:
        ends = to_degrees(system, point + np.array([[0, 0], [1, 0]]))
    except InputError:
        return None
    if not np.isfinite(ends).all():
        return None
    (lon, lat), (next_lon, next_lat) = np.radians(ends)
    east = math.remainder(next_lon - lon, math.tau) * math.cos(lat)
    return EARTH_RADIUS * math.hypot(east, next_lat - lat)


def lon_lat(instance: Instance) -> Points | None:
    """Where the sites lie in WGS 84, with longitudes from -180 to 180; None if that is unknown."""
    points = instance.points
    if points is None or (not instance.on_sphere and instance.system is None):
        return None
    if instance.system is not None and instance.original is None:
        try:
            points = to_degrees(instance.system, points)
        except InputError:
            return None
        if not np.isfinite(points).all():
            return None
    return _wrapped(points)


def for_geojson(instance: Instance) -> tuple[Points, bool, dict[str, object] | None]:
    """The coordinates to write, whether they are degrees, and the ``crs`` member that they need."""
    assert instance.points is not None
    if (placed := lon_lat(instance)) is not None:
        return placed, True, None
    member: dict[str, object] | None = None
    if (system := instance.system) is not None:
        code = _CODE.fullmatch(system)
        name = f"urn:ogc:def:crs:{code[1]}::{code[2]}" if code else system
        member = {"type": "name", "properties": {"name": name}}
    if instance.on_sphere:
        return _wrapped(instance.points), True, member
    return instance.points, False, member


def for_gis(instance: Instance) -> tuple[Points, bool, str | None]:
    """The input's own coordinates, whether they are degrees, and their system, if it is known.

    A GIS gets the system as PROJ writes it, never a text of the input, which may name a file.
    """
    assert instance.points is not None
    if instance.system is None:
        if instance.on_sphere:
            return _wrapped(instance.points), True, "EPSG:4326"
        return instance.points, False, None
    known = _parsed(instance.system) if is_available() else None
    system = None if known is None else known.to_wkt()
    if instance.original is not None:
        return instance.original, False, system
    return (
        _wrapped(instance.points) if instance.on_sphere else instance.points,
        instance.on_sphere,
        system,
    )


def _wrapped(points: Points) -> Points:
    lon, lat = points.T
    beyond = np.round(lon - np.copysign(360, lon), 12)
    return np.column_stack([np.where(np.abs(lon) > 180, beyond, lon), lat])


@lru_cache(maxsize=8)
def _parsed(system: str) -> pyproj.CRS | None:
    import pyproj

    if _NAMES_A_FILE.search(system.replace("+nadgrids=@null", "")):
        return None
    try:
        with _offline():
            known = pyproj.CRS.from_user_input(system).to_2d()
        # For mere words, PROJ takes any system whose name is somewhat like them.
        is_meant = re.search(r"[:=\[]", system) or known.name.casefold() == system.casefold()
        return known if known.axis_info and is_meant else None
    except (pyproj.exceptions.ProjError, ValueError, TypeError, RecursionError):
        return None


@contextmanager
def _offline() -> Iterator[None]:
    """PROJ_NETWORK=ON would let an input's choice of system start a download."""
    from pyproj import network

    was_enabled = network.is_network_enabled()  # type: ignore[attr-defined]
    network.set_network_enabled(False)  # type: ignore[attr-defined]
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    finally:
        network.set_network_enabled(was_enabled)  # type: ignore[attr-defined]
