"""Runs of rows of cells, as they come from a text or a sheet."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cyclepack.io.readers import caps
from cyclepack.io.readers.tables.layout import is_comment
from cyclepack.io.readers.tables.table import Fault, Row

ROW_END = "\0"
"""No text holds it, as decoding refuses a zero byte."""

_DIGITS_AS_ZEROS = bytes.maketrans(b"123456789", b"0" * 9)
_MOST_COMMENTS = 10_000


class EvenRows:
    """Rows of one width in one flat list, each followed by ROW_END. A column is a slice.

    Making no list for each row halves the time that a large plain table takes.
    """

    def __init__(self, cells: list[str], width: int) -> None:
        self.cells = cells
        self.width = width

    @classmethod
    def of(cls, cells: list[str], count: int) -> EvenRows | None:
        """None unless the cells make ``count`` rows of equal width."""
        width = cells.index(ROW_END)
        is_even = len(cells) == count * (width + 1)
        if width < 2 or not is_even or cells[width :: width + 1].count(ROW_END) != count:
            return None
        return cls(cells, width)

    def __len__(self) -> int:
        return len(self.cells) // (self.width + 1)

    def __iter__(self) -> Iterator[Row]:
        starts = range(0, len(self.cells), self.width + 1)
        return (self.cells[start : start + self.width] for start in starts)


class NumberRows:
    """Even rows of plain decimals, which NumPy reads at once. Few are ever split into text."""

    def __init__(self, chunk: str, delimiter: str, values: NDArray[np.float64]) -> None:
        self._chunk, self._delimiter, self.values, self.width = (
            chunk,
            delimiter,
            values,
            values.shape[1],
        )

    @classmethod
    def of(cls, chunk: str, delimiter: str) -> NumberRows | None:
        data = chunk.encode(errors="replace")
        if data.translate(None, b"0123456789.-\n" + delimiter.encode()) or not chunk.strip():
            return None
        # A float holds every decimal of up to 15 digits.
        if b"0" * 16 in data.translate(_DIGITS_AS_ZEROS, b"."):
            return None
        lines = chunk.split("\n")
        try:
            values = np.loadtxt(lines, delimiter=delimiter, comments=None, ndmin=2)
        except ValueError:
            return None
        return (
            cls(chunk, delimiter, values)
            if len(values) == len(lines) and values.shape[1] > 1
            else None
        )

    @cached_property
    def cells(self) -> list[str]:
        return self._chunk.replace("\n", self._delimiter).split(self._delimiter)

    def __len__(self) -> int:
        return len(self.values)

    def __iter__(self) -> Iterator[Row]:
        return (line.split(self._delimiter) for line in self._chunk.split("\n"))


class NumberCells(Sequence[str]):
    """A column of such rows: text as typed, with its values at hand."""

    def __init__(self, rows: NumberRows, at: int) -> None:
        self._rows, self._at, self.values = rows, at, rows.values[:, at]

    def __len__(self) -> int:
        return len(self.values)

    def __iter__(self) -> Iterator[str]:
        return iter(self._texts)

    def __getitem__(self, at: Any) -> Any:
        return self._texts[at]

    @cached_property
    def _texts(self) -> list[str]:
        return self._rows.cells[self._at :: self._rows.width]


class Rows(NamedTuple):
    numbers: Sequence[int]
    rows: list[Row] | EvenRows | NumberRows
    faults: list[Fault]

    def widths(self) -> set[int]:
        return set(map(len, self.rows)) if isinstance(self.rows, list) else {self.rows.width}

    def last(self) -> Row:
        """Where it may have a label."""
        if isinstance(self.rows, EvenRows):
            return self.rows.cells[-self.rows.width - 1 : -1]
        return self.rows[-1] if isinstance(self.rows, list) and self.rows else []

    def column(self, at: int) -> Sequence[str]:
        if isinstance(self.rows, NumberRows):
            return NumberCells(self.rows, at)
        if isinstance(self.rows, EvenRows):
            return self.rows.cells[at :: self.rows.width + 1]
        return list(map(itemgetter(at), self.rows))


def is_blank(row: Row) -> bool:
    return not any(map(str.strip, row))


def peek(runs: Iterator[Rows], count: int) -> tuple[list[int], list[Row], Iterator[Rows]]:
    """The first rows that are not blank, with their numbers; and all the runs, from the start."""
    seen: list[Rows] = []
    numbers: list[int] = []
    rows: list[Row] = []
    for run in runs:
        if not run.faults and not any(run.rows):
            continue
        seen.append(run)
        for number, row in zip(run.numbers, run.rows, strict=True):
            if count <= 0:
                break
            if not is_blank(row):
                caps.check(len(row), caps.COLUMNS, f"columns, in row {number}")
                numbers.append(number)
                rows.append(row)
                count -= not is_comment(row) or len(rows) > _MOST_COMMENTS
        count -= len(run.faults)
        if count <= 0:
            break
    return numbers, rows, chain(seen, runs)
