"""Runs of rows of cells, as they come from a text or a sheet."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain
from operator import itemgetter
from typing import NamedTuple

from cyclepack.io.readers import caps
from cyclepack.io.readers.tables.layout import is_comment
from cyclepack.io.readers.tables.table import Fault, Row

ROW_END = "\0"
"""No text holds it, as decoding refuses a zero byte."""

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


class Rows(NamedTuple):
    numbers: Sequence[int]
    rows: list[Row] | EvenRows
    faults: list[Fault]

    def widths(self) -> set[int]:
        return {self.rows.width} if isinstance(self.rows, EvenRows) else set(map(len, self.rows))

    def last(self) -> Row:
        if isinstance(self.rows, EvenRows):
            return self.rows.cells[-self.rows.width - 1 : -1]
        return self.rows[-1] if self.rows else []

    def column(self, at: int) -> list[str]:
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
