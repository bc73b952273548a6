"""What the readers of plain graphs share: from listed pairs to a simple graph."""

from __future__ import annotations

from collections.abc import Sequence
from typing import overload

import numpy as np
from numpy.typing import ArrayLike

from cyclepack.io.readers import allowance, caps
from cyclepack.io.readers.options import LINK_COLUMNS, SITE_COLUMNS, ReadOptions
from cyclepack.io.readers.tables.pairs import Listing, TwoCosts
from cyclepack.model.instance import Instance

WITHOUT_DIRECTIONS = (
    "changes the problem: a cycle may then run against them, and two opposite arcs make none"
)
DIRECTED = f"the graph is directed; the directions are left out, which {WITHOUT_DIRECTIONS}"
WEIGHTED = "edge weights are left out"
_BYTES_A_VERTEX = 25


class Numbers(Sequence[str]):
    """The names 1 to n, or from 0, which take no memory however many vertices a file declares."""

    def __init__(self, count: int, first: int = 1) -> None:
        self._range = range(first, count + first)

    def __len__(self) -> int:
        return len(self._range)

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[str]: ...
    def __getitem__(self, index: int | slice) -> Sequence[str]:
        if isinstance(index, slice):
            return list(map(str, self._range[index]))
        return str(self._range[index])


def check_options(options: ReadOptions) -> None:
    options.rule.check("graph")
    options.refuse_columns("this format", *SITE_COLUMNS, *LINK_COLUMNS)


def listed(ends: ArrayLike, notices: Sequence[str] = ()) -> Listing:
    return Listing(np.asarray(ends, np.int32).reshape(-1, 2), notices=notices)


def graph_instance(ids: Sequence[str], listing: Listing) -> Instance:
    caps.check(len(ids), caps.POINTS, "vertices")
    allowance.need(_BYTES_A_VERTEX * len(ids))
    try:
        links, notices = listing.distinct(ids.__getitem__)
    except TwoCosts as error:
        if listing.needs_costs:
            raise
        return graph_instance(ids, listing._replace(costs=None, cost_fault=str(error)))
    if listing.cost_fault:
        notices.append(f"the costs are left out, for {listing.cost_fault}")
    return Instance(
        vertex_count=len(ids),
        metric="graph",
        edges=links.pairs,
        costs=links.costs,
        cost_fault=listing.cost_fault,
        ids=ids,
        notices=(*listing.notices, *notices),
    )
