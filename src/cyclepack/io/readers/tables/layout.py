"""Where the header and the data of a text table or a sheet begin, and how wide they are."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Callable
from itertools import chain
from typing import NamedTuple

from cyclepack.io.readers.tables import names
from cyclepack.io.readers.tables.numbers import counts_rows, looks_numeric
from cyclepack.io.readers.tables.point_cells import is_pair, is_wkt
from cyclepack.io.readers.tables.table import Quoted, Row, Table

COMMENT_MARKS = ("#", "%", "//")
_WIDEST_LOOK = 300
_SPREADSHEET_ERROR = re.compile(r"#(?:N/A|NV|NA|NAME\?|[A-ZÀ-Ý¡/0]{3,9}[!?])")
_UNIT = re.compile(
    r"[(\[].{0,20}[)\]]|[-:=]*|[ck]?m|mm|ft|°[ne]?|deg|dd|met(?:re|er)s?|degrees?(?:.?(?:north|east))?",
    re.IGNORECASE,
)


class Layout(NamedTuple):
    header: Row | None
    width: int
    start: int
    """The index of the first row of data."""
    title: int
    """How many rows stand above the table."""
    rank: tuple[int, ...]
    """How well the rows fit, with the weightier signs first. The first two choose a sheet."""
    shortest: int | None = None
    """The fewest cells in a row of pairs."""
    notices: tuple[str, ...] = ()


class Seeking(NamedTuple):
    """What kind of table is wanted. ``layout`` gets the first rows that are not blank."""

    layout: Callable[[list[Row]], Layout]
    is_pairs: bool = False


Grid = Callable[[Seeking], Table]
"""An opened input. Its delimiter, sheet and header depend on what is sought in it."""


def seeking_sites(wanted: list[str]) -> Seeking:
    """``wanted`` are the names of columns that flags give."""
    return Seeking(lambda rows: _site_layout(rows, wanted))


def is_comment(row: Row) -> bool:
    first = row[0].strip()
    if not first.startswith(COMMENT_MARKS):
        return False
    # A spreadsheet quotes a comment that holds a comma, and leaves the other cells empty.
    if isinstance(row[0], Quoted) and any(map(str.strip, row[1:])):
        return False
    # "#DIV/0!" and "#####" stand for a number that a spreadsheet failed to give.
    if not first.strip("#"):
        return not (len(first) > 2 and len(row) > 1 and looks_numeric(row[1]))
    return _SPREADSHEET_ERROR.fullmatch(first) is None


def is_units(row: Row) -> bool:
    """Whether a row below the header only gives units, or underlines it."""
    return all(_UNIT.fullmatch(cell.strip()) for cell in row)


def trimmed(row: Row) -> Row:
    end = len(row)
    while end and not row[end - 1].strip():
        end -= 1
    return row[:end]


def _site_layout(rows: list[Row], wanted: list[str]) -> Layout:
    is_point = [holds_point(row) for row in rows]
    # Ids may begin with a comment mark, as in "#12".
    plain = [flag and not is_comment(row) for row, flag in zip(rows, is_point, strict=True)]
    is_point = plain if any(plain) else is_point
    widths = Counter(len(row) for row, flag in zip(rows, is_point, strict=True) if flag)
    width, fitting = widths.most_common(1)[0] if widths else (len(rows[-1]), 0)
    first = next((i for i, row in enumerate(rows) if is_point[i] and len(row) == width), len(rows))

    named = _named_header(rows[: first + 1], width, wanted)
    at = _other_header(rows[: first + 1], width, first) if named is None else named
    fit = fitting / max(sum(not is_comment(row) for row in rows) - (at is not None), fitting, 1)
    if at is not None:
        header = _sized(header_of(rows[at]), rows[at + 1 :])
        width, start = len(header), at + 1 + any(map(is_units, rows[at + 1 : at + 2]))
    else:
        start = next((i for i, row in enumerate(rows) if len(row) == width and holds_point(row)), 0)
        while start and _is_broken_point(rows[start - 1], width):
            start -= 1
        header, width = None, len(_sized([""] * width, rows[start:])) or width
    body = [row for row in rows[start:] if not is_comment(row)]
    even = sum(len(row) == width for row in body)
    rank = (
        named is not None and (fit > 0 or 2 * even > len(body)),
        fit >= 0.5,
        named is not None,
        # "0,1 0,9" parts evenly at commas too, but leaves a cell that is no number.
        fit > 0 and even == len(body) and all(map(looks_numeric, chain.from_iterable(body))),
        math.ceil(10 * fit),
        fit == 0 and width > 1,
    )
    layout = Layout(header, width, start, start if at is None else at, rank)
    is_short = len(body) > 1 and all(len(trimmed(row)) == width + 1 for row in body)
    return with_row_names(layout) if is_short and counts_rows([row[0] for row in body]) else layout


def with_row_names(layout: Layout) -> Layout:
    """R writes no name above its row names, which count from 1."""
    if layout.header is None:
        return layout
    notice = "the header is one name short, so the first column was taken as row names"
    header = ["", *layout.header]
    return layout._replace(header=header, width=len(header), notices=(*layout.notices, notice))


def holds_point(row: Row) -> bool:
    numbers = 0
    for cell in row[:_WIDEST_LOOK]:
        numbers += looks_numeric(cell)
        if numbers == 2 or is_wkt(cell) or (len(row) > 1 and is_pair(cell)):
            return True
    return False


def header_of(row: Row) -> Row:
    cells = [" ".join(cell.replace("\ufeff", "").split()) for cell in row]
    if cells[0] != "#":
        cells[0] = cells[0].lstrip("#%/ ")
    return cells


def _named_header(rows: list[Row], width: int, wanted: list[str]) -> int | None:
    """The last row that names the coordinates, and best one of the data's width."""
    flagged = {name.strip().casefold() for name in wanted if not looks_numeric(name)}
    found = []
    for at, row in enumerate(rows):
        cells = header_of(row)
        if is_comment(row) and len(row) != width:
            continue
        is_named = names.names_a_pair(cells) or flagged.intersection(map(str.casefold, cells))
        # "x,y,2019,2020" is a header, but "North Gate,East Road,1,2" is a site.
        if is_named and (not holds_point(row) or names.names_a_pair(cells, names.EXACT)):
            found.append((len(row) == width, at))
    return max(found)[1] if found else None


def _other_header(rows: list[Row], width: int, first: int) -> int | None:
    """The fullest row of words above the data, if it is about as wide as they are."""
    if first < len(rows) and header_of(rows[first]) == ["", *map(str, range(width - 1))]:
        return first  # pandas numbers columns that have no names
    filled = len(trimmed(rows[-1]))
    found = [
        (sum(1 for cell in row if cell.strip()), -at)
        for at, row in enumerate(rows[:first])
        if filled <= len(row) <= width + 1 and len(trimmed(row)) <= width
        if not is_comment(row) and not any(map(looks_numeric, row))
    ]
    if not found or max(found)[0] < min(2, width):
        return None
    return -max(found)[1]


def _sized(header: Row, rows: list[Row]) -> Row:
    """Without the unnamed last columns that hardly any row fills: a cell there marks a shift."""
    ends = sorted(len(trimmed(row)) for row in rows)
    usual = ends[len(ends) * 4 // 5] if ends else 0
    return header[: max(len(trimmed(header)), usual)]


def _is_broken_point(row: Row, width: int) -> bool:
    """A bad first row must be reported, not taken for a title."""
    numbers = sum(map(looks_numeric, row))
    return numbers > 0 and (len(row) == width or 2 * numbers > len(row))
