"""Edge lists: two vertex names on each line. Vertices are numbered as they first appear."""

from __future__ import annotations

import re
from array import array
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cyclepack.formats.readers import caps
from cyclepack.formats.readers.graphs.plain_graph import graph_instance
from cyclepack.formats.readers.options import Options
from cyclepack.formats.readers.tables import names
from cyclepack.formats.readers.tables.delimited import DELIMITERS, declared_delimiter, trial_rows
from cyclepack.formats.readers.tables.layout import is_comment, trimmed
from cyclepack.formats.readers.tables.numbers import looks_numeric
from cyclepack.formats.readers.tables.rows import is_blank
from cyclepack.formats.readers.tables.splitting import split
from cyclepack.formats.readers.tables.table import BadRows, Row
from cyclepack.model.errors import InputError
from cyclepack.model.instance import Instance
from cyclepack.model.quoting import counted

# NetworkX writes each edge's attributes as a dictionary.
_ATTRIBUTES = re.compile(r"[ \t,;]\{(?:'.{0,1000})?\}[ \t]*$", re.MULTILINE)
_HEAD = 1 << 18
_MOST_TITLES = 5


class _Start(NamedTuple):
    """What the first rows show."""

    delimiter: str
    rows: list[Row]
    """Those below the header."""
    header: Row | None
    above: int
    """How many rows the header and a title take."""


class _Listing(NamedTuple):
    ids: list[str]
    ends: NDArray[np.int32]
    notices: list[str]


def read_edge_list(text: str, options: Options) -> Instance:
    return graph_instance(*_listing(text, options))


def unmarked_edge_list(text: str, options: Options) -> Instance | None:
    """The graph, if a table whose file name does not say so is plainly an edge list."""
    head, given = text[:_HEAD], options.rule.given
    _, rows, header, _ = _start(_cleaned(head))
    if header is not None:
        if names.edge_ends(header) is None or names.names_a_pair(header):
            return None
        return None if given and len(header) > 2 else read_edge_list(text, options)
    if given or not rows or any(len(row) != 2 for row in rows) or names.names_a_pair(rows[0]):
        return None
    cells = [cell.strip() for row in rows for cell in row]
    are_words = not any(map(looks_numeric, cells)) and len(set(cells)) < len(cells)
    if are_words or _ATTRIBUTES.search(head):
        listing = _listing(text, options)
    elif not all(map(str.isdecimal, cells)):
        return None
    elif any(u == v for u, v in rows) or not _is_numbered(listing := _listing(text, options)):
        raise InputError(
            "points need a radius: give --radius, or --input-format edges if this is an edge list"
        )
    listing.notices.insert(0, "read as an edge list, as no radius was given; points need --radius")
    return graph_instance(*listing)


def _is_numbered(listing: _Listing) -> bool:
    """Whether the names run from 0 or 1 without a gap or a loop, as points hardly ever do."""
    if (listing.ends[:, 0] == listing.ends[:, 1]).any():
        return False
    used = set(listing.ids)
    first = 0 if "0" in used else 1
    return all(str(number) in used for number in range(first, first + len(used)))


def _listing(text: str, options: Options) -> _Listing:
    options.rule.check("graph")
    options.refuse_columns("an edge list")
    caps.check_lines(text, caps.EDGES, "listed edges")
    text = _cleaned(text)
    start = _start(text)
    u, v = names.edge_ends(start.header or []) or (0, 1)
    width = max(len(start.header or []), _usual_width(start.rows), 2)
    # Under a header the last cells may be empty. Else such a row may be an adjacency list.
    shortest = v + 1 if start.header else width
    bad_rows = BadRows("line", options.skip_bad_rows)
    positions: dict[str, int] = {}
    ends = array("i")
    for number, row in _rows(text, start, bad_rows):
        if not shortest <= len(row) <= width:
            bad_rows.add([(number, f"{counted(len(row), 'cell')} where an edge has {width}")])
        elif not (tail := row[u].strip()) or not (head := row[v].strip()):
            bad_rows.add([(number, "an end of the edge is missing")])
        else:
            ends.append(positions.setdefault(tail, len(positions)))
            ends.append(positions.setdefault(head, len(positions)))
            if len(ends) > 2 * caps.EDGES or len(positions) > caps.POINTS:
                caps.check(len(positions), caps.POINTS, "vertices")
                caps.check(len(ends) // 2, caps.EDGES, "listed edges")
    if not ends:
        raise bad_rows.nothing_left("edges")
    notices = bad_rows.notices()
    if start.above > 1:
        notices.append(f"left out {counted(start.above - 1, 'line')} above the header")
    if width > 2:
        notices.append(f"the ends are columns {u + 1} and {v + 1}; the others are left out")
    if start.header is None and _may_be_counts(start.rows, len(positions), len(ends) // 2):
        notices.append("the first row was read as an edge; delete it if it holds the counts")
    return _Listing(list(positions), np.array(ends, np.int32).reshape(-1, 2), notices)


def _may_be_counts(rows: list[Row], vertices: int, edges: int) -> bool:
    return any(rows[:1] == [[str(vertices - own), str(edges - 1)]] for own in range(3))


def _cleaned(text: str) -> str:
    text = declared_delimiter(text)[1]
    return _ATTRIBUTES.sub("", text) if "{" in text else text


def _usual_width(rows: list[Row]) -> int:
    return Counter(map(len, rows)).most_common(1)[0][0] if rows else 0


def _start(text: str) -> _Start:
    """With the first delimiter that parts most rows."""
    for delimiter in DELIMITERS:
        rows = [trimmed(row) for row in trial_rows(text, delimiter) if not is_comment(row)]
        if _usual_width(rows) > 1:
            break
    for at, row in enumerate(rows[: _MOST_TITLES + 1]):
        if names.edge_ends(row) and not names.names_a_pair(row):
            # "u v" is an edge, not a header, if those names come up in other rows.
            others = [cell for other in rows if other is not row for cell in other[:2]]
            if set(row).isdisjoint(others):
                return _Start(delimiter, rows[at + 1 :], row, at + 1)
    ends = [[cell.strip().isdecimal() for cell in row[:2]] for row in rows]
    if len(rows) > 2 and not any(ends[0]) and all(map(all, ends[1:])):
        return _Start(delimiter, rows[1:], rows[0], 1)  # words above numbered vertices
    return _Start(delimiter, rows, None, 0)


def _rows(text: str, start: _Start, bad_rows: BadRows) -> Iterator[tuple[int, Row]]:
    above = start.above
    for numbers, rows, faults in split(text, start.delimiter):
        bad_rows.add(faults)
        for number, row in zip(numbers, rows, strict=True):
            if is_blank(row) or is_comment(row):
                continue
            if above:
                above -= 1
            else:
                yield number, row if row[-1].strip() else trimmed(row)
