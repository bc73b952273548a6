"""A table of text cells, the common form of all files of points, and its bad rows."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cyclepack.model.errors import InputError
from cyclepack.model.quoting import counted, listed

SAMPLE_ROWS = 200
BATCH_ROWS = 2000

Row = list[str]
Fault = tuple[int, str]
"""The number of a bad row, and what is wrong with it."""
Cells = Sequence[str] | NDArray[Any]
"""Text, or an array of real numbers."""


def texts(cells: Cells) -> Sequence[str]:
    """Each number is its own shortest decimal, and NaN an empty cell."""
    if not isinstance(cells, np.ndarray):
        return cells
    if cells.dtype.kind == "f" and cells.dtype.itemsize == 8:
        # A column of whole numbers with one gap is held as floats.
        written = [repr(value).removesuffix(".0") for value in cells.tolist()]
    else:
        written = cells.astype(str).tolist()
    return ["" if text == "nan" else text for text in written]


class Batch(NamedTuple):
    """Some rows, by column. Work goes batch by batch, so Ctrl-C is never kept waiting."""

    numbers: Sequence[int]
    columns: list[Cells]
    faults: list[Fault]


@dataclass(kw_only=True)
class Table:
    header: Row | None
    width: int
    sample: list[Row]
    """The first rows, each of the full width."""
    batches: Callable[[list[int]], Iterator[Batch]]
    """Gives the chosen columns of all rows. The first one chosen is a coordinate."""
    unit: str = "line"
    """What the numbers of the rows count."""
    usual_mark: str = "."
    """The decimal mark to assume where the numbers leave it open."""
    geometry: int | None = None
    """The column of WKT points that the format itself declares."""
    projected: bool = False
    """The file declares that ``geometry`` is not in degrees."""
    notices: list[str] = field(default_factory=list)

    @cached_property
    def labels(self) -> list[str]:
        """A distinct name for each column, by which a flag can choose it."""
        if self.header is None:
            return [str(column + 1) for column in range(self.width)]
        uses = Counter(self.header)
        labels = []
        for column, name in enumerate(self.header):
            label = name
            while not label or uses[label] > (label == name):
                label = f"{label} (column {column + 1})" if label else f"column {column + 1}"
            labels.append(label)
        return labels

    def cells(self, column: int) -> list[str]:
        """The sample's cells that are not blank."""
        return [cell for row in self.sample if (cell := row[column].strip())]

    def mostly(self, column: int, test: Callable[[str], bool]) -> bool:
        cells = self.cells(column)
        return bool(cells) and 2 * sum(map(test, cells)) >= len(cells)


class BadRows:
    """Stops at the first bad row, or counts them all if they are to be skipped."""

    def __init__(self, unit: str, skip: bool) -> None:
        self.unit = unit
        self.skip = skip
        self.count = 0
        self._first: list[Fault] = []

    def add(self, faults: list[Fault]) -> None:
        if faults and not self.skip:
            number, cause = min(faults)
            raise InputError(
                f"{self.unit} {number}: {cause} (--skip-bad-rows leaves such rows out)"
            )
        self.count += len(faults)
        self._first = sorted(self._first + faults)[:5]

    def notices(self) -> list[str]:
        if not self.count:
            return []
        return [f"skipped {counted(self.count, 'bad row')}: {self._summary()}"]

    def nothing_left(self, what: str) -> InputError:
        cause = f": every row is bad, as {self._summary()}" if self.count else ""
        return InputError(f"there are no {what}{cause}")

    def _summary(self) -> str:
        (number, cause), *others = self._first
        rest = listed(str(number) for number, _ in others)
        more = ", ..." if self.count > len(self._first) else ""
        return f"{self.unit} {number} ({cause})" + (f", then {rest}{more}" if rest else "")
