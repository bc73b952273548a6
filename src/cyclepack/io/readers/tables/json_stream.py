"""Large JSON, of which only a few records are in memory at a time.

The long lists of records are left in the file, and ijson yields their items. What is round them,
such as a ``crs`` member after the features, is small, and is parsed as any other JSON is.
"""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, BinaryIO

from cyclepack.io.readers import allowance
from cyclepack.io.readers.tables.json_text import STEP, Outline, parse_json
from cyclepack.model.errors import InputError

_OF_RECORDS = re.compile(rb"\[\s*[\[{]")
# Python converts no longer integer, and ijson crashes on the refusal.
_ENDLESS_NUMBER = b"0" * 600
_DIGITS_AS_ZEROS = bytes.maketrans(b"123456789", b"0" * 9)
_HOLE = "\0list "


class NotStrict(Exception):
    """Only the lenient parser can go on, or say where the fault is: NaN, or another encoding."""


class Streamed:
    """A list of records that stays in the file. Its numbers come as int or Decimal."""

    def __init__(self, file: BinaryIO, start: int, end: int, *, is_lines: bool = False) -> None:
        self._file, self._span, self._is_lines = file, (start, end), is_lines

    def __iter__(self) -> Iterator[Any]:
        import ijson

        items = ijson.sendable_list()
        parser = ijson.items_coro(items, "" if self._is_lines else "item", multiple_values=True)
        seen = b""
        try:
            for step in _steps(self._file, *self._span):
                allowance.need()
                seen = seen[-len(_ENDLESS_NUMBER) :] + step.translate(_DIGITS_AS_ZEROS)
                if _ENDLESS_NUMBER in seen:
                    raise NotStrict
                parser.send(step.replace(b"\x1e", b"\n") if self._is_lines else step)
                yield from items
                items.clear()
            parser.close()
        except (ijson.JSONError, ArithmeticError, UnicodeError):
            raise NotStrict from None
        finally:
            with suppress(ijson.JSONError):
                parser.close()
        yield from items


Items = list | Streamed  # type: ignore[type-arg]
"""A JSON list, for ``isinstance``."""


def streamed_document(file: BinaryIO, size: int) -> Any:
    file.seek(0)
    start = len(codecs.BOM_UTF8) if file.read(3) == codecs.BOM_UTF8 else 0
    outline = Outline.of(_steps(file, 0, size))
    if not outline.is_closed:
        raise NotStrict
    if outline.documents > 1:
        return Streamed(file, start, size, is_lines=True)
    rest = bytearray()
    lists: dict[str, Streamed] = {}
    for first, end in [*outline.long_lists, (size, size)]:
        if first == size or (
            end - first > STEP and _OF_RECORDS.match(next(_steps(file, first, end)))
        ):
            allowance.need(3 * (first - start))
            rest += b"".join(_steps(file, start, first))
            if first < size:
                lists[f"{_HOLE}{first}"] = Streamed(file, first, end)
                rest += f'"{_HOLE}{first}"'.encode()
            start = end
    try:
        holder = {"": parse_json(rest.decode())}
    except (UnicodeError, InputError):
        raise NotStrict from None
    stack = [holder]
    while stack:
        for key, value in (members := stack.pop()).items():
            if isinstance(value, dict):
                stack.append(value)
            elif isinstance(value, str) and value in lists:
                members[key] = lists[value]
    return holder[""]


def _steps(file: BinaryIO, start: int, end: int) -> Iterator[bytes]:
    for at in range(start, end, STEP):
        file.seek(at)
        yield file.read(min(STEP, end - at))
