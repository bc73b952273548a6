"""Edge lists: two vertex names on each line. Vertices are numbered as they first appear."""

from __future__ import annotations

import re
from array import array
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from cyclepack.errors import InputError
from cyclepack.formats.readers import caps, names
from cyclepack.formats.readers.delimited import DELIMITERS, trial_rows
from cyclepack.formats.readers.grid import is_blank
from cyclepack.formats.readers.layout import is_comment, trimmed
from cyclepack.formats.readers.numbers import looks_numeric
from cyclepack.formats.readers.options import Options
from cyclepack.formats.readers.plain_graph import graph_instance
from cyclepack.formats.readers.quoting import counted
from cyclepack.formats.readers.splitting import SPACES, split
from cyclepack.formats.readers.table import BadRows, Row
from cyclepack.instance import Instance

# NetworkX writes each edge's attributes as a dictionary.
_ATTRIBUTES = re.compile(r"[ \t,;]\{[^{\n].*\}[ \t]*$|[ \t,;]\{\}[ \t]*$", re.MULTILINE)


def unmarked_edge_list(text: str, options: Options) -> Instance | None:
    """The graph, if a table whose file name does not say so is plainly an edge list."""
    if options.coordinate_names:
        return None
    is_annotated = _ATTRIBUTES.search(text, 0, 1 << 12) is not None
    if options.rule.given and not re.search("(?i)source|from|src", text[: 1 << 12]):
        return None
    rows = _first_rows(_without_attributes(text[: 1 << 18]))[1]
    if not rows or names.names_a_pair(rows[0]):
        return None
    if names.edge_ends(rows[0]):
        is_plain = not options.rule.given or len(rows[0]) == 2
        return read_edge_list(text, options) if is_plain else None
    if options.rule.given or any(len(row) != 2 for row in rows):
        return None
    cells = [cell.strip() for row in rows for cell in row]
    are_words = not any(map(looks_numeric, cells)) and len(set(cells)) < len(cells)
    if not (is_annotated or are_words or all(map(str.isdecimal, cells))):
        return None
    graph = read_edge_list(text, options)
    if not (is_annotated or are_words or _is_numbered(graph, rows)):
        raise InputError(
            "points need a radius: give --radius, or --input-format edges if this is an edge list"
        )
    notice = "read as an edge list, since no radius was given; for points, give --radius"
    return replace(graph, notices=(notice, *graph.notices))


def _is_numbered(graph: Instance, rows: list[Row]) -> bool:
    """Whether the names run from 0 or 1 without a gap or a loop, as points hardly ever do."""
    assert graph.ids is not None
    if any(u.strip() == v.strip() for u, v in rows):
        return False
    used = set(graph.ids)
    first = 0 if "0" in used else 1
    return all(str(number) in used for number in range(first, first + len(used)))


def read_edge_list(text: str, options: Options) -> Instance:
    options.rule.check("graph")
    options.refuse_columns("an edge list")
    text = _without_attributes(text)
    delimiter, rows = _first_rows(text)
    if not rows:
        raise InputError("there are no edges")
    header = names.edge_ends(rows[0])
    width = len(rows[0]) if header else max(_usual_width(rows), 2)
    # A header's last columns may be empty; else a row of another width may be an adjacency list.
    u, v = header or (0, 1)
    shortest = v + 1 if header else width
    bad_rows = BadRows("line", options.skip_bad_rows)
    positions: dict[str, int] = {}
    ends = array("i")
    for number, row in _rows(text, delimiter, bad_rows, skip_first=header is not None):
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
        cause = f": every row is bad, as {bad_rows.summary()}" if bad_rows.count else ""
        raise InputError(f"there are no edges{cause}")
    notices = bad_rows.notices()
    if width > 2:
        notices.append(f"the ends are columns {u + 1} and {v + 1}; the others are left out")
    if len(ends) > 6 and rows[0][1:2] == [str(len(ends) // 2 - 1)] and header is None:
        if rows[0][0] in map(str, range(len(positions) - 2, len(positions) + 1)):
            notices.append("the first row was read as an edge; delete it if it holds the counts")
    return graph_instance(list(positions), ends, notices)


def _without_attributes(text: str) -> str:
    return _ATTRIBUTES.sub("", text) if "{" in text else text


def _usual_width(rows: list[Row]) -> int:
    return Counter(map(len, rows)).most_common(1)[0][0]


def _first_rows(text: str) -> tuple[str, list[Row]]:
    """The first delimiter that parts most rows, and those rows."""
    for delimiter in DELIMITERS:
        rows = [trimmed(row) for row in trial_rows(text, delimiter) if not is_comment(row)]
        if rows and _usual_width(rows) > 1 and all(all(row[:2]) for row in rows[:1]):
            return delimiter, rows
    return SPACES, rows


def _rows(
    text: str, delimiter: str, bad_rows: BadRows, skip_first: bool
) -> Iterator[tuple[int, Row]]:
    for numbers, rows, faults in split(text, delimiter):
        bad_rows.add(faults)
        for number, row in zip(numbers, rows, strict=True):
            if is_blank(row) or is_comment(row):
                continue
            if not skip_first:
                yield number, row if row[-1].strip() else trimmed(row)
            skip_first = False
