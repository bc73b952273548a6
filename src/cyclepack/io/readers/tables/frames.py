"""A pandas or GeoPandas frame, read as the file that it came from would be."""

from __future__ import annotations

import re
import sys
from dataclasses import replace
from typing import Any

import numpy as np

from cyclepack.io.readers.geographic.layer import Layer
from cyclepack.io.readers.graphs.plain_graph import graph_instance
from cyclepack.io.readers.graphs.vertex_names import merged_spellings
from cyclepack.io.readers.options import ReadOptions
from cyclepack.io.readers.rule import Rule
from cyclepack.io.readers.tables import names
from cyclepack.io.readers.tables.arrays import array_table
from cyclepack.io.readers.tables.degrees import look_like_degrees, sample_points
from cyclepack.io.readers.tables.others import Others
from cyclepack.io.readers.tables.sites import read_table
from cyclepack.io.readers.tables.table import Cells, Table, as_text
from cyclepack.model.errors import InputError
from cyclepack.model.instance import Instance
from cyclepack.model.quoting import quoted

# ``solve`` has no keywords for columns, so advice that names such flags is put in a frame's terms.
_NAME = r"('[^']*'|\d+)"
_ADVICE = [
    (
        rf"give --(lat|lon)-column {_NAME} --(lat|lon)-column {_NAME}",
        r"rename \2 to '\1' and \4 to '\3'",
    ),
    (r"(?:;|, or) [^;,]*--(?:lat|x|id)-column (?:'|chooses).*", ""),
    (r"; --\w+-column and --\w+-column choose others", ""),
    (r"choose one with --lat-column, or with .*", "keep only one"),
    (r"choose one with --(\w+)-column", r"name just one column '\1'"),
    (r"choose with --x-column and --y-column, or .*", "keep only one of the two pairs"),
    (r"(?:choose with|give) --(\w+)-column and --(\w+)-column", r"name the columns '\1' and '\2'"),
    (r"--skip-bad-rows leaves such rows out", "drop such rows first"),
    (r"[;,] (?:name the decimal mark with )?--decimal.*", "; convert the column to numbers"),
]


def read_frame(frame: Any, rule: Rule, sizes: Any, weights: Any) -> Instance:
    """``sizes`` and ``weights`` are each a column's name, or a number for each row."""
    if frame.ndim == 1:
        frame = frame.to_frame("geometry")
    labels = [
        " ".join(map(str, name)) if isinstance(name, tuple) else str(name) for name in frame.columns
    ]
    try:
        if not rule.given and (ends := names.edge_ends(labels)) and not names.names_a_pair(labels):
            if weights is not None:
                raise InputError("a frame of edges has no rows for the vertices: leave out weights")
            return _edge_list(frame, ends, rule)
        instance = _sites(frame, [label.strip() for label in labels], rule, sizes, weights)
    except InputError as error:
        raise InputError(_for_frames(str(error))) from None
    return replace(instance, notices=tuple(map(_for_frames, instance.notices)))


def _sites(frame: Any, labels: list[str], rule: Rule, sizes: Any, weights: Any) -> Instance:
    if frame.empty:
        raise InputError("there are no points: the frame is empty")
    shapes = _geometry_column(frame)
    fields = [(label, _cells(frame.iloc[:, at])) for at, label in enumerate(labels) if at != shapes]
    index = frame.index
    # An index that was a file's column of ids is one here too. Mere row numbers are not.
    own = "index" if index.name is None else str(index.name)
    names_rows = index.nlevels == 1 and (index.name is not None or index.dtype.kind not in "iu")
    if names_rows and own not in labels:
        fields.insert(0, (own, _cells(index)))
    size, weight = (
        _column(frame, fields, *each) for each in (("sizes", sizes), ("weights", weights))
    )
    table, rows = _table(frame, shapes, fields)
    if shapes is not None and not rule.has_unit and frame.iloc[:, shapes].array.crs is None:
        # Unlike GeoJSON, a frame with no system makes no claim to be in degrees.
        are_angles = look_like_degrees(sample_points(table, 0, 0))
        table.projected = not are_angles and not names.names_a_pair(labels)
    instance = read_table(table, ReadOptions(rule=rule, size_column=size, weight_column=weight))
    index = index[: instance.vertex_count] if rows is None else index[rows[: instance.vertex_count]]
    if isinstance(instance.others, Others):
        for label in {own, weight or own} - {*labels}:
            instance.others.discard(label)
    return replace(instance, index=index, reading={"radius": rule.typed} if rule.typed else {})


def _column(frame: Any, fields: list[tuple[str, Cells]], what: str, given: Any) -> str | None:
    """The name of the column with these numbers, which joins ``fields`` if it is a new one."""
    if isinstance(given, str) and given not in dict(fields):
        raise InputError(f"{what}: the frame has no column {quoted(given)}")
    if given is None or isinstance(given, str):
        return given
    series = sys.modules["pandas"].Series
    if isinstance(given, series) and not given.index.equals(frame.index):
        raise InputError(f"{what} has another index than the frame: pass {what}.to_numpy()")
    if np.shape(given) != (len(frame),):
        raise InputError(f"{what} must have the shape ({len(frame)},), not {np.shape(given)}")
    fields.append((f"{what} given", _cells(series(given))))
    return fields[-1][0]


def _table(frame: Any, shapes: int | None, fields: list[tuple[str, Cells]]) -> tuple[Table, Any]:
    """The table, and the frame's row for each of its own where those differ."""
    if shapes is None:
        is_unnamed = list(frame.columns) == list(range(frame.shape[1]))
        header = (
            None if is_unnamed and len(fields) == frame.shape[1] else [label for label, _ in fields]
        )
        return array_table(header, [cells for _, cells in fields], "row", range(len(frame))), None
    column = frame.iloc[:, shapes].array
    layer = Layer.of(np.asarray(column), fields, column.crs and column.crs.to_string())
    return layer.table("row", 0), layer.owners


def _geometry_column(frame: Any) -> int | None:
    found = [at for at, kind in enumerate(frame.dtypes) if kind.name == "geometry"]
    active = [at for at in found if frame.columns[at] == getattr(frame, "active_geometry_name", "")]
    if len(active or found) > 1:
        raise InputError("several columns hold geometries: choose one with set_geometry")
    return next(iter(active or found), None)


def _cells(column: Any) -> Cells:
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "iuf":
        return np.asarray(column)
    values, gaps = column.tolist(), column.isna().tolist()
    return ["" if is_gap else str(value) for value, is_gap in zip(values, gaps, strict=True)]


def _edge_list(frame: Any, columns: list[int], rule: Rule) -> Instance:
    rule.check("graph")
    positions: dict[str, int] = {}
    ends = []
    for at, row in enumerate(
        zip(*(as_text(_cells(frame.iloc[:, c])) for c in columns), strict=True)
    ):
        if not all(pair := [name.strip() for name in row]):
            raise InputError(f"row {at}: an end of the edge is missing")
        ends += [positions.setdefault(name, len(positions)) for name in pair]
    notices: list[str] = []
    return graph_instance(
        *merged_spellings([*positions], np.array(ends, np.int32), notices), notices
    )


def _for_frames(message: str) -> str:
    for pattern, advice in _ADVICE:
        message = re.sub(pattern, advice, message)
    return message
