"""CSV, TSV and whitespace tables: find the delimiter, then the table."""

from __future__ import annotations

import re

from cyclepack.errors import InputError
from cyclepack.formats.readers.grid import grid_table, peek
from cyclepack.formats.readers.layout import find_layout, is_comment
from cyclepack.formats.readers.numbers import looks_numeric
from cyclepack.formats.readers.splitting import SPACES, split
from cyclepack.formats.readers.table import Row, Table

# On a tie the earlier wins: a comma may be a decimal mark, and a space part of a name.
DELIMITERS = ("\t", ";", "|", ",", SPACES)
_TRIAL_ROWS = 60
_EXCEL_HINT = re.compile(r'"?sep=([^\s\w"]|\t)"?[,;\t ]*(?=\n)', re.IGNORECASE)


def delimited_table(text: str, wanted: list[str]) -> Table:
    if hint := _EXCEL_HINT.match(text):
        delimiter, text = hint[1], text[hint.end() :]
    else:
        delimiter = _delimiter(text, wanted)
    table = grid_table(split(text, delimiter), wanted, "line", spaced=delimiter == SPACES)
    # Spreadsheets part cells by semicolons where the comma is the decimal mark.
    table.usual_mark = "," if delimiter == ";" else "."
    return table


def trial_rows(text: str, delimiter: str) -> list[Row]:
    try:
        return peek(split(text, delimiter), _TRIAL_ROWS)[1]
    except InputError:
        return []  # too many columns; if no other delimiter fits, the real reading says so


def _delimiter(text: str, wanted: list[str]) -> str:
    scores = {}
    for delimiter in DELIMITERS:
        # The comma is always tried: it also stands for a table of one column.
        if delimiter not in (",", SPACES) and delimiter not in text:
            continue
        if rows := trial_rows(text, delimiter):
            layout = find_layout(rows, wanted)
            body = [row for row in rows[layout.start :] if not is_comment(row)]
            # "0,1 0,9" splits well at commas too, but leaves a cell that is no number.
            is_pure = layout.fit > 0 and all(looks_numeric(cell) for row in body for cell in row)
            scores[delimiter] = (
                layout.fit > 0 and layout.is_named,
                layout.fit >= 0.5,
                layout.is_named,
                is_pure and all(len(row) == layout.width for row in body),
                round(layout.fit, 1),
                layout.fit == 0 and layout.width > 1,
            )
    if not scores:
        return next((delimiter for delimiter in DELIMITERS if delimiter in text), ",")
    return max(scores, key=scores.__getitem__)
