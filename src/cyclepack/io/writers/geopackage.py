"""A GeoPackage with the layers sites, links and rings, through pyogrio."""

import shutil
import tempfile
import warnings
from collections.abc import Collection
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pyogrio
import shapely

from cyclepack.io.crs import for_gis
from cyclepack.io.writers.columns import TABLES
from cyclepack.io.writers.shapes import shapes_of
from cyclepack.io.writers.typed import cells
from cyclepack.model.answer import Answer, Column

# GDAL before 3.7, and so many a QGIS, warns of any later version.
_OPTIONS = {"VERSION": "1.2"}


def write_geopackage(answer: Answer, file: BinaryIO) -> None:
    """SQLite needs a file of its own, which is then copied."""
    with tempfile.TemporaryDirectory(prefix="cyclepack-") as folder:
        path = Path(folder, "plan.gpkg")
        try:
            for table in TABLES:
                _write_layer(answer, table, path)
        except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError) as error:
            raise OSError(str(error).replace(str(path), "a temporary file")[:200]) from None
        with path.open("rb") as written:
            shutil.copyfileobj(written, file)


def _write_layer(answer: Answer, table: str, path: Path) -> None:
    points, are_degrees, system = for_gis(answer.instance)
    shapes = shapes_of(answer, table, points, are_degrees)
    kind = shapes[0].geom_type if len(shapes) else "Point" if table == "sites" else "LineString"
    geometry = shapely.to_wkb(shapes)
    del shapes
    fields = {_storable(name): _field(column) for name, column in TABLES[table](answer)}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "'crs' was not provided")
        pyogrio.raw.write(
            str(path),
            geometry,
            [np.ma.getdata(values) for values in fields.values()],
            list(fields),
            field_mask=[
                np.ma.getmaskarray(values) if np.ma.is_masked(values) else None
                for values in fields.values()
            ],
            layer=table,
            driver="GPKG",
            geometry_type=kind,
            crs=system,
            dataset_options=_OPTIONS,
            layer_options={"FID": _unused("fid", fields), "GEOMETRY_NAME": _unused("geom", fields)},
        )


def _field(column: Column) -> Any:
    if not isinstance(column, list):
        return column
    return np.array([text and _storable(text) for text in cells(column)], object)


def _storable(text: str) -> str:
    """GDAL's strings are UTF-8, and end at a NUL."""
    if text.isascii() and "\0" not in text:
        return text
    return text.replace("\0", "\ufffd").encode(errors="backslashreplace").decode()


def _unused(name: str, fields: Collection[str]) -> str:
    """A table that came from a GIS often has a column fid, which need not be a key here."""
    while name in map(str.casefold, fields):
        name += "_"
    return name
