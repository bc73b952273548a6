"""Rows of text, made of columns."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclepack import _core
from cyclepack.io.writers.typed import as_floats
from cyclepack.model.answer import Column

_BATCH = 1 << 14
_BETWEEN = b"\xff"  # No text has this byte in UTF-8.

Packed = NDArray[Any] | list[bytes]
"""Numbers, or each batch of texts as one string: as objects they take ten times the memory."""


def packed(column: Column, escaped: Callable[[str], str]) -> Packed:
    if isinstance(column, np.ndarray):
        if column.dtype != bool:
            return column
        return packed([("false", "true")[truth] for truth in column.tolist()], str)
    return [
        _BETWEEN.join(
            escaped(text).encode("utf-8", "backslashreplace") for text in column[at : at + _BATCH]
        )
        for at in range(0, len(column), _BATCH)
    ]


def rows(pieces: Sequence[str], columns: Iterable[Packed], absent: str = "") -> Iterator[str]:
    """For each row, its fields with the pieces round them. NaN stands for ``absent``."""
    for batch in zip(*map(_batches, columns), strict=True):
        yield _core.format_rows(list(pieces), list(batch), absent)


def _batches(column: Packed) -> Iterator[NDArray[np.float64] | list[bytes]]:
    if isinstance(column, list):
        return (batch.split(_BETWEEN) for batch in column)
    starts = range(0, len(column), _BATCH)
    return (np.ascontiguousarray(as_floats(column[at : at + _BATCH])) for at in starts)
