"""JSON records: a list of objects or of rows, also inside a wrapper, by name, or by column."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from itertools import chain, count, islice
from typing import Any

from cyclepack.io.readers import allowance, caps
from cyclepack.io.readers.tables import names
from cyclepack.io.readers.tables.grid import grid_table
from cyclepack.io.readers.tables.json_stream import Items
from cyclepack.io.readers.tables.layout import COMMENT_MARKS
from cyclepack.io.readers.tables.rows import Rows
from cyclepack.io.readers.tables.table import (
    BATCH_ROWS,
    SAMPLE_ROWS,
    Batch,
    Cells,
    Fault,
    Quoted,
    Table,
)
from cyclepack.model.errors import InputError
from cyclepack.model.quoting import listed, quoted

Record = dict[str, str]
_LONGEST_SPREAD_LIST = 3
_SCALARS = frozenset((str, int, Decimal))


class BadRecord(ValueError):
    """Says why an item is no record."""


def records_table(document: Any, wanted: list[str]) -> Table:
    notices: list[str] = []
    items = iter(_items(document, notices))
    if not (first := [*islice(items, 1)]):
        raise InputError("there are no points: the JSON list is empty")
    if isinstance(first[0], list):
        table = grid_table(_rows(chain(first, items)), wanted, "record")
    else:
        table = keyed_table(enumerate(chain(first, items), 1), plain_record, "record")
    table.notices += notices
    return table


def keyed_table(
    items: Iterator[tuple[int, Any]], record: Callable[[Any], Record], unit: str
) -> Table:
    """A table of numbered items, to be read once. Its columns are the keys of the first records."""
    numbers: list[int] = []
    first: list[Record] = []
    skipped: list[Fault] = []
    while not first and (part := [*islice(items, SAMPLE_ROWS)]):
        numbers, first, faults = _converted(part, record)
        skipped += faults
        caps.check(len(skipped), caps.POINTS, "points")
    if not first:
        raise InputError("there are no points; {} {}: {}".format(unit, *skipped[0]))
    keys = list(dict.fromkeys(key for each in first for key in each))
    caps.check(len(keys), caps.COLUMNS, "columns")
    if not keys:
        raise InputError("there are no points: the records are empty")

    def batches(columns: list[int]) -> Iterator[Batch]:
        parts = iter(lambda: [*islice(items, BATCH_ROWS)], [])
        later = (_converted(part, record) for part in parts)
        for good, records, faults in chain([(numbers, first, skipped)], later):
            cells: list[Cells] = [[each.get(keys[at], "") for each in records] for at in columns]
            yield Batch(good, cells, faults)

    sample = [[each.get(key, "") for key in keys] for each in first]
    header = [key.strip() for key in keys]
    return Table(header=header, width=len(keys), sample=sample, batches=batches, unit=unit)


def first_of(items: Iterable[Any]) -> Any:
    return next(iter(items), None)


def scalar(value: Any) -> str | None:
    """A string or a number as text."""
    return str(value) if type(value) in _SCALARS else None


def flattened(members: dict[str, Any]) -> Record:
    """Nested members become columns such as ``location.lat`` and ``position.1``."""
    if _SCALARS.issuperset(map(type, members.values())):
        return dict(zip(members, map(str, members.values()), strict=True))
    record: Record = {}
    stack = [*members.items()][::-1]
    while stack:
        key, value = stack.pop()
        if type(value) in _SCALARS:
            record[key] = str(value)
        elif isinstance(value, dict):
            if value.get("type") == "Point" and (point := wkt_point(value.get("coordinates"))):
                record[key] = point
            else:
                stack += [(f"{key}.{inner}", each) for inner, each in value.items()][::-1]
        elif isinstance(value, list) and len(value) <= _LONGEST_SPREAD_LIST:
            stack += [(f"{key}.{at}", each) for at, each in enumerate(value, 1)][::-1]
        else:
            record[key] = _cell(value)
    return record


def wkt_point(position: Any) -> str | None:
    """A GeoJSON position as WKT, or None if it is malformed."""
    if not isinstance(position, list) or len(position) < 2:
        return None
    parts = position[:2] if position[2:3] == [None] else position[:3]
    if not _SCALARS.issuperset(map(type, parts)):
        return None
    parts = [*map(str, parts)]
    numbers = " ".join(parts)
    return f"POINT ({numbers})" if numbers.split() == parts else None


def _cell(value: Any) -> str:
    if isinstance(value, Items | dict):
        return "[...]"
    return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)


def plain_record(item: Any) -> Record:
    if not isinstance(item, dict):
        raise BadRecord(f"{quoted(_cell(item) or 'null')} is not an object with coordinates")
    return flattened(item)


def _converted(
    items: list[tuple[int, Any]], record: Callable[[Any], Record]
) -> tuple[list[int], list[Record], list[Fault]]:
    good, records, faults = [], [], []
    for number, item in items:
        try:
            records.append(record(item))
            good.append(number)
        except BadRecord as error:
            faults.append((number, str(error)))
    return good, records, faults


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


def _items(document: Any, notices: list[str]) -> Iterable[Any]:
    """The list of records, wherever the document keeps it."""
    if isinstance(document, Items):
        return document
    if not isinstance(document, dict) or not document:
        raise InputError("there are no points: the JSON holds no list of records")
    if {"format", "problem", "bound"} <= document.keys():
        raise InputError("this is a result of cyclepack, not a file of points")
    if names.names_a_pair(list(document)):
        return _by_column(document)
    lists = dict(_lists_of_records(document))
    if len(lists) > 1:
        lists = {
            key: items for key, items in lists.items() if _has_coordinates(first_of(items))
        } or lists
    if len(lists) == 1:
        [(key, items)] = lists.items()
        notices.append(f"the records were taken from {quoted(key)}")
        return items
    if lists:
        raise InputError(
            f"several lists may hold the points, {listed(map(quoted, lists))}: keep only one"
        )
    if all(isinstance(value, dict) for value in document.values()):
        return ({"id": key, **value} for key, value in document.items())
    if all(isinstance(value, list) and len(value) in (2, 3) for value in document.values()):
        return ([key, *value] for key, value in document.items())
    raise InputError(f"no list of records among the JSON keys {listed(map(quoted, document))}")


def _by_column(document: dict[str, Any]) -> Iterable[Any]:
    """``{"x": [...], "y": [...]}``, also with objects for lists as pandas writes; or one record."""
    allowance.need(200 * sum(len(value) for value in document.values() if isinstance(value, list)))
    columns = {
        key: dict(enumerate(value)) if isinstance(value, Items) else value
        for key, value in document.items()
        if isinstance(value, Items | dict)
    }
    if not names.names_a_pair(list(columns)):
        return [document]
    caps.check(len(columns), caps.COLUMNS, "columns")
    axes = [cells for key, cells in columns.items() if names.axis(key)[0]]
    rows = dict.fromkeys(row for cells in axes for row in cells)
    return ({key: cells.get(row) for key, cells in columns.items()} for row in rows)


def _lists_of_records(document: dict[str, Any]) -> Iterator[tuple[str, Iterable[Any]]]:
    stack = [*document.items()]
    while stack:
        key, value = stack.pop()
        if isinstance(value, dict):
            stack += [(f"{key}.{inner}", each) for inner, each in value.items()]
        elif isinstance(value, Items) and isinstance(first_of(value), list | dict):
            yield key, value


def _has_coordinates(item: Any) -> bool:
    return isinstance(item, dict) and names.names_a_pair(list(flattened(item)))
