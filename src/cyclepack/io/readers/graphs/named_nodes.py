"""Graphs that list named nodes and the edges between them, with attributes on both: GraphML, GEXF,
node-link JSON, and those of NetworkX.

NetworkX's readers of these files drop the nodes of nested graphs, invent those that an edge
misspells, and fail on attributes that are of no use here.
"""

from __future__ import annotations

import re
from array import array
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import chain
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from cyclepack.io import crs
from cyclepack.io.readers import allowance, caps
from cyclepack.io.readers.graphs.plain_graph import DIRECTED, graph_instance
from cyclepack.io.readers.markup import elements
from cyclepack.io.readers.options import SITE_COLUMNS, ReadOptions
from cyclepack.io.readers.tables import names
from cyclepack.io.readers.tables.arrays import array_table
from cyclepack.io.readers.tables.figures import with_columns
from cyclepack.io.readers.tables.json_records import first_of
from cyclepack.io.readers.tables.json_stream import Items
from cyclepack.io.readers.tables.numbers import Notation
from cyclepack.io.readers.tables.pairs import Listing
from cyclepack.io.readers.tables.quantity import figure
from cyclepack.io.readers.tables.sites import read_table
from cyclepack.io.readers.tables.table import Cells
from cyclepack.model.errors import InputError
from cyclepack.model.instance import Instance
from cyclepack.model.quoting import listed, quoted

Statement = tuple[Sequence[Hashable], Mapping[Any, Any]]
"""A node's name or an edge's two, and its attributes."""

_DIRECTED = re.compile(
    r"""(?:edgedefault|defaultedgetype|\stype)=["']directed|\sdirected=["']true"""
)
_NESTING = ("graph", "nodes", "edges", "node", "edge", "hyperedge")
_MEASURES = ("weight", "value", "length", "distance", "capacity")
_BETWEEN_CHECKS = 1 << 14


def read_graphml(text: str, options: ReadOptions) -> Instance:
    titles: dict[tuple[str, str | None], str] = {}
    defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}

    def declare(key: Element, owner: str) -> None:
        for kind in defaults.keys() & {owner} if owner != "all" else defaults:
            title = titles[kind, key.get("id")] = key.get("attr.name") or key.get("title", "")
            if (default := key.findtext("default")) is not None:
                defaults[kind][title] = default

    def statement(element: Element) -> Statement:
        kind, values = element.tag, dict(defaults[element.tag])
        for each in chain(element.findall("data"), element.findall("attvalues/attvalue")):
            key = each.get("key") or each.get("for")
            values[titles.get((kind, key)) or key or ""] = each.get("value") or each.text or ""
        values |= {key: element.attrib[key] for key in element.attrib.keys() & {"weight"}}
        return [*map(element.get, ["id"] if kind == "node" else ["source", "target"])], values

    def statements() -> Iterator[Statement]:
        graphs, tags = 0, ("node", "edge", "hyperedge", "key", "attributes", "data")
        for outer in elements(text, tags, ends=["graph"], is_mixed=False):
            if (graphs := graphs + (outer.tag == "graph")) > 1:
                raise InputError("the file holds several graphs: keep only one")
            for key in [outer] * (outer.tag == "key") + outer.findall("attribute"):
                declare(key, outer.get("for") or outer.get("class") or "all")
            stack = [outer] * (outer.tag in _NESTING)
            while stack:
                element = stack.pop()
                if element.tag == "hyperedge":
                    raise InputError("the graph has hyperedges, which make no cycles")
                if element.tag in defaults:
                    yield statement(element)
                stack += [child for child in element if child.tag in _NESTING][::-1]

    in_degrees = re.search(r"(?i)>\s*epsg:4326\s*<", text) is not None
    instance = named_graph(statements(), options, bool(_DIRECTED.search(text)), in_degrees)
    if not instance.vertex_count:
        raise InputError("the graph has no nodes")
    return instance


def is_node_link(document: Any) -> bool:
    if not isinstance(document, dict) or not isinstance(document.get("nodes"), Items):
        return False
    links = document.get("links", document.get("edges"))
    return (
        isinstance(links, Items) and isinstance(link := first_of(links), dict) and "source" in link
    )


def read_node_link(document: dict[str, Any], options: ReadOptions) -> Instance:
    def statement(item: Any, keys: list[str], default: str | None = None) -> Statement:
        item = item if isinstance(item, dict) else {}
        values = [item.get(key, default) for key in keys]
        # NetworkX writes a node such as (0, 1) as a list.
        values = [f"({', '.join(map(str, v))})" if isinstance(v, list) else v for v in values]
        return [value if isinstance(value, str) else None for value in values], item

    nodes = (statement(node, ["id"], str(at)) for at, node in enumerate(document["nodes"]))
    links = document["links" if "links" in document else "edges"]
    edges = (statement(link, ["source", "target"]) for link in links)
    return named_graph(chain(nodes, edges), options, document.get("directed") is True)


def networkx_instance(graph: Any, ids: Sequence[Any], options: ReadOptions) -> Instance:
    nodes = (((node,), values) for node, values in graph.nodes.items())
    edges = (((u, v), values) for u, v, values in graph.edges(data=True))
    system = graph.graph.get("crs")
    in_degrees = system is not None and crs.named(str(system)) is None
    return named_graph(chain(nodes, edges), options, graph.is_directed(), in_degrees, ids)


def named_graph(
    statements: Iterable[Statement],
    options: ReadOptions,
    is_directed: bool = False,
    in_degrees: bool = False,
    ids: Sequence[str] | None = None,
) -> Instance:
    """Vertices are numbered in the nodes' order. ``in_degrees``: x and y are angles."""
    options.rule.check("graph")
    options.refuse_columns("this format", "size", "id", "from", "to")
    flagged = {name.casefold() for name in options.named(*SITE_COLUMNS)}
    is_wanted = cache(lambda key: key.casefold() in flagged or names.axis(key)[1] == names.EXACT)
    cost = (options.cost_column or "cost").casefold()
    seen: dict[Hashable, int] = {}
    nodes, ends = array("i"), array("i")
    columns: dict[str, dict[int, str]] = {}
    costs: dict[int, str] = {}
    edge_keys: dict[str, None] = {}
    for count, (named, values) in enumerate(statements):
        if None in named:
            what = f"node {len(nodes) + 1} has no id"
            raise InputError(what if len(named) == 1 else f"edge {len(ends) // 2 + 1} lacks an end")
        if len(named) == 1:
            point = values.get("pos")
            if isinstance(point, tuple | list | np.ndarray) and np.shape(point) in ((2,), (3,)):
                values = {"x": point[0], "y": point[1], **values}
            for key in filter(is_wanted, filter(str.__instancecheck__, values)):
                columns.setdefault(key, {})[len(nodes)] = _text(values[key])
            nodes.append(seen.setdefault(named[0], len(seen)))
        else:
            for key in filter(str.__instancecheck__, values):
                edge_keys[key] = None
                if key.casefold() == cost:
                    costs[len(ends) // 2] = _text(values[key])
            ends.extend(seen.setdefault(name, len(seen)) for name in named)
        if count % _BETWEEN_CHECKS == 0:
            caps.check(len(seen), caps.POINTS, "vertices")
            caps.check(len(ends) // 2, caps.EDGES, "listed edges")
            allowance.need(60 * len(seen))
    known, order = list(seen), np.frombuffer(nodes, np.int32)
    times = np.bincount(order, minlength=len(known))
    for at in np.flatnonzero(times != 1):
        cause = "is that of several nodes" if times[at] else "ends an edge, but is no node's"
        raise InputError(f"the id {quoted(known[at])} {cause}")
    pairs = np.argsort(order).astype(np.int32)[np.frombuffer(ends, np.int32)].reshape(-1, 2)
    listing = _costed(Listing(pairs, notices=[DIRECTED] * is_directed), costs, edge_keys, options)
    instance = graph_instance(ids or [str(known[at]) for at in nodes], listing)
    cells = {key: [each.get(at, "") for at in range(len(nodes))] for key, each in columns.items()}
    return with_columns(_with_points(instance, cells, options, in_degrees), cells, options)


def _text(value: Any) -> str:
    return "" if value is None or value != value else str(value)


def _costed(
    listing: Listing, costs: dict[int, str], keys: Iterable[str], options: ReadOptions
) -> Listing:
    asked = options.cost_column
    if asked is not None and not costs and len(listing.ends):
        others = f"; they have {listed(map(quoted, keys))}" if keys else ""
        raise InputError(f"--cost-column {quoted(asked)}: no edge has such an attribute{others}")
    if not costs:
        measures = listed(quoted(key) for key in keys if key.casefold() in _MEASURES)
        told = f"edge weights are left out, {measures}; --cost-column names one as the cost"
        return listing._replace(notices=[*listing.notices, *[told] * bool(measures)])
    causes: dict[int, str] = {}
    cells = [costs.get(at, "") for at in range(len(listing.ends))]
    values = figure("cost", Notation()).read(cells, causes)[0]
    if not causes:
        return listing._replace(costs=values, needs_costs=asked is not None)
    fault = f"{listing.place(min(causes))}: {causes[min(causes)]}"
    if asked is not None:
        raise InputError(fault)
    return listing._replace(cost_fault=fault)


def _with_points(
    graph: Instance, cells: Mapping[str, Cells], options: ReadOptions, in_degrees: bool
) -> Instance:
    """The nodes' coordinates are read as a table of sites. Most problems can do without them."""
    flags = {f"{kind}_column": options.column(kind) for kind in ("x", "y", "lon", "lat")}
    if in_degrees and {"x", "y"} <= cells.keys() and not any(flags.values()):
        flags |= {"lon_column": "x", "lat_column": "y"}
    if not any(flags.values()) and not names.names_a_pair(cells, names.EXACT):
        return graph
    table = array_table([*cells], [*cells.values()], "node", range(1, graph.vertex_count + 1))
    try:
        plain = ReadOptions(rule=replace(options.rule, linked=True), skip_bad_rows=None, **flags)  # type: ignore[arg-type]
        sites = read_table(table, plain)
    except InputError as error:
        if options.coordinate_names:
            raise
        told = f"the nodes' coordinates are left out, for {error}"
        return replace(graph, notices=(*graph.notices, told))
    notices = (
        *graph.notices,
        *(each.removesuffix(" and a radius like 150m") for each in sites.notices),
    )
    return replace(graph, points=sites.points, geographic=sites.on_sphere, notices=notices)
