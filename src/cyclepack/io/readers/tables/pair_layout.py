"""Where the header and the data of a list of pairs begin. A header is never an edge."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Sequence
from itertools import chain, combinations

from cyclepack.io.readers.directory import Directory
from cyclepack.io.readers.tables import names
from cyclepack.io.readers.tables.ends import shared
from cyclepack.io.readers.tables.layout import (
    Layout,
    Seeking,
    header_of,
    is_comment,
    trimmed,
    with_row_names,
)
from cyclepack.io.readers.tables.numbers import counts_rows, looks_numeric
from cyclepack.io.readers.tables.table import Row
from cyclepack.model.quoting import quoted

KONECT = re.compile(r"\s*% ?(sym|asym|bip)[ \t]+\w+[ \t]*(?:\n|$)")
_NUMBER = re.compile(r"-?\d[\d.,]*")
_UNITS_OR_RULE = re.compile(r"(?:[-:= ]|[(\[][^\d()\[\]]*+[)\]])++")
_OTHER_DIALECT = re.compile(r'["\t|;]')
_MOST_TITLES, _WIDEST_LOOK = 12, 12


def seeking_pairs(flagged: list[str], sites: Directory | None = None) -> Seeking:
    """``flagged`` are names of columns. With ``sites``, the pairs are of those."""
    return Seeking(_Pairs(flagged, sites).layout, is_pairs=True)


class _Pairs:
    def __init__(self, flagged: list[str], sites: Directory | None) -> None:
        self._flagged = {name.casefold() for name in flagged if not name.isdecimal()}
        self._sites = sites

    def layout(self, rows: list[Row]) -> Layout:
        cells = [[cell.strip() for cell in trimmed(row)] for row in rows]
        plain = [at for at, row in enumerate(rows) if self._is_plain(row)] or [len(rows) - 1]
        width = _width([rows[at] for at in plain])
        title, header, is_named = self._header(rows, cells, plain, width)
        start = title + (header is not None)
        start += bool(header) and any(map(_belongs_to_header, cells[start:][:1]))
        body = [cells[at] + [""] * (min(len(rows[at]), width) - len(cells[at])) for at in plain]
        body = body[sum(at < start for at in plain) :]
        shortest = 2 if header or self._sites else width
        if KONECT.match(" ".join(cells[0])):
            width, shortest = (
                max(len(cells[at]) for at in plain),
                2,
            )  # A weight and a time may follow.
        full = [row for row in body if shortest <= len(row) <= max(width, len(header or ()))]
        fit = len(full) / len(body) if body else float(header is not None)
        columns = [*zip(*(row[:_WIDEST_LOOK] for row in full if len(row) >= width), strict=False)]
        unparted = sum(_OTHER_DIALECT.search("".join(row)) is not None for row in body)
        is_clean = fit >= 0.5 and 2 * unparted <= len(body)
        rank = (
            is_named and fit >= 0.5,
            is_clean and self._hold_ends(columns),
            is_clean,
            # "1 2 0,5" parts evenly at commas too, but leaves a cell that is no number.
            fit == 1 and all(map(looks_numeric, chain.from_iterable(body))),
            math.ceil(10 * fit),
        )
        told = f"{quoted(' '.join(header or ()).strip())} was taken as a header"
        notices = (told,) if header and not is_named else ()
        layout = Layout(header, width, start, title, rank, shortest, notices)
        if header is None:
            return layout
        is_short = len(header) == width - 1 and len(columns) > 2 and counts_rows(columns[0])
        if is_short and shared(*columns[1:3]) >= shared(*columns[:2]):
            return with_row_names(layout)
        if len(header) < width and not is_named:
            return Layout(None, width, start, start, rank, width)
        header += [""] * (width - len(header))
        return layout._replace(width=len(header))

    def _is_plain(self, row: Row) -> bool:
        return not is_comment(row) or self._has(row[0])

    def _has(self, name: str) -> bool:
        return self._sites is not None and self._sites.has(name)

    def _hold_ends(self, columns: Sequence[Sequence[str]]) -> bool:
        if self._sites is not None:
            return sum(2 * sum(map(self._has, cells)) >= len(cells) for cells in columns) > 1
        return any(shared(*pair) >= 0.2 for pair in combinations(columns, 2))

    def _header(
        self, rows: list[Row], cells: list[Row], plain: list[int], width: int
    ) -> tuple[int, Row | None, bool]:
        """How many rows stand above the table, its header, and whether that names the ends."""
        title, is_top, alien = 0, True, None
        for at in range(max(plain[0] - 1, 0), plain[:_MOST_TITLES][-1] + 1):
            header = trimmed(header_of(rows[at]))
            body = [cells[each] for each in plain if each > at and cells[each] != cells[at]]
            below = {*chain.from_iterable(body)} - {""}
            seen = [cell in below or self._has(cell) for cell in header]
            lengths = {width - 1, width, *(len(row) for row in rows[at + 1 :] if len(row) > width)}
            filled = sum(map(bool, header))
            fits = filled > 1 and len(header) in (lengths if at in plain else {width})
            if fits and self._names_ends(header, seen, below):
                return at, header, True
            if at not in plain:
                continue
            if (is_top or at in plain[:2]) and fits and self._is_alien(header, body, any(seen)):
                alien, title = (at, header, False), at + 1  # unless a header follows this title
                continue
            if alien or sum(seen) > (filled > 1):
                break
            is_prose = len(header) != width and not all(map(looks_numeric, header))
            is_top &= bool(body) and not any(seen) and (filled == 1 or is_prose)
            title = at + 1 if is_top else title
        return alien or (title, None, False)

    def _names_ends(self, header: Row, seen: list[bool], below: set[str]) -> bool:
        if self._flagged.intersection(map(str.casefold, header)):
            return True
        for (first, second), stem, standing in names.end_names(header):
            if standing >= names.LIKELY and not seen[first] and not seen[second]:
                # "Site A" above "Site C" is a site, and so is "node_1" above "node_77".
                form = _form(header[first])
                alike = (cell for cell in below if _form(cell) == form)
                if not stem or not any(stem in "".join(names.tokens(cell)) for cell in alike):
                    return True
        return False

    def _is_alien(self, header: Row, body: list[Row], recurs: bool) -> bool:
        """Whether the row is of another make than those below: words above numbers, say."""
        sites, named = self._sites, [cell for cell in header if cell]
        if header[:3] == ["", "0", "1"]:
            return True  # pandas numbers columns that have no names
        is_numbered = named == [*map(str, range(len(named)))]
        if any(map(looks_numeric, named)) and not is_numbered:
            return False
        if (sites is None and len(body) < 2) or (recurs and not is_numbered):
            return False
        columns = [[row[at] for row in body if row[at:][:1]] for at in range(len(header))]
        if is_numbered:
            are_words = not any(map(looks_numeric, chain(*columns[:2])))
            return are_words and not any(map(self._has, named))
        if sum(map(self._stands_out, header, columns)) > 1:
            return True
        forms = set(map(_form, chain(*body, sites.examples if sites else ())))
        return all(_form(cell) not in forms for cell in named)

    def _stands_out(self, cell: str, column: list[str]) -> int:
        """2 for a word above plain numbers, and 1 above a series such as N1, N2, N9."""
        stems = {_NUMBER.sub("9", each) for each in column if each}
        if not cell or len(stems) != 1 or "9" not in min(stems) or _NUMBER.sub("9", cell) in stems:
            return 0
        return 2 if stems == {"9"} and not self._has(column[0]) else int(len({*column}) > 2)


def _width(rows: list[Row]) -> int:
    """Of most rows, with the last columns that only some of them fill."""
    filled = [len(trimmed(row)) for row in rows]
    usual = Counter([each for each in reversed(filled) if each > 1] or [2]).most_common(1)[0][0]
    first = filled.index(usual) if usual in filled else 0
    alike = (
        each
        for row, each in zip(rows[first:], filled[first:], strict=True)
        if len(row) == len(rows[first])
    )
    return max(usual, *alike)


def _belongs_to_header(row: Row) -> bool:
    """A line under it, or units: in brackets, or with nothing in the first two cells."""
    text = "".join(row)
    is_aside = not any(row[:2]) and not any(map(str.isdigit, text))
    return is_aside or _UNITS_OR_RULE.fullmatch(text) is not None


def _form(cell: str) -> str:
    """``Gate 7`` and ``Mast 12`` are of one make; ``gate7`` and ``G7`` are of others."""
    marks = "".join(
        "9" if char.isdigit() else "A" if char.isupper() else "a" if char.isalpha() else char
        for char in cell[:60]
    )
    return re.sub(r"(9)9+|(aa|AA)(?:(?<=a)a+|(?<=A)A+)", r"\1\2", marks)
