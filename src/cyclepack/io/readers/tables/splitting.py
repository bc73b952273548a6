"""Text to rows of cells, for a given delimiter. A stray quote never swallows later rows."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from cyclepack.io.readers import caps
from cyclepack.io.readers.tables.numbers import looks_numeric
from cyclepack.io.readers.tables.point_cells import is_wkt
from cyclepack.io.readers.tables.rows import ROW_END, EvenRows, NumberRows, Rows
from cyclepack.io.readers.tables.table import Fault, Quoted, Row
from cyclepack.io.readers.text import chunk_end, chunks

SPACES = " "
"""As a delimiter: any run of white space."""

_MOST_LINES_IN_A_ROW = 1000
_WORD = re.compile(r'"((?:[^"]|"")*+)"(?!\S)|(\S+)')
_QUOTED_MARK = re.compile(r'"\s*[#%/]')
_UNIT = re.compile(r"[(\[][^\W\d]{1,8}[)\]]")


class Dialect(NamedTuple):
    delimiter: str
    quote: str = '"'
    has_numbers: bool = False
    """Whether cells will be wanted as numbers more than as text."""

    def rows(self, lines: Iterable[str], strict: bool = False) -> Iterator[Row]:
        delimiter, quote, _ = self
        return csv.reader(
            lines, delimiter=delimiter, quotechar=quote, skipinitialspace=True, strict=strict
        )


def split(text: str, dialect: Dialect) -> Iterator[Rows]:
    return _split_at_spaces(text) if dialect.delimiter == SPACES else _split_quoted(text, dialect)


def _split_at_spaces(text: str) -> Iterator[Rows]:
    for first, chunk in chunks(text):
        rows: list[Row] | EvenRows
        if any(mark in chunk for mark in '"#%(['):
            rows = list(map(_words, chunk.split("\n")))
        else:
            cells = f"{chunk}\n".replace("\n", f" {ROW_END} ").split()
            even = EvenRows.of(cells, chunk.count("\n") + 1)
            rows = even or list(map(str.split, chunk.split("\n")))
        yield Rows(range(first, first + len(rows)), rows, [])


def _words(line: str) -> Row:
    words: Row = []
    # "# x y" has two cells, like the rows below it; the space keeps "# 1" from being an id.
    line = line.strip()
    mark = line[0] + " " if line.startswith(("# ", "% ", "#\t")) else ""
    for inner, bare in _WORD.findall(line[len(mark) :]):
        if bare == "#" and words:
            break
        if words and _UNIT.fullmatch(bare):
            words[-1] += " " + bare
        else:
            words.append(bare or inner.replace('""', '"'))
    return _marked([mark + words[0], *words[1:]], line) if words else words


def _marked(row: Row, line: str) -> Row:
    if _QUOTED_MARK.match(line.lstrip(" ")):
        row[0] = Quoted(row[0])
    return row


def _split_quoted(text: str, dialect: Dialect) -> Iterator[Rows]:
    # A WKT outline in a column beside the points can pass the module's default of 128 kB.
    csv.field_size_limit(max(csv.field_size_limit(), caps.LINE_LENGTH))
    start, number = 0, 1
    while start < len(text):
        end = chunk_end(text, start)
        if whole := _row_a_line(text[start:end], dialect):
            yield Rows(range(number, number + len(whole)), whole, [])
            start, number = end + 1, number + len(whole)
            continue
        numbers: list[int] = []
        faults: list[Fault] = []
        rows: list[Row] = []
        while start <= end:
            row, lines = _record(text, start, dialect)
            if row is None:
                faults.append((number, "a quotation mark is never closed"))
            elif len(lines) > 1 and _are_rows(lines, len(row), dialect):
                end_line = number + len(lines) - 1
                faults.append(
                    (number, f"a stray quotation mark takes in all up to line {end_line}")
                )
                lines = lines[:1]
            else:
                numbers.append(number)
                rows.append(_marked(row, lines[0]))
            start, number = start + sum(map(len, lines)), number + len(lines)
        yield Rows(numbers, rows, faults)


def _row_a_line(chunk: str, dialect: Dialect) -> list[Row] | EvenRows | NumberRows | None:
    """The rows, if each line is one well-formed row."""
    delimiter, quote, _ = dialect
    if dialect.has_numbers and (numbers := NumberRows.of(chunk, delimiter)):
        return numbers
    if quote not in chunk:
        cells = chunk.replace("\n", delimiter + ROW_END + delimiter).split(delimiter)
        cells.append(ROW_END)
        if even := EvenRows.of(cells, chunk.count("\n") + 1):
            return even
    lines = chunk.split("\n")
    try:
        rows = list(dialect.rows(lines, strict=True))
    except csv.Error:
        return None
    if len(rows) != len(lines):
        return None
    return list(map(_marked, rows, lines)) if _QUOTED_MARK.search(chunk) else rows


def _are_rows(lines: list[str], width: int, dialect: Dialect) -> bool:
    """Whether the lines of one quoted cell are rows of their own, between two stray marks.

    Such lines agree in which cells hold numbers. Those of an address or a remark do not.
    """
    first, *others = (_numbers_in(line, dialect) for line in lines if line.strip())
    if sum(first) >= 2:
        return first in others
    return width > 1 and len(first) == width and all(cells == first for cells in others)


def _numbers_in(line: str, dialect: Dialect) -> list[bool]:
    if line.count(dialect.quote) % 2:
        line = "".join(line.rsplit(dialect.quote, 1))
    cells = next(dialect.rows([line.rstrip("\n")]))
    return [looks_numeric(cell) or is_wkt(cell) for cell in cells]


def _record(text: str, start: int, dialect: Dialect) -> tuple[Row | None, list[str]]:
    """The row at ``start`` and the lines that it takes. Only a well-formed row may take several."""
    lines: list[str] = []

    def feed(start: int) -> Iterator[str]:
        while start <= len(text) and len(lines) < _MOST_LINES_IN_A_ROW:
            lines.append(text[start : chunk_end(text, start, 0)] + "\n")
            start += len(lines[-1])
            yield lines[-1]

    try:
        row = next(dialect.rows(feed(start), strict=True))
        if len(lines) == 1 or not lines[0].startswith("# "):
            return row, lines
    except csv.Error:
        pass
    if lines[0].startswith("# "):
        return [], lines[:1]
    # Text after a closing quote is harmless. A quote left open takes in the line end.
    try:
        row = next(dialect.rows(lines[:1]))
    except csv.Error:
        return None, lines[:1]
    return None if row[-1].endswith("\n") else row, lines[:1]
