"""JSON records: a list of objects or of rows, also inside a wrapper, by name, or by column."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from cyclepack.formats.readers import caps
from cyclepack.formats.readers.tables import names
from cyclepack.formats.readers.tables.grid import grid_table
from cyclepack.formats.readers.tables.rows import Rows
from cyclepack.formats.readers.tables.table import (
    BATCH_ROWS,
    SAMPLE_ROWS,
    Batch,
    Cells,
    Fault,
    Table,
)
from cyclepack.model.errors import InputError
from cyclepack.model.quoting import listed, quoted

Record = dict[str, str]
_LONGEST_SPREAD_LIST = 3


class BadRecord(ValueError):
    """Says why an item is no record."""


def records_table(document: Any, wanted: list[str]) -> Table:
    notices: list[str] = []
    items = _items(document, notices)
    if not items:
        raise InputError("there are no points: the JSON list is empty")
    if isinstance(items[0], list):
        table = grid_table(_rows(items), wanted, "record")
    else:
        table = keyed_table(items, _record, "record", range(1, len(items) + 1))
    table.notices += notices
    return table


def keyed_table(
    items: Sequence[Any], record: Callable[[Any], Record], unit: str, numbers: Sequence[int]
) -> Table:
    """A table whose columns are the keys of the first records."""
    caps.check(len(items), caps.POINTS, "points")
    for start in range(0, len(items), SAMPLE_ROWS):
        part = slice(start, start + SAMPLE_ROWS)
        if first := _converted(items[part], record, numbers[part])[1]:
            break
    else:
        [(number, cause)] = _converted(items[:1], record, numbers[:1])[2]
        raise InputError(f"there are no points; {unit} {number}: {cause}")
    keys = list(dict.fromkeys(key for each in first for key in each))
    caps.check(len(keys), caps.COLUMNS, "columns")
    if not keys:
        raise InputError("there are no points: the records are empty")

    def batches(columns: list[int]) -> Iterator[Batch]:
        for start in range(0, len(items), BATCH_ROWS):
            part = slice(start, start + BATCH_ROWS)
            good, records, faults = _converted(items[part], record, numbers[part])
            cells: list[Cells] = [[each.get(keys[at], "") for each in records] for at in columns]
            yield Batch(good, cells, faults)

    sample = [[each.get(key, "") for key in keys] for each in first]
    header = [key.strip() for key in keys]
    return Table(header=header, width=len(keys), sample=sample, batches=batches, unit=unit)


def flattened(members: dict[str, Any]) -> Record:
    """Nested members become columns such as ``location.lat`` and ``position.1``."""
    record: Record = {}
    stack = [*members.items()][::-1]
    while stack:
        key, value = stack.pop()
        if isinstance(value, str):
            record[key] = value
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
    try:
        numbers = " ".join(parts)
    except TypeError:
        return None
    return f"POINT ({numbers})" if numbers.split() == parts else None


def _cell(value: Any) -> str:
    if isinstance(value, list | dict):
        return "[...]"
    return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)


def _record(item: Any) -> Record:
    if not isinstance(item, dict):
        raise BadRecord(f"{quoted(_cell(item) or 'null')} is not an object with coordinates")
    return flattened(item)


def _converted(
    items: Sequence[Any], record: Callable[[Any], Record], numbers: Sequence[int]
) -> tuple[list[int], list[Record], list[Fault]]:
    good, records, faults = [], [], []
    for number, item in zip(numbers, items, strict=True):
        try:
            records.append(record(item))
            good.append(number)
        except BadRecord as error:
            faults.append((number, str(error)))
    return good, records, faults


def _rows(items: list[Any]) -> Iterator[Rows]:
    for start in range(0, len(items), BATCH_ROWS):
        part = items[start : start + BATCH_ROWS]
        rows = [[*map(_cell, item if isinstance(item, list) else [item])] for item in part]
        # In JSON a row of nulls is a point gone missing, not a blank line.
        faults = [(at, "no values") for at, row in enumerate(rows, start + 1) if not any(row)]
        yield Rows(range(start + 1, start + 1 + len(rows)), rows, faults)


def _items(document: Any, notices: list[str]) -> list[Any]:
    """The list of records, wherever the document keeps it."""
    if isinstance(document, list):
        return document
    if not isinstance(document, dict) or not document:
        raise InputError("there are no points: the JSON holds no list of records")
    if {"format", "problem", "bound"} <= document.keys():
        raise InputError("this is a result of cyclepack, not a file of points")
    if names.names_a_pair(list(document)):
        return _by_column(document)
    lists = dict(_lists_of_records(document))
    if len(lists) > 1:
        lists = {key: items for key, items in lists.items() if _has_coordinates(items[0])} or lists
    if len(lists) == 1:
        [(key, items)] = lists.items()
        notices.append(f"the records were taken from {quoted(key)}")
        return items
    if lists:
        raise InputError(
            f"several lists may hold the points, {listed(map(quoted, lists))}: keep only one"
        )
    if all(isinstance(value, dict) for value in document.values()):
        return [{"id": key, **value} for key, value in document.items()]
    if all(isinstance(value, list) and len(value) in (2, 3) for value in document.values()):
        return [[key, *value] for key, value in document.items()]
    raise InputError(f"no list of records among the JSON keys {listed(map(quoted, document))}")


def _by_column(document: dict[str, Any]) -> list[Any]:
    """``{"x": [...], "y": [...]}``, also with objects for lists as pandas writes; or one record."""
    columns = {
        key: dict(enumerate(value)) if isinstance(value, list) else value
        for key, value in document.items()
        if isinstance(value, list | dict)
    }
    if not names.names_a_pair(list(columns)):
        return [document]
    caps.check(len(columns), caps.COLUMNS, "columns")
    axes = [cells for key, cells in columns.items() if names.axis(key)[0]]
    rows = dict.fromkeys(row for cells in axes for row in cells)
    return [{key: cells.get(row) for key, cells in columns.items()} for row in rows]


def _lists_of_records(document: dict[str, Any]) -> Iterator[tuple[str, list[Any]]]:
    stack = [*document.items()]
    while stack:
        key, value = stack.pop()
        if isinstance(value, dict):
            stack += [(f"{key}.{inner}", each) for inner, each in value.items()]
        elif isinstance(value, list) and value and isinstance(value[0], list | dict):
            yield key, value


def _has_coordinates(item: Any) -> bool:
    return isinstance(item, dict) and names.names_a_pair(list(flattened(item)))
