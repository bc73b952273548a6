"""Excel and OpenDocument workbooks, through python-calamine."""

from __future__ import annotations

import io
import re
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from dataclasses import replace
from functools import partial
from itertools import chain, repeat
from typing import Any, TypeVar

from cyclepack.io.readers import allowance, caps
from cyclepack.io.readers.archives import STEP, ZIP, check_size, opened_zip
from cyclepack.io.readers.isolated import isolated
from cyclepack.io.readers.markup import elements
from cyclepack.io.readers.options import named_part
from cyclepack.io.readers.tables import voids
from cyclepack.io.readers.tables.grid import grid_table
from cyclepack.io.readers.tables.layout import Grid, Seeking
from cyclepack.io.readers.tables.rows import Rows, peek
from cyclepack.io.readers.tables.table import BATCH_ROWS, SAMPLE_ROWS, Empty, Table, Void
from cyclepack.model.errors import InputError
from cyclepack.model.quoting import listed, quoted, shown

T = TypeVar("T")
Sheet = list[list[Any]]

_VOID = Void()
_BYTES_A_CELL, _BYTES_A_BYTE_OF_XML = 110, 3
# A cell with content (one that only has a style closes itself), or a row beyond Excel's last.
_CELL = re.compile(rb"""\sr=["']([A-Za-z]{1,9}|(?=\d{8}))(\d{1,18})["'][^<>/]{0,200}>""")
_HIDDEN = re.compile(rb"""row\s[^<>]{0,300}?(?:hidden=["'](?:1|true)|visibility=["'](?:col|fil))""")
# In BIFF: a record ROW of no height, with the flag that Excel always sets after it.
_XLS_HIDDEN = re.compile(
    rb"\x08\x02\x10\x00.{12}[\x20-\x3f\x60-\x7f\xa0-\xbf\xe0-\xff]\x01", re.DOTALL
)


def workbook_grid(data: bytes, sheet: str | None) -> Grid:
    marked, hides = _survey(data) if data.startswith(ZIP) else (None, _XLS_HIDDEN.search(data))
    if marked is None:
        # The extent of a binary workbook cannot be checked beforehand.
        sheets = isolated("workbook", len(data), partial(_load_binary, data, sheet))
    else:
        filled = voids.filled_zip(data, marked)
        sheets = _interruptibly(lambda: _load_with_voids(data, filled, sheet))
    if not (sheets := {name: rows for name, rows in sheets.items() if rows}):
        raise Empty("the workbook is empty" if sheet is None else "the sheet is empty")

    def table_of(seeking: Seeking) -> Table:
        name = _only_sheet(sheets, seeking)
        table = replace(grid_table(_runs(sheets[name]), seeking, "row"), part=name)
        if not table.sample and any(isinstance(cell, Void) for row in sheets[name] for cell in row):
            raise InputError("the rows hold only errors, or formulas with no saved value")
        if hides:
            table = table.noting("the workbook has hidden or filtered rows, which count as all do")
        told = f"read the sheet {quoted(name)}; --sheet chooses another"
        return table.noting(told) if len(sheets) > 1 else table

    return table_of


def _survey(data: bytes) -> tuple[list[str] | None, object]:
    """Check the limits. The members that may hold voids, or None for a binary workbook; and
    whether rows are hidden.

    A sheet is held as a full rectangle, so one far cell could take all the memory.
    """
    marked: dict[str, None] = {}
    cells = size = 0
    hides = None
    with opened_zip(data) as archive:
        check_size(archive, names := archive.namelist())
        if "xl/workbook.bin" in names:
            return None, None
        for name in names:
            rows = columns = 0
            with archive.open(name) as member:
                tail = b""
                while step := member.read(STEP):
                    if found := _CELL.findall(tail + step):
                        letters, numbers = zip(*found, strict=True)
                        columns = max(columns, 1, *map(_column_number, set(letters)))
                        rows = max(rows, *map(int, set(numbers)))
                        caps.check(rows * columns, caps.SHEET_CELLS, "cells in a sheet")
                    if name.endswith(".xml") and voids.are_possible(tail + step):
                        marked[name] = None
                    hides = hides or (name.endswith(".xml") and _HIDDEN.search(tail + step))
                    size += 0 if rows or not name.endswith(".xml") else len(step)
                    tail = step[-256:]
            cells += rows * (columns + 1)
        if "content.xml" in names:
            with archive.open("content.xml") as member:
                cells, size = _ods_cells(iter(lambda: member.read(STEP // 16), b"")), 0
    allowance.need(_BYTES_A_CELL * cells + _BYTES_A_BYTE_OF_XML * size + len(data))
    return list(marked), hides


def _ods_cells(content: Iterator[bytes]) -> int:
    """A few bytes can repeat a row or a cell a million times. All sheets are loaded at once."""
    rows = last_row = columns = earlier = 0
    for row in elements(content, ["table-row"], ends=["table"]):
        if row.tag == "table":
            earlier += last_row * (columns + 1)
            rows = last_row = columns = 0
            continue
        column = last_column = 0
        for cell in row:
            column += _repeats(cell.attrib, "table:number-columns-repeated")
            if len(cell) or any("value" in key or "formula" in key for key in cell.attrib):
                last_column = column
        rows += _repeats(row.attrib, "table:number-rows-repeated")
        if last_column:
            last_row, columns = rows, max(columns, last_column)
            caps.check(earlier + last_row * columns, caps.SHEET_CELLS, "cells in a sheet")
    return earlier


def _repeats(attributes: dict[str, str], key: str) -> int:
    text = attributes.get(key, "1").strip().removeprefix("+")
    return int(text[:18]) if text.isdecimal() else 1


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(letters.upper()[::-1]))


def _interruptibly(work: Callable[[], T]) -> T:
    """Run one long compiled call aside, so that the caller still sees Ctrl-C."""
    outcome: Future[T] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    while not outcome.done():
        wait([outcome], timeout=0.1)
        allowance.need()
    return outcome.result()


def _load_binary(data: bytes, sheet: str | None) -> dict[str, Sheet]:
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise InputError("the workbook is locked with a password: save a copy without one")
    return _load_with_voids(data, None if data.startswith(ZIP) else voids.filled_xls(data), sheet)


def _load_with_voids(data: bytes, filled: bytes | None, sheet: str | None) -> dict[str, Sheet]:
    sheets = _load(data, sheet)
    if filled is None:
        return sheets
    allowance.need(_BYTES_A_CELL * sum(len(row) for rows in sheets.values() for row in rows))
    marked = _load(filled, sheet)
    for name, rows in marked.items():
        for row, plain in zip(rows, chain(sheets[name], repeat([])), strict=False):
            for at, (cell, own) in enumerate(zip(row, chain(plain, repeat("")), strict=False)):
                if cell != own and cell == 1:
                    row[at] = _VOID
    return marked


def _load(data: bytes, sheet: str | None) -> dict[str, Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        if sheet is None:
            chosen = [each.name for each in sheets if each.visible == SheetVisibleEnum.Visible]
        else:
            chosen = [named_part([each.name for each in sheets], sheet, "sheet")]
        loaded = {}
        for name in chosen:
            cells = book.get_sheet_by_name(name)
            rows, columns = cells.end or (0, 0)
            caps.check((rows + 1) * (columns + 1), caps.SHEET_CELLS, "cells in a sheet")
            loaded[name] = cells.to_python(skip_empty_area=False)
        return loaded
    except (InputError, MemoryError):
        raise
    except BaseException as error:  # a panic in the library's Rust is no Exception
        raise InputError(f"the workbook is damaged ({shown(error, 80)})") from None


def _only_sheet(sheets: dict[str, Sheet], seeking: Seeking) -> str:
    fits = {}
    for name, cells in sheets.items():
        rows = peek(_runs(cells), SAMPLE_ROWS)[1]
        fits[name] = seeking.layout(rows).rank[:2] if rows else ()
    best = [name for name in fits if fits[name] == max(fits.values())]
    if len(best) > 1:
        raise InputError(
            f"several sheets may hold the {'pairs' if seeking.is_pairs else 'points'}, "
            f"{listed(map(quoted, best))}: choose one with --sheet"
        )
    return best[0]


def _runs(sheet: Sheet) -> Iterator[Rows]:
    for start in range(0, len(sheet), BATCH_ROWS):
        rows = [list(map(_text, row)) for row in sheet[start : start + BATCH_ROWS]]
        yield Rows(range(start + 1, start + 1 + len(rows)), rows, [])


def _text(cell: object) -> str:
    if isinstance(cell, str):
        return cell
    # Excel keeps the id 7 as the float 7.0.
    return repr(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)
