"""Write a result in the format that the file's extension names."""

from collections.abc import Callable, Iterable

from cyclepack.io.atomic import PathName, suffix_of, write_text
from cyclepack.io.writers.geojson import geojson_text
from cyclepack.io.writers.pace import pace_text
from cyclepack.io.writers.record import json_text
from cyclepack.io.writers.table import csv_text
from cyclepack.model import InputError, Instance
from cyclepack.model.answer import Answer

WRITERS: dict[str, Callable[[Answer], Iterable[str]]] = {
    ".json": json_text,
    ".csv": csv_text,
    ".geojson": geojson_text,
    ".gr": pace_text,
}


def check_format(instance: Instance, path: PathName) -> list[str]:
    """Refuse a format that cannot hold this instance; else return what to tell about it."""
    if suffix_of(path, WRITERS) != ".geojson":
        return []
    if instance.metric == "graph":
        raise InputError("GeoJSON needs coordinates, and a plain graph has none: use .csv or .json")
    if instance.metric == "sphere" or instance.system is not None:
        return []
    return ["the GeoJSON holds planar x and y as they are: set the layer's CRS in your GIS"]


def write(result: Answer, path: PathName) -> None:
    check_format(result.instance, path)
    write_text(path, WRITERS[suffix_of(path, WRITERS)](result))
