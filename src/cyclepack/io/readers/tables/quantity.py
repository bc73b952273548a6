"""One number of each row, such as x or the size: read, checked and collected by the batch."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclepack.io.readers import caps
from cyclepack.io.readers.tables.numbers import BadCell, Notation, looks_numeric
from cyclepack.io.readers.tables.rows import NumberCells
from cyclepack.io.readers.tables.short_floats import doubles
from cyclepack.io.readers.tables.table import Cells, Table, Void, as_text
from cyclepack.io.readers.tables.written import long_decimals
from cyclepack.model.quoting import quoted

Floats = NDArray[np.float64]
Digits = NDArray[np.bytes_] | None

_FLOAT_DIGITS = 15
_PRICE = re.compile(r"\s*(?:([$€£¥₹])(.+)|(.+)([$€£¥₹])\s*)")
_MARKS = {"gateway": "gateway", "require": "required"}
_YES = frozenset(
    re.split(" ", "1 x y yes t true on * ja j wahr oui vrai si sí sì sim vero verdadero tak ano")
) | frozenset(re.split(" ", "да истина 是 はい \u2713 \u2714 \u2611 \u2705 \u25cb \u25cf"))
_NO = frozenset(
    re.split(
        " ", "0 - n no f false off none null nan na n/a nein falsch non faux não nee nej falso"
    )
) | frozenset(re.split(" ", "nie ne нет ложь 否 いいえ \u2013 \u2014 \u2610"))


@dataclass
class Quantity:
    """Reads one number of each row, and collects those of the good rows."""

    word: str
    notation: Notation | None
    """For reading a whole batch at once; None if each cell needs ``parse``."""
    parse: Callable[[str], str]
    largest: float = caps.LARGEST
    is_size: bool = False
    is_weight: bool = False
    is_signed: bool = True
    is_exact: bool = True
    """False on the sphere, where distances are not decided on the decimals."""
    values: list[Floats] = field(default_factory=list)
    texts: list[NDArray[np.bytes_] | int] = field(default_factory=list)
    """For each batch, the digits that its floats lose, or else just its length."""

    def read(self, cells: Cells, causes: dict[int, str]) -> tuple[Floats, Digits]:
        """The values, and any digits that they lose. A bad cell adds its position to ``causes``."""
        has_points = self.notation is not None and self.notation.mark == "."
        if has_points and isinstance(cells, NumberCells) and self._allows(cells.values):
            return cells.values, None
        if isinstance(cells, np.ndarray):
            values = doubles(cells)
            is_whole_and_long = cells.dtype.kind != "f" and (np.abs(values) >= 2**53).any()
            if self.notation and self._allows(values) and not is_whole_and_long:
                return values, None
            cells = as_text(cells)
        longest = max(map(len, cells), default=0)
        plain = self.notation and self.notation.plain_column(cells)
        if plain and longest <= (_FLOAT_DIGITS if self.is_weight else caps.NUMBER_LENGTH):
            with suppress(ValueError):
                if self._allows(values := np.fromiter(map(float, plain), np.float64, len(plain))):
                    return values, long_decimals(plain, longest) if self.is_exact else None
        plain = []
        for at, cell in enumerate(cells):
            try:
                plain.append(self._checked(cell))
            except BadCell as error:
                plain.append("0")
                causes.setdefault(at, cause(self.word, cell, error))
        digits = long_decimals(plain, max(map(len, plain), default=0)) if self.is_exact else None
        return np.fromiter(map(float, plain), np.float64, len(plain)), digits

    def _allows(self, values: Floats) -> bool:
        if self.is_size and ((values != 0) & (values < caps.SMALLEST)).any():
            return False
        if self.is_weight and (values != np.rint(values)).any():
            return False
        if not self.is_signed and (values < 0).any():
            return False
        return bool((np.abs(values) <= self.largest).all())

    def _checked(self, cell: str) -> str:
        text = self.parse(cell)
        value = float(text)
        if self.is_weight and not (0 <= value <= self.largest and Decimal(text) == int(value)):
            raise BadCell(f"is not a whole number from 0 to {self.largest:,}")
        if abs(value) > self.largest:
            raise BadCell(f"is not between {-self.largest:g} and {self.largest:g}")
        if value < 0 and not self.is_signed:
            raise BadCell("is negative")
        if self.is_size and 0 < value < caps.SMALLEST:
            raise BadCell(f"is below the limit of {caps.SMALLEST}")
        return text


def figure(kind: str, notation: Notation) -> Quantity:
    """Reads a weight, a demand or a cost; or as 1 and 0, the mark of a gateway or the like."""
    if kind in _MARKS:
        return Quantity(f"{_MARKS[kind]} mark", None, _mark, is_exact=False)
    signs: set[str] = set()

    def price(cell: str) -> str:
        """A spreadsheet saves the sign of a currency with each amount."""
        if not (match := _PRICE.fullmatch(cell)):
            return notation.number(cell)
        signs.add(match[1] or match[4])
        if len(signs) > 1:
            raise BadCell("is in another currency than the rows above")
        return notation.number(match[2] or match[3])

    quantity = Quantity(
        kind,
        notation,
        price if kind == "cost" else notation.number,
        is_signed=False,
        is_exact=False,
    )
    return replace(quantity, largest=caps.WEIGHT, is_weight=True) if kind == "weight" else quantity


def typed(kind: str, values: Floats) -> NDArray[Any]:
    """As ``Instance`` holds that figure."""
    return (values + 0.0).astype(
        bool if kind in _MARKS else np.int64 if kind == "weight" else float
    )


def _mark(cell: str) -> str:
    text = re.sub(r"^([01])[.,]0*$", r"\1", cell.strip().casefold()).rstrip("\ufe0f")
    if isinstance(cell, Void) or (text and text not in _YES and text not in _NO):
        raise BadCell("is neither yes (1, true, x) nor no (0, false, an empty cell)")
    return "1" if text in _YES else "0"


class Numerals:
    """How a table writes its numbers. It has one decimal mark, which any of them may show."""

    def __init__(
        self, table: Table, numbers: list[int], angles: list[int], decimal: str | None
    ) -> None:
        self._table, self._is_given = table, decimal is not None
        usual = table.usual_mark or "."
        shown = Notation.shown_by(self._cells(numbers), self._cells(angles))
        # Other columns may hold lists or dates, so they can only speak for the point.
        others = (at for at in range(table.width) if table.mostly(at, looks_numeric))
        if shown is None and usual == "," and Notation.shown_by(self._cells(others)) == Notation():
            shown = Notation()
        self.file = Notation(decimal, True) if decimal else shown or Notation(usual)
        self._is_usual = shown is not None and shown.mark == usual

    def of(self, columns: list[int], counts: bool = False) -> Notation:
        """``counts``: people group the digits of such columns, as they do not of coordinates."""
        if self._is_given or self._table.usual_mark is None:
            return self.file
        file = replace(self.file, grouped=True) if counts and self._is_usual else self.file
        return file.for_column(self._cells(columns))

    def notices(self, column: int) -> list[str]:
        notation = self.of([column], counts=True)
        return [
            f"{quoted(cell)} in {self._table.show([column])} was read as {notation.number(cell)}, "
            f"since the decimal mark is '{notation.mark}'; --decimal sets it"
            for cell in notation.thousands(self._table.cells(column))[: not self._is_given]
        ]

    def _cells(self, columns: Iterable[int]) -> list[str]:
        return [cell for at in columns for cell in self._table.cells(at)]


def cause(word: str, cell: str, error: BadCell) -> str:
    if isinstance(cell, Void):
        return f"{word} is an error, or a formula with no saved value"
    return f"{word} {quoted(cell.strip())} {error}" if cell.strip() else f"{word} {error}"
