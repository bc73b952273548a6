"""Write a result in the format that the file's extension names."""

from importlib.util import find_spec

from cyclepack.io import crs
from cyclepack.io.atomic import PathName, atomic_write, suffix_of, write_text
from cyclepack.io.writers.geojson import geojson_text
from cyclepack.io.writers.pace import pace_text
from cyclepack.io.writers.record import json_text
from cyclepack.io.writers.table import beyond_ascii, csv_text
from cyclepack.model import InputError, Instance
from cyclepack.model.answer import Answer
from cyclepack.model.quoting import quoted

FORMATS = (".json", ".csv", ".xlsx", ".gpkg", ".geojson", ".gr")
_OF_A_GIS = {".geojson": "GeoJSON", ".gpkg": "GeoPackage"}
_OF_TEXT = {".json": json_text, ".geojson": geojson_text, ".gr": pace_text}
_MOST_ROWS = 1_048_575


def check_format(instance: Instance, path: PathName) -> list[str]:
    """Refuse a format that cannot hold this instance; else return what to tell about it."""
    suffix = suffix_of(path, FORMATS)
    # A ring has at most one link more than it has sites, and only with gateways.
    rows = instance.vertex_count * (1 if instance.gateways is None else 2)
    if suffix == ".xlsx" and rows > _MOST_ROWS:
        raise InputError(
            f"a sheet has room for {_MOST_ROWS:,} rows, and this plan may need {rows:,}: "
            "use .gpkg or .csv"
        )
    if suffix not in _OF_A_GIS:
        return []
    kind = _OF_A_GIS[suffix]
    if instance.points is None:
        raise InputError(f"a {kind} needs coordinates, and this graph has none: use .xlsx or .csv")
    if suffix == ".gpkg" and find_spec("pyogrio") is None:
        raise crs.needs_extra("writing a GeoPackage")
    if suffix == ".gpkg":
        is_placed = crs.for_gis(instance)[2] is not None
    else:
        is_placed = instance.on_sphere or instance.system is not None
    unplaced = f"the {kind} holds planar x and y as they are: set the layer's CRS in your GIS"
    return [] if is_placed else [unplaced]


def write(result: Answer, path: PathName, bom: bool | None = None) -> list[str]:
    """Return the notices."""
    check_format(result.instance, path)
    suffix = suffix_of(path, FORMATS)
    if suffix == ".csv":
        return _write_csv(result, path, bom)
    if suffix in _OF_TEXT:
        write_text(path, _OF_TEXT[suffix](result))
        return []
    with atomic_write(path) as file:
        if suffix == ".xlsx":
            from cyclepack.io.writers.workbook import write_workbook

            write_workbook(result, file)
        else:
            from cyclepack.io.writers.geopackage import write_geopackage

            write_geopackage(result, file)
    return []


def _write_csv(result: Answer, path: PathName, bom: bool | None) -> list[str]:
    """Excel needs a byte order mark to see UTF-8. To a program that was written for release 1.1
    it is a part of the first column's name, so only a ring plan, which is newer, gets it unasked.
    """
    foreign = beyond_ascii(result.instance) if bom is None else None
    is_marked = bom or (foreign is not None and result.terms is not None)
    write_text(path, csv_text(result, is_marked))
    if is_marked or foreign is None:
        return []
    return [f"Excel will garble text such as {quoted(foreign)} in the CSV: add --bom, or use .xlsx"]
