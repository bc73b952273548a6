"""DIMACS graphs (``p edge``, ``p sp``) and their PACE form (``p tw``)."""

from __future__ import annotations

import re
from array import array
from dataclasses import replace

from cyclepack.io.readers import allowance, caps
from cyclepack.io.readers.detection import FIRST_STATEMENT, PROBLEM_LINE
from cyclepack.io.readers.graphs.plain_graph import (
    DIRECTED,
    WEIGHTED,
    Numbers,
    check_options,
    graph_instance,
    listed,
)
from cyclepack.io.readers.options import ReadOptions
from cyclepack.io.readers.tables.table import BadRows, Fault, are_few
from cyclepack.io.readers.text import chunks, line_at
from cyclepack.model.errors import InputError
from cyclepack.model.instance import Instance
from cyclepack.model.quoting import counted, quoted

_EDGE = re.compile(r"\s*(?:[ea]\s+)?([0-9]{1,18})\s+([0-9]{1,18})(\s+[-+.\deE]+)?\s*", re.I)
# Beside comments: a node's value, the geometry's dimension, a vertex's place, a parameter.
_NO_EDGE = re.compile(r"\s*(?:$|[cnv]\b|d\s+\d+\s+[a-z]|x\s+[a-z]|[#%])", re.IGNORECASE)
_ARC = re.compile(r"\n[ \t]*[aA][ \t]")
_NOT_GRAPHS = {"cnf", "wcnf", "hs", "htd"}


def read_dimacs(text: str, options: ReadOptions) -> Instance:
    check_options(options)
    problem_line, count, stated = _problem(text)
    bad_rows = BadRows("line", options.skip_bad_rows)
    ends = array("i")
    is_weighted = False
    for first, chunk in chunks(text):
        lines = chunk.split("\n")
        faults: list[Fault] = []
        before = len(ends)
        for number, match in enumerate(map(_EDGE.fullmatch, lines), first):
            if match is None:
                if number != problem_line and not _NO_EDGE.match(line := lines[number - first]):
                    faults.append((number, f"{quoted(line)} is not an edge"))
                continue
            u, v = int(match[1]), int(match[2])
            if 0 < u <= count and 0 < v <= count:
                ends.extend((u - 1, v - 1))
                is_weighted |= match[3] is not None
            else:
                outside = v if 0 < u <= count else u
                faults.append((number, f"vertex {outside} is not between 1 and {count}"))
        bad_rows.add(faults, (len(ends) - before) // 2)
        allowance.need()
        caps.check(len(ends) // 2, caps.EDGES, "listed edges")
    bad_rows.check()
    notices = bad_rows.notices() + [WEIGHTED] * is_weighted
    instance = graph_instance(Numbers(count), listed(ends, notices))
    assert instance.edges is not None
    distinct = len(instance.edges)
    if _ARC.search(text) and len(ends) < 4 * distinct:  # not each in both directions
        instance = replace(instance, notices=(*instance.notices, DIRECTED))
    # Files differ in whether they list, and whether they count, both directions of an edge.
    if stated in (len(ends) // 2, distinct, 2 * distinct):
        if stated > len(ends) // 2:
            notice = f"line {problem_line} states twice as many edges as are listed"
            return replace(instance, notices=(*instance.notices, notice))
        return instance
    mismatch = (
        f"line {problem_line} states {counted(stated, 'edge')}, but {len(ends) // 2:,} were read"
    )
    if not options.skip_bad_rows:
        is_near = are_few(abs(stated - len(ends) // 2), len(ends) // 2)
        raise InputError(mismatch + " (--skip-bad-rows takes them anyway)" * is_near)
    return replace(instance, notices=(*instance.notices, mismatch))


def _problem(text: str) -> tuple[int, int, int]:
    """The number of the problem line, and the counts of vertices and edges that it states."""
    first = FIRST_STATEMENT.search(text)
    if first is None:
        raise InputError("there are only comments, and no line like 'p tw VERTICES EDGES'")
    number = line_at(text, first.start())
    problem = PROBLEM_LINE.fullmatch(first[0])
    if problem is None:
        raise InputError(
            f"line {number}: expected a line like 'p tw VERTICES EDGES', not {quoted(first[0])}"
        )
    if problem[1].lower() in _NOT_GRAPHS:
        raise InputError(f"line {number}: 'p {problem[1]}' does not describe a graph")
    caps.check(int(problem[2]), caps.POINTS, "vertices")
    caps.check(int(problem[3]), caps.EDGES, "listed edges")
    return number, int(problem[2]), int(problem[3])
