"""A result's tables as frames of pandas and GeoPandas."""

from importlib import import_module
from typing import Any

import numpy as np

from cyclepack.io.crs import for_gis
from cyclepack.io.writers.columns import table_of
from cyclepack.io.writers.shapes import shapes_of
from cyclepack.io.writers.typed import cells
from cyclepack.model import InputError
from cyclepack.model.answer import Answer

# In these an empty text means none. The input's own texts stay as they are.
_OWN_TEXT = ("reason", "next", "from_gateway", "to_gateway", "blocked_to")
_WITH_GAPS = ("ring", "place", "next", "from_gateway", "to_gateway")


def frame_of(answer: Answer, table: str) -> Any:
    pd = _library("pandas", "to_frame()")
    columns: dict[str, Any] = {}
    for name, column in table_of(answer, table):
        if isinstance(column, list):
            columns[name] = cells(column) if name in _OWN_TEXT else column
        elif np.ma.is_masked(column) or (np.ma.isMaskedArray(column) and name in _WITH_GAPS):
            columns[name] = pd.arrays.IntegerArray(np.array(column), np.ma.getmaskarray(column))
        else:
            columns[name] = np.array(column)
    if table != "sites":
        return pd.DataFrame(columns)
    index, labels = answer.instance.index, answer.instance.labels
    if index is None and labels is not None:
        index = pd.Index(labels, tupleize_cols=False)
    return pd.DataFrame(columns, index=index)


def geodataframe_of(answer: Answer, table: str) -> Any:
    geopandas = _library("geopandas", "to_geodataframe()")
    if answer.instance.points is None:
        raise InputError("a GeoDataFrame needs coordinates, and this graph has none")
    frame, (points, are_degrees, system) = frame_of(answer, table), for_gis(answer.instance)
    name = "geometry"
    while name in frame:
        name = f"input_{name}"
    frame = frame.rename(columns={"geometry": name})
    shapes = shapes_of(answer, table, points, are_degrees)
    return geopandas.GeoDataFrame(frame, geometry=shapes, crs=system)


def _library(name: str, user: str) -> Any:
    try:
        return import_module(name)
    except ImportError:
        raise InputError(f"{user} needs {name}: pip install {name}") from None
