"""The good rows of a table, gathered batch by batch, without a last row of totals."""

from __future__ import annotations

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cyclepack.io.readers import allowance, caps
from cyclepack.io.readers.tables import names
from cyclepack.io.readers.tables.columns import Columns
from cyclepack.io.readers.tables.numbers import BadCell, looks_numeric
from cyclepack.io.readers.tables.others import Others
from cyclepack.io.readers.tables.quantity import Floats, Quantity
from cyclepack.io.readers.tables.table import BadRows, Batch, Table, as_text
from cyclepack.io.readers.tables.written import Written
from cyclepack.model.quoting import quoted

_MOST_WORDS_IN_A_LABEL = 3


class _LastRow(NamedTuple):
    number: int
    cells: list[str]
    coordinates: list[str]
    is_bad: bool


class Collected:
    def __init__(
        self,
        table: Table,
        columns: Columns,
        quantities: list[Quantity],
        rest: list[int],
        skip: bool,
    ) -> None:
        """Of the columns ``rest``, those that serve no other purpose are kept as ``others``."""
        used = columns.numeric + ([] if columns.id is None else [columns.id])
        rest = [at for at in rest if at not in used or at == columns.weight]
        self.wanted = used + rest
        self.ids: list[str] = []
        self.others = Others([table.labels[at] for at in rest])
        self.notices: list[str] = []
        self.weights: NDArray[np.int64] | None = None
        self._quantities = quantities
        self._is_sized = columns.size is not None
        self._has_ids = columns.id is not None
        self._bad_rows = BadRows(table.unit, skip)
        self._last: _LastRow | None = None

    def add(self, batch: Batch, causes: dict[int, str]) -> None:
        """``batch`` has the columns ``wanted``; ``causes`` tells of rows known to be bad."""
        allowance.need(len(self.ids))  # a list grows by an eighth
        numbers, cells = batch.numbers, batch.columns
        read = [each.read(cells[at], causes) for at, each in enumerate(self._quantities)]
        faults = batch.faults + [(numbers[at], why) for at, why in causes.items()]
        self._bad_rows.add(faults, len(numbers) - len(causes))
        caps.check(self._bad_rows.good, caps.POINTS, "points")
        good = [at for at in range(len(numbers)) if at not in causes] if causes else slice(None)
        for quantity, (values, digits) in zip(self._quantities, read, strict=True):
            quantity.values.append(values[good])
            quantity.texts.append(len(quantity.values[-1]) if digits is None else digits[good])
        ids = as_text(cells[len(read)]) if self._has_ids else []
        kept = (cell for at, cell in enumerate(ids) if at not in causes) if causes else ids
        self.ids += map(str.strip, kept)
        self.others.add(cells[len(read) + self._has_ids :], causes)
        if len(numbers):
            coordinates = [as_text(axis[-1:])[0] for axis in cells[:2]]
            is_bad = len(numbers) - 1 in causes
            self._last = _LastRow(numbers[-1], [*ids[-1:], *batch.last], coordinates, is_bad)

    def finish(self) -> tuple[Floats, Floats | None, Written | None]:
        """The points, the sizes, and the digits that they lose."""
        count = self._bad_rows.good
        if count == 0:
            self._bad_rows.check()
            raise self._bad_rows.nothing_left("points")
        allowance.need(20 * count * len(self._quantities))
        measures = [np.concatenate(quantity.values) for quantity in self._quantities]
        for quantity in self._quantities:
            quantity.values.clear()
        if self._last is not None and self._is_totals(self._last, measures):
            if self._last.is_bad:
                self._bad_rows.withdraw(self._last.number)
            else:
                count -= 1
        self._bad_rows.check()
        self.notices[:0] = self._bad_rows.notices()
        del self.ids[count:]
        self.others.end_at(count)
        points = np.column_stack(measures[:2])[:count]
        sizes = measures[2][:count] if self._is_sized else None
        if self._quantities[-1].is_weight:
            self.weights = measures[-1][:count].astype(np.int64)
        values = [*points.T, *([] if sizes is None else [sizes])]
        return points, sizes, _written(self._quantities[: len(values)], values)

    def _is_totals(self, row: _LastRow, measures: list[Floats]) -> bool:
        """A site may be called Total, so its place must be missing, or the sum or the mean."""
        label = next(filter(names.is_total, row.cells), None)
        if label is None:
            return False
        words = len(names.tokens(label))
        above = [axis if row.is_bad else axis[:-1] for axis in measures[:2]]
        is_totals = words <= _MOST_WORDS_IN_A_LABEL and not any(map(looks_numeric, row.coordinates))
        with suppress(BadCell):
            pairs = zip(self._quantities[:2], row.coordinates, strict=False)
            place = [float(quantity.parse(cell)) for quantity, cell in pairs]
            is_totals = len(above[0]) > 1 and any(
                all(math.isclose(place[at], summary(above[at]), rel_tol=1e-6) for at in (0, 1))
                for summary in (np.sum, np.mean)
            )
        name = quoted(label.strip())
        if is_totals:
            self.notices.append(f"left out the last row, {name}, which sums up the others")
        elif words == 1 and not row.is_bad:
            self.notices.append(f"the last row, {name}, was kept as a site")
        return is_totals


def _written(quantities: list[Quantity], values: list[Floats]) -> Written | None:
    if all(isinstance(texts, int) for quantity in quantities for texts in quantity.texts):
        return None
    columns = []
    for quantity in quantities:
        parts = [np.zeros(each, "S1") if isinstance(each, int) else each for each in quantity.texts]
        allowance.need(len(values[0]) * max(part.itemsize for part in parts))
        columns.append(np.concatenate(parts)[: len(values[0])])
        quantity.texts.clear()
    written = Written(columns, values)
    return written if written.is_needed() else None
