"""What the table and the map say about each site, column by column, and rows made of columns."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from cyclepack import _core
from cyclepack.model.packing import Packing
from cyclepack.result import Result, by_position

Column = NDArray[np.float64] | NDArray[np.int32] | NDArray[np.int64] | list[str]

_BATCH = 1 << 15


def rows(template: str, columns: Sequence[Column], absent: str = "") -> Iterator[str]:
    """The template once for each row, with a field at each ``%s``; NaN stands for ``absent``."""
    for start in range(0, len(columns[0]), _BATCH):
        parts = [_fields(column[start : start + _BATCH]) for column in columns]
        yield _core.format_rows(template.split("%s"), parts, absent)


def _fields(column: Column) -> NDArray[np.float64] | list[bytes]:
    if isinstance(column, list):
        return [text.encode("utf-8", "backslashreplace") for text in column]
    return np.ascontiguousarray(column, np.float64)


def rings_of(result: Result) -> Packing:
    return Packing.from_lists(by_position(result.instance, result.cycles))


def roles(result: Result, rings: Packing) -> dict[str, Column]:
    """Each site's ring and place in it, both from 1, or whether it is deleted."""
    count = result.instance.vertex_count
    if result.deleted is not None:
        deleted = np.full(count, "false", object)
        deleted[by_position(result.instance, [result.deleted])[0]] = "true"
        return {"deleted": deleted.tolist()}
    ring, place = np.full((2, count), np.nan)
    ring[rings.vertices] = np.repeat(np.arange(len(rings)), rings.lengths) + 1
    starts = np.repeat(rings.offsets[:-1], rings.lengths)
    place[rings.vertices] = np.arange(len(starts)) - starts + 1
    return {"ring": ring, "place": place}
