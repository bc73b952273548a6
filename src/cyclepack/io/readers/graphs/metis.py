"""METIS and Chaco graphs: the counts, and then a line of neighbours for each vertex."""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterator

import numpy as np

from cyclepack.io.readers import allowance, caps
from cyclepack.io.readers.graphs.plain_graph import Numbers, check_options, graph_instance, listed
from cyclepack.io.readers.options import ReadOptions
from cyclepack.io.readers.text import chunks
from cyclepack.model.errors import InputError
from cyclepack.model.instance import Instance
from cyclepack.model.quoting import counted, quoted

_COUNTS = re.compile(r"\s*(\d{1,18})\s+(\d{1,18})(?:\s+([01]{1,3})(?:\s+(\d{1,4}))?)?\s*", re.ASCII)


def read_metis(text: str, options: ReadOptions) -> Instance:
    check_options(options)
    return _parsed(text)


def unmarked_metis(text: str, suffix: str, options: ReadOptions) -> Instance | None:
    """The graph, if all counts agree and each edge is listed at both ends. No table does that."""
    widths = {len(line.split()) for line in text[:4096].split("\n")[:-1] if "%" not in line} - {0}
    is_named = suffix in (".graph", ".metis", ".chaco")
    if widths == {2} and options.rule.given and not is_named:
        return None  # a few whole points can pass for disjoint cycles
    try:
        graph = _parsed(text)
    except allowance.TooLarge:
        raise
    except InputError:
        if is_named and (len(widths) > 1 or suffix != ".graph") and not options.rule.given:
            raise
        return None
    check_options(options)
    return graph


def _parsed(text: str) -> Instance:
    lines = _lines(text)
    number, line = next((each for each in lines if each[1].strip()), (1, ""))
    if (counts := _COUNTS.fullmatch(line)) is None:
        raise InputError(f"line {number}: expected METIS's 'VERTICES EDGES', not {quoted(line)}")
    count, stated = int(counts[1]), int(counts[2])
    caps.check(count, caps.POINTS, "vertices")
    caps.check(stated, caps.EDGES, "listed edges")
    has_size, has_weights, has_edge_weights = map(int, (counts[3] or "").zfill(3))
    before = has_size + has_weights * (int(counts[4] or 0) or 1)
    heads, degrees = array("i"), array("i")
    for number, line in lines:
        cells = line.split()
        if len(degrees) == count:
            if cells:
                raise InputError(f"line {number}: more lines than the {count:,} vertices stated")
            continue
        neighbours = cells[before :: 1 + has_edge_weights]
        if cells and (len(cells) < before or (len(cells) - before) % (1 + has_edge_weights)):
            raise InputError(f"line {number}: a weight is missing")
        for cell in neighbours:
            if not (cell.isdecimal() and len(cell) < 19 and 0 < int(cell) <= count):
                raise InputError(f"line {number}: {quoted(cell)} is no vertex from 1 to {count:,}")
        heads.extend(map(int, neighbours))
        degrees.append(len(neighbours))
        if len(heads) > 2 * stated:
            raise InputError(f"line {number}: more than the {counted(stated, 'edge')} stated")
    # An editor may have trimmed the empty lines of isolated vertices at the end.
    if len(heads) != 2 * stated:
        raise InputError(
            f"the first line states {counted(stated, 'edge')}, but {len(heads):,} ends are listed "
            f"on {counted(len(degrees), 'line')}, where METIS lists each edge at both its ends"
        )
    allowance.need(50 * len(heads))
    u, v = np.repeat(np.arange(len(degrees)), degrees), np.frombuffer(heads, np.int32) - np.int64(1)
    forward, backward = np.sort(u * count + v), np.sort(v * count + u)
    for at in np.flatnonzero(forward != backward)[:1]:
        ends = sorted(end + 1 for end in divmod(int(min(forward[at], backward[at])), count))
        raise InputError("the edge between {} and {} is listed at only one of them".format(*ends))
    del forward, backward
    notices = ["weights are left out"] if before or has_edge_weights else []
    return graph_instance(Numbers(count), listed(np.column_stack([u, v])[u <= v], notices))


def _lines(text: str) -> Iterator[tuple[int, str]]:
    for first, chunk in chunks(text):
        allowance.need()
        for number, line in enumerate(chunk.split("\n"), first):
            if not line.lstrip().startswith("%"):
                yield number, line
