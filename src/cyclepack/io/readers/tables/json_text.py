"""JSON with its numbers kept as typed, within limits on values and nesting."""

from __future__ import annotations

import json
import re
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from cyclepack.io.readers import allowance, caps
from cyclepack.model.errors import InputError

_GAP = re.compile(r"[\s\x1e]*")
_SURROGATE = re.compile(r"\\u[dD]")
_ESCAPE = re.compile(r"\\\\|\\ud[89ab]..\\ud[c-f]..|(\\ud[89a-f][\da-f]{2})", re.IGNORECASE)
_IS_STRUCTURE = bytes(byte in b'[]{}"' for byte in range(256))
STEP = 1 << 18
_BYTES_A_VALUE, _BYTES_A_CONTAINER = 90, 150


@dataclass
class Outline:
    """What the brackets outside strings show, before any parser recurses into them."""

    values: int = 0
    containers: int = 0
    documents: int = 0
    is_closed: bool = True
    long_lists: list[tuple[int, int]] = field(default_factory=list)
    """Where the lists that span several steps, and lie in no other list, begin and end."""
    item_ends: list[int] = field(default_factory=list)
    document_ends: list[int] = field(default_factory=list)
    """For each step, where the last item of such a list, and the last document, ends in it."""

    @classmethod
    def of(cls, steps: Iterable[bytes]) -> Outline:
        outline = cls()
        depth = lists = quotes = offset = opened = level = 0
        is_escaped = False
        for step in steps:
            step = b" " + step[1:] if is_escaped and step else step
            if b"\\" in step:
                step = step.replace(b"\\\\", b"  ").replace(b'\\"', b"  ")
            is_escaped = step.endswith(b"\\")
            places = np.flatnonzero(np.frombuffer(step.translate(_IS_STRUCTURE), np.bool_))
            marks = np.frombuffer(step, np.uint8)[places]
            is_quote = marks == ord('"')
            outside = ~is_quote & ((np.cumsum(is_quote) + quotes) % 2 == 0)
            places, marks = places[outside] + offset, marks[outside]
            moves = np.where((marks == ord("[")) | (marks == ord("{")), 1, -1)
            depths = depth + np.cumsum(moves)
            caps.check(int(depths.max(initial=0)), caps.DEPTH, "levels of nesting in JSON")
            within = lists + np.cumsum(np.where(marks < ord("{"), moves, 0))
            if lists and len(ends := places[within == 0]):
                outline.long_lists.append((opened, int(ends[0]) + 1))
            if len(starts := np.flatnonzero((marks == ord("[")) & (within == 1))):
                opened, level = int(places[starts[-1]]), int(depths[starts[-1]])
            outline.item_ends += (places[(depths == level) & (places > opened)][-1:] + 1).tolist()
            outline.document_ends += (places[depths == 0][-1:] + 1).tolist()
            if len(marks):
                depth, lists = int(depths[-1]), int(within[-1])
            quotes, offset = quotes + int(is_quote.sum()), offset + len(step)
            outline.values += step.count(b",")
            outline.containers += len(marks) // 2
            outline.documents += int((depths == 0).sum())
            caps.check(outline.values, caps.JSON_VALUES, "values in JSON")
        outline.is_closed = depth == 0
        return outline


def parse_json(text: str) -> Any:
    """The document; or a list of them, for JSON Lines. Numbers come as their text."""
    starts = range(0, len(text), STEP)
    outline = Outline.of(text[at : at + STEP].encode("ascii", "replace") for at in starts)
    objects = _BYTES_A_VALUE * outline.values + _BYTES_A_CONTAINER * outline.containers
    allowance.need(objects + sys.getsizeof(text))
    try:
        found = documents(text, _as_typed)
    except json.JSONDecodeError as error:
        raise invalid(error, error.lineno, error.colno) from None
    return found[0] if len(found) == 1 else found


def documents(text: str, number: Callable[[str], str] = str) -> list[Any]:
    if _SURROGATE.search(text):
        # Half a character could be written to no output.
        text = _ESCAPE.sub(lambda escape: r"\ufffd" if escape[1] else escape[0], text)
    decoder = json.JSONDecoder(
        parse_float=number, parse_int=number, parse_constant=number, strict=False
    )
    found, at = [], _after_gap(text, 0)
    while at < len(text):
        document, at = decoder.raw_decode(text, at)
        found.append(document)
        at = _after_gap(text, at)
    return found


def invalid(error: json.JSONDecodeError, line: int, column: int) -> InputError:
    is_cut = not error.doc[error.pos :].strip() or error.msg.startswith("Unterminated")
    cause = "it ends too early" if is_cut else error.msg.removesuffix(" at").lower()
    # In Shift JIS and its like, the second byte of a character may be a backslash.
    hint = "" if error.doc.isascii() or "escape" not in cause else "; it may need an --encoding"
    return InputError(f"line {line}, column {column}: not valid JSON: {cause}{hint}")


def _as_typed(number: str) -> str:
    # Unlike str itself, a call into Python lets Ctrl-C through while the C parser runs.
    return number


def _after_gap(text: str, at: int) -> int:
    gap = _GAP.match(text, at)
    return gap.end() if gap else at
