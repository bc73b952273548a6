"""Names in an edge list that are easy to misread: with spaces, a comment's mark, or as ``2.0``."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from cyclepack.io.readers import allowance
from cyclepack.io.readers.tables.delimited import declared_delimiter
from cyclepack.io.readers.tables.layout import COMMENT_MARKS
from cyclepack.io.readers.tables.names import as_seen
from cyclepack.io.readers.tables.numbers import looks_numeric
from cyclepack.io.readers.tables.table import Row
from cyclepack.model.errors import InputError
from cyclepack.model.quoting import counted, quoted

# NetworkX writes each edge's attributes as a dictionary, and a node such as (0, 1) bare.
ATTRIBUTES = re.compile(r"[ \t,;]\{(?:'.{0,1000})?\}[ \t]*$", re.MULTILINE)
_TUPLE = r"\((?:[^()\n]++|\((?:[^()\n]++|\([^()\n]*+\))*+\))*+\)"
_TUPLE_NAME = re.compile(rf"(?<![^\s,;|]){_TUPLE}(?![^\s,;|])")
_TUPLE_FIRST = re.compile(rf"^{_TUPLE}[ \t,;|]+\S", re.MULTILINE)
_BRACKETED = re.compile(r"^[ \t]*[(\[]([^()\[\]\n,]+,[^()\[\]\n]+)[)\]],?[ \t]*$", re.MULTILINE)
ARROWS = ("-", "--", "->", "<->", "=>", "\u2013", "\u2192")
_NUMBER = re.compile(r"-?\d{1,30}(?:\.\d{0,30})?(?:e[+-]\d\d)?", re.ASCII)
_HEAD = 1 << 16


def cleaned(text: str) -> str:
    """The text with nothing but cells on its lines, and quotes round names that are tuples."""
    text = declared_delimiter(text)[1]
    head = text[:_HEAD]
    has_tuples, is_bracketed = (
        '"' not in head and _TUPLE_FIRST.search(head),
        _BRACKETED.search(head),
    )
    if has_tuples or is_bracketed or "{" in text:
        allowance.need(2 * len(text) + 300 * text.count("\n"))
        text = ATTRIBUTES.sub("", text)
    if has_tuples and "\t" not in head:
        return _TUPLE_NAME.sub(r'"\g<0>"', text)
    return _BRACKETED.sub(r"\1", text) if is_bracketed else text


def end_columns(rows: list[Row]) -> list[int]:
    """For rows that are parted by spaces and have no header."""
    if rows and all(len(row) > 2 and row[1] in ARROWS for row in rows):
        return [0, 2]
    ends = {cell for row in rows for cell in row[:2]}
    for row in rows:
        if any(cell in ends and not looks_numeric(cell) for cell in row[2:]):
            raise InputError(
                f"{quoted(' '.join(row))} is more than two names: put quotes round names that "
                "hold spaces, or part them with tabs or commas"
            )
    return [0, 1]


def marked_edges(marked: dict[int, Row], ids: list[str]) -> tuple[set[int], list[str]]:
    """Which lines that begin like comments are edges, as ``#ski snow`` may be; and the notices."""
    if not marked:
        return set(), []
    known = {*ids, *(head for _, head in marked.values() if head.startswith(COMMENT_MARKS))}
    has_marked_names = any(name.startswith(COMMENT_MARKS) and len(name) > 1 for name in known)
    has_words = not all(map(looks_numeric, ids))
    kept, dropped = set(), []
    for number, (tail, head) in marked.items():
        bare = tail.lstrip("#%/")
        is_name = bare[:1].isalnum() and bare not in known and head in known
        if (tail in known and bare) or (is_name and (has_marked_names or has_words)):
            kept.add(number)
        elif head in known and (is_name or bare.strip() in known):
            dropped.append(number)
    notices = []
    if kept:
        notices.append(
            f"names that begin with #, % or // were kept, from line {min(kept)}; "
            "a comment needs a space after its mark"
        )
    if dropped and (
        has_marked_names or any(marked[at][0].lstrip("#%/ ") in known for at in dropped)
    ):
        notices.append(
            f"left out {counted(len(dropped), 'line')} as comments, from line {dropped[0]}; "
            "quotes round a name would keep it"
        )
    return kept, notices


def merged_spellings(
    ids: list[str], ends: NDArray[np.int32], notices: list[str]
) -> tuple[list[str], NDArray[np.int32]]:
    twins = _equal_numbers(ids, notices) | _lookalikes(ids)
    if not twins:
        return ids, ends
    notices.append(f"names such as {_example(ids, twins)} were taken as one vertex")
    is_kept = np.ones(len(ids), bool)
    is_kept[list(twins)] = False
    renumbered = (np.cumsum(is_kept) - 1).astype(np.int32)
    for at in sorted(twins):
        renumbered[at] = renumbered[twins[at]]
    return [name for at, name in enumerate(ids) if at not in twins], renumbered[ends]


def _equal_numbers(ids: list[str], notices: list[str]) -> dict[int, int]:
    """pandas writes a column of whole numbers that has a gap as ``2.0``; R writes ``1e+05``."""
    if not any("." in name or "e" in name or name[0] == "0" != name for name in ids):
        return {}
    numbers = [(at, name) for at, name in enumerate(ids) if _NUMBER.fullmatch(name)]
    twins = _twins(((at, Decimal(name)) for at, name in numbers), len(numbers))
    # "1.1" and "1.10" may number sections, and "007" may be a code.
    is_padded = any(re.match(r"0\d", ids[each]) for pair in twins.items() for each in pair)
    if twins and (is_padded or not all(float(name).is_integer() for _, name in numbers)):
        example = _example(ids, twins)
        notices.append(f"names such as {example} are equal as numbers, but were kept apart")
        return {}
    return twins


def _lookalikes(ids: list[str]) -> dict[int, int]:
    if all(name.isascii() or as_seen(name) == name for name in ids):
        return {}
    return _twins(enumerate(map(as_seen, ids)), len(ids))


def _twins(keys: Iterable[tuple[int, Hashable]], count: int) -> dict[int, int]:
    """For each vertex whose key has come before, the first vertex that had it."""
    allowance.need(250 * count)
    first: dict[Hashable, int] = {}
    return {at: to for at, key in keys if (to := first.setdefault(key, at)) != at}


def _example(ids: list[str], twins: dict[int, int]) -> str:
    at, to = next(iter(twins.items()))
    return f"{quoted(ids[to])} and {quoted(ids[at])}"
