"""From a table and its chosen ends to pairs of positions: every cell checked, bad rows named."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cyclepack.io.readers import allowance, caps
from cyclepack.io.readers.directory import UNKNOWN, Directory
from cyclepack.io.readers.tables import names
from cyclepack.io.readers.tables.ends import Ends
from cyclepack.io.readers.tables.quantity import Floats, Numerals, figure
from cyclepack.io.readers.tables.table import BadRows, Table, as_text
from cyclepack.model.errors import InputError
from cyclepack.model.instance import Links
from cyclepack.model.quoting import counted, quoted

_BYTES_AN_EDGE = 60


class TwoCosts(InputError):
    """A link is listed twice, at different costs."""


class Listing(NamedTuple):
    """Pairs as they were listed, with their loops and repeats."""

    ends: NDArray[np.int32]
    costs: Floats | None = None
    numbers: NDArray[np.int32] | None = None
    """Of their rows, which count in ``unit``; by default from 1."""
    unit: str = "edge"
    notices: Sequence[str] = ()
    needs_costs: bool = True
    """False where a graph's costs were only found: most problems can do without them."""
    cost_fault: str | None = None
    """Why such costs are left out."""

    def place(self, at: int) -> str:
        return f"{self.unit} {at + 1 if self.numbers is None else self.numbers[at]}"

    def select(self, kept: NDArray[np.bool_]) -> Listing:
        costs, numbers = (each if each is None else each[kept] for each in self[1:3])
        return self._replace(ends=self.ends[kept], costs=costs, numbers=numbers)  # type: ignore[arg-type]

    def distinct(self, name_of: Callable[[int], object]) -> tuple[Links, list[str]]:
        """Each pair once and in order, and the notices."""
        caps.check(len(self.ends), caps.EDGES, "listed edges")
        allowance.need(_BYTES_AN_EDGE * len(self.ends))
        u, v = self.ends.T
        keys = np.minimum(u, v).astype(np.int64) << 32 | np.maximum(u, v)
        keys[u == v] = -1
        loops, order = int((u == v).sum()), None
        if self.costs is not None:
            order = np.argsort(keys, kind="stable")[loops:]
        keys = np.sort(keys)[loops:] if order is None else keys[order]
        is_new, costs = np.diff(keys, prepend=-1) != 0, None
        if self.costs is not None and order is not None:
            costs = self.costs[order] + 0.0
            if len(clashes := np.flatnonzero(~is_new[1:] & (costs[1:] != costs[:-1]))):
                clash = clashes[order[clashes + 1].argmin()]
                before, at = order[clash : clash + 2].tolist()
                first, second = (quoted(name_of(end)) for end in self.ends[at].tolist())
                raise TwoCosts(
                    f"{self.place(at)}: the link from {first} to {second} costs "
                    f"{self.costs[at]:.15g}, but {self.costs[before]:.15g} in {self.place(before)}"
                )
            costs = costs[is_new]
        notices = []
        if loops:
            notices.append(
                f"left out {counted(loops, 'loop')}: a cycle has at least three vertices"
            )
        if repeats := len(keys) - int(is_new.sum()):
            notices.append(f"merged {counted(repeats, 'edge')} that had been listed before")
        keys = keys[is_new]
        pairs = np.empty((len(keys), 2), np.int32)
        pairs[:, 0], pairs[:, 1] = keys >> 32, keys & 0xFFFFFFFF
        return Links(pairs, costs), notices


class Positions(dict[str, int]):
    """Of the names in a list: those of known sites, or else numbers in the order of coming."""

    def __init__(self, sites: Directory | None = None) -> None:
        self.sites = sites

    def __missing__(self, name: str) -> int:
        if not name:
            return UNKNOWN
        self[name] = position = len(self) if self.sites is None else self.sites.find(name)
        return position


def listing(
    table: Table, ends: Ends, positions: Positions, skip: bool | None, decimal: str | None = None
) -> tuple[Listing, list[int]]:
    """The good rows, and the numbers of those that begin like comments.

    ``skip`` is as for ``BadRows``.
    """
    sites, bad_rows, notices = positions.sites, BadRows(table.unit, skip), [*table.notices]
    notices += ends.notices
    header = [table.labels[at] for at in ends.columns] if table.header else None
    cost, cost_fault, marked = None, None, []
    needs_costs = sites is not None or ends.is_cost_flagged
    if ends.cost is not None:
        numerals = Numerals(table, [ends.cost], [], decimal)
        cost = figure("cost", numerals.of([ends.cost], counts=True))
        notices += numerals.notices(ends.cost)
    parts = [(np.zeros((0, 2), np.int32), np.zeros(0), np.zeros(0, np.int32))]
    for batch in table.batches([*ends.columns, *([] if ends.cost is None else [ends.cost])]):
        tails, heads = ([*map(str.strip, as_text(cells))] for cells in batch.columns[:2])
        found = map(positions.__getitem__, chain.from_iterable(zip(tails, heads, strict=True)))
        pairs = np.fromiter(found, np.int32, 2 * len(tails)).reshape(-1, 2)
        is_kept, causes = np.ones(len(pairs), bool), {}
        is_odd = (pairs[:, 0] < 0) | (pairs[:, 1] < 0)
        if header and header[0] in tails:
            is_odd |= [[*pair] == header for pair in zip(tails, heads, strict=True)]
        for at in np.flatnonzero(is_odd).tolist():
            pair, is_kept[at] = [tails[at], heads[at]], False
            label = "".join(pair) or "".join(batch.last[:1] if at == len(pairs) - 1 else ())
            if pair == header or (not all(pair) and names.is_total(label)):
                what = "repeats the header" if pair == header else "sums up the others"
                notices.append(f"left out {table.unit} {batch.numbers[at]}, which {what}")
            elif at in batch.marked and not (sites and pair[1][:1] == "#" and sites.has(pair[1])):
                continue  # a comment
            elif sites is None or not all(pair):
                causes[at] = "an end of the edge is missing"
            else:
                causes[at] = sites.why_not(pair[int(pairs[at, 0] >= 0)])
        marked += [batch.numbers[at] for at in batch.marked if is_kept[at]]
        costs = np.zeros(0)
        if cost is not None:
            faulty: dict[int, str] = {}
            costs = cost.read(batch.columns[2], faulty)[0]
            is_kept[[at for at in batch.marked if at in faulty and sites is None]] = False
            faulty = {at: why for at, why in faulty.items() if is_kept[at]}
            if needs_costs:
                causes, is_kept[[*faulty]] = causes | faulty, False
            elif faulty and not cost_fault:
                cost_fault = f"{table.unit} {batch.numbers[min(faulty)]}: {faulty[min(faulty)]}"
            costs = costs[is_kept]
        faults = batch.faults + [(batch.numbers[at], why) for at, why in causes.items()]
        bad_rows.add(faults, int(is_kept.sum()))
        parts.append((pairs[is_kept], costs, np.array(batch.numbers, np.int32)[is_kept]))
        notices += (notice for notice in batch.notices if notice not in notices)
        caps.check(len(positions), caps.POINTS, "vertices")
        caps.check(bad_rows.good, caps.EDGES, "listed edges")
        allowance.need(60 * len(positions))  # a dictionary grows by leaps
    bad_rows.check()
    if bad_rows.count and not bad_rows.good:
        raise bad_rows.nothing_left("edges")
    allowance.need(20 * bad_rows.good)
    pairs, costs, numbers = map(np.concatenate, zip(*parts, strict=True))
    has_costs, told = cost is not None and not cost_fault, notices[:20] + bad_rows.notices()
    listed = Listing(pairs, costs if has_costs else None, numbers, table.unit, told)
    return listed._replace(needs_costs=needs_costs, cost_fault=cost_fault), marked
