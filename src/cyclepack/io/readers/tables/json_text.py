"""JSON with its numbers kept as typed, within limits on values and nesting."""

from __future__ import annotations

import json
import re
import sys
from collections.abc import Iterable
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

    @classmethod
    def of(cls, steps: Iterable[bytes]) -> Outline:
        outline = cls()
        depth = lists = quotes = offset = opened = 0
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
            if len(starts := places[(marks == ord("[")) & (within == 1)]):
                opened = int(starts[-1])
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
    if _SURROGATE.search(text):
        # Half a character could be written to no output.
        text = _ESCAPE.sub(lambda escape: "\\ufffd" if escape[1] else escape[0], text)
    decoder = json.JSONDecoder(
        parse_float=_as_typed, parse_int=_as_typed, parse_constant=_as_typed, strict=False
    )
    documents = []
    at = _after_gap(text, 0)
    try:
        while at < len(text):
            document, at = decoder.raw_decode(text, at)
            documents.append(document)
            at = _after_gap(text, at)
    except json.JSONDecodeError as error:
        is_cut = not text[error.pos :].strip() or error.msg.startswith("Unterminated")
        cause = "it ends too early" if is_cut else error.msg.removesuffix(" at").lower()
        # In Shift JIS and its like, the second byte of a character may be a backslash.
        hint = "" if text.isascii() or "escape" not in cause else "; it may need an --encoding"
        raise InputError(
            f"line {error.lineno}, column {error.colno}: not valid JSON: {cause}{hint}"
        ) from None
    return documents[0] if len(documents) == 1 else documents


def _as_typed(number: str) -> str:
    # Unlike str itself, a call into Python lets Ctrl-C through while the C parser runs.
    return number


def _after_gap(text: str, at: int) -> int:
    gap = _GAP.match(text, at)
    return gap.end() if gap else at
