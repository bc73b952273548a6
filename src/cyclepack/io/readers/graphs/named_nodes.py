"""GraphML, GEXF and node-link JSON, which list named nodes and the edges between them.

NetworkX's readers of these drop the nodes of nested graphs, invent those that an edge misspells,
and fail on attributes that are of no use here.
"""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from cyclepack.io.readers import allowance, caps
from cyclepack.io.readers.graphs.plain_graph import DIRECTED, check_options, graph_instance
from cyclepack.io.readers.markup import elements
from cyclepack.io.readers.options import ReadOptions
from cyclepack.io.readers.tables.json_records import first_of, scalar
from cyclepack.io.readers.tables.json_stream import Items
from cyclepack.model.errors import InputError
from cyclepack.model.instance import Instance
from cyclepack.model.quoting import quoted

_DIRECTED = re.compile(r"""(?:edgedefault|defaultedgetype)=["']directed""")
_BETWEEN_CHECKS = 1 << 14


def read_graphml(text: str, options: ReadOptions) -> Instance:
    check_options(options)

    def statements() -> Iterator[tuple[str | None, ...]]:
        graphs = 0
        for outer in elements(text, ("node", "edge", "hyperedge"), ends=["graph"]):
            if (graphs := graphs + (outer.tag == "graph")) > 1:
                raise InputError("the file holds several graphs: keep only one")
            for element in outer.iter():
                if element.tag == "node":
                    yield (element.get("id"),)
                elif element.tag == "edge":
                    yield element.get("source"), element.get("target")
                elif element.tag == "hyperedge":
                    raise InputError("the graph has hyperedges, which make no cycles")

    return _graph(statements(), bool(_DIRECTED.search(text)))


def is_node_link(document: Any) -> bool:
    if not isinstance(document, dict) or not isinstance(document.get("nodes"), Items):
        return False
    links = document.get("links", document.get("edges"))
    return (
        isinstance(links, Items) and isinstance(link := first_of(links), dict) and "source" in link
    )


def read_node_link(document: dict[str, Any], options: ReadOptions) -> Instance:
    check_options(options)

    def name(item: Any, key: str, default: str | None = None) -> str | None:
        value = item.get(key, default) if isinstance(item, dict) else None
        # NetworkX writes a node such as (0, 1) as a list.
        return f"({', '.join(map(str, value))})" if isinstance(value, list) else scalar(value)

    def statements() -> Iterator[tuple[str | None, ...]]:
        for at, node in enumerate(document["nodes"]):
            yield (name(node, "id", str(at)),)
        for link in document["links" if "links" in document else "edges"]:
            yield name(link, "source"), name(link, "target")

    return _graph(statements(), document.get("directed") is True)


def _graph(statements: Iterable[tuple[str | None, ...]], is_directed: bool) -> Instance:
    """A statement is a node's name or an edge's two. Vertices are numbered in the nodes' order."""
    seen: dict[str, int] = {}
    nodes, ends = array("i"), array("i")
    for count, names in enumerate(statements):
        for name in names:
            if name is None:
                what = f"node {len(nodes) + 1} has no id"
                raise InputError(
                    what if len(names) == 1 else f"edge {len(ends) // 2 + 1} lacks an end"
                )
            (nodes if len(names) == 1 else ends).append(seen.setdefault(name, len(seen)))
        if count % _BETWEEN_CHECKS == 0:
            caps.check(len(seen), caps.POINTS, "vertices")
            caps.check(len(ends) // 2, caps.EDGES, "listed edges")
            allowance.need(60 * len(seen))
    if not seen:
        raise InputError("the graph has no nodes")
    ids, order = list(seen), np.frombuffer(nodes, np.int32)
    times = np.bincount(order, minlength=len(ids))
    for at in np.flatnonzero(times != 1):
        cause = "is that of several nodes" if times[at] else "ends an edge, but is no node's"
        raise InputError(f"the id {quoted(ids[at])} {cause}")
    positions = np.argsort(order).astype(np.int32)
    pairs = positions[np.frombuffer(ends, np.int32)]
    return graph_instance([ids[at] for at in nodes], pairs, [DIRECTED] * is_directed)
