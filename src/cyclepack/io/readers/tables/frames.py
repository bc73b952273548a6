"""A pandas or GeoPandas frame, read as the file that it came from would be."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from cyclepack.io.readers.geographic.layer import Layer
from cyclepack.io.readers.options import FIGURES, ReadOptions
from cyclepack.io.readers.tables.arrays import array_table
from cyclepack.io.readers.tables.by_label import cells_of, in_order, is_labelled
from cyclepack.io.readers.tables.contents import read_grid
from cyclepack.io.readers.tables.layout import Seeking
from cyclepack.io.readers.tables.others import Others
from cyclepack.io.readers.tables.table import Cells, Table, as_text
from cyclepack.model.errors import InputError
from cyclepack.model.instance import Instance

Fields = list[tuple[str, Cells]]


def read_frame(frame: Any, options: ReadOptions, values: dict[str, Any]) -> Instance:
    """Takes from ``values``, which are by kind, those that it can match to its rows."""
    if frame.empty:
        raise InputError("there are no points: the frame is empty")
    shapes, fields, index = _geometry_column(frame), _fields(frame), frame.index
    rows = Instance(vertex_count=len(frame), metric="plane", index=index)
    given = {}
    for kind, each in [*values.items()] if options.rule.given or options.rule.linked else ():
        is_by_row = not is_labelled(each) or (hasattr(each, "iloc") and each.index.equals(index))
        if is_by_row or kind == "size":
            given[kind] = in_order(values.pop(kind), FIGURES.get(kind, "sizes"), rows, True)[0]
    added = [(f"{kind} given", cells) for kind, cells in given.items()]
    options = replace(options, **{f"{kind}_column": f"{kind} given" for kind in given})  # type: ignore[arg-type]
    # An index that was a file's column of ids is one here too. Mere row numbers are not.
    own = "index" if index.name is None else str(index.name)
    names_rows = index.nlevels == 1 and (index.name is not None or index.dtype.kind not in "iu")
    ids = [(own, cells_of(index))] if names_rows and own not in dict(fields) else []
    layer = None
    if shapes is not None:
        column = frame.iloc[:, shapes].array
        layer = Layer.of(
            np.asarray(column), ids + fields + added, column.crs and column.crs.to_string()
        )

    def table_of(seeking: Seeking) -> Table:
        if seeking.is_pairs:
            return pair_table(frame)
        if layer is None:
            return _table(
                frame, ids + fields + added, not (ids or added or options.coordinate_names)
            )
        # Unlike GeoJSON, a frame with no system makes no claim to be in degrees.
        return replace(layer.table("row", 0), may_be_planar=True, text_columns=_texts(frame))

    is_sites = layer is not None and len(layer.points) > 0
    instance = read_grid(table_of, False if is_sites else None, options)
    if instance.edges is not None:
        return _with_labels(instance, frame, fields)
    index = index if layer is None else index[layer.owners]
    if isinstance(instance.others, Others):
        for label, _ in ids + added:
            instance.others.discard(label)
    reading = {"radius": options.rule.typed} if options.rule.typed else {}
    return replace(instance, index=index[: instance.vertex_count], reading=reading)


def pair_table(frame: Any) -> Table:
    return _table(frame, _fields(frame), may_be_unnamed=False)


def label_of(name: Any) -> str:
    return (" ".join(map(str, name)) if isinstance(name, tuple) else str(name)).strip()


def plain_array(frame: Any) -> Any:
    """Of a frame of numbers."""
    columns = [cells_of(frame.iloc[:, at]) for at in range(frame.shape[1])]
    if len({getattr(cells, "dtype", None) for cells in columns}) == 1 and not isinstance(
        columns[0], list
    ):
        return np.column_stack(columns)
    return np.array([[cell or "nan" for cell in as_text(cells)] for cells in columns], object).T


def _fields(frame: Any) -> Fields:
    shapes = _geometry_column(frame)
    kept = [at for at in range(frame.shape[1]) if at != shapes]
    return [(label_of(frame.columns[at]), cells_of(frame.iloc[:, at])) for at in kept]


def _table(frame: Any, fields: Fields, may_be_unnamed: bool) -> Table:
    is_unnamed = may_be_unnamed and list(frame.columns) == list(range(frame.shape[1]))
    header = None if is_unnamed else [label for label, _ in fields]
    table = array_table(header, [cells for _, cells in fields], "row", range(len(frame)))
    return replace(table, usual_mark=".", text_columns=_texts(frame))


def _texts(frame: Any) -> frozenset[str]:
    kinds = zip(frame.columns, frame.dtypes, strict=True)
    return frozenset(label_of(name) for name, kind in kinds if kind.kind in "OUS")


def _with_labels(graph: Instance, frame: Any, fields: Fields) -> Instance:
    """Each vertex is the value that the frame has for it, and not that value's text."""
    assert graph.ids is not None
    labels: dict[str, Any] = dict.fromkeys(graph.ids)
    shapes = _geometry_column(frame)
    columns = [frame.iloc[:, at] for at in range(frame.shape[1]) if at != shapes]
    texts = [[*map(str.strip, as_text(cells))] for _, cells in fields]
    # Other columns may hold the same text, but hardly as much of it.
    for at in sorted(range(len(texts)), key=lambda at: sum(map(labels.__contains__, texts[at]))):
        values = zip(texts[at], columns[at].tolist(), strict=True)
        labels |= {text: value for text, value in values if text in labels}
    try:
        is_distinct = len({*labels.values()}) == len(labels)
    except TypeError:
        is_distinct = False
    return replace(graph, labels=[*labels.values()] if is_distinct else [*graph.ids], reading={})


def _geometry_column(frame: Any) -> int | None:
    found = [at for at, kind in enumerate(frame.dtypes) if kind.name == "geometry"]
    active = [at for at in found if frame.columns[at] == getattr(frame, "active_geometry_name", "")]
    if len(active or found) > 1:
        raise InputError("several columns hold geometries: choose one with set_geometry")
    return next(iter(active or found), None)
