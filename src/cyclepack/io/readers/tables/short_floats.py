"""Each number of an array as the double of its own shortest decimal: float32(0.1) is 0.1."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

_STEP = 1 << 14
_POWERS = np.array([float(10**power) for power in range(23)])  # those that a double holds exactly
_MOST_DIGITS = 9


def doubles(numbers: NDArray[Any]) -> NDArray[np.float64]:
    """A copy, equal to what the numbers give by way of text, which is slow and takes 128 bytes."""
    with np.errstate(all="ignore"):
        wide = np.array(numbers, np.float64, order="C")
        if numbers.dtype.kind == "f" and numbers.dtype.itemsize < 8:
            flat = wide.reshape(-1)
            for start in range(0, len(flat), _STEP):
                _shorten(flat[start : start + _STEP], numbers.dtype)
    return wide


def _shorten(values: NDArray[np.float64], kind: np.dtype[Any]) -> None:
    """Round to ever fewer digits, for as long as the result still stands for the same number."""
    exact, sizes = values.copy(), np.abs(values)
    gap = np.spacing(sizes.astype(kind)).astype(np.float64)
    # Text decides where the gaps to the two neighbours differ, or a power of ten is inexact.
    doubtful = (np.frexp(sizes)[0] == 0.5) | ~((sizes > 1e-13) & (sizes < 1e21) & (gap < np.inf))
    live = np.flatnonzero(~doubtful)
    leading = np.floor(np.log10(sizes[live])).astype(np.int64)
    for digits in range(_MOST_DIGITS, 0, -1):
        places = digits - 1 - leading
        up, down = _POWERS[np.maximum(places, 0)], _POWERS[np.maximum(-places, 0)]
        scaled = exact[live] * up / down
        rounded = np.rint(scaled) * down / up
        error = np.abs(rounded - exact[live]) / gap[live]
        doubtful[live[np.abs(error - 0.5) < 1e-6]] = True
        fits = error < 0.5
        live, leading = live[fits], leading[fits]
        values[live] = rounded[fits]
    doubtful &= exact != 0
    values[doubtful] = exact[doubtful].astype(kind).astype(str).astype(np.float64)
