"""Pairs of sites that are not joined: by id where the input has ids, and else by position."""

from __future__ import annotations

import os
import re
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace

import numpy as np

from cyclepack.io.readers import allowance, caps, source
from cyclepack.io.readers.tables import names
from cyclepack.io.readers.tables.delimited import DELIMITERS, declared_delimiter, trial_rows
from cyclepack.io.readers.tables.layout import is_comment, trimmed
from cyclepack.io.readers.tables.rows import is_blank
from cyclepack.io.readers.tables.splitting import split
from cyclepack.io.readers.tables.table import Row
from cyclepack.io.readers.text import decode
from cyclepack.model.errors import InputError
from cyclepack.model.graph import Graph
from cyclepack.model.instance import Instance
from cyclepack.model.quoting import counted, quoted, shown

_SHARED = -1
_MOST_TITLES = 6
_WHOLE = re.compile(r"(\d{1,18})(?:\.0*)?", re.ASCII)


def with_blocked(instance: Instance, pairs: object) -> Instance:
    """The instance with these pairs blocked too: a list of pairs, or the path of a file of them."""
    sites = _Sites(instance)
    path = os.fspath(pairs) if isinstance(pairs, str | os.PathLike) else None
    place = "--blocked" if path is None else f"--blocked {shown(path, 300)}"
    notices: list[str] = []
    ends = [] if instance.blocked is None else instance.blocked.ravel().tolist()
    try:
        listed = _in_list(pairs) if path is None else _in_file(path, sites, notices)
        for where, (first, second) in listed:
            ends += sites.position(first, where), sites.position(second, where)
            if ends[-1] == ends[-2]:
                raise InputError(f"{where}: {quoted(first)} is paired with itself")
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    blocked = Graph.from_edges(instance.vertex_count, ends).edges()
    told = (*instance.notices, *(f"{place}: {notice}" for notice in notices))
    return replace(instance, blocked=blocked if len(blocked) else None, notices=told)


class _Sites:
    def __init__(self, instance: Instance) -> None:
        self.count = instance.vertex_count
        self.known: dict[Hashable, int] | None = None
        if (ids := instance.ids if instance.labels is None else instance.labels) is not None:
            allowance.need(130 * self.count)
            self.known = {}
            for at, name in enumerate(names.as_seen(str(each)) for each in ids):
                self.known[name] = _SHARED if name in self.known else at
            # Nodes of NetworkX go by themselves, and by their text where a file names them.
            self.known.update((label, at) for at, label in enumerate(instance.labels or ()))

    def find(self, name: object) -> int | None:
        text = names.as_seen(str(name))
        whole = _WHOLE.fullmatch(text)
        if self.known is None:
            return int(whole[1]) if whole and int(whole[1]) < self.count else None
        # pandas writes 2 as 2.0, on either side.
        spellings = [name, text, *([whole[1], whole[1] + ".0"] if whole else [])]
        found = (self.known.get(each) for each in spellings if isinstance(each, Hashable))
        return next((at for at in found if at is not None), None)

    def position(self, name: object, where: str) -> int:
        at = self.find(name)
        if at == _SHARED:
            raise InputError(
                f"{where}: several sites have the id {quoted(name)}; --id-column chooses other ids"
            )
        if at is not None:
            return at
        if self.known is None:
            raise InputError(
                f"{where}: the input has no ids, and {quoted(name)} is no position "
                f"from 0 to {self.count - 1:,}"
            )
        example = f"; the first is {quoted(next(iter(self.known)))}" if self.known else ""
        raise InputError(f"{where}: no site has the id {quoted(name)}{example}")

    def is_header(self, row: Row) -> bool:
        """Two unknown ids must not pass for a header, so its words have to be a header's."""
        if any(self.find(cell) is not None for cell in row[:2]):
            return False
        if names.edge_ends(row) or all(map(names.is_end, row[:2])):
            return True
        are_numbered = all(re.search(r"\d", str(name)) for name in self.known or ())
        return are_numbered and not re.search(r"\d", "".join(row[:2]))


def _in_list(pairs: object) -> Iterator[tuple[str, list[object]]]:
    if hasattr(pairs, "itertuples"):
        pairs = pairs.itertuples(index=False)
    if not isinstance(pairs, Iterable):
        raise InputError(f"expected pairs of sites, not {quoted(pairs)}")
    for at, pair in enumerate(pairs.tolist() if isinstance(pairs, np.ndarray) else pairs):
        if isinstance(pair, str) or not isinstance(pair, Iterable) or len(ends := [*pair]) != 2:
            raise InputError(f"pair {at}: expected two sites, not {quoted(pair)}")
        yield f"pair {at}", ends


def _in_file(path: str, sites: _Sites, notices: list[str]) -> Iterator[tuple[str, list[str]]]:
    delimiter, text = declared_delimiter(decode(source.load(path)[0], None, notices))
    caps.check_lines(text, caps.EDGES, "pairs")
    delimiter = delimiter or max(DELIMITERS, key=lambda each: _fit(trial_rows(text, each), sites))
    # A title is left out only above a header that is surely one.
    first = trial_rows(text, delimiter)[:_MOST_TITLES]
    above = next(
        (at for at, row in enumerate(first) if names.edge_ends(row) and sites.is_header(row)), 0
    )
    if any(sites.find(cell) is not None for row in first[:above] for cell in row):
        above = 0
    header: tuple[str, Row] | None = None
    columns, width, count = [0, 1], 2, 0
    for numbers, rows, faults in split(text, delimiter):
        allowance.need()
        for number, cause in faults:
            raise InputError(f"line {number}: {cause}")
        for number, row in zip(numbers, rows, strict=True):
            if is_blank(row) or (above := above - 1) >= 0 or _is_remark(row, sites):
                continue
            row = trimmed(row)
            if not count and not header and len(row) > 1 and sites.is_header(row):
                header = f"line {number}", row
                columns, width = names.edge_ends(row) or columns, len(row)
            elif len(row) <= columns[1] or any(
                sites.find(cell) is not None for cell in row[width:]
            ):
                raise InputError(f"line {number}: {counted(len(row), 'cell')} where a pair has 2")
            else:
                count += 1
                yield f"line {number}", [row[at].strip() for at in columns]
    if header and not (names.edge_ends(header[1]) or all(map(names.is_end, header[1][:2]))):
        if not count:
            yield header[0], header[1][:2]
        notices.append(f"{header[0]}, {quoted(' '.join(header[1]))}, was taken as a header")
    if not count:
        notices.append("it lists no pairs")


def _is_remark(row: Row, sites: _Sites) -> bool:
    """``#12`` may be an id, and a mistyped one if ids begin so."""
    if not is_comment(row) or sites.find(row[0]) is not None:
        return False
    return not (len(row) > 1 and is_comment(row[1:]) and sites.find(row[1]) is not None)


def _fit(rows: list[Row], sites: _Sites) -> tuple[int, int]:
    parted = [row for row in rows if len(row) > 1]
    return sum(sites.find(cell) is not None for row in parted for cell in row[:2]), len(parted)
