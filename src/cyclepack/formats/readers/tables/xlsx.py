"""Excel workbooks, through python-calamine."""

from __future__ import annotations

import io
import re
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from typing import Any, TypeVar

from cyclepack.formats.readers import caps
from cyclepack.formats.readers.source import opened_zip
from cyclepack.formats.readers.tables.grid import grid_table
from cyclepack.formats.readers.tables.layout import find_layout
from cyclepack.formats.readers.tables.rows import Rows, peek
from cyclepack.formats.readers.tables.table import BATCH_ROWS, SAMPLE_ROWS, Table
from cyclepack.model.errors import InputError
from cyclepack.model.quoting import listed, quoted, shown

T = TypeVar("T")
Sheet = list[list[Any]]

_STEP = 1 << 22
# A cell with content (one that only has a style closes itself), or a row beyond Excel's last.
_CELL = re.compile(rb"""\sr=["']([A-Za-z]{1,9}|(?=\d{8}))(\d{1,18})["'][^<>/]{0,200}>""")


def xlsx_sheet(
    data: bytes, sheet: str | None, wanted: list[str]
) -> tuple[str, Callable[[list[str]], Table]]:
    """The name of the sheet with the points, and what makes its table given flagged names."""
    _check_extent(data)
    sheets = _interruptibly(lambda: _load(data, sheet))
    sheets = {name: rows for name, rows in sheets.items() if rows}
    if not sheets:
        raise InputError("the workbook is empty" if sheet is None else "the sheet is empty")
    name = _only_sheet(sheets, wanted)

    def table_of(flagged: list[str]) -> Table:
        table = grid_table(_runs(sheets[name]), flagged, "row")
        if len(sheets) > 1:
            table.notices.append(f"read the sheet {quoted(name)}; --sheet chooses another")
        return table

    return name, table_of


def _check_extent(data: bytes) -> None:
    """A sheet is held as a full rectangle, so one far cell could take all the memory."""
    with opened_zip(data) as archive:
        for name in archive.namelist():
            rows = columns = 0
            with archive.open(name) as member:
                tail = b""
                while step := member.read(_STEP):
                    if cells := _CELL.findall(tail + step):
                        letters, numbers = zip(*cells, strict=True)
                        columns = max(columns, 1, *map(_column_number, set(letters)))
                        rows = max(rows, *map(int, set(numbers)))
                        caps.check(rows * columns, caps.SHEET_CELLS, "cells in a sheet")
                    tail = step[-256:]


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
    return outcome.result()


def _load(data: bytes, sheet: str | None) -> dict[str, Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        if sheet is None:
            chosen = [each.name for each in sheets if each.visible == SheetVisibleEnum.Visible]
        else:
            chosen = [_named_sheet([each.name for each in sheets], sheet)]
        return {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in chosen
        }
    except (InputError, MemoryError):
        raise
    except BaseException as error:  # a panic in the library's Rust is no Exception
        raise InputError(f"the workbook is damaged ({shown(error, 80)})") from None


def _named_sheet(names: list[str], sheet: str) -> str:
    by_name = {name.casefold(): name for name in names}
    by_number = {str(number): name for number, name in enumerate(names, 1)}
    if found := by_name.get(sheet.casefold()) or by_number.get(sheet):
        return found
    raise InputError(
        f"--sheet {quoted(sheet)}: no such sheet; there are {listed(map(quoted, names))}"
    )


def _only_sheet(sheets: dict[str, Sheet], wanted: list[str]) -> str:
    fits = {}
    for name, cells in sheets.items():
        rows = peek(_runs(cells), SAMPLE_ROWS)[1]
        layout = find_layout(rows, wanted) if rows else None
        fits[name] = (layout.is_named and layout.fit > 0, layout.fit > 0) if layout else ()
    best = [name for name in fits if fits[name] == max(fits.values())]
    if len(best) > 1:
        raise InputError(
            f"several sheets may hold the points, {listed(map(quoted, best))}: "
            "choose one with --sheet"
        )
    return best[0]


def _runs(sheet: Sheet) -> Iterator[Rows]:
    for start in range(0, len(sheet), BATCH_ROWS):
        rows = [list(map(_text, row)) for row in sheet[start : start + BATCH_ROWS]]
        yield Rows(range(start + 1, start + 1 + len(rows)), rows, [])


def _text(cell: object) -> str:
    # Excel keeps the id 7 as the float 7.0.
    return repr(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)
