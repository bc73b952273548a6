"""The stops of a GTFS feed, from its ``stops.txt``."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from cyclepack.io.readers.options import ReadOptions
from cyclepack.io.readers.tables.delimited import delimited_table
from cyclepack.io.readers.tables.sites import read_grid
from cyclepack.io.readers.tables.table import Batch, Table
from cyclepack.model.instance import Instance

# The values of location_type for which the standard requires no position.
_MAY_LACK_A_PLACE = ("3", "4")


def read_gtfs(text: str, options: ReadOptions) -> Instance:
    return read_grid(partial(_stops_table, text), options)


def _stops_table(text: str, wanted: list[str]) -> Table:
    table = delimited_table(text, wanted)
    if "location_type" not in table.labels:
        return table

    def batches(columns: list[int]) -> Iterator[Batch]:
        counts: Counter[str] = Counter()
        for batch in table.batches([*columns, table.labels.index("location_type")]):
            *cells, kinds = ([str(cell) for cell in column] for column in batch.columns)
            kept = [
                at
                for at, kind in enumerate(kinds)
                if cells[0][at].strip() or kind.strip() not in _MAY_LACK_A_PLACE
            ]
            counts["unplaced"] += len(kinds) - len(kept)
            counts["others"] += sum(kinds[at].strip() not in ("", "0") for at in kept)
            numbers = [batch.numbers[at] for at in kept]
            yield Batch(numbers, [[column[at] for at in kept] for column in cells], batch.faults)
        if count := counts["unplaced"]:
            table.notices.append(f"left out the path nodes that have no position ({count:,})")
        if count := counts["others"]:
            table.notices.append(f"stations and entrances ({count:,}) are sites, as the stops are")

    return replace(table, batches=batches)
