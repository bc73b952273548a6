"""A column of whole points: its coordinate system, and the latitudes and longitudes beside it."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from cyclepack.io import crs
from cyclepack.io.readers.rule import Rule
from cyclepack.io.readers.tables import names, point_cells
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


class Place(NamedTuple):
    """Where a table has its coordinates, and what they mean."""

    metric: Metric
    x: int
    """The longitude on the sphere. The same as ``y`` where one cell holds the whole point."""
    y: int
    notices: tuple[str, ...] = ()
    system: str | None = None
    converts: bool = False
    """The points go from ``system`` to degrees."""
    is_reversed: bool = False
    """One cell holds the latitude and then the longitude."""

    def noting(self, *notices: str) -> Place:
        return self._replace(notices=(*self.notices, *notices))


class PointColumn:
    def __init__(self, table: Table, at: int) -> None:
        self.table, self.at, self.name = table, at, table.show([at])
        self.points = sample_points(table, at, at)
        # PostGIS names the system in each cell, as in "SRID=27700;POINT (...)".
        codes = {match[1] for cell in table.cells(at) if (match := _SRID.match(cell))}
        if len(codes) > 1:
            raise InputError(f"the points are in several systems, SRID {listed(sorted(codes))}")
        is_geometry = at == table.geometry
        stated = table.system if is_geometry else min(codes - {"0"}, default=None)
        self.system, self.projected = crs.named(stated), False
        self._notices = []
        if stated:
            is_angular = self.system is None or crs.kind_of(self.system) == "degrees"
            self.projected = not (is_angular and in_range(self.points))
            if is_angular and self.projected:
                self.system, title = None, crs.title(stated)
                self._notices.append(f"the geometry is planar: too large for degrees in {title}")

    def place(self, metric: Metric) -> Place:
        cells, notices = self.table.cells(self.at), [*self._notices]
        if any(map(point_cells.has_height, cells)):
            notices.append(f"the height in {self.name} is left out")
        is_reversed = False
        if metric == "sphere" and point_cells.splitter(cells) is point_cells.split_pair:
            # Maps copy the latitude first.
            stated = names.longitude_first(self.table.labels[self.at])
            is_reversed = not (largest(self.points)[0] > 90 if stated is None else stated)
            order = "latitude, longitude" if is_reversed else "longitude, latitude"
            notices.append(f"column {self.name} was read as {order}")
        converts = metric == "sphere" and self._needs_converting()
        is_overruled = self.projected and metric == "sphere" and not converts
        system = None if is_overruled else self.system
        return Place(metric, self.at, self.at, tuple(notices), system, converts, is_reversed)

    def found(self, rule: Rule) -> Place:
        """Where no flag says whether the points are planar."""
        if self.projected and self.system is not None and rule.has_unit:
            if not self._needs_converting():
                crs.to_degrees(self.system, np.empty((0, 2)))  # says why, if it cannot
                raise InputError(
                    f"the points look like degrees, but the file names the system "
                    f"{crs.title(self.system)}: if they are degrees, give --lat-column {self.name}"
                )
            return self.place("sphere")
        if self.projected:
            converts = not rule.given and self._needs_converting() and self._degrees() is not None
            return self.place("sphere" if converts else "plane")
        is_free = self.table.may_be_planar and not self.table.system and not rule.has_unit
        if is_free and not look_like_degrees(self.points):
            return self.place("plane")
        if not rule.has_unit and not in_range(self.points):
            return self.place("plane").noting(f"{self.name} is beyond the range of degrees: planar")
        if rule.radius is not None and not look_like_degrees(self.points):
            try:
                rule.check("sphere")
            except InputError as error:
                advice = f"if they are planar, give --x-column {self.name}"
                raise InputError(f"{error}; {advice}") from None
        return self.place("sphere")

    def is_copied_by(self, lon: int, lat: int) -> bool:
        """Whether two columns may stand for projected points, which then need no converting."""
        if (points := self._degrees()) is None:
            return True
        gaps = _gaps(points, sample_points(self.table, lon, lat))
        return bool((gaps <= _CLOSELY)[np.isfinite(points).all(axis=1)].all())

    def compared(self, lon: int, lat: int, *, is_read: bool) -> list[str]:
        """The notice, if these points and the angles beside them disagree."""
        points = self._degrees() if self.projected else self.points
        copy = sample_points(self.table, lon, lat)
        if points is None or not in_range(points) or not in_range(copy):
            return []
        if not (differ := _gaps(points, copy) > _ROUGHLY).any():
            return []
        x, y = (quoted(self.table.labels[at]) for at in (lon, lat))
        is_swapped = 2 * (differ & (_gaps(points[:, ::-1], copy) <= _ROUGHLY)).sum() > differ.sum()
        # A first coordinate beyond 90 can only be the longitude, as it should be.
        if is_swapped and is_read and not self.projected and largest(points)[0] <= 90:
            raise InputError(
                f"{self.name} seems to have the latitude first, against the columns beside it: "
                f"give --lat-column {y} --lon-column {x}, or --lat-column {self.name} if they "
                "are wrong"
            )
        how = "have latitude and longitude swapped" if is_swapped else "differ"
        read = self.name if is_read else f"{y} and {x}"
        return [
            f"{self.name} and the columns {y}, {x} {how} in {differ.sum()} of the first "
            f"{counted(len(differ), self.table.unit)}; the sites were placed by {read}"
        ]

    def _needs_converting(self) -> bool:
        """Whether the points, to be read on the sphere, are not in degrees as they stand."""
        if self.system is None or not self.projected:
            return False
        if (kind := crs.kind_of(self.system)) == "projected":
            return not look_like_degrees(self.points)
        return kind == "angles" or not in_range(self.points)

    def _degrees(self) -> Points | None:
        try:
            return None if self.system is None else crs.to_degrees(self.system, self.points)
        except InputError:
            return None


def _gaps(points: Points, others: Points) -> Points:
    """The larger difference in either angle; NaN where a point is missing."""
    with np.errstate(invalid="ignore"):
        return np.asarray(np.abs((points - others + 180) % 360 - 180).max(axis=1))
