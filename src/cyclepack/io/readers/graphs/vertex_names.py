"""Names in an edge list that are easy to misread: with spaces, a comment's mark, or as ``2.0``."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Hashable, Iterable
from decimal import Decimal

import numpy as np

from cyclepack.io.readers import allowance
from cyclepack.io.readers.tables.layout import COMMENT_MARKS
from cyclepack.io.readers.tables.names import as_seen
from cyclepack.io.readers.tables.numbers import looks_numeric
from cyclepack.io.readers.tables.pairs import Listing
from cyclepack.model.quoting import counted, quoted

# NetworkX writes each edge's attributes as a dictionary, and a node such as (0, 1) bare.
ATTRIBUTES = re.compile(r"[ \t,;]\{(?:'.{0,1000})?\}[ \t]*$", re.MULTILINE)
_TUPLE = r"\((?:[^()\n]++|\((?:[^()\n]++|\([^()\n]*+\))*+\))*+\)"
_TUPLE_NAME = re.compile(rf"(?<![^\s,;|]){_TUPLE}(?![^\s,;|])")
_TUPLE_FIRST = re.compile(rf"^{_TUPLE}[ \t,;|]+\S", re.MULTILINE)
_BRACKETED = re.compile(r"^[ \t]*[(\[]([^()\[\]\n,]+,[^()\[\]\n]+)[)\]],?[ \t]*$", re.MULTILINE)
_NUMBER = re.compile(r"-?\d{1,30}(?:\.\d{0,30})?(?:e[+-]\d\d)?", re.ASCII)
_HEAD = 1 << 16


def cleaned(text: str) -> str:
    """The text with nothing but cells on its lines, and quotes round names that are tuples."""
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


def settled(ids: list[str], listed: Listing, marked: list[int]) -> tuple[list[str], Listing]:
    """Without the rows ``marked`` that are comments, and with one vertex for each name's spellings.
    What is left is numbered as it first appears."""
    notices = [*listed.notices]
    if marked:
        listed = _without_comments(ids, listed, marked, notices)
    ids, listed = _in_use(ids, listed)
    if twins := _equal_numbers(ids, notices) | _lookalikes(ids):
        notices.append(f"names such as {_example(ids, twins)} were taken as one vertex")
        merged = np.arange(len(ids), dtype=np.int32)
        for at in sorted(twins):
            merged[at] = merged[twins[at]]
        ids, listed = _in_use(ids, listed._replace(ends=merged[listed.ends]))
    words = [] if all(map(str.isdecimal, ids)) else ids
    loose = (unicodedata.normalize("NFKC", name).casefold().rstrip(".") for name in words)
    if twins := _twins(enumerate(loose), len(words)):
        notices.append(f"names such as {_example(ids, twins)} are alike, but were kept apart")
    return ids, listed._replace(notices=notices)


def _in_use(ids: list[str], listed: Listing) -> tuple[list[str], Listing]:
    ends = listed.ends.ravel()
    highest = np.maximum.accumulate(ends)
    if len(ends) and (ends[0], highest[-1]) == (0, len(ids) - 1) and np.diff(highest).max() < 2:
        return ids, listed
    allowance.need(30 * len(ends))
    used, firsts = np.unique(ends, return_index=True)
    order, numbers = used[np.argsort(firsts)], np.zeros(len(ids), np.int32)
    numbers[order] = np.arange(len(order))
    return [ids[at] for at in order.tolist()], listed._replace(ends=numbers[listed.ends])


def _without_comments(
    ids: list[str], listed: Listing, marked: list[int], notices: list[str]
) -> Listing:
    """``#ski snow`` is an edge where the other rows show it to be one."""
    assert listed.numbers is not None
    is_kept = ~np.isin(listed.numbers, marked)
    rows = {at: [ids[end] for end in listed.ends[at]] for at in np.flatnonzero(~is_kept).tolist()}
    known = {ids[at] for at in np.unique(listed.ends[is_kept]).tolist()}
    has_words = not all(map(looks_numeric, known))
    known.update(head for _, head in rows.values() if head.startswith(COMMENT_MARKS))
    has_marked_names = any(name.startswith(COMMENT_MARKS) and len(name) > 1 for name in known)
    kept, dropped = [], []
    for at, (tail, head) in rows.items():
        bare = tail.lstrip("#%/")
        is_name = bare[:1].isalnum() and bare not in known and head in known
        if tail in known or bare == tail or (is_name and (has_marked_names or has_words)):
            kept.append(at)
        elif head in known and (bare.strip() in known or (is_name and has_marked_names)):
            dropped.append(at)
    if kept:
        notices.append(
            f"names that begin with #, % or // were kept, from {listed.place(kept[0])}; "
            "a comment needs a space after its mark"
        )
    if dropped:
        notices.append(
            f"left out {counted(len(dropped), listed.unit)} as comments, from "
            f"{listed.place(dropped[0])}; quotes round a name would keep it"
        )
    is_kept[kept] = True
    return listed.select(is_kept)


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
