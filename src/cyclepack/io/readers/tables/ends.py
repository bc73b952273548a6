"""Which columns of a list of pairs hold the ends and the cost: one pure decision."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain, combinations
from typing import NamedTuple

from cyclepack.io.readers.directory import Directory
from cyclepack.io.readers.options import ReadOptions
from cyclepack.io.readers.tables import names
from cyclepack.io.readers.tables.numbers import counts_rows, is_fraction, looks_numeric
from cyclepack.io.readers.tables.table import SAMPLE_ROWS, Table
from cyclepack.model.errors import InputError

ARROWS = frozenset(("-", "--", "->", "<->", "=>", "\u2013", "\u2192"))
ADJACENCY = "an adjacency list is not read: put one pair on each line"
FLAGGED = names.SURE + 1
_MOST_COLUMNS = 60
# Columns of names that share less are unrelated. One pair must share so much more than the next.
_LEAST_SHARE, _CLEAR_SHARE, _LEAD = 0.1, 0.3, 1.5

Pair = tuple[int, int]


class Ends(NamedTuple):
    columns: Pair
    cost: int | None
    is_cost_flagged: bool
    standing: int
    """FLAGGED, how surely the names tell the ends, or 0 if only the cells do."""
    notices: tuple[str, ...]


class Unclear(InputError):
    """Several pairs of columns may be the ends, or none; or they may be coordinates."""


def choose_ends(table: Table, options: ReadOptions, sites: Directory | None = None) -> Ends:
    """With ``sites``, the ends are names of those."""
    given = {table.flagged(options.column(kind), kind) for kind in ("from", "to")} - {None}
    if len(given) < len(options.named("from", "to")):
        raise InputError("--from-column and --to-column must be two columns")
    cost = table.flagged(options.cost_column, "cost")
    if cost is None:
        costs = [at for at, name in enumerate(table.header or []) if names.is_cost(name)]
        cost = costs[0] if len(costs) == 1 and costs[0] not in given else None
    elif cost in given:
        raise InputError(f"{table.show([cost])} cannot be both an end and the cost")
    named = {at for each in names.end_names(table.header or []) for at in each.columns}
    filled = {at for at in range(table.width) if not ARROWS.issuperset(table.cells(at))}
    columns = sorted(named | filled) if table.sample else range(table.width)
    free = [at for at in columns[:_MOST_COLUMNS] if at != cost]
    if len(given) == 2:
        first, second = sorted(at for at in given if at is not None)
        pair, standing = (first, second), FLAGGED
    else:
        pairs = [pair for pair in combinations(free, 2) if given <= {*pair}]
        pair, standing = _Search(table, sites, pairs).ends()
    notices = []
    if rest := [at for at in free if at not in pair]:
        is_costly = cost is None and any(table.mostly(at, looks_numeric) for at in rest)
        notices.append(
            f"the ends are columns {table.show(pair[:1])} and {table.show(pair[1:])}; "
            f"left out: {table.show(rest)}" + "; --cost-column names one as the cost" * is_costly
        )
    return Ends(pair, cost, options.cost_column is not None, standing, tuple(notices))


def shared(first: Sequence[str], second: Sequence[str]) -> float:
    """The share of their names that two columns have in common, unless they copy each other."""
    ours, theirs = ([cell.strip().removesuffix(".0") for cell in each] for each in (first, second))
    loops = sum(u == v != "" for u, v in zip(ours, theirs, strict=True))
    if 5 * loops > len(ours) or (loops and (counts_rows(ours) or counts_rows(theirs))):
        return 0
    return len({*ours} & {*theirs} - {""}) / max(len({*ours, *theirs} - {""}), 1)


def refuse_matrix(table: Table) -> None:
    """Any two columns of an adjacency matrix would pass for points, or for edges."""
    rows = [[cell.strip() for cell in row] for row in table.sample]
    header = table.labels
    if table.header is None and rows and not rows[0][0]:  # labels, with an empty corner
        header = rows.pop(0)
    for labels in 0, 1:
        size = min(len(rows), table.width - labels)
        is_square = len(rows) == table.width - labels or SAMPLE_ROWS <= len(rows) < table.width
        block = [[cell or "0" for cell in row[labels:][:size]] for row in rows[:size]]
        if size < 3 or not is_square or not all(map(looks_numeric, chain.from_iterable(block))):
            continue
        is_symmetric = block == [*map(list, zip(*block, strict=True))]
        is_binary = {*chain.from_iterable(block)} <= {"0", "1", "0.0", "1.0"}
        has_no_loops = not any(block[at][at].strip("0.,e+") for at in range(size))
        is_labelled = labels and [row[0] for row in rows[:size]] == header[1:][:size]
        if is_labelled or ((is_symmetric or is_binary) and has_no_loops):
            raise InputError(
                "this is an adjacency or distance matrix, which is not read: "
                "list one pair in each row, or save it as MatrixMarket"
            )


def _refuse_lists(table: Table) -> None:
    """In an adjacency list, the later cells of a row name rows that name it in turn."""
    rows = [[cell.strip(" :") for cell in row if cell.strip(" :")] for row in table.sample]
    lists = {row[0]: row[1:] for row in rows if row and len({*row}) == len(row)}
    later = [(u, v) for u in lists for v in lists[u][1:] if v in lists]
    is_mutual = 5 * sum(u in lists[v] for u, v in later) > 4 * len(later) >= 16
    # With each edge listed once, the rows differ in length, and all their cells are names.
    are_names = len(later) == sum(len(each[1:]) for each in lists.values()) > 1
    is_ragged = table.header is None and len({*map(len, rows)}) > 1
    if len(lists) == len(rows) and (is_mutual or (are_names and is_ragged)):
        raise InputError(ADJACENCY)


class _Search:
    def __init__(self, table: Table, sites: Directory | None, pairs: list[Pair]) -> None:
        self._table, self._sites, self._pairs = table, sites, pairs
        self._cells = {at: [row[at].strip() for row in table.sample] for at in {*chain(*pairs)}}

    def ends(self) -> tuple[Pair, int]:
        table, sites = self._table, self._sites
        named = {
            each.columns: each.standing
            for each in names.end_names(table.header or [])
            if each.columns in self._pairs
        }
        sure = [pair for pair in named if named[pair] == names.SURE]
        if not sure:
            refuse_matrix(table)
            _refuse_lists(table)
        if len(self._pairs) == 1:
            return self._pairs[0], named.get(self._pairs[0], 0)
        if sites is None:
            fit = {at for at in self._cells if not table.mostly(at, is_fraction)}
            fit -= {at for at in fit if names.axis(table.labels[at])[0] not in ("", "z")}
        else:
            fit = {at for at in self._cells if table.mostly(at, sites.has)}
        pairs = [pair for pair in self._pairs if fit.issuperset(pair)]
        shares = {pair: shared(*map(self._cells.__getitem__, pair)) for pair in pairs}
        likely = [pair for pair in pairs if named.get(pair) == names.LIKELY]
        for group in sure, [pair for pair in likely if sites or shares[pair]]:
            group = [pair for pair in group if pair in shares] or group
            group = [pair for pair in group if sites or shares.get(pair)] or group
            if len({self._pattern(pair) for pair in group}) > 1:
                raise self._unclear(group)
            if group:
                return group[0], named[group[0]]
        pair = pairs[0] if len(pairs) == 1 and sites else self._by_values(shares, likely)
        return pair, named.get(pair, 0)

    def _pattern(self, pair: Pair) -> tuple[int, ...]:
        """Equal for two pairs of columns that give one graph, as ids and names do."""
        seen: dict[str, int] = {}
        ends = chain.from_iterable(zip(*map(self._cells.__getitem__, pair), strict=True))
        return tuple(seen.setdefault(name, len(seen)) for name in ends)

    def _by_values(self, shares: dict[Pair, float], likely: list[Pair]) -> Pair:
        table, first = self._table, self._cells.get(0, [])
        # Columns that make a few pairs again and again hold kinds or ratings.
        made = {
            pair: len({*zip(*map(self._cells.__getitem__, pair), strict=True)}) for pair in shares
        }
        shares = {
            pair: share * (3 * made[pair] >= len(table.sample)) for pair, share in shares.items()
        }
        # A first column that counts may number the rows, or the vertices of one ring.
        is_ring = shares.get((0, 1), 0) > 0.9 and len({*self._cells[1]}) == len(first)
        is_key = counts_rows(first) and not is_ring
        if is_key and table.header is not None and any(0 not in pair for pair in shares):
            shares = {pair: share for pair, share in shares.items() if 0 not in pair}
        ranked = sorted(shares, key=shares.__getitem__, reverse=True)
        best, second = [*(shares[pair] for pair in ranked), 0, 0][:2]
        words = [p for p in ranked if shares[p] and not table.mostly(p[0], looks_numeric)]
        if rivals := [pair for pair in words if {*pair}.isdisjoint(words[0])]:
            raise self._unclear([words[0], *rivals])
        # The first two columns are the usual ones, unless they share nothing and others do.
        usual = shares.get((0, 1))
        is_headed = table.header is not None
        if usual == 0 and (words or (best and (is_headed or not table.mostly(0, looks_numeric)))):
            usual = None
        if (
            usual is not None
            and not is_key
            and (usual or not is_headed or len({*first}) < len(first))
        ):
            if best < _CLEAR_SHARE or _LEAD * usual >= best:
                return 0, 1
            if not is_headed and not words:
                raise self._unclear([(0, 1), ranked[0]])
        if best >= max(_LEAD * second, _LEAST_SHARE):
            return ranked[0]
        if len(likely) == 1:
            return likely[0]
        raise self._unclear([pair for pair in ranked if shares[pair]] or self._pairs)

    def _unclear(self, pairs: list[Pair]) -> Unclear:
        columns = self._table.show(sorted({*chain(*pairs)}) or range(self._table.width))
        is_typed = self._table.header is None and self._table.unit == "line"
        return Unclear(
            f"it is unclear which two of columns {columns} are the ends: choose with --from-column "
            "and --to-column" + ", or put quotes round names that hold spaces" * is_typed
        )
