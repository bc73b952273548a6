"""A column of whole points: its coordinate system, and the latitudes and longitudes beside it."""

from __future__ import annotations

import re

import numpy as np

from cyclepack.io import crs
from cyclepack.io.readers.rule import Rule
from cyclepack.io.readers.tables.degrees import (
    Points,
    in_range,
    largest,
    look_like_degrees,
    sample_points,
)
from cyclepack.io.readers.tables.table import Table
from cyclepack.model.errors import InputError
from cyclepack.model.instance import Metric
from cyclepack.model.quoting import counted, listed, quoted

_SRID = re.compile(r"srid=(\d{1,9});", re.IGNORECASE)
# In degrees. A copy may be rounded; one that is read in place of the geometry, hardly.
_ROUGHLY, _CLOSELY = 0.006, 0.0002


def declare_system(table: Table, name: str | None) -> None:
    """Note the system that the file names for ``table.geometry``."""
    if not name or table.geometry is None:
        return
    table.system = crs.named(name)
    is_angular = table.system is None or crs.kind_of(table.system) == "degrees"
    table.projected = not (is_angular and in_range(_points(table)))
    if is_angular and table.projected:
        table.system = None
        table.notices.append(f"the geometry is planar: too large for degrees in {crs.title(name)}")


def declare_srid(table: Table, column: int) -> None:
    """PostGIS names the system in each cell, as in ``SRID=27700;POINT (...)``."""
    codes = {match[1] for cell in table.cells(column) if (match := _SRID.match(cell))}
    if len(codes) > 1:
        raise InputError(f"the points are in several systems, SRID {listed(sorted(codes))}")
    if codes - {"0"} and table.geometry is None:
        table.geometry = column
        declare_system(table, codes.pop())


def needs_converting(table: Table) -> bool:
    """Whether the geometry, to be read on the sphere, is not in degrees as it stands."""
    if table.system is None or not table.projected:
        return False
    kind, points = crs.kind_of(table.system), _points(table)
    if kind == "projected":
        return not look_like_degrees(points)
    return kind == "angles" or not in_range(points)


def point_metric(table: Table, column: int, rule: Rule) -> Metric:
    name = quoted(table.labels[column])
    if table.projected:
        if not rule.has_unit or table.system is None:
            return "plane"
        if not needs_converting(table):
            crs.to_degrees(table.system, np.empty((0, 2)))  # says why, if it cannot
            raise InputError(
                f"the points look like degrees, but the file names the system "
                f"{crs.title(table.system)}: if they are degrees, give --lat-column {name}"
            )
        return "sphere"
    if rule.has_unit:
        return "sphere"
    if not in_range(sample_points(table, column, column)):
        table.notices.append(f"{name} is beyond the range of degrees: planar")
        return "plane"
    if rule.radius is not None:
        try:
            rule.check("sphere")
        except InputError as error:
            if look_like_degrees(sample_points(table, column, column)):
                raise
            raise InputError(f"{error}; if they are planar, give --x-column {name}") from None
    return "sphere"


def planar_notice(system: str, points: Points) -> str:
    """Web Mercator's metre is half a metre at 60°, and a state plane counts feet."""
    notice = f"the geometry is planar, in the system {crs.title(system)}"
    scale = crs.metres_per_unit(system, points[len(points) // 2])
    if scale is None or abs(scale - 1) < 0.01:
        return notice
    return (
        f"{notice}, whose unit is {scale:.3g} m on the ground here; "
        "a radius with a unit, such as 150m, means ground distance"
    )


def is_exact_copy(table: Table, lon: int, lat: int) -> bool:
    """Whether two columns may stand for a projected geometry, which then needs no converting."""
    if (points := _in_degrees(table)) is None:
        return True
    gaps = _gaps(points, sample_points(table, lon, lat))
    return bool((gaps <= _CLOSELY)[np.isfinite(points).all(axis=1)].all())


def compare_copy(table: Table, column: int, lon: int, lat: int, *, reads_points: bool) -> None:
    """Say where a column of points and the angles beside it disagree."""
    points = _in_degrees(table) if table.projected else sample_points(table, column, column)
    copy = sample_points(table, lon, lat)
    if points is None or not in_range(points) or not in_range(copy):
        return
    gaps = _gaps(points, copy)
    differ = gaps > _ROUGHLY
    if not differ.any():
        return
    whole, x, y = (quoted(table.labels[at]) for at in (column, lon, lat))
    swapped = differ & (_gaps(points[:, ::-1], copy) <= _ROUGHLY)
    is_swapped = 2 * swapped.sum() > differ.sum()
    # A first coordinate beyond 90 can only be the longitude, as it should be.
    if is_swapped and reads_points and not table.projected and largest(points)[0] <= 90:
        raise InputError(
            f"{whole} seems to have the latitude first, against the columns beside it: give "
            f"--lat-column {y} --lon-column {x}, or --lat-column {whole} if they are wrong"
        )
    how = "have latitude and longitude swapped" if is_swapped else "differ"
    read = whole if reads_points else f"{y} and {x}"
    table.notices.append(
        f"{whole} and the columns {y}, {x} {how} in {differ.sum()} of the first "
        f"{counted(len(differ), table.unit)}; the sites were placed by {read}"
    )


def _points(table: Table) -> Points:
    assert table.geometry is not None
    return sample_points(table, table.geometry, table.geometry)


def _in_degrees(table: Table) -> Points | None:
    try:
        return None if table.system is None else crs.to_degrees(table.system, _points(table))
    except InputError:
        return None


def _gaps(points: Points, others: Points) -> Points:
    """The larger difference in either angle; NaN where a point is missing."""
    with np.errstate(invalid="ignore"):
        return np.asarray(np.abs((points - others + 180) % 360 - 180).max(axis=1))
