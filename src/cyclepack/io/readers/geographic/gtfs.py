"""The stops of a GTFS feed: its ``stops.txt``, in the zip or on its own."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from cyclepack.io.readers.tables.table import Batch, Table, as_text

# The values of location_type for which the standard requires no position.
_MAY_LACK_A_PLACE = ("3", "4")


def as_stops(table: Table) -> Table:
    """Any other table stays as it is."""
    if not {"stop_id", "location_type"} <= {*table.labels} or table.unit != "line":
        return table

    def batches(columns: list[int]) -> Iterator[Batch]:
        unplaced = others = 0
        for batch in table.batches([*columns, table.labels.index("location_type")]):
            *cells, kinds = map(as_text, batch.columns)
            kept = [
                at
                for at, kind in enumerate(kinds)
                if cells[0][at].strip() or kind.strip() not in _MAY_LACK_A_PLACE
            ]
            unplaced += len(kinds) - len(kept)
            others += sum(kinds[at].strip() not in ("", "0") for at in kept)
            yield batch._replace(
                numbers=[batch.numbers[at] for at in kept],
                columns=[[column[at] for at in kept] for column in cells],
            )
        told = [f"left out the path nodes that have no position ({unplaced:,})"] * bool(unplaced)
        told += [f"stations and entrances ({others:,}) are sites, as the stops are"] * bool(others)
        yield Batch.of_notices(columns, told)

    return replace(table, batches=batches)
