"""Which column names the rows, where no flag says so."""

from __future__ import annotations

from cyclepack.io.readers.tables import names
from cyclepack.io.readers.tables.numbers import looks_numeric
from cyclepack.io.readers.tables.table import Table
from cyclepack.io.readers.tables.unnamed_columns import is_distinct_text


def found_id(table: Table, used: set[int]) -> int | None:
    """The best-named column; else the first, if its cells tell the rows apart."""
    free = [at for at in range(table.width) if at not in used and table.cells(at)]
    header = table.header or [""] * table.width
    free = [at for at in free if names.axis(header[at])[1] != names.EXACT]
    # A group's number, as in "zone_id", repeats; a site's does not.
    ranks = {
        at: (is_distinct_text(table, at, fractions=True), rank)
        for at in free
        if (rank := names.id_rank(header[at]))
    }
    if exact := [at for at in ranks if ranks[at][1] == names.THE_ID]:
        return exact[0]
    best = max(ranks, key=ranks.__getitem__, default=None)
    if best is not None and ranks[best][0]:
        if rivals := [at for at in ranks if at != best and ranks[at] == ranks[best]]:
            table.notices.append(
                f"the ids are {table.show([best])}, not {table.show(rivals)}; "
                "--id-column chooses another"
            )
        return best
    if free[:1] == [0] and is_distinct_text(table, 0):
        return 0
    if table.header is None:
        words = [at for at in free if not table.mostly(at, looks_numeric)]
        return next((at for at in words if 2 * len(set(table.cells(at))) > len(table.sample)), None)
    return next((at for at in ranks if ranks[at][1] == names.A_NAME), None)
