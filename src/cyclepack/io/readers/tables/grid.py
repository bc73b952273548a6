"""From rows of cells, as in a text table or a sheet, to a Table: titles, blanks and ragged rows."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from cyclepack.io.readers.tables import names
from cyclepack.io.readers.tables.layout import (
    COMMENT_MARKS,
    Seeking,
    holds_point,
    is_comment,
    trimmed,
)
from cyclepack.io.readers.tables.numbers import looks_numeric
from cyclepack.io.readers.tables.rows import NumberRows, Rows, is_blank, peek
from cyclepack.io.readers.tables.table import SAMPLE_ROWS, Batch, Cells, Empty, Row, Table, Void
from cyclepack.model.errors import InputError
from cyclepack.model.quoting import counted, quoted

_MARKED_ID = re.compile(r"\s*#\w.*", re.DOTALL)
_MARKED_NAME = re.compile(r"\s*(?:#|%|//)[^\s#%/]")


def grid_table(runs: Iterator[Rows], seeking: Seeking, unit: str, spaced: bool = False) -> Table:
    """``spaced``: the cells are parted by spaces, so an empty cell leaves no trace."""
    numbers, rows, runs = peek(runs, SAMPLE_ROWS)
    if not rows:
        for number, cause in chain.from_iterable(run.faults for run in runs):
            raise InputError(f"{unit} {number}: {cause}")
        raise Empty("the file is empty: it has only blank rows")
    layout = seeking.layout(rows)
    notices = []
    if title := [at for at in range(layout.title) if not is_comment(rows[at])]:
        notices.append(
            f"left out {counted(len(title), unit)} above the table, "
            f"from {unit} {numbers[title[0]]}: {quoted(' '.join(trimmed(rows[title[0]])))}"
        )
    if layout.start > layout.title + 1:
        notices.append(f"left out {unit} {numbers[layout.start - 1]}, which belongs to the header")
    body = [row for row in rows[layout.start :] if not is_comment(row)] or rows[layout.start :]
    width, after = layout.width, numbers[layout.start - 1] if layout.start else 0
    shortest = layout.shortest or _shortest(body, width, spaced)
    is_open = spaced and shortest < width and not seeking.is_pairs
    shape = Shape(width, shortest, is_open, after, seeking.is_pairs)
    return Table(
        header=layout.header,
        width=width,
        sample=[(row + [""] * width)[:width] for row in body],
        batches=lambda columns: shape.batches(runs, columns),
        unit=unit,
        usual_mark=".",
        notices=(*notices, *layout.notices),
    )


def _shortest(body: list[Row], width: int, spaced: bool) -> int:
    """A row may lack the last columns, if they hold only remarks."""
    if spaced and all(len(row) < width for row in body):
        return width
    for length in range(width, 1, -1):
        cells = [row[length - 1] for row in body if len(row) >= length]
        if cells and all(map(looks_numeric, cells)):
            return length
    return 1


class Shape(NamedTuple):
    """Which rows fit a table. A row of another width may be shifted, and is never trusted."""

    width: int
    shortest: int
    open_ended: bool = False
    """Words beyond the last column belong to it."""
    after: int = 0
    """The number of the last row above the data."""
    is_pairs: bool = False

    def batches(self, runs: Iterable[Rows], columns: list[int]) -> Iterator[Batch]:
        for run in runs:
            notices: dict[str, None] = {}
            marked = []
            if not self._is_regular(run, columns[0]):
                run = self._sifted(run, columns[0], notices)
                marked = [at for at, row in enumerate(run.rows) if is_comment(row)]
            cells: list[Cells] = [run.column(at) for at in columns]
            yield Batch(run.numbers, cells, run.faults, run.last(), [*notices], marked)

    def _is_regular(self, run: Rows, key: int) -> bool:
        if run.widths() != {self.width} or run.numbers[0] <= self.after:
            return False
        if isinstance(run.rows, NumberRows):
            return True
        firsts = "".join(run.column(0))
        if any(mark in firsts for mark in COMMENT_MARKS):
            return False
        return all(map(str.strip, run.column(key)))

    def _sifted(self, run: Rows, key: int, notices: dict[str, None]) -> Rows:
        numbers: list[int] = []
        rows: list[Row] = []
        faults = list(run.faults)
        for number, row in zip(run.numbers, run.rows, strict=True):
            is_void = key < len(row) and isinstance(row[key], Void)
            if number <= self.after or (is_blank(row) and not is_void):
                continue
            if is_comment(row) and self._is_remark(row, key, notices):
                continue
            if len(row) < self.shortest and names.is_total(row[0]) and not holds_point(row):
                row = row[:1] + [""] * (self.width - 1)
            if self.open_ended and len(row) > self.width:
                row = [*row[: self.width - 1], " ".join(row[self.width - 1 :])]
            if self._fits(row):
                numbers.append(number)
                rows.append(row + [""] * (self.width - len(row)))
            else:
                found = counted(max(len(trimmed(row)), min(len(row), self.width)), "cell")
                faults.append((number, f"{found} where the table has {self.width} columns"))
        return Rows(numbers, rows, faults)

    def _fits(self, row: Row) -> bool:
        return len(row) >= self.shortest and is_blank(row[self.width :])

    def _is_remark(self, row: Row, key: int, notices: dict[str, None]) -> bool:
        """``#12,3,4`` is a site named #12, while ``# 12,3,4`` and ``#3,4`` are comments."""
        if self.is_pairs:
            may_be_name = _MARKED_NAME.match(row[0]) or (key == 0 and row[0].strip("#%/ "))
            return not (may_be_name and self._fits(row) and not is_blank(row[1:]))
        is_point, fits = holds_point(row), len(row) == self.width
        if key and _MARKED_ID.fullmatch(row[0]) and (is_point or (fits and not row[-1])):
            notices["ids that begin with # were kept; a comment needs a space after its #"] = None
            return False
        if fits and (is_point or looks_numeric(row[-1])):
            notices["rows that begin with #, % or // were left out as comments"] = None
        return True
