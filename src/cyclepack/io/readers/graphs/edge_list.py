"""Edge lists: two vertex names on each line. Vertices are numbered as they first appear."""

from __future__ import annotations

import re
from array import array
from collections import Counter
from collections.abc import Container, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cyclepack.io.readers import allowance, caps
from cyclepack.io.readers.detection import KONECT_LINE
from cyclepack.io.readers.graphs.plain_graph import DIRECTED, graph_instance
from cyclepack.io.readers.graphs.vertex_names import (
    ARROWS,
    ATTRIBUTES,
    cleaned,
    end_columns,
    marked_edges,
    merged_spellings,
)
from cyclepack.io.readers.options import ReadOptions
from cyclepack.io.readers.tables import names
from cyclepack.io.readers.tables.delimited import DELIMITERS, trial_rows
from cyclepack.io.readers.tables.layout import is_comment, trimmed
from cyclepack.io.readers.tables.numbers import looks_numeric
from cyclepack.io.readers.tables.sites import POINTS_OR_EDGES
from cyclepack.io.readers.tables.splitting import SPACES, split
from cyclepack.io.readers.tables.table import BadRows, Row
from cyclepack.model.errors import InputError
from cyclepack.model.instance import Instance
from cyclepack.model.quoting import counted

_SNAP_DIRECTED = re.compile(r"\s*# ?Directed graph")
_SNAP_EDGES = re.compile(r"^# ?Nodes: *\d+\s+Edges: *(\d{1,18})", re.MULTILINE)
_QUOTED = re.compile(r'"[^"\n]*"')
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


class _Form(NamedTuple):
    start: _Start
    tail: int
    head: int
    widths: range
    is_bipartite: bool
    skip_bad_rows: bool


class _Listing(NamedTuple):
    ids: list[str]
    ends: NDArray[np.int32]
    notices: list[str]


def read_edges(text: str, options: ReadOptions) -> Instance:
    return graph_instance(*_listing(text, options))


def unmarked_edge_list(text: str, options: ReadOptions) -> Instance | None:
    """The graph, if a table whose file name does not say so is plainly an edge list."""
    head, given = text[:_HEAD], options.rule.given
    _, rows, header, _ = _start(cleaned(head), DELIMITERS)
    if header is not None:
        if names.edge_ends(header) is None or names.names_a_pair(header):
            return None
        return None if given and len(header) > 2 else read_edges(text, options)
    if not given and rows and all(len(row) == 3 and row[1] in ARROWS for row in rows):
        return read_edges(text, options)
    if given or not rows or any(len(row) != 2 for row in rows) or names.names_a_pair(rows[0]):
        return None
    cells = [cell.strip() for row in rows for cell in row]
    are_words = not any(map(looks_numeric, cells)) and len(set(cells)) < len(cells)
    if are_words or ATTRIBUTES.search(head):
        listing = _listing(text, options)
    elif not all(map(str.isdecimal, cells)):
        return None
    elif any(u == v for u, v in rows) or not _is_numbered(listing := _listing(text, options)):
        raise InputError(POINTS_OR_EDGES)
    listing.notices.insert(0, "read as an edge list, as no radius was given; points need --radius")
    return graph_instance(*listing)


def _is_numbered(listing: _Listing) -> bool:
    """Whether the names run from 0 or 1 without a gap or a loop, as points hardly ever do."""
    if (listing.ends[:, 0] == listing.ends[:, 1]).any():
        return False
    used = set(listing.ids)
    first = 0 if "0" in used else 1
    return all(str(number) in used for number in range(first, first + len(used)))


def _listing(text: str, options: ReadOptions) -> _Listing:
    options.rule.check("graph")
    options.refuse_columns("an edge list")
    caps.check_lines(text, caps.EDGES, "listed edges")
    konect = re.match(KONECT_LINE, text)
    text = cleaned(text)
    start = _start(text, [SPACES] if konect else DELIMITERS)
    u, v = names.edge_ends(start.header or []) or [0, 1]
    width = max(len(start.header or []), _usual_width(start.rows), 2)
    if start.header is None and start.delimiter == SPACES:
        u, v = end_columns([row for row in start.rows if len(row) == width])
    # Under a header the last cells may be empty. Else such a row may be an adjacency list.
    widths = range(2, 5) if konect else range(v + 1 if start.header else width, width + 1)
    form = _Form(start, u, v, widths, bool(konect and konect[1] == "bip"), options.skip_bad_rows)

    (ids, ends, notices), marked = _listed(text, form, ())
    kept, told = marked_edges(marked, ids)
    if kept:
        (ids, ends, notices), _ = _listed(text, form, kept)
    if not len(ends):
        raise InputError("there are no edges, only comments")
    ids, ends = merged_spellings(ids, ends, notices)
    notices += told
    if start.above > 1:
        notices.append(f"left out {counted(start.above - 1, 'line')} above the header")
    if width > 2:
        notices.append(f"the ends are columns {u + 1} and {v + 1}; the others are left out")
    if form.is_bipartite:
        notices.append("the graph is bipartite, so the two columns name different vertices")
    if (konect and konect[1] == "asym") or _SNAP_DIRECTED.match(text):
        notices.append(DIRECTED)
    # SNAP's files differ in whether they count, and whether they list, both directions.
    stated = _SNAP_EDGES.search(text, 0, 4096)
    if stated and int(stated[1]) > len(ends) and int(stated[1]) != 2 * len(ends):
        notices.append(f"the file states {int(stated[1]):,} edges, but lists {len(ends):,}")
    if start.header is None and _may_be_counts(start.rows, len(ids), len(ends)):
        notices.append("the first row was read as an edge; delete it if it holds the counts")
    return _Listing(ids, ends, notices)


def _listed(text: str, form: _Form, kept: Container[int]) -> tuple[_Listing, dict[int, Row]]:
    """The edges; and the ends on lines that seem comments, but for those ``kept``."""
    start, u, v, widths, is_bipartite, skip = form
    bad_rows, above = BadRows("line", skip), start.above
    marked: dict[int, Row] = {}
    positions: dict[str, int] = {}
    ends = array("i")
    for numbers, rows, faults in split(text, start.delimiter):
        before = len(ends)
        for number, row in zip(numbers, rows, strict=True):
            if not (row := row if row and row[-1].strip() else trimmed(row)):
                continue
            if is_comment(row) and number not in kept:
                if not above and len(row) in widths:
                    marked[number] = [row[u].strip(), row[v].strip()]
            elif above:
                above -= 1
            elif len(row) not in widths:
                faults.append(
                    (number, f"{counted(len(row), 'cell')} where an edge has {widths[-1]}")
                )
            elif not (tail := row[u].strip()) or not (head := row[v].strip()):
                faults.append((number, "an end of the edge is missing"))
            else:
                if is_bipartite:
                    tail, head = f"left {tail}", f"right {head}"
                ends.append(positions.setdefault(tail, len(positions)))
                ends.append(positions.setdefault(head, len(positions)))
        bad_rows.add(faults, (len(ends) - before) // 2)
        caps.check(len(positions), caps.POINTS, "vertices")
        caps.check(len(ends) // 2, caps.EDGES, "listed edges")
        allowance.need(60 * (len(positions) + len(marked)))  # a dictionary grows by leaps
    bad_rows.check()
    if not ends and not marked:
        raise bad_rows.nothing_left("edges")
    pairs = np.frombuffer(ends, np.int32).reshape(-1, 2)
    return _Listing(list(positions), pairs, bad_rows.notices()), marked


def _may_be_counts(rows: list[Row], vertices: int, edges: int) -> bool:
    return any(rows[:1] == [[str(vertices - own), str(edges - 1)]] for own in range(3))


def _usual_width(rows: list[Row]) -> int:
    return Counter(map(len, rows)).most_common(1)[0][0] if rows else 0


def _start(text: str, delimiters: Sequence[str]) -> _Start:
    """With the first delimiter that parts most rows."""
    bare = _QUOTED.sub("", text[:_HEAD])
    for delimiter in (each for each in delimiters if each in bare or each == SPACES):
        rows = [trimmed(row) for row in trial_rows(text, delimiter)]
        rows = [row for row in rows if not is_comment(row)] or rows[-1:]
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
