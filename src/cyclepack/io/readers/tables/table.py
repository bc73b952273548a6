"""A table of cells, the common form of all lists of sites or pairs, and its bad rows."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cyclepack.model.errors import InputError
from cyclepack.model.quoting import counted, listed, quoted

SAMPLE_ROWS = 200
BATCH_ROWS = 2000
_ROWS_AFTER_A_FAULT = 20_000

Row = list[str]
Fault = tuple[int, str]
"""The number of a bad row, and what is wrong with it."""
Cells = Sequence[str] | NDArray[Any]
"""Text, an array of real numbers, or an (n, 2) array of whole points."""


class Empty(InputError):
    """The input has no rows at all."""


class Quoted(str):
    """A first cell that began with a quotation mark, or is a string of JSON: no comment."""


class Void(str):
    """An empty cell of a sheet that holds an error, or a formula with no saved value."""


class PointCells(Sequence[str]):
    """Whole points whose numbers are at hand as text. As cells, they are WKT."""

    def __init__(self, x: Sequence[str], y: Sequence[str]) -> None:
        self.x, self.y = x, y

    def __len__(self) -> int:
        return len(self.x)

    def __getitem__(self, at: Any) -> Any:
        if isinstance(at, slice):
            return PointCells(self.x[at], self.y[at])
        return f"POINT ({self.x[at]} {self.y[at]})"


def as_text(cells: Cells) -> Sequence[str]:
    """Each number is its own shortest decimal, and NaN an empty cell."""
    if not isinstance(cells, np.ndarray):
        return cells
    if cells.ndim == 2:
        return [f"POINT ({x!r} {y!r})" for x, y in cells.tolist()]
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
    last: Sequence[str] = ()
    """All cells of the last row, where a label may mark it as the totals."""
    notices: Sequence[str] = ()
    marked: Sequence[int] = ()
    """In a list of pairs, the places of rows that begin like a comment, as ``#ski snow`` does."""

    @classmethod
    def of_notices(cls, columns: list[int], notices: Sequence[str]) -> Batch:
        """No rows, but what can be told only after the last."""
        return cls((), [()] * len(columns), [], notices=notices)


@dataclass(frozen=True, kw_only=True)
class Table:
    header: Row | None
    width: int
    sample: list[Row]
    """The first rows, each of the full width."""
    batches: Callable[[list[int]], Iterator[Batch]]
    """Gives the chosen columns of all rows. The first one chosen has a cell in every good row."""
    unit: str = "line"
    """What the numbers of the rows count."""
    usual_mark: str | None = None
    """Where people may have typed the numbers, the decimal mark that such files mostly have."""
    geometry: int | None = None
    """The column of points that the format itself declares."""
    system: str | None = None
    """The coordinate system that the file names for ``geometry``."""
    may_be_planar: bool = False
    """With no system, ``geometry`` makes no claim to be in degrees."""
    spare_id: int | None = None
    """The format's own key of each row. It gives the ids only where no other column does."""
    text_columns: frozenset[str] = frozenset()
    """Those that the format types as text, whatever they hold."""
    preamble: str = ""
    """The start of a text, whose comments may tell about the rows."""
    part: str | None = None
    """The sheet or layer."""
    notices: tuple[str, ...] = ()

    def noting(self, *notices: str) -> Table:
        return replace(self, notices=(*self.notices, *notices))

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

    def flagged(self, name: str | None, kind: str) -> int | None:
        """The column that ``--<kind>-column`` names, or gives by its number from 1."""
        if name is None:
            return None
        for label in name, name.removeprefix("properties."):
            if label in self.labels:
                return self.labels.index(label)
        loose = " ".join(name.split()).casefold()
        alike = [at for at, cell in enumerate(self.header or []) if cell.casefold() == loose]
        if len(alike) == 1:
            return alike[0]
        if not alike and loose.isdecimal() and len(loose) < 9 and 1 <= int(loose) <= self.width:
            return int(loose) - 1
        given = f"--{kind}-column {quoted(name)}"
        if alike:
            raise InputError(f"{given} fits several columns, {self.show(alike)}: give its number")
        if self.header is None:
            raise InputError(
                f"{given}: there is no header, so give a number from 1 to {self.width}"
            )
        raise InputError(f"{given}: no such column; there are {self.show(range(self.width))}")

    def show(self, columns: Iterable[int]) -> str:
        return listed((quoted(self.labels[at]) for at in columns), 12)

    def cells(self, column: int) -> list[str]:
        """The sample's cells that are not blank."""
        return [cell for row in self.sample if (cell := row[column].strip())]

    def mostly(self, column: int, test: Callable[[str], bool]) -> bool:
        cells = self.cells(column)
        return bool(cells) and 2 * sum(map(test, cells)) >= len(cells)


def are_few(bad: int, good: int) -> bool:
    """Where many rows are bad, the reading is at fault, and the rest would be some other graph."""
    return bad <= max(min(good, 2), good // 9)


class BadRows:
    """Counts the bad rows. Unless they are to be skipped, it looks on only to see how many."""

    def __init__(self, unit: str, skip: bool | None) -> None:
        """``skip`` is None where no flag can have them skipped."""
        self.unit = unit
        self.skip = skip
        self.count = self.good = 0
        self._first: list[Fault] = []
        self._after = 0

    def add(self, faults: list[Fault], good: int) -> None:
        self._after += len(faults) + good if self.count else 0
        self.count += len(faults)
        self.good += good
        self._first = sorted(self._first + faults)[:6]
        if self._after > _ROWS_AFTER_A_FAULT:
            self.check()

    def withdraw(self, number: int) -> None:
        self.count -= 1
        self._first = [fault for fault in self._first if fault[0] != number]

    def check(self) -> None:
        """Call after the last row."""
        if self.count and not self.skip:
            number, cause = self._first[0]
            if self.skip is None or "--" in cause.rpartition("'")[2]:
                raise InputError(f"{self.unit} {number}: {cause}")
            if are_few(self.count, self.good):
                hint = "--skip-bad-rows leaves such rows out"
            else:
                hint = f"bad rows: {self.count:,} of the {self.count + self.good:,} read"
            raise InputError(f"{self.unit} {number}: {cause} ({hint})")

    def notices(self) -> list[str]:
        if not self.count:
            return []
        kept = "" if are_few(self.count, self.good) else f", and kept only {self.good:,}"
        return [f"skipped {counted(self.count, 'bad row')}{kept}: {self._summary()}"]

    def nothing_left(self, what: str) -> InputError:
        cause = f": every row is bad, as {self._summary()}" if self.count else ""
        return InputError(f"there are no {what}{cause}")

    def _summary(self) -> str:
        (number, cause), *others = self._first[:5]
        rest = listed(str(number) for number, _ in others)
        more = ", ..." if self.count > 5 else ""
        return f"{self.unit} {number} ({cause})" + (f", then {rest}{more}" if rest else "")
