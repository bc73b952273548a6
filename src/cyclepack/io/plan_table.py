"""A plan from its table of sites, as we write it and as people then edit it.

``ring`` and ``place`` say where each site is. Rows may be sorted or left out, and columns too.
"""

import csv
import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress

import numpy as np

from cyclepack.io.readers import allowance
from cyclepack.io.writers.table import without_guard
from cyclepack.model import InputError, Packing
from cyclepack.model.earlier import Earlier
from cyclepack.model.quoting import counted, listed, quoted

Rows = Iterable[tuple[str, Sequence[str]]]
"""Each with the words for its place, such as "line 7"."""

_AXES = ("longitude", "latitude"), ("x", "y")
_ENDS = "from_gateway", "to_gateway"
_KNOWN = ("position", "id", "ring", "place", "next", "blocked_to", *_ENDS, *_AXES[0], *_AXES[1])
_WHOLE = re.compile(r"([0-9]{1,9})(?:[.,]0*)?")
_BLANK = ("", "nan", "<na>", "na", "null", "none", "-")


def plan_of_table(header: Sequence[str], rows: Rows, place: str) -> Earlier:
    titles = [re.sub(r"[\s_-]", "", title).casefold() for title in header]
    columns = {
        name: titles.index(key) for name in _KNOWN if (key := name.replace("_", "")) in titles
    }
    if "ring" not in columns or not {"id", "position"} & columns.keys():
        raise InputError(
            "a plan's table needs the columns 'ring' and 'id' or 'position', as solve writes "
            f"them, and this has {listed(map(quoted, header))}"
        )
    for name in ("ring", "id", "place"):
        if titles.count(name) > 1:
            raise InputError(f"two columns are called {quoted(name)}")
    table = _Table(columns)
    for where, row in rows:
        if any(cell.strip() for cell in row):
            table.add(where, row)
    return table.plan(place)


class _Table:
    def __init__(self, columns: dict[str, int]) -> None:
        self.columns = columns
        self.axes = next((pair for pair in _AXES if columns.keys() >= set(pair)), None)
        self.ids: list[str] = []
        self.positions: list[int] = []
        self.coordinates: list[float] = []
        self.members: dict[int, list[tuple[float, int, str, str, str]]] = defaultdict(list)
        """By ring: each site's place, its row, the next site and the two gateways."""
        self.blocked: list[tuple[int, str]] = []
        self.notices: list[str] = []
        self._rows: dict[str, int] = {}

    def add(self, where: str, row: Sequence[str]) -> None:
        def cell(name: str) -> str:
            at = self.columns.get(name, len(row))
            return without_guard(row[at].strip()) if at < len(row) else ""

        at = len(self.positions)
        if not at % 10_000:
            allowance.need()
        position = _WHOLE.fullmatch(cell("position"))
        self.ids.append(cell("id"))
        self.positions.append(int(position[1]) if position else -1)
        self.coordinates += [_number(cell(axis)) for axis in self.axes or ()]
        if others := cell("blocked_to"):
            self.blocked += [(at, name) for name in _names_in(others, where)]
        if cell("ring").casefold() in _BLANK:
            return
        ring, order = _WHOLE.fullmatch(cell("ring")), _number(cell("place"))
        if ring is None or not int(ring[1]):
            raise InputError(
                f"{where}: the ring {quoted(cell('ring'))} is no whole number from 1; "
                "a site on no ring has an empty cell"
            )
        if not math.isfinite(order) and cell("place").casefold() not in _BLANK:
            raise InputError(f"{where}: the place {quoted(cell('place'))} is no number")
        if position is None and not self.ids[-1]:
            raise InputError(f"{where}: it has a ring, and names no site")
        order = order if math.isfinite(order) else math.inf
        self.members[int(ring[1])].append((order, at, cell("next"), *map(cell, _ENDS)))  # type: ignore[arg-type]

    def plan(self, place: str) -> Earlier:
        numbers, rings = sorted(self.members), []
        unordered, stale, mixed = [], [], []
        for number in numbers:
            orders, sites, onward, *ends = zip(*sorted(self.members[number]), strict=True)
            votes = [Counter(filter(None, names)) for names in ends]
            gateways = [self._site(each.most_common(1)[0][0]) for each in votes if each]
            last = gateways[1:] if gateways[:1] != gateways[1:] else []
            rings.append(ring := [*gateways[:1], *sites, *last])
            # Three sites make the same ring in any order.
            if len(set(orders)) < len(orders) and (len(sites) > 3 or gateways):
                unordered.append(number)
            elif self._differs(ring, len(gateways[:1]), onward):
                stale.append(number)
            if any(len(each) > 1 for each in votes):
                mixed.append(number)
        self._tell(unordered, "'place' leaves the order open, so that of the rows decides")
        self._tell(stale, "'next' disagrees with 'place', which decides the order")
        self._tell(mixed, "the rows name different gateways, and the most frequent decide")
        blocked = [(site, self._site(name)) for site, name in self.blocked]
        return Earlier(
            place=place,
            rings=Packing.from_lists(rings),
            numbers=np.array(numbers, np.int64),
            vertex_count=len(self.positions),
            ids=self.ids if "id" in self.columns else None,
            coordinates=np.reshape(self.coordinates, (-1, 2)) if self.axes else None,
            positions=np.array(self.positions, np.int64) if "position" in self.columns else None,
            blocked=np.array(blocked, np.int32).reshape(-1, 2),
            notices=tuple(self.notices),
        )

    def _differs(self, ring: list[int], first: int, onward: Sequence[str]) -> bool:
        """Only where ``next`` leads right round the same sites: then it may be what was edited."""
        followers = [self._rows_by_name().get(self._key(name), -1) for name in onward]
        expected = (ring + ring[:1])[first + 1 : first + 1 + len(onward)]
        return followers != expected and sorted(followers) == sorted(expected)

    def _site(self, name: str) -> int:
        """The row of a site that a cell names. One that has no row gets one."""
        rows, key = self._rows_by_name(), self._key(name)
        if key not in rows:
            rows[key] = len(self.positions)
            self.ids.append(name)
            self.positions.append(
                int(key) if "id" not in self.columns and _WHOLE.fullmatch(key) else -1
            )
            self.coordinates += [math.nan] * len(self.axes or ())
        return rows[key]

    def _rows_by_name(self) -> dict[str, int]:
        if not self._rows:
            keys = self.ids if "id" in self.columns else map(str, self.positions)
            self._rows = {key: at for at, key in enumerate(keys)}
        return self._rows

    def _key(self, name: str) -> str:
        whole = None if "id" in self.columns else _WHOLE.fullmatch(name)
        return whole[1] if whole else name

    def _tell(self, numbers: list[int], what: str) -> None:
        if numbers:
            rings = counted(len(numbers), "ring").partition(" ")[2]
            self.notices.append(f"in {rings} {listed(map(str, numbers))}, {what}")


def _names_in(cell: str, where: str) -> list[str]:
    try:
        return [name.strip() for name in next(csv.reader([cell], delimiter=";")) if name.strip()]
    except csv.Error:
        raise InputError(f"{where}: 'blocked_to' must list ids, parted by semicolons") from None


def _number(text: str) -> float:
    with suppress(ValueError):
        return float(text.replace(",", "."))
    return math.nan
