"""From rows of cells, as in a text table or a sheet, to a Table: titles, blanks and ragged rows."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain

from cyclepack.io.readers.tables import names
from cyclepack.io.readers.tables.layout import (
    COMMENT_MARKS,
    Layout,
    find_layout,
    holds_point,
    is_comment,
    trimmed,
)
from cyclepack.io.readers.tables.numbers import looks_numeric
from cyclepack.io.readers.tables.rows import Rows, is_blank, peek
from cyclepack.io.readers.tables.table import SAMPLE_ROWS, Batch, Row, Table, Void
from cyclepack.model.errors import InputError
from cyclepack.model.quoting import counted, quoted

_MARKED_ID = re.compile(r"\s*#\w.*", re.DOTALL)


def grid_table(runs: Iterator[Rows], wanted: list[str], unit: str, spaced: bool = False) -> Table:
    """``spaced``: the cells are parted by spaces, so an empty cell leaves no trace."""
    numbers, rows, runs = peek(runs, SAMPLE_ROWS)
    if not rows:
        for number, cause in chain.from_iterable(run.faults for run in runs):
            raise InputError(f"{unit} {number}: {cause}")
        raise InputError("the file is empty: it has only blank rows")
    layout = find_layout(rows, wanted)
    notices = []
    if title := [at for at in range(layout.title) if not is_comment(rows[at])]:
        notices.append(
            f"left out {counted(len(title), unit)} above the table, "
            f"from {unit} {numbers[title[0]]}: {quoted(' '.join(trimmed(rows[title[0]])))}"
        )
    if layout.start > layout.title + 1:
        notices.append(f"left out {unit} {numbers[layout.start - 1]}, which belongs to the header")
    body = [row for row in rows[layout.start :] if not is_comment(row)] or rows[layout.start :]
    header = layout.header
    if header is not None and _has_row_names(layout, body):
        header = ["", *header]
        notices.append("the header is one name short, so the first column was taken as row names")
    width = len(header or []) or layout.width
    after = numbers[layout.start - 1] if layout.start else 0
    shape = Shape.of(body, width, after, spaced, notices)
    return Table(
        header=header,
        width=width,
        sample=[(row + [""] * width)[:width] for row in body],
        batches=lambda columns: shape.batches(runs, columns),
        unit=unit,
        notices=notices,
    )


def _has_row_names(layout: Layout, body: list[Row]) -> bool:
    """R writes no name above its row names, which count from 1."""
    return len(body) > 1 and all(
        len(trimmed(row)) == layout.width + 1 and row[0].strip() == str(at)
        for at, row in enumerate(body, 1)
    )


@dataclass
class Shape:
    """Which rows fit a table. A row of another width may be shifted, and is never trusted."""

    width: int
    shortest: int
    """A row may lack the last columns, if they hold only remarks."""
    open_ended: bool
    """Words beyond the last column belong to it."""
    after: int
    """The number of the last row above the data."""
    notices: list[str]

    @classmethod
    def of(cls, body: list[Row], width: int, after: int, spaced: bool, notices: list[str]) -> Shape:
        full = [row for row in body if len(row) >= width]
        shortest = width
        while shortest > 1 and (full or not spaced):
            cells = [row[shortest - 1] for row in body if len(row) >= shortest]
            if cells and all(map(looks_numeric, cells)):
                break
            shortest -= 1
        return cls(width, shortest, spaced and shortest < width, after, notices)

    def batches(self, runs: Iterable[Rows], columns: list[int]) -> Iterator[Batch]:
        for run in runs:
            if not self._is_regular(run, columns[0]):
                run = self._sifted(run, columns[0])
            yield Batch(run.numbers, [run.column(at) for at in columns], run.faults, run.last())

    def _is_regular(self, run: Rows, coordinate: int) -> bool:
        if run.widths() != {self.width} or run.numbers[0] <= self.after:
            return False
        firsts = "".join(run.column(0))
        if any(mark in firsts for mark in COMMENT_MARKS):
            return False
        return all(map(str.strip, run.column(coordinate)))

    def _sifted(self, run: Rows, coordinate: int) -> Rows:
        numbers: list[int] = []
        rows: list[Row] = []
        faults = list(run.faults)
        for number, row in zip(run.numbers, run.rows, strict=True):
            if number <= self.after:
                continue
            is_void = coordinate < len(row) and isinstance(row[coordinate], Void)
            if (is_blank(row) and not is_void) or self._is_remark(row, coordinate):
                continue
            if len(row) < self.shortest and names.is_total(row[0]) and not holds_point(row):
                row = row[:1] + [""] * (self.width - 1)
            if self.open_ended and len(row) > self.width:
                row = [*row[: self.width - 1], " ".join(row[self.width - 1 :])]
            if len(row) < self.shortest or not is_blank(row[self.width :]):
                found = counted(max(len(trimmed(row)), min(len(row), self.width)), "cell")
                faults.append((number, f"{found} where the table has {self.width} columns"))
            else:
                numbers.append(number)
                rows.append(row + [""] * (self.width - len(row)))
        return Rows(numbers, rows, faults)

    def _is_remark(self, row: Row, coordinate: int) -> bool:
        """``#12,3,4`` is a site named #12, while ``# 12,3,4`` and ``#3,4`` are comments."""
        if not is_comment(row):
            return False
        is_point = holds_point(row)
        fits = len(row) == self.width
        if coordinate and _MARKED_ID.fullmatch(row[0]) and (is_point or (fits and not row[-1])):
            self._notice("ids that begin with # were kept; a comment needs a space after its #")
            return False
        if fits and (is_point or looks_numeric(row[-1])):
            self._notice("rows that begin with #, % or // were left out as comments")
        return True

    def _notice(self, notice: str) -> None:
        if notice not in self.notices:
            self.notices.append(notice)
