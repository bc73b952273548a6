"""The digits of numbers that a float cannot hold, kept compactly beside the floats."""

from __future__ import annotations

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import overload

import numpy as np
from numpy.typing import NDArray

# A float holds every decimal of up to 15 significant digits.
_MANY_DIGITS = re.compile(r"[1-9][\d.]{14,}[1-9]")
_FEW_ROWS = 5000


def long_decimals(texts: Sequence[str], longest: int) -> NDArray[np.bytes_] | None:
    """The texts as an array, unless their floats surely stand for the same numbers."""
    if longest <= 15 or not _MANY_DIGITS.search(" ".join(texts)):
        return None
    return np.array(texts, dtype=f"S{longest}")


class Written(Sequence[Sequence[str]]):
    """Each point's numbers as text. An empty entry stands for its float's shortest decimal."""

    def __init__(self, texts: list[NDArray[np.bytes_]], values: list[NDArray[np.float64]]) -> None:
        self._columns = list(zip(texts, values, strict=True))

    def __len__(self) -> int:
        return len(self._columns[0][0])

    @overload
    def __getitem__(self, index: int) -> Sequence[str]: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Sequence[str]]: ...
    def __getitem__(self, index: int | slice) -> Sequence[str] | Sequence[Sequence[str]]:
        if isinstance(index, slice):
            return [self[at] for at in range(len(self))[index]]
        return tuple(
            texts[index].decode().strip() or repr(float(values[index]))
            for texts, values in self._columns
        )

    def is_needed(self) -> bool:
        """False if every text is known to be its float's shortest decimal. Few rows are checked."""
        return len(self) > _FEW_ROWS or any(
            text and Decimal(text.decode()) != Decimal(repr(value))
            for texts, values in self._columns
            for text, value in zip(texts.tolist(), values.tolist(), strict=True)
        )
