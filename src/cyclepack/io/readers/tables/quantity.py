"""One number of each row, such as x or the size: read, checked and collected by the batch."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from cyclepack.io.readers import caps
from cyclepack.io.readers.tables.numbers import BadCell, Notation
from cyclepack.io.readers.tables.short_floats import doubles
from cyclepack.io.readers.tables.table import Cells, Void
from cyclepack.io.readers.tables.written import long_decimals
from cyclepack.model.quoting import quoted

Floats = NDArray[np.float64]
Digits = NDArray[np.bytes_] | None

_FLOAT_DIGITS = 15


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
    is_exact: bool = True
    """False on the sphere, where distances are not decided on the decimals."""
    values: list[Floats] = field(default_factory=list)
    texts: list[NDArray[np.bytes_] | int] = field(default_factory=list)
    """For each batch, the digits that its floats lose, or else just its length."""

    def read(self, cells: Cells, causes: dict[int, str]) -> tuple[Floats, Digits]:
        """The values, and any digits that they lose. A bad cell adds its position to ``causes``."""
        if isinstance(cells, np.ndarray):
            values = doubles(cells)
            is_whole_and_long = cells.dtype.kind != "f" and (np.abs(values) >= 2**53).any()
            if self.notation and self._allows(values) and not is_whole_and_long:
                return values, None
            cells = cells.astype(str).tolist()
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
        if self.is_weight and ((values < 0) | (values != np.rint(values))).any():
            return False
        return bool((np.abs(values) <= self.largest).all())

    def _checked(self, cell: str) -> str:
        text = self.parse(cell)
        value = float(text)
        if self.is_weight and not (0 <= value <= self.largest and Decimal(text) == int(value)):
            raise BadCell(f"is not a whole number from 0 to {self.largest:,}")
        if abs(value) > self.largest:
            raise BadCell(f"is not between {-self.largest:g} and {self.largest:g}")
        if self.is_size and value != 0 and value < caps.SMALLEST:
            raise BadCell("is negative" if value < 0 else f"is below the limit of {caps.SMALLEST}")
        return text


def cause(word: str, cell: str, error: BadCell) -> str:
    if isinstance(cell, Void):
        return f"{word} is an error, or a formula with no saved value"
    return f"{word} {quoted(cell.strip())} {error}" if cell.strip() else f"{word} {error}"
