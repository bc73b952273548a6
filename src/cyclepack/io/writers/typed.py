"""The types of a table's columns, and which of the input's own columns hold numbers."""

import re
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from cyclepack.model.answer import Column

Kind = Literal["text", "whole", "real", "truth"]

# A code keeps its text: 007, +49, 0E0 and 12E3 do not match, nor do more digits than a float has.
_WHOLE = r"0|-?[1-9][0-9]{0,14}"
_REAL = r"-?(?:0|[1-9][0-9]{0,14})(?:\.[0-9]{1,30})?|-?[1-9](?:\.[0-9]{1,17})?[eE][+-][0-9]{2}"
_IS_WHOLE, _IS_REAL = re.compile(_WHOLE).fullmatch, re.compile(_REAL).fullmatch


def kind_of(column: Column) -> Kind:
    if isinstance(column, list):
        return "text"
    return "truth" if column.dtype == bool else "real" if column.dtype.kind == "f" else "whole"


def whole(numbers: NDArray[Any]) -> NDArray[np.int64]:
    """From floats with NaN for none. Whole numbers have a mask for that."""
    gaps = np.isnan(numbers)
    return np.ma.MaskedArray(np.where(gaps, 0, numbers).astype(np.int64), gaps)


def as_floats(column: NDArray[Any]) -> NDArray[np.float64]:
    """With NaN for none."""
    return np.ma.filled(column.astype(np.float64, copy=False), np.nan)


def cells(column: Column) -> list[Any]:
    """As Python's own values, with None for none."""
    if isinstance(column, list):
        return [text or None for text in column]
    values: list[Any] = (np.ma.masked_invalid(column) if len(column) else column).tolist()
    return values


def typed(texts: list[str], mark: str = ".") -> Column:
    """Numbers, if every cell that is not blank is plainly one; else the texts as they are."""
    if mark != "." and any("." in text for text in texts):
        return texts  # It may part thousands.
    numbers, are_whole = np.full(len(texts), np.nan), True
    for at, text in enumerate(texts):
        if text := text.strip().replace(mark, "."):
            are_whole = are_whole and _IS_WHOLE(text) is not None
            if not (are_whole or _IS_REAL(text)):
                return texts
            numbers[at] = float(text)
    if np.isnan(numbers).all():
        return texts
    return whole(numbers) if are_whole else numbers
