"""JSON with its numbers kept as typed, within a limit on nesting."""

from __future__ import annotations

import json
import re
from typing import Any

import numpy as np

from cyclepack.formats.readers import caps
from cyclepack.model.errors import InputError

_GAP = re.compile(r"[\s\x1e]*")
_SURROGATE = re.compile(r"\\u[dD]")
_ESCAPE = re.compile(r"\\\\|\\ud[89ab]..\\ud[c-f]..|(\\ud[89a-f][\da-f]{2})", re.IGNORECASE)
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{}"'))
_STEP = 1 << 22


def parse_json(text: str) -> Any:
    """The document; or a list of them, for JSON Lines. Numbers come as their text."""
    caps.check(text.count(","), caps.JSON_VALUES, "values in JSON")
    _check_depth(text)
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
        raise InputError(
            f"line {error.lineno}, column {error.colno}: not valid JSON: {cause}"
        ) from None
    return documents[0] if len(documents) == 1 else documents


def _as_typed(number: str) -> str:
    # Unlike str itself, a call into Python lets Ctrl-C through while the C parser runs.
    return number


def _after_gap(text: str, at: int) -> int:
    gap = _GAP.match(text, at)
    return gap.end() if gap else at


def _check_depth(text: str) -> None:
    """Count the brackets outside strings, before the parser recurses into them."""
    if "\\" in text:
        text = text.replace("\\\\", "").replace('\\"', "")
    depth = quotes = 0
    for start in range(0, len(text), _STEP):
        piece = text[start : start + _STEP].encode("ascii", "ignore")
        marks = np.frombuffer(piece.translate(None, _NOT_STRUCTURE), np.uint8)
        is_quote = marks == ord('"')
        brackets = marks[~is_quote & ((np.cumsum(is_quote) + quotes) % 2 == 0)]
        steps = np.where((brackets == ord("[")) | (brackets == ord("{")), 1, -1)
        deepest = depth + int(np.cumsum(steps).max(initial=0))
        caps.check(deepest, caps.JSON_DEPTH, "levels of nesting in JSON")
        depth, quotes = depth + int(steps.sum()), quotes + int(is_quote.sum())
