"""The good rows of a table of sites, gathered batch by batch, without a last row of totals."""

from __future__ import annotations

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from cyclepack.io.readers import allowance, caps
from cyclepack.io.readers.options import ReadOptions
from cyclepack.io.readers.tables import names
from cyclepack.io.readers.tables.numbers import BadCell, looks_numeric
from cyclepack.io.readers.tables.others import Others
from cyclepack.io.readers.tables.quantity import Floats, Quantity
from cyclepack.io.readers.tables.table import BadRows, Batch, Cells, as_text
from cyclepack.io.readers.tables.written import Written
from cyclepack.model.quoting import quoted

_MOST_WORDS_IN_A_LABEL = 3


class _LastRow(NamedTuple):
    number: int
    cells: list[str]
    axes: list[Cells]
    """Of its whole batch."""
    is_bad: bool


class Collected:
    def __init__(
        self, quantities: dict[str, Quantity], others: list[str], unit: str, options: ReadOptions
    ) -> None:
        self.ids: list[str] = []
        self.others = Others(others)
        self.notices: list[str] = []
        self.count = 0
        self._quantities = quantities
        self._gateways = frozenset(options.gateways)
        self._bad_rows = BadRows(unit, options.skip_bad_rows)
        self._last: _LastRow | None = None

    def add(self, batch: Batch, cells: dict[str, Cells], causes: dict[int, str]) -> None:
        """``cells`` are by kind, and ``batch`` has the other columns. ``causes`` tells of rows
        that are known to be bad."""
        allowance.need(len(self.ids))  # a list grows by an eighth
        numbers, ids = batch.numbers, as_text(cells.get("id", ()))
        self._spare_gateways(cells, ids)
        read = [each.read(cells[kind], causes) for kind, each in self._quantities.items()]
        faults = batch.faults + [(numbers[at], why) for at, why in causes.items()]
        self._bad_rows.add(faults, len(numbers) - len(causes))
        caps.check(self._bad_rows.good, caps.POINTS, "points")
        good = [at for at in range(len(numbers)) if at not in causes] if causes else slice(None)
        for quantity, (values, digits) in zip(self._quantities.values(), read, strict=True):
            quantity.values.append(values[good])
            quantity.texts.append(len(quantity.values[-1]) if digits is None else digits[good])
        kept = (cell for at, cell in enumerate(ids) if at not in causes) if causes else ids
        self.ids += map(str.strip, kept)
        self.others.add(batch.columns, causes)
        self.notices += (notice for notice in batch.notices if notice not in self.notices)
        if len(numbers):
            axes = [cells[axis] for axis in "xy" if axis in cells]
            is_bad = len(numbers) - 1 in causes
            self._last = _LastRow(numbers[-1], [*ids[-1:], *batch.last], axes, is_bad)

    def _spare_gateways(self, cells: dict[str, Cells], ids: Cells) -> None:
        """A gateway is in no load and no value, so it may leave those cells empty."""
        if not self._gateways and "gateway" not in cells:
            return
        gateways = {at for at, name in enumerate(ids) if name.strip() in self._gateways}
        if "gateway" in cells:
            marks = self._quantities["gateway"].read(cells["gateway"], {})[0]
            gateways.update(np.flatnonzero(marks).tolist())
        for kind in cells.keys() & {"demand", "weight"} if gateways else ():
            cells[kind] = filled = [*as_text(cells[kind])]
            for at in gateways:
                filled[at] = filled[at].strip() or "0"

    def finish(self) -> tuple[dict[str, Floats], Written | None]:
        """The values of each quantity, and the digits that the coordinates and sizes lose."""
        count = self._bad_rows.good
        if count == 0:
            self._bad_rows.check()
            raise self._bad_rows.nothing_left("points")
        allowance.need(20 * count * len(self._quantities))
        values = {kind: np.concatenate(each.values) for kind, each in self._quantities.items()}
        for quantity in self._quantities.values():
            quantity.values.clear()
        if self._last is not None and self._is_totals(self._last, values):
            if self._last.is_bad:
                self._bad_rows.withdraw(self._last.number)
            else:
                count -= 1
        self._bad_rows.check()
        self.notices += self._bad_rows.notices()
        self.count = count
        del self.ids[count:]
        self.others.end_at(count)
        values = {kind: column[:count] for kind, column in values.items()}
        exact = [kind for kind in ("x", "y", "size") if kind in values]
        return values, _written([(self._quantities[kind], values[kind]) for kind in exact])

    def _is_totals(self, row: _LastRow, values: dict[str, Floats]) -> bool:
        """A site may be called Total, so its place must be missing, or the sum or the mean."""
        label = next(filter(names.is_total, row.cells), None)
        if label is None:
            return False
        words, coordinates = len(names.tokens(label)), [as_text(axis[-1:])[0] for axis in row.axes]
        is_totals = words <= _MOST_WORDS_IN_A_LABEL and not any(map(looks_numeric, coordinates))
        if not coordinates:
            is_totals = row.is_bad and is_totals
        with suppress(BadCell):
            pairs = zip("xy", coordinates, strict=False)
            if place := {axis: float(self._quantities[axis].parse(cell)) for axis, cell in pairs}:
                above = {axis: values[axis][: None if row.is_bad else -1] for axis in place}
                is_totals = len(above["x"]) > 1 and any(
                    all(math.isclose(place[at], summary(above[at]), rel_tol=1e-6) for at in place)
                    for summary in (np.sum, np.mean)
                )
        name = quoted(label.strip())
        if is_totals:
            self.notices.append(f"left out the last row, {name}, which sums up the others")
        elif words == 1 and not row.is_bad:
            self.notices.append(f"the last row, {name}, was kept as a site")
        return is_totals


def _written(quantities: list[tuple[Quantity, Floats]]) -> Written | None:
    if all(isinstance(texts, int) for quantity, _ in quantities for texts in quantity.texts):
        return None
    columns = []
    for quantity, values in quantities:
        parts = [np.zeros(each, "S1") if isinstance(each, int) else each for each in quantity.texts]
        allowance.need(len(values) * max(part.itemsize for part in parts))
        columns.append(np.concatenate(parts)[: len(values)])
        quantity.texts.clear()
    written = Written(columns, [values for _, values in quantities])
    return written if written.is_needed() else None
