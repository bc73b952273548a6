"""A layer of shapes and their attributes, as GDAL and GeoPandas give it."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cyclepack.io.readers.geographic.geojson import MULTIPOINT, left_out, not_a_point
from cyclepack.io.readers.tables.arrays import array_table
from cyclepack.io.readers.tables.table import Cells, Table
from cyclepack.model.errors import InputError

# By Shapely's numbers.
_KINDS = [
    *("Point", "LineString", "LinearRing", "Polygon"),
    *("MultiPoint", "MultiLineString", "MultiPolygon", "GeometryCollection"),
]
_EMPTY, _POINT, _MULTIPOINT = -1, 0, 4


class Layer(NamedTuple):
    kinds: NDArray[np.int8]
    """Of each feature."""
    points: NDArray[np.float64]
    owners: NDArray[np.intp]
    """Each point's feature."""
    has_heights: bool
    fields: list[tuple[str, Cells]]
    system: str | None
    has_key: bool = False
    """The last field is the format's own key."""
    texts: frozenset[str] = frozenset()
    """The fields that are typed as text."""

    @classmethod
    def of(cls, shapes: NDArray[Any], fields: list[tuple[str, Cells]], system: str | None) -> Layer:
        import shapely

        kinds = np.where(shapely.is_empty(shapes), _EMPTY, shapely.get_type_id(shapes))
        sites = np.where(np.isin(kinds, (_POINT, _MULTIPOINT)), shapes, None)  # type: ignore[call-overload,unused-ignore]
        points, owners = shapely.get_coordinates(sites, return_index=True)
        return cls(
            kinds.astype(np.int8), points, owners, shapely.has_z(sites).any(), fields, system
        )

    def table(self, unit: str, first: int, is_pairs: bool = False) -> Table:
        """The features are numbered from ``first``. Pairs are in the attributes alone."""
        if is_pairs:
            header, columns = [name for name, _ in self.fields], [each for _, each in self.fields]
            return array_table(header, columns, unit, range(first, first + len(self.kinds)))
        others = np.flatnonzero(~np.isin(self.kinds, (_EMPTY, _POINT, _MULTIPOINT))).tolist()
        faults = [(at + first, not_a_point(_KINDS[self.kinds[at]])) for at in others]
        if not len(self.points):
            cause = "{} {}: {}".format(unit, *faults[0]) if faults else f"no {unit} has a geometry"
            raise InputError(f"there are no points; {cause}")
        owners = self.owners.tolist()
        header = ["geometry", *(name for name, _ in self.fields)]
        columns = [self.points]
        for _, cells in self.fields:
            is_array = isinstance(cells, np.ndarray)
            columns.append(
                np.take(cells, self.owners) if is_array else [cells[at] for at in owners]
            )
        table = array_table(header, columns, unit, (self.owners + first).tolist(), faults)
        notices = [MULTIPOINT] * bool((np.diff(self.owners) == 0).any())
        notices += ["the height in 'geometry' is left out"] * bool(self.has_heights)
        if len(empty := np.flatnonzero(self.kinds == _EMPTY) + first):
            notices.insert(0, left_out(len(empty), unit, [f"{unit} {at}" for at in empty[:5]]))
        return replace(table, geometry=0, system=self.system, notices=tuple(notices))
