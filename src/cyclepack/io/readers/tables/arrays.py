"""A table whose columns are at hand already: an array's, a frame's or a map layer's."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from cyclepack.io.readers import caps
from cyclepack.io.readers.tables.table import (
    SAMPLE_ROWS,
    Batch,
    Cells,
    Fault,
    Row,
    Table,
    as_text,
)

_BATCH_ROWS = 20_000


def array_table(
    header: Row | None,
    columns: list[Cells],
    unit: str,
    numbers: Sequence[int],
    faults: Sequence[Fault] = (),
) -> Table:
    """``faults`` are the rows that the columns lack."""
    caps.check(len(numbers), caps.EDGES, "rows")
    caps.check(len(columns), caps.COLUMNS, "columns")

    def batches(wanted: list[int]) -> Iterator[Batch]:
        for start in range(0, len(numbers), _BATCH_ROWS):
            part = slice(start, start + _BATCH_ROWS)
            last = [cells[part][-1] for cells in columns if not isinstance(cells, np.ndarray)]
            cells = [columns[at][part] for at in wanted]
            yield Batch(numbers[part], cells, [] if start else [*faults], last)

    sample = zip(*(as_text(cells[:SAMPLE_ROWS]) for cells in columns), strict=True)
    return Table(
        header=header, width=len(columns), sample=[*map(list, sample)], batches=batches, unit=unit
    )
