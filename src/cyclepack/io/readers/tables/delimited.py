"""CSV, TSV and whitespace tables: find the delimiter, then the table."""

from __future__ import annotations

import math
import re
from itertools import chain
from typing import NamedTuple

from cyclepack.io.readers import caps
from cyclepack.io.readers.tables.grid import grid_table
from cyclepack.io.readers.tables.layout import find_layout, is_comment
from cyclepack.io.readers.tables.numbers import looks_numeric
from cyclepack.io.readers.tables.rows import peek
from cyclepack.io.readers.tables.splitting import SPACES, split
from cyclepack.io.readers.tables.table import Row, Table
from cyclepack.model.errors import InputError

# On a tie the earlier wins: a comma may be a decimal mark, and a space part of a name.
DELIMITERS = ("\t", ";", "|", ",", SPACES)
_TRIAL_ROWS = 60
_HEAD = 1 << 20
_COUNT = re.compile(r" *([0-9]{1,9}) *(?=\n)")
_EXCEL_HINT = re.compile(r'"?sep=([^\s\w"]|\t)"?[,;\t ]*(?=\n)', re.IGNORECASE)


class _Fit(NamedTuple):
    """How well a delimiter parts the first rows; the weightier signs come first."""

    is_named_and_even: bool
    is_mostly_points: bool
    is_named: bool
    is_all_numbers: bool
    """ "0,1 0,9" parts evenly at commas too, but leaves a cell that is no number."""
    share: int
    """Of rows that look like points, in tenths."""
    parts_anything: bool


def delimited_table(text: str, wanted: list[str]) -> Table:
    caps.check_lines(text, caps.POINTS, "rows of points")
    delimiter, text = declared_delimiter(text)
    count = _COUNT.match(text)
    is_counted = count is not None and int(count[1]) == text.rstrip().count("\n") > 1
    if count and is_counted:
        text = text[count.end() :]
    delimiter = delimiter or _delimiter(text, wanted)
    table = grid_table(split(text, delimiter), wanted, "line", spaced=delimiter == SPACES)
    # Spreadsheets part cells by semicolons where the comma is the decimal mark.
    table.usual_mark = "," if delimiter == ";" else "."
    if is_counted:
        table.notices.append("line 1 was taken as the number of points")
    return table


def declared_delimiter(text: str) -> tuple[str | None, str]:
    """The delimiter that a first line ``sep=;`` names for Excel, and the text with it emptied."""
    hint = _EXCEL_HINT.match(text)
    return (hint[1], text[hint.end() :]) if hint else (None, text)


def trial_rows(text: str, delimiter: str) -> list[Row]:
    return peek(split(text, delimiter), _TRIAL_ROWS)[1]


def _delimiter(text: str, wanted: list[str]) -> str:
    fits = {}
    for delimiter in DELIMITERS:
        # The comma is always tried: it also stands for a table of one column.
        if delimiter in (",", SPACES) or delimiter in text[:_HEAD]:
            try:
                fits[delimiter] = _fit(trial_rows(text, delimiter), wanted)
            except InputError:
                # Spaces in a long cell make too many columns, where the true delimiter does not.
                if not any(fit.share for fit in fits.values()) and delimiter in ", ":
                    raise
    return max(fits, key=fits.__getitem__)


def _fit(rows: list[Row], wanted: list[str]) -> _Fit:
    if not rows:
        return _Fit(False, False, False, False, 0, True)
    layout = find_layout(rows, wanted)
    body = [row for row in rows[layout.start :] if not is_comment(row)]
    even = [row for row in body if len(row) == layout.width]
    is_all_numbers = len(even) == len(body) and all(map(looks_numeric, chain.from_iterable(body)))
    return _Fit(
        is_named_and_even=layout.is_named and (layout.fit > 0 or 2 * len(even) > len(body)),
        is_mostly_points=layout.fit >= 0.5,
        is_named=layout.is_named,
        is_all_numbers=layout.fit > 0 and is_all_numbers,
        share=math.ceil(10 * layout.fit),
        parts_anything=layout.fit == 0 and layout.width > 1,
    )
