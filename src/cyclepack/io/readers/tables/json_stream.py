"""Large JSON, of which only a few records are in memory at a time.

The long lists of records are left in the file, and parsed piece by piece. What is round them, such
as a ``crs`` member after the features, is small, and is parsed as any other JSON is.
"""

from __future__ import annotations

import codecs
import json
import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, BinaryIO

from cyclepack.io.readers import allowance
from cyclepack.io.readers.tables.json_text import STEP, Outline, documents, invalid, parse_json
from cyclepack.model.errors import InputError

_OF_RECORDS = re.compile(rb"\[\s*[\[{]")
_HOLE = "\0list "
_GROWTH = 40


class Streamed:
    """A list of records that stays in the file. Its length is known once it has been read."""

    def __init__(self, file: BinaryIO, cuts: list[int], *, is_lines: bool = False) -> None:
        """Whole items lie between the ``cuts``."""
        self._file, self._cuts, self._is_lines, self._count = file, cuts, is_lines, 0

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[Any]:
        count = 0
        for start, end in pairwise(self._cuts):
            allowance.need(_GROWTH * (end - start) if end - start > 4 * STEP else 0)
            self._file.seek(start)
            text = self._file.read(end - start).decode()
            # A later piece begins with a comma, so it follows an item that is not its own.
            head = "" if self._is_lines else "[" if start == self._cuts[0] else "[{}"
            try:
                items = documents(text) if self._is_lines else documents(f"{head}{text}]")[0]
            except json.JSONDecodeError as error:
                raise self._located(error, start, text[: max(error.pos - len(head), 0)]) from None
            del items[: head == "[{}"]
            count += len(items)
            yield from items
        self._count = count

    def _located(self, error: json.JSONDecodeError, start: int, passed: str) -> InputError:
        line = column = 1
        for step in _steps(self._file, 0, start + len(passed.encode())):
            line += step.count(b"\n")
            last = step.rpartition(b"\n")[2].decode("utf-8-sig", "ignore")
            column = len(last) + (1 if b"\n" in step else column)
        return invalid(error, line, column)


Items = list | Streamed  # type: ignore[type-arg]
"""A JSON list, for ``isinstance``."""


def streamed_document(file: BinaryIO, size: int) -> Any:
    """None for another encoding than UTF-8, or a fault that only the whole text can place."""
    file.seek(0)
    start = len(codecs.BOM_UTF8) if file.read(3) == codecs.BOM_UTF8 else 0
    try:
        outline = Outline.of(_utf8(_steps(file, 0, size)))
    except UnicodeError:
        return None
    if not outline.is_closed:
        return None
    if outline.documents > 1:
        return Streamed(file, [start, *outline.document_ends, size], is_lines=True)
    rest = bytearray()
    lists: dict[str, Streamed] = {}
    for first, end in outline.long_lists:
        if end - first > STEP and _OF_RECORDS.match(next(_steps(file, first, end))):
            allowance.need(3 * (first - start))
            rest += b"".join(_steps(file, start, first)) + f'"{_HOLE}{first}"'.encode()
            cuts = [cut for cut in outline.item_ends if first < cut < end]
            lists[f"{_HOLE}{first}"] = Streamed(file, [first + 1, *cuts, end - 1])
            file.seek(end - 1)
            if file.read(1) != b"]":
                return None
            start = end
    allowance.need(3 * (size - start))
    try:
        holder = {"": parse_json((rest + b"".join(_steps(file, start, size))).decode())}
    except InputError:
        return None
    stack = [holder]
    while stack:
        for key, value in (members := stack.pop()).items():
            if isinstance(value, dict):
                stack.append(value)
            elif isinstance(value, str) and value in lists:
                members[key] = lists[value]
    return holder[""]


def _utf8(steps: Iterator[bytes]) -> Iterator[bytes]:
    decoder = codecs.getincrementaldecoder("utf-8")()
    for step in steps:
        if "\0" in decoder.decode(step):
            raise UnicodeError
        yield step
    decoder.decode(b"", final=True)


def _steps(file: BinaryIO, start: int, end: int) -> Iterator[bytes]:
    for at in range(start, end, STEP):
        file.seek(at)
        yield file.read(min(STEP, end - at))
