"""A table of pairs as a graph of its own. Vertices are numbered as they first appear."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from cyclepack.io.readers.graphs.plain_graph import DIRECTED, WEIGHTED, graph_instance
from cyclepack.io.readers.graphs.vertex_names import ATTRIBUTES, settled
from cyclepack.io.readers.options import LINK_COLUMNS, SITE_COLUMNS, ReadOptions
from cyclepack.io.readers.tables import names
from cyclepack.io.readers.tables.ends import ADJACENCY, Ends, Unclear, choose_ends, shared
from cyclepack.io.readers.tables.layout import Grid
from cyclepack.io.readers.tables.numbers import WHOLE, is_fraction, looks_numeric
from cyclepack.io.readers.tables.pair_layout import KONECT, seeking_pairs
from cyclepack.io.readers.tables.pairs import Listing, Positions, listing
from cyclepack.io.readers.tables.table import Table
from cyclepack.model.errors import InputError
from cyclepack.model.instance import Instance

POINTS_OR_EDGES = (
    "points need a radius: give --radius, or --input-format edges if this is an edge list"
)
_SAYS_DIRECTED = re.compile(
    r"(?im)^\W*[#%](?:.*\b(?:directed\b(?!\W{0,4}(?:false|no|0))|digraph)| ?asym\b|.*type: *wmd)"
)
_SNAP_EDGES = re.compile(r"^# ?Nodes: *\d+\s+Edges: *(\d{1,18})", re.MULTILINE)


def read_edges(grid: Grid, options: ReadOptions) -> Instance:
    options.rule.check("graph")
    table = grid(seeking_pairs(options.named(*LINK_COLUMNS)))
    if KONECT.match(table.preamble) and not options.named("from", "to"):
        options = replace(options, from_column="1", to_column="2")
    return graph_instance(*_listed(table, _ends(table, options), options))


def unmarked_edge_list(grid: Grid, options: ReadOptions) -> Instance | None:
    """The graph, if a table that came with no radius is plainly an edge list."""
    table = grid(seeking_pairs(options.named(*LINK_COLUMNS)))
    top = table.header or next(iter(table.sample), [])
    if not (table.sample or names.end_names(top)) or names.names_a_pair(top, names.EXACT):
        return None
    are_names = [not any(map(is_fraction, table.cells(at))) for at in range(table.width)]
    try:
        ends = _ends(table, options)
    except Unclear:
        is_words = sum(table.mostly(at, looks_numeric) for at in range(table.width)) < 2
        if is_words or names.end_names(table.header or []):
            raise
        if are_names.count(False) > 1:
            return None
        raise Unclear(POINTS_OR_EDGES) from None
    if ends.standing >= names.LIKELY or ATTRIBUTES.search(table.preamble):
        return graph_instance(*_listed(table, ends, options))
    if are_names.count(False) > 1 or not all(are_names[at] for at in ends.columns):
        return None
    tails, heads = ([row[at].strip() for row in table.sample] for at in ends.columns)
    is_pairs = not ends.notices and ends.cost is None
    if not any(map(looks_numeric, tails + heads)):
        has_repeats = len({*tails, *heads}) < 2 * len(tails)
        if not ((is_pairs and has_repeats) or shared(tails, heads) >= 0.2):
            raise Unclear(POINTS_OR_EDGES)
        ids, listed = _listed(table, ends, options)
    elif not is_pairs or not all(map(WHOLE.fullmatch, tails + heads)):
        if is_pairs or shared(tails, heads):
            raise Unclear(POINTS_OR_EDGES)
        return None
    elif any(map(str.__eq__, tails, heads)):
        raise Unclear(POINTS_OR_EDGES)
    else:
        ids, listed = _listed(table, ends, options)
        # Points hardly ever run from 0 or 1 without a gap or a loop.
        used, first = set(ids), int("0" not in ids)
        has_gaps = any(str(number) not in used for number in range(first, first + len(ids)))
        if has_gaps or (listed.ends[:, 0] == listed.ends[:, 1]).any():
            raise Unclear(POINTS_OR_EDGES)
    told = "read as an edge list, as no radius was given; points need --radius"
    return graph_instance(ids, listed._replace(notices=[told, *listed.notices]))


def _may_be_lists(table: Table) -> bool:
    firsts = [row[0] for row in table.sample]
    return table.header is None and len({*firsts}) == len(firsts) > 2


def _ends(table: Table, options: ReadOptions) -> Ends:
    try:
        return choose_ends(table, options)
    except Unclear:
        if _may_be_lists(table) and len({row.count("") for row in table.sample}) > 1:
            raise InputError(f"its rows differ in length, and {ADJACENCY}") from None
        raise


def _listed(table: Table, ends: Ends, options: ReadOptions) -> tuple[list[str], Listing]:
    advice = ", or give a table of the sites, and this one as --links"
    options.refuse_columns("an edge list", *SITE_COLUMNS, advice=advice)
    positions, may_be_lists = Positions(), _may_be_lists(table)
    skip = options.skip_bad_rows or (None if may_be_lists else False)
    try:
        listed, marked = listing(table, ends, positions, skip, options.decimal)
    except InputError as error:
        if may_be_lists and "where the table has" in str(error):
            raise InputError(f"{error}; {ADJACENCY}") from None
        raise
    ids = list(positions)
    del positions
    if (konect := KONECT.match(table.preamble)) and konect[1] == "bip":
        listed, marked = listed.select(~np.isin(np.asarray(listed.numbers), marked)), []
        ids = [f"{side} {name}" for side in ("left", "right") for name in ids]
        listed.ends[:, 1] += len(ids) // 2
        told = "the graph is bipartite, so the two columns name different vertices"
        listed = listed._replace(notices=[*listed.notices, told])
    ids, listed = settled(ids, listed, marked)
    header = [(table.header or [""] * table.width)[at] for at in ends.columns]
    is_guessed = table.unit == "line" and ends.standing < names.LIKELY
    if is_guessed and any(name in ids for name in header if not name.isdecimal()):
        raise InputError(
            f"{table.show(ends.columns)} may be a header, or an edge, since later rows have those "
            "names: put a header such as from,to above the edges"
        )
    if not len(listed.ends):
        raise InputError("there are no edges, only a header or comments")
    return ids, listed._replace(notices=[*listed.notices, *_remarks(table, ids, listed)])


def _remarks(table: Table, ids: list[str], listed: Listing) -> list[str]:
    """What the file says of itself, and what its first row may have been."""
    count, first = len(listed.ends), [cell.strip() for cell in table.sample[0]]
    notices = [DIRECTED] * is_directed(table)
    notices += [WEIGHTED] * any("'" in found for found in ATTRIBUTES.findall(table.preamble))
    # SNAP's files differ in whether they count, and whether they list, both directions.
    stated = _SNAP_EDGES.search(table.preamble)
    if stated and int(stated[1]) > count and int(stated[1]) != 2 * count:
        notices.append(f"the file states {int(stated[1]):,} edges, but lists {count:,}")
    if table.header is not None:
        return notices
    if any(first == [str(len(ids) - own), str(count - 1)] for own in range(3)):
        notices.append("the first row was read as an edge; delete it if it holds the counts")
    elif count > 2 and listed.ends[1:].min() > 1 and not any(map(looks_numeric, first)):
        notices.append(
            "the first row was read as an edge, which touches no other; if it is a header, "
            "give its names to --from-column and --to-column"
        )
    return notices


def is_directed(table: Table) -> bool:
    """By a comment, by arrows, or by a column of types as Gephi's."""
    cells = {cell.strip().lower() for cell in table.sample[0]} if table.sample else set()
    return bool(cells & {"->", "=>", "\u2192", "directed"} or _SAYS_DIRECTED.search(table.preamble))
