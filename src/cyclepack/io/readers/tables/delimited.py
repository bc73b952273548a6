"""CSV, TSV and whitespace tables: find the delimiter, then the table."""

from __future__ import annotations

import re
from dataclasses import replace

from cyclepack.io.readers import caps
from cyclepack.io.readers.tables.grid import grid_table
from cyclepack.io.readers.tables.layout import Seeking
from cyclepack.io.readers.tables.rows import peek
from cyclepack.io.readers.tables.splitting import SPACES, Dialect, split
from cyclepack.io.readers.tables.table import Table
from cyclepack.model.errors import InputError

# On a tie the earlier wins: a comma may be a decimal mark, and a space part of a name.
_DELIMITERS = ("\t", ";", "|", ",", SPACES)
_TRIAL_ROWS = 60
_HEAD = 1 << 20
_COUNT = re.compile(r" *([0-9]{1,9}) *(?=\n)")
_EXCEL_HINT = re.compile(r'"?sep=([^\s\w"]|\t)"?[,;\t ]*(?=\n)', re.IGNORECASE)


def delimited_table(text: str, seeking: Seeking) -> Table:
    if seeking.is_pairs:
        caps.check_lines(text, caps.EDGES, "listed edges")
    else:
        caps.check_lines(text, caps.POINTS, "rows of points")
    # Such first lines stay, empty, so that the others keep their numbers.
    if hint := _EXCEL_HINT.match(text):
        text = text[hint.end() :]
    count = _COUNT.match(text)
    is_counted = count is not None and int(count[1]) == text.rstrip().count("\n") > 1
    if count and is_counted:
        text = text[count.end() :]
    dialect = Dialect(hint[1]) if hint else _dialect(text, seeking)
    dialect = dialect._replace(has_numbers=not seeking.is_pairs)
    table = grid_table(split(text, dialect), seeking, "line", spaced=dialect.delimiter == SPACES)
    # Spreadsheets part cells by semicolons where the comma is the decimal mark.
    mark = "," if dialect.delimiter == ";" else "."
    table = replace(table, usual_mark=mark)
    return table.noting("line 1 was taken as the number of rows") if is_counted else table


def _dialect(text: str, seeking: Seeking) -> Dialect:
    head = text[:_HEAD]
    # The comma is always tried: it also stands for a table of one column.
    dialects = [Dialect(each) for each in _DELIMITERS if each in (",", SPACES) or each in head]
    dialects += [
        Dialect(each, "'") for each, *_ in dialects[:-1] if f"{each}'" in head or f"'{each}" in head
    ]
    ranks: dict[Dialect, tuple[int, ...]] = {}
    for dialect in dialects:
        try:
            rows = peek(split(text, dialect), _TRIAL_ROWS)[1]
        except InputError:
            # Spaces in a long cell make too many columns, where the true delimiter does not.
            if not any(any(rank[:5]) for rank in ranks.values()) and dialect.delimiter in ", ":
                raise
        else:
            ranks[dialect] = seeking.layout(rows).rank if rows else (0, 0, 0, 0, 0, 1)
    return max(ranks, key=ranks.__getitem__)
