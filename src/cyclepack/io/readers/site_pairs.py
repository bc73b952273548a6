"""Pairs of an instance's sites: the links that can be built, and the pairs that are blocked."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from cyclepack.engine import Limits
from cyclepack.io.readers.directory import Directory
from cyclepack.io.readers.graphs.edge_list import is_directed
from cyclepack.io.readers.graphs.plain_graph import DIRECTED, listed
from cyclepack.io.readers.opening import opened
from cyclepack.io.readers.options import LINK_COLUMNS, ReadOptions
from cyclepack.io.readers.rule import NO_RULE
from cyclepack.io.readers.tables.ends import choose_ends
from cyclepack.io.readers.tables.layout import Grid
from cyclepack.io.readers.tables.numbers import Notation
from cyclepack.io.readers.tables.pair_layout import seeking_pairs
from cyclepack.io.readers.tables.pairs import Listing, Positions, listing
from cyclepack.io.readers.tables.quantity import figure
from cyclepack.io.readers.tables.table import Empty
from cyclepack.model.errors import InputError
from cyclepack.model.instance import Instance, Links
from cyclepack.model.quoting import counted, quoted, shown

# Most flags speak of the main input alone, so advice to give them is put otherwise.
_FOR_LINKS = {"choose one with --sheet": "keep only one", "; --sheet chooses another": ""}
_FOR_BLOCKED = _FOR_LINKS | {
    "choose with --from-column and --to-column": "head them from and to",
    "; --cost-column names one as the cost": "",
    r"; if names look wrong, try --encoding.*|; --encoding names a code page": "; UTF-8 is safe",
}


def with_links(instance: Instance, source: object, options: ReadOptions) -> Instance:
    """With only these pairs joined, as far as the instance's rule joins them too."""
    if instance.edges is not None:
        raise InputError("--links goes with a list of sites, and this input has its own edges")
    notices: list[str] = []
    if not isinstance(source, Links):
        kept = (
            "skip_bad_rows",
            "encoding",
            "decimal",
            *(f"{kind}_column" for kind in LINK_COLUMNS),
        )
        own = ReadOptions(rule=NO_RULE, **{key: getattr(options, key) for key in kept})
        source, notices = _pairs(instance, source, own, "--links")
    edges, costs = source
    if edges.max(initial=0) >= instance.vertex_count:  # They are a result's, of another input.
        edges, costs = edges[:0], None
    if (instance.radius is not None or instance.sizes is not None) and len(edges):
        from cyclepack.geometry.pairs import joined

        near = joined(replace(instance, blocked=None), edges, Limits())
        edges, costs = edges[near], None if costs is None else costs[near]
        if dropped := len(near) - len(edges):
            notices.append(f"left out {counted(dropped, 'listed link')} beyond the radius")
    told = (*instance.notices, *notices)
    return replace(instance, links=source, edges=edges, costs=costs, notices=told)


def with_blocked(instance: Instance, source: object) -> Instance:
    """With these pairs blocked too."""
    options = ReadOptions(rule=NO_RULE, skip_bad_rows=None)
    (pairs, _), notices = _pairs(instance, source, options, "--blocked")
    if instance.blocked is not None:
        pairs = listed(np.concatenate([instance.blocked, pairs])).distinct(str)[0].pairs
    told = (*instance.notices, *notices)
    return replace(instance, blocked=pairs if len(pairs) else None, notices=told)


def _pairs(
    instance: Instance, source: Any, options: ReadOptions, flag: str
) -> tuple[Links, list[str]]:
    """From the path of a file, a frame or a list."""
    sites, are_links = Directory(instance), flag == "--links"
    names = instance.labels or instance.ids or range(instance.vertex_count)
    path = os.fspath(source) if isinstance(source, str | os.PathLike) else None
    place = flag if path is None else f"{flag} {shown(path, 300)}"

    def told(text: object) -> str:
        for advice, instead in (_FOR_LINKS if are_links else _FOR_BLOCKED).items():
            text = re.sub(advice, instead, str(text))
        return f"{place}: {text}"

    try:
        found = _listing(source if path is None else path, sites, options, are_links)
        for at in (
            [] if are_links else np.flatnonzero(found.ends[:, 0] == found.ends[:, 1]).tolist()
        ):
            name = quoted(names[int(found.ends[at, 0])])
            raise InputError(f"{found.place(at)}: {name} is paired with itself")
        links, merged = found.distinct(names.__getitem__)
        if are_links and path is not None and not len(links.pairs):
            raise InputError("it lists no pairs")
    except InputError as error:
        error.args = (told(error),)
        raise
    notices = [*found.notices, *merged * are_links]
    if not len(links.pairs) and (path is not None or are_links):
        notices.append("it lists no pairs")
    return links, [*map(told, notices)]


def _listing(source: Any, sites: Directory, options: ReadOptions, are_links: bool) -> Listing:
    if hasattr(source, "itertuples"):
        from cyclepack.io.readers.tables.frames import pair_table

        return _in_table(lambda _: pair_table(source), sites, options, are_links)
    if not isinstance(source, str):
        options.refuse_columns("a list", *LINK_COLUMNS)
        return _in_list(source, sites, are_links)
    if "\0" in source:
        raise InputError("no such file")
    try:
        with opened(source, options) as content:
            if not isinstance(content, Instance):
                return _in_table(content.grid, sites, options, are_links)
    except Empty:
        return listed([])
    if content.edges is None or content.ids is None or (are_links and content.cost_fault):
        raise InputError(content.cost_fault or "this file lists points, not pairs")
    ids = content.ids
    found = _in_list([(ids[u], ids[v]) for u, v in content.edges.tolist()], sites, False)
    return found._replace(costs=content.costs if are_links else None, notices=content.notices)


def _in_table(grid: Grid, sites: Directory, options: ReadOptions, are_links: bool) -> Listing:
    table = grid(seeking_pairs(options.named(*LINK_COLUMNS), sites))
    ends = choose_ends(table, options, sites)
    if not are_links:
        ends = ends._replace(cost=None)
        rest = [at for at in range(table.width) if at not in ends.columns]
        if table.header is None and any(table.mostly(at, sites.has) for at in rest):
            raise InputError(f"its rows have {table.width} cells where a pair has 2")
    found, _ = listing(table, ends, Positions(sites), options.skip_bad_rows, options.decimal)
    return found._replace(
        notices=[*found.notices, *[DIRECTED] * (are_links and is_directed(table))]
    )


def _in_list(source: Any, sites: Directory, has_costs: bool) -> Listing:
    """With ``has_costs``, a third item is the pair's cost."""
    what = "two sites, and perhaps a cost" if has_costs else "two sites"
    if not isinstance(source, Iterable) or hasattr(source, "nodes"):
        hint = ": pass graph.edges" * hasattr(source, "nodes")
        raise InputError(f"expected pairs of sites, not {quoted(source)}{hint}")
    if has_costs and isinstance(source, dict):
        source = [
            (*pair, cost) if isinstance(pair, tuple) else pair for pair, cost in source.items()
        ]
    ends, cells = [], []
    for at, pair in enumerate(source.tolist() if isinstance(source, np.ndarray) else source):
        row = [*pair] if isinstance(pair, Iterable) and not isinstance(pair, str) else []
        if not 2 <= len(row) <= 2 + has_costs:
            raise InputError(f"pair {at}: expected {what}, not {quoted(pair)}")
        for name in row[:2]:
            ends.append(sites.find(name))
            if ends[-1] < 0:
                raise InputError(f"pair {at}: {sites.why_not(name)}")
        cost = row[2] if len(row) > 2 else None
        cost = cost.get("cost") if isinstance(cost, dict) else cost  # as NetworkX lists edges
        cells.append("" if cost is None else str(cost))
    causes: dict[int, str] = {}
    costs = figure("cost", Notation()).read(cells, causes)[0] if any(cells) else None
    for at in sorted(causes)[:1]:
        raise InputError(f"pair {at}: {causes[at]}")
    numbers = np.arange(len(cells), dtype=np.int32)
    return listed(ends)._replace(costs=costs, numbers=numbers, unit="pair")
