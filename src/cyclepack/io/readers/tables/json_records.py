"""JSON records: a list of objects or of rows, also inside a wrapper, by name, or by column."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, count, islice
from typing import Any

from cyclepack.io.readers import allowance, caps
from cyclepack.io.readers.tables import names
from cyclepack.io.readers.tables.grid import grid_table
from cyclepack.io.readers.tables.json_stream import Items
from cyclepack.io.readers.tables.layout import COMMENT_MARKS, Seeking
from cyclepack.io.readers.tables.rows import Rows
from cyclepack.io.readers.tables.table import (
    BATCH_ROWS,
    SAMPLE_ROWS,
    Batch,
    Cells,
    Empty,
    Fault,
    PointCells,
    Quoted,
    Table,
)
from cyclepack.model.errors import InputError
from cyclepack.model.quoting import listed, quoted

Record = dict[str, Any]
"""Text by key. A format's own point is a list of its two or three numbers."""
Numbered = tuple[int, Record | str]
"""A row's number, and its record or why it is none."""

_LONGEST_SPREAD_LIST = 3
_TEXT = frozenset([str])
# What services call the number of all records that match a query, and a sign that more follow.
_TOTALS = ("numberMatched", "totalFeatures", "total_count", "totalCount", "nhits", "total", "count")
_MORE = ("exceededTransferLimit", "has_more", "hasMore", "truncated", "incomplete_results")
_NEXT = ("next", "next_page", "nextPageToken", "@odata.nextLink", "@iot.nextLink")


def records_table(document: Any, seeking: Seeking) -> Table:
    found, key = _items(document, seeking.is_pairs)
    items = iter(found)
    if not (first := [*islice(items, 1)]):
        raise Empty("there are no points: the JSON list is empty")
    if isinstance(first[0], list):
        table = replace(grid_table(_rows(chain(first, items)), seeking, "record"), usual_mark=None)
    else:
        table = keyed_table(enumerate(map(plain_record, chain(first, items)), 1), "record")
    return table.noting(f"the records were taken from {quoted(key)}") if key else table


def keyed_table(items: Iterator[Numbered], unit: str, notices: Iterable[str] = ()) -> Table:
    """A table to be read once, whose columns are the keys of the first records. ``notices`` is
    asked after the last."""
    numbers: list[int] = []
    first: list[Record] = []
    skipped: list[Fault] = []
    while not first and (part := [*islice(items, SAMPLE_ROWS)]):
        numbers, first, faults = _sorted_out(part)
        skipped += faults
        caps.check(len(skipped), caps.POINTS, "points")
    if not first:
        raise InputError("there are no points; {} {}: {}".format(unit, *skipped[0]))
    keys = list(dict.fromkeys(key for each in first for key in each))
    caps.check(len(keys), caps.COLUMNS, "columns")
    if not keys:
        raise InputError("there are no points: the records are empty")

    def batches(columns: list[int]) -> Iterator[Batch]:
        later = map(_sorted_out, iter(lambda: [*islice(items, BATCH_ROWS)], []))
        for good, records, faults in chain([(numbers, first, skipped)], later):
            cells = {at: _column(records, keys[at]) for at in {*columns}}
            yield Batch(good, [cells[at] for at in columns], faults)
        yield Batch.of_notices(columns, [*notices])

    sample = [[_wkt(each.get(key, "")) for key in keys] for each in first]
    header = [key.strip() for key in keys]
    return Table(header=header, width=len(keys), sample=sample, batches=batches, unit=unit)


def _column(records: list[Record], key: str) -> Cells:
    cells = [each.get(key, "") for each in records]
    if cells and type(cells[0]) is list:
        return PointCells([point[0] for point in cells], [point[1] for point in cells])
    return cells


def _wkt(cell: str | list[str]) -> str:
    return cell if isinstance(cell, str) else f"POINT ({' '.join(cell)})"


def _sorted_out(items: list[Numbered]) -> tuple[list[int], list[Record], list[Fault]]:
    faults = [(number, item) for number, item in items if isinstance(item, str)]
    records = [item for _, item in items if not isinstance(item, str)]
    return [number for number, item in items if not isinstance(item, str)], records, faults


def with_paging(table: Table, document: Any) -> Table:
    """With a notice, if the document says that it is only a part of what was asked for."""

    def batches(columns: list[int]) -> Iterator[Batch]:
        yield from table.batches(columns)
        members = [(key.rpartition(".")[2], value) for key, value in _members(document)]
        most = max((len(value) for _, value in members if isinstance(value, Items)), default=0)
        stated = [value for key, value in members if key in _TOTALS and isinstance(value, str)]
        totals = [int(total) for total in stated if total.isdecimal() and len(total) < 19]
        links = [value for key, value in members if key == "links" and isinstance(value, list)]
        has_more = any(
            isinstance(each, dict) and each.get("rel") == "next" for each in chain(*links)
        )
        has_more |= any(key in _MORE and value is True for key, value in members)
        has_more |= not totals and any(key in _NEXT and value for key, value in members)
        if has_more or max(totals, default=0) > most > 0:
            cause = "more records follow" if has_more else f"it holds {most:,} of {max(totals):,}"
            yield Batch.of_notices(columns, [f"the download is incomplete: by its word, {cause}"])

    return replace(table, batches=batches) if isinstance(document, dict) else table


def first_of(items: Iterable[Any]) -> Any:
    return next(iter(items), None)


def flattened(members: dict[str, Any]) -> Record:
    """Nested members become columns such as ``location.lat`` and ``position.1``."""
    if _TEXT.issuperset(map(type, members.values())):
        return members
    record: Record = {}
    stack = [*members.items()][::-1]
    while stack:
        key, value = stack.pop()
        if isinstance(value, dict):
            if value.get("type") == "Point" and (point := position(value.get("coordinates"))):
                record[key] = _wkt(point)
            else:
                stack += [(f"{key}.{inner}", each) for inner, each in value.items()][::-1]
        elif isinstance(value, list) and len(value) <= _LONGEST_SPREAD_LIST:
            stack += [(f"{key}.{at}", each) for at, each in enumerate(value, 1)][::-1]
        else:
            record[key] = _cell(value)
    return record


def position(numbers: Any) -> list[str] | None:
    """The two or three numbers of a GeoJSON position, or None if it is malformed."""
    if type(numbers) is not list or len(numbers) < 2:
        return None
    if len(numbers) > 2:
        numbers = numbers[:2] if numbers[2] is None else numbers[:3]
    return numbers if _TEXT.issuperset(map(type, numbers)) else None


def _cell(value: Any) -> str:
    if isinstance(value, Items | dict):
        return "[...]"
    return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)


def plain_record(item: Any) -> Record | str:
    if isinstance(item, dict):
        return flattened(item)
    return f"{quoted(_cell(item) or 'null')} is not an object with coordinates"


def _rows(items: Iterator[Any]) -> Iterator[Rows]:
    for start in count(0, BATCH_ROWS):
        part = islice(items, BATCH_ROWS)
        if not (
            rows := [[*map(_cell, item if isinstance(item, list) else [item])] for item in part]
        ):
            return
        for row in rows:
            if row and row[0].lstrip().startswith(COMMENT_MARKS):
                row[0] = Quoted(row[0])
        # In JSON a row of nulls is a point gone missing, not a blank line.
        faults = [(at, "no values") for at, row in enumerate(rows, start + 1) if not any(row)]
        yield Rows(range(start + 1, start + 1 + len(rows)), rows, faults)


def _items(document: Any, is_pairs: bool) -> tuple[Iterable[Any], str | None]:
    """The list of records, wherever the document keeps it; and its key, if it has one."""
    if isinstance(document, Items):
        return document, None
    if not isinstance(document, dict) or not document:
        raise InputError("there are no points: the JSON holds no list of records")
    if {"format", "problem", "bound"} <= document.keys():
        raise InputError("this is a result of cyclepack, not a file of points")
    names_columns = _names_ends if is_pairs else names.names_a_pair
    if names_columns(list(document)):
        return _by_column(document), None
    lists = {key: value for key, value in _members(document) if isinstance(value, Items)}
    firsts = {key: first_of(items) for key, items in lists.items()}
    keys = [key for key in lists if isinstance(firsts[key], list | dict)]
    records = [key for key in keys if isinstance(firsts[key], dict)]
    keys = [key for key in records if names_columns([*flattened(firsts[key])])] or keys
    if len(keys) == 1:
        return lists[keys[0]], keys[0]
    if keys:
        raise InputError(
            f"several lists may hold the points, {listed(map(quoted, keys))}: keep only one"
        )
    if is_pairs:
        raise InputError("the JSON holds no list of pairs, and an adjacency list is not read")
    if all(isinstance(value, dict) for value in document.values()):
        return ({"id": key, **value} for key, value in document.items()), None
    if all(isinstance(value, list) and len(value) in (2, 3) for value in document.values()):
        return ([key, *value] for key, value in document.items()), None
    raise InputError(f"no list of records among the JSON keys {listed(map(quoted, document))}")


def _names_ends(keys: Iterable[str]) -> bool:
    return any(each.standing >= names.LIKELY for each in names.end_names([*keys]))


def _by_column(document: dict[str, Any]) -> Iterable[Any]:
    """``{"x": [...], "y": [...]}``, also with objects for lists as pandas writes; or one record."""
    allowance.need(200 * sum(len(value) for value in document.values() if isinstance(value, list)))
    columns = {
        key: dict(enumerate(value)) if isinstance(value, Items) else value
        for key, value in document.items()
        if isinstance(value, Items | dict)
    }
    if not names.names_a_pair(columns) and not _names_ends(columns):
        return [document]
    caps.check(len(columns), caps.COLUMNS, "columns")
    axes = [cells for key, cells in columns.items() if names.axis(key)[0]] or [*columns.values()]
    rows = dict.fromkeys(row for cells in axes for row in cells)
    return ({key: cells.get(row) for key, cells in columns.items()} for row in rows)


def _members(document: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    """All that lies in no list, by paths such as ``data.stations``."""
    stack = [*document.items()]
    while stack:
        key, value = stack.pop()
        if isinstance(value, dict):
            stack += [(f"{key}.{inner}", each) for inner, each in value.items()]
        else:
            yield key, value
