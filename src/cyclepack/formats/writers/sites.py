"""Rows of text, made of columns."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from cyclepack import _core
from cyclepack.model.answer import Column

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
