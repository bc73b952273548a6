"""An input, and a result's rings, as graphs of NetworkX. Their nodes are a result's vertices."""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any

import networkx as nx

from cyclepack.geometry.build import build_graph
from cyclepack.geometry.ring_measures import link_costs
from cyclepack.geometry.routes import hops_of
from cyclepack.io.writers.columns import (
    Columns,
    input_columns,
    link_columns,
    links_of,
    site_columns,
    with_others,
)
from cyclepack.io.writers.typed import cells
from cyclepack.model import Instance, Vertices
from cyclepack.model.answer import Answer, Column


def result_graph(answer: Answer) -> Any:
    """Every site with its row, and the links that the plan uses."""
    links = ((name, each) for name, each in link_columns(answer) if name not in ("from", "to"))
    return _graph(answer.instance, site_columns(answer), links_of(answer), links)


def instance_graph(instance: Instance) -> Any:
    """Every site with its row, and every pair that is joined."""
    pairs = build_graph(instance).edges()
    links: dict[str, Column] = {}
    if instance.points is not None:
        links["distance"] = hops_of(instance, pairs)
    if instance.costs is not None:
        links["cost"] = link_costs(instance, pairs)
    sites = with_others(input_columns(instance, coordinates=True, as_written=False), instance)
    return _graph(instance, sites, pairs, iter(links.items()))


def _graph(instance: Instance, sites: Columns, pairs: Vertices, links: Columns) -> Any:
    nodes: Sequence[Hashable] = instance.labels or range(instance.vertex_count)
    graph: Any = nx.Graph(name=instance.name)
    graph.add_nodes_from(zip(nodes, _attributes(sites, len(nodes)), strict=True))
    rows = zip(pairs.tolist(), _attributes(links, len(pairs)), strict=True)
    graph.add_edges_from((nodes[u], nodes[v], row) for (u, v), row in rows)
    return graph


def _attributes(columns: Columns, count: int) -> Iterator[dict[str, Any]]:
    """An empty cell is left out, since NetworkX's own writers refuse None."""
    listed = [(name, cells(column)) for name, column in columns]
    for at in range(count):
        yield {name: values[at] for name, values in listed if values[at] is not None}
