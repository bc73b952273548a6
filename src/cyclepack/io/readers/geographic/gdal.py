"""Shapefiles and GeoPackages, through pyogrio.

GDAL can follow an input to other files and to the network. So it gets only a private copy, under
a fixed name, that has the marks of one of these two formats and holds nothing but plain tables.
"""

from __future__ import annotations

import re
import shutil
import sys
import tempfile
from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np

from cyclepack.io import crs
from cyclepack.io.readers import caps
from cyclepack.io.readers.archives import check_size, members, opened_zip
from cyclepack.io.readers.geographic.layer import Layer
from cyclepack.io.readers.isolated import isolated
from cyclepack.io.readers.options import SITE_COLUMNS, ReadOptions, named_part
from cyclepack.io.readers.source import SHAPEFILE, SHAPEFILE_PARTS
from cyclepack.io.readers.tables.layout import Seeking
from cyclepack.io.readers.tables.table import Cells, Table
from cyclepack.io.readers.text import guessed_encoding
from cyclepack.model.errors import InputError
from cyclepack.model.quoting import listed, quoted

_SETTINGS = {
    "GDAL_SKIP": "OGR_VRT VRT GDALG GTI HTTP WFS OAPIF OGCAPI CSW GPSBabel SQLite ADBC GML LIBKML",
    "GDAL_DRIVER_PATH": "disable",
    "OGR_SQLITE_LOAD_EXTENSIONS": "",
    "OGR_SQLITE_STATIC_VIRTUAL_OGR": "NO",
    "PROJ_NETWORK": "OFF",
}
# A shapefile's numbers for them; 10 or 20 more with a height or a measure.
_SHAPES = {1: "POINT", 8: "MULTIPOINT", 3: "LINE"}
_MADE_UP_KEYS = ("fid", "ogc_fid", "objectid")
_PLAIN = re.compile(r"CREATE (?:TABLE|(?:UNIQUE )?INDEX)\b", re.IGNORECASE)


def layer_table(data: bytes, kind: str, options: ReadOptions, seeking: Seeking) -> Table:
    what, settings = "shapefile" if kind == "shapefile" else "GeoPackage", _SETTINGS
    try:
        with tempfile.TemporaryDirectory(prefix="cyclepack-") as folder:
            if kind == "shapefile":
                name, notices = _unpack_shapefile(data, Path(folder), options.sheet, seeking)
                work = partial(_shapefile, Path(folder, "sites.shp"), options.encoding)
                # An index that is there knows best: an edited file may have gaps between shapes.
                if not Path(folder, "sites.shx").exists():
                    settings = {**settings, "SHAPE_RESTORE_SHX": "YES"}
            else:
                Path(folder, "sites.gpkg").write_bytes(data)
                work = partial(_geopackage, Path(folder, "sites.gpkg"), options, seeking.is_pairs)
                name, notices = None, []
            size = sum(path.stat().st_size for path in Path(folder).iterdir())
            layer, chosen, told = isolated(what, size, work, env=settings)
    except OSError as error:
        raise InputError(f"no temporary copy can be made: {error.strerror}") from None
    table = layer.table("feature", 1, seeking.is_pairs).noting(*notices, *told)
    spare_id = table.width - 1 if layer.has_key else None
    return replace(table, part=name or chosen, spare_id=spare_id, text_columns=layer.texts)


def _choice(kinds: dict[str, str], asked: str | None, is_pairs: bool) -> tuple[str, list[str]]:
    """``kinds`` are the types of the layers' geometries."""
    if asked is not None:
        return named_part([*kinds], asked, "layer"), []
    sought = "(?i)LINE|CURVE|^$" if is_pairs else "(?i)POINT|^GEOMETRY$"
    found = [name for name in kinds if re.search(sought, kinds[name])] or [*kinds]
    if len(found := [name for name in found if is_pairs and name == "links"] or found) > 1:
        raise InputError(
            f"several layers may hold the {'pairs' if is_pairs else 'points'}, "
            f"{listed(map(quoted, found))}: choose one with --sheet"
        )
    notice = f"read the layer {quoted(found[0])}; --sheet chooses another"
    return found[0], [notice] * (len(kinds) > 1)


def _unpack_shapefile(
    data: bytes, folder: Path, asked: str | None, seeking: Seeking
) -> tuple[str | None, list[str]]:
    with opened_zip(data) as archive:
        names = {name.lower(): name for name in members(archive)}
        stems = [name[:-4] for name in names.values() if name.lower().endswith(".shp")]
        short = [PurePosixPath(stem).name for stem in stems]
        layers = dict(zip(short if len({*short}) == len(stems) else stems, stems, strict=True))
        heads = {}
        for layer, stem in layers.items():
            with archive.open(names[f"{stem.lower()}.shp"]) as member:
                heads[layer] = member.read(36)
        kinds = {layer: _SHAPES.get(sum(head[32:33]) % 10, "?") for layer, head in heads.items()}
        layer, notices = _choice(kinds, asked, seeking.is_pairs)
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
    notices: list[str] = []
    own = None if encoding else _own_encoding(path, notices)
    # GDAL knows few of Python's encodings, but in this one it hands the bytes over as they are.
    layer, stated = _layer(path, None, "ISO-8859-1" if own else encoding, own)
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
    if deleted := stated - len(layer.kinds):
        notices.append(f"left out the features that are marked as deleted ({deleted:,})")
    if path.with_suffix(".prj").exists() and layer.system is None:
        notices.append("the .prj names no coordinate system that is known")
    return layer, None, notices


def _own_encoding(path: Path, notices: list[str]) -> str | None:
    """The encoding of the .dbf, where the files name none, or one that the bytes belie."""
    table, page = path.with_suffix(".dbf"), path.with_suffix(".cpg")
    data = table.read_bytes() if table.exists() else b""
    rows = data[int.from_bytes(data[8:10], "little") :]
    if rows.isascii():
        return None
    stated = page.read_bytes()[:40].strip().decode(errors="replace") if page.exists() else ""
    # In the .dbf itself, 0 names no code page, and 0x57 that of whatever machine wrote it.
    is_named = bool(stated) or data[29:30] not in (b"\0", b"\x57")
    claims_utf8 = re.fullmatch(r"(?i)utf-?8|65001", stated) is not None
    try:
        rows.decode()
    except UnicodeDecodeError as error:
        return guessed_encoding(rows, error.start, notices) if claims_utf8 or not is_named else None
    if is_named and not claims_utf8:
        notices.append(
            "the shapefile names another encoding, but its text is UTF-8, and was so read"
        )
    return "utf-8"


def _geopackage(
    path: Path, options: ReadOptions, is_pairs: bool
) -> tuple[Layer, str | None, list[str]]:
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
        if is_pairs:
            query = "SELECT table_name, '' FROM gpkg_contents WHERE data_type = 'attributes'"
            kinds |= dict(base.execute(query).fetchall())
    layers = [name for name in kinds if name.lower() in plain]
    views = listed(quoted(name) for name in kinds if name not in layers)
    notices = [f"views and other computed layers are not read: {views}"] if views else []
    if not layers:
        raise InputError(notices[0] if notices else "the GeoPackage has no layer of features")
    name, told = _choice({name: kinds[name] for name in layers}, options.sheet, is_pairs)
    layer = _layer(path, name, None, flagged=options.named(*SITE_COLUMNS))[0]
    return layer, name if len(layers) > 1 else None, notices + told


def _layer(
    path: Path,
    name: str | None,
    encoding: str | None,
    recoded: str | None = None,
    flagged: Sequence[str] = (),
) -> tuple[Layer, int]:
    """The layer, and how many features it states. ``recoded`` is the true encoding."""
    # pyogrio imports these if it can, which doubles the time and the memory.
    sys.modules.update(dict.fromkeys(("pandas", "geopandas", "pyarrow", "pyproj")))  # type: ignore[arg-type]
    import shapely

    try:
        import pyogrio
    except ImportError:
        raise crs.needs_extra(f"reading a {path.suffix} file") from None

    def text(value: Any) -> str:
        cell = "" if value is None else str(value)
        return cell.encode("latin-1", "replace").decode(recoded, "replace") if recoded else cell

    def cells(field: str, kind: str, values: Any) -> Cells:
        if values.dtype.kind == "f" and kind.startswith("int") and (abs(values) >= 2**53).any():
            # One null turns whole numbers into floats, so those that are there are read again.
            where = '"{}" IS NOT NULL'.format(field.replace('"', '""'))
            _, own, _, [exact] = read(columns=[field], where=where, read_geometry=False)
            known = dict(zip(own.tolist(), exact.tolist(), strict=True))
            return [str(known.get(key, "")) for key in keys.tolist()]
        return np.asarray(values) if values.dtype.kind in "iuf" else [*map(text, values.tolist())]

    read = partial(pyogrio.raw.read, path, layer=name, encoding=encoding, return_fids=True)
    try:
        stated = pyogrio.read_info(path, layer=name, encoding=encoding)
        caps.check(stated["features"], caps.POINTS, "points")
        about, keys, blobs, values = read(datetime_as_string=True)
        labels, kinds = [*map(text, about["fields"])], [*map(str, stated["dtypes"])]
        fields = [*zip(labels, map(cells, about["fields"], kinds, values), strict=True)]
    except (UnicodeError, LookupError):
        raise InputError("its text is not in the encoding named: give another --encoding") from None
    except RuntimeError as error:
        raise RuntimeError(str(error).replace(str(path), path.suffix)) from None
    # GDAL makes a column of whole ids the primary key, and else makes one up.
    key = stated.get("fid_column") or ""
    is_wanted = key.lower() not in _MADE_UP_KEYS or key.lower() in map(str.lower, flagged)
    has_key = bool(key) and is_wanted and key not in labels
    shapes = np.full(len(keys), None) if blobs is None else shapely.from_wkb(blobs, "ignore")
    layer = Layer.of(shapes, fields + [(key, keys)] * has_key, about["crs"])
    texts = frozenset(label for label, kind in zip(labels, kinds, strict=True) if kind == "object")
    return layer._replace(has_key=has_key, texts=texts), stated["features"]
