"""A workbook with the sheets sites, links and rings, through XlsxWriter."""

import tempfile
from datetime import UTC, datetime
from itertools import chain
from typing import Any, BinaryIO

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from cyclepack.io.writers.columns import TABLES
from cyclepack.io.writers.typed import cells, kind_of
from cyclepack.model.answer import Answer, Column
from cyclepack.model.quoting import quoted

_MOST_CHARACTERS = 32_767
_BATCH, _SAMPLE, _WIDEST = 4096, 500, 60
# Sums of measured lengths, whose last digits mean nothing to a reader. The cells keep them.
_MEASURED = ("hop", "distance", "ring_length", "longest_hop", "cost")


class _Exact(float):
    """XlsxWriter prints 16 digits, and a double may need 17."""

    def __format__(self, _: str) -> str:
        return float.__repr__(self)


def write_workbook(answer: Answer, file: BinaryIO) -> None:
    with tempfile.TemporaryDirectory(prefix="cyclepack-", ignore_cleanup_errors=True) as folder:
        book = Workbook(file, {"constant_memory": True, "tmpdir": folder, "use_zip64": True})
        # With a fixed date, the same plan gives the same bytes.
        book.set_properties({"created": datetime(2000, 1, 1, tzinfo=UTC)})
        for name, table in TABLES.items():
            _write_sheet(book, name, dict(table(answer)))
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None


def _write_sheet(book: Any, name: str, columns: dict[str, Column]) -> None:
    sheet, count = book.add_worksheet(name), len(next(iter(columns.values())))
    writers = []
    for at, (title, column) in enumerate(columns.items()):
        sample, kind = cells(column[:_SAMPLE]), kind_of(column)
        code = _number_format(title, kind, sample)
        # As the column's format, it also holds for what is typed there later: 007 stays 007.
        style = book.add_format({"num_format": code, "indent": int(kind == "text")})
        sheet.set_column(at, at, _width(title, code, sample), style)
        side = {"text": "left", "truth": "center"}.get(kind, "right")
        head = {"bold": True, "bottom": 1, "bg_color": "#E8EBF0", "align": side}
        indent = {"left": 1, "right": 2}.get(side, 0)  # clear of the filter's button
        sheet.write_string(0, at, _text(title, title), book.add_format(head | {"indent": indent}))
        writers.append(_writer(sheet, title, kind))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, count, len(columns) - 1)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)
    for start in range(0, count, _BATCH):
        batch = (cells(column[start : start + _BATCH]) for column in columns.values())
        for row, values in enumerate(zip(*batch, strict=True), start + 1):
            for at, value in enumerate(values):
                if value is not None:
                    writers[at](row, at, value)


def _writer(sheet: Any, title: str, kind: str) -> Any:
    """Never ``sheet.write``, which would take a user's text for a formula or a link."""
    if kind == "text":
        return lambda row, at, text: sheet.write_string(row, at, _text(text, title))
    if kind == "real":
        return lambda row, at, number: sheet.write_number(row, at, _Exact(number))
    return sheet.write_boolean if kind == "truth" else sheet.write_number


def _text(text: str, title: str) -> str:
    if len(text) > _MOST_CHARACTERS:
        raise OSError(
            f"a cell of {quoted(title)} has more than the {_MOST_CHARACTERS:,} characters "
            "that a workbook holds"
        )
    return text if text.isascii() else text.encode(errors="backslashreplace").decode()


def _number_format(title: str, kind: str, sample: list[Any]) -> str:
    if kind == "real" and title in _MEASURED:
        numbers = [number for number in sample if number is not None]
        if not all(number == round(number, 2) for number in numbers):
            return (
                "#,##0.0" if max(numbers) >= 10 else "0.000" if max(numbers) >= 0.1 else "General"
            )
    return {"text": "@", "whole": "0", "truth": '"TRUE";"TRUE";"FALSE"'}.get(kind, "General")


def _width(title: str, code: str, sample: list[Any]) -> float:
    def characters(value: Any) -> int:
        if isinstance(value, float):
            return min(len(str(value)), 11) if code == "General" else len(f"{value:,.1f}") + 2
        return sum(1 + (ord(letter) > 0x2E7F) for letter in str(value)[:_WIDEST])

    filled = (characters(value) for value in sample if value is not None)
    return min(1.1 * max(chain([characters(title) + 3], filled)) + 2, _WIDEST)
