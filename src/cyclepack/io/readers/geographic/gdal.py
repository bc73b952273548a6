"""Shapefiles and GeoPackages, through pyogrio.

GDAL can follow an input to other files and to the network. So it gets only a private copy, under
a fixed name, that has the marks of one of these two formats and holds nothing but plain tables.
"""

from __future__ import annotations

import re
import shutil
import sys
import tempfile
from contextlib import closing
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np

from cyclepack.io import crs
from cyclepack.io.readers import caps
from cyclepack.io.readers.archives import check_size, members, opened_zip
from cyclepack.io.readers.geographic.layer import Layer
from cyclepack.io.readers.isolated import isolated
from cyclepack.io.readers.options import ReadOptions, named_part
from cyclepack.io.readers.source import SHAPEFILE, SHAPEFILE_PARTS
from cyclepack.io.readers.tables.table import Cells, Table
from cyclepack.model.errors import InputError
from cyclepack.model.quoting import listed, quoted

_SETTINGS = {
    "GDAL_SKIP": "OGR_VRT VRT GDALG GTI HTTP WFS OAPIF OGCAPI CSW GPSBabel SQLite ADBC GML LIBKML",
    "GDAL_DRIVER_PATH": "disable",
    "OGR_SQLITE_LOAD_EXTENSIONS": "",
    "OGR_SQLITE_STATIC_VIRTUAL_OGR": "NO",
    "PROJ_NETWORK": "OFF",
    "SHAPE_RESTORE_SHX": "YES",
}
_PLAIN = re.compile(r"CREATE (?:TABLE|(?:UNIQUE )?INDEX)\b", re.IGNORECASE)


def layer_table(data: bytes, kind: str, options: ReadOptions) -> tuple[str | None, Table]:
    """The name of the layer, if there was a choice, and its table."""
    what = "shapefile" if kind == "shapefile" else "GeoPackage"
    try:
        with tempfile.TemporaryDirectory(prefix="cyclepack-") as folder:
            if kind == "shapefile":
                name, notices = _unpack_shapefile(data, Path(folder), options.sheet)
                work = partial(_shapefile, Path(folder, "sites.shp"), options.encoding)
            else:
                Path(folder, "sites.gpkg").write_bytes(data)
                work = partial(_geopackage, Path(folder, "sites.gpkg"), options.sheet)
                name, notices = None, []
            size = sum(path.stat().st_size for path in Path(folder).iterdir())
            layer, chosen, told = isolated(what, size, work, env=_SETTINGS)
    except OSError as error:
        raise InputError(f"no temporary copy can be made: {error.strerror}") from None
    table = layer.table("feature", 1)
    table.notices += notices + told
    return name or chosen, table


def _choice(layers: list[str], of_points: list[str], asked: str | None) -> tuple[str, list[str]]:
    if asked is not None:
        return named_part(layers, asked, "layer"), []
    if len(found := of_points or layers) > 1:
        raise InputError(
            f"several layers may hold the points, {listed(map(quoted, found))}: "
            "choose one with --sheet"
        )
    notice = f"read the layer {quoted(found[0])}; --sheet chooses another"
    return found[0], [notice] * (len(layers) > 1)


def _unpack_shapefile(data: bytes, folder: Path, asked: str | None) -> tuple[str | None, list[str]]:
    with opened_zip(data) as archive:
        names = {name.lower(): name for name in members(archive)}
        stems = [name[:-4] for name in names.values() if name.lower().endswith(".shp")]
        short = [PurePosixPath(stem).name for stem in stems]
        layers = dict(zip(short if len({*short}) == len(stems) else stems, stems, strict=True))
        heads = {}
        for layer, stem in layers.items():
            with archive.open(names[f"{stem.lower()}.shp"]) as member:
                heads[layer] = member.read(36)
        # Points and multipoints are the shapes 1 and 8; 10 or 20 more with a height or a measure.
        of_points = [layer for layer, head in heads.items() if sum(head[32:33]) % 10 in (1, 8)]
        layer, notices = _choice(list(layers), of_points, asked)
        if not heads[layer].startswith(SHAPEFILE):
            raise InputError(f"{quoted(layer + '.shp')} is not a shapefile")
        parts = {part: names.get(layers[layer].lower() + part) for part in SHAPEFILE_PARTS}
        check_size(archive, [name for name in parts.values() if name])
        for part, name in parts.items():
            if name:
                with archive.open(name) as member, open(folder / f"sites{part}", "wb") as copy:
                    shutil.copyfileobj(member, copy)
    for part, lack in (".dbf", "ids"), (".prj", "named coordinate system"):
        if not parts[part]:
            notices.append(f"there is no {part} beside the shapefile, and so no {lack}")
    return layer if len(layers) > 1 else None, notices


def _shapefile(path: Path, encoding: str | None) -> tuple[Layer, str | None, list[str]]:
    layer, stated = _layer(path, None, encoding)
    # GDAL stops at the shorter of the two files, and passes over rows that are marked as deleted.
    shapes = (path.with_suffix(".shx").stat().st_size - 100) // 8
    if (table := path.with_suffix(".dbf")).exists():
        with open(table, "rb") as file:
            head = file.read(12)
        rows, start, width = (
            int.from_bytes(head[a:b], "little") for a, b in ((4, 8), (8, 10), (10, 12))
        )
        if rows != shapes or table.stat().st_size < start + rows * width:
            raise InputError(f"the .dbf is cut short, or is not that of these {shapes:,} shapes")
    with open(path, "rb") as file:
        if 2 * int.from_bytes(file.read(28)[24:], "big") > path.stat().st_size:
            raise InputError("the shapefile is cut short")
    notices = []
    if deleted := stated - len(layer.kinds):
        notices.append(f"left out the features that are marked as deleted ({deleted:,})")
    if path.with_suffix(".prj").exists() and layer.system is None:
        notices.append("the .prj names no coordinate system that is known")
    return layer, None, notices


def _geopackage(path: Path, asked: str | None) -> tuple[Layer, str | None, list[str]]:
    import sqlite3

    with closing(sqlite3.connect(path, isolation_level=None)) as base:
        base.execute("PRAGMA trusted_schema = OFF")
        # Views, triggers, virtual tables and computed columns run what the file tells them to.
        active = []
        for row, name, sql in base.execute("SELECT rowid, name, sql FROM sqlite_master").fetchall():
            computed = "SELECT 1 FROM pragma_table_xinfo(?) WHERE hidden"
            if sql and (not _PLAIN.match(sql) or base.execute(computed, [name]).fetchone()):
                active.append((row, name))
        base.execute("PRAGMA writable_schema = ON")
        base.executemany("DELETE FROM sqlite_master WHERE rowid = ?1 OR tbl_name = ?2", active)
    with closing(sqlite3.connect(path)) as base:
        plain = {name.lower() for [name] in base.execute("SELECT name FROM sqlite_master")}
        if "gpkg_geometry_columns" not in plain:
            raise InputError("this is an SQLite database, but no GeoPackage with features")
        query = "SELECT table_name, geometry_type_name FROM gpkg_geometry_columns"
        kinds = dict(base.execute(query).fetchall())
    layers = [name for name in kinds if name.lower() in plain]
    views = listed(quoted(name) for name in kinds if name not in layers)
    notices = [f"views and other computed layers are not read: {views}"] if views else []
    if not layers:
        raise InputError(notices[0] if notices else "the GeoPackage has no layer of features")
    of_points = [name for name in layers if re.search("(?i)POINT|^GEOMETRY$", kinds[name])]
    name, told = _choice(layers, of_points, asked)
    return _layer(path, name, None)[0], name if len(layers) > 1 else None, notices + told


def _layer(path: Path, name: str | None, encoding: str | None) -> tuple[Layer, int]:
    """The layer, and how many features it states."""
    # pyogrio imports these if it can, which doubles the time and the memory.
    sys.modules.update(dict.fromkeys(("pandas", "geopandas", "pyarrow", "pyproj")))  # type: ignore[arg-type]
    import shapely

    try:
        import pyogrio
    except ImportError:
        raise crs.needs_extra(f"reading a {path.suffix} file") from None

    try:
        stated = pyogrio.read_info(path, layer=name, encoding=encoding)["features"]
        caps.check(stated, caps.POINTS, "points")
        about, _, blobs, values = pyogrio.raw.read(
            path, layer=name, encoding=encoding, datetime_as_string=True
        )
    except (UnicodeError, LookupError):
        raise InputError("its text is not in the encoding named: give another --encoding") from None
    except RuntimeError as error:
        raise RuntimeError(str(error).replace(str(path), path.suffix)) from None
    fields = list(zip(map(str, about["fields"]), map(_cells, values), strict=True))
    return Layer.of(shapely.from_wkb(blobs, on_invalid="ignore"), fields, about["crs"]), stated


def _cells(values: Any) -> Cells:
    if values.dtype.kind in "iuf":
        return np.asarray(values)
    return ["" if value is None else str(value) for value in values.tolist()]
