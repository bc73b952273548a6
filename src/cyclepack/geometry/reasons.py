"""Why a site is on no ring. Each reason is true; the first that applies is given."""

from collections.abc import Iterator

import numpy as np

from cyclepack import _core
from cyclepack.engine import Limits
from cyclepack.engine.limits import Stopped
from cyclepack.geometry.build import build_graph, build_network
from cyclepack.geometry.projection import Floats
from cyclepack.geometry.routes import Routes, hops_of
from cyclepack.model import Graph, Instance, Mask, Offsets
from cyclepack.model.terms import LOAD_SLACK, PERIMETER_SLACK, Terms

Reasons = Iterator[tuple[str, Mask]]

_BYTES_PER_EDGE = 200


def reasons(
    routes: Routes, terms: Terms | None, sites: tuple[int, int], edges: int | None, limits: Limits
) -> list[str]:
    """For each site a text, which is empty if it is served. ``sites`` are the least and the most
    of a ring. "left over" holds of any other, so it also stands in where the graph does not fit."""
    instance = routes.instance
    unexplained = ~routes.rings.covers(instance.vertex_count)
    if instance.gateways is not None:
        unexplained &= ~instance.gateways
    texts, codes = ["", "left over"], unexplained.astype(np.int8)
    found = _each(routes, terms or Terms(), sites, edges or 0, limits)
    try:
        while unexplained.any() and (reason := next(found, None)):
            codes[unexplained & reason[1]] = len(texts)
            unexplained &= ~reason[1]
            texts.append(reason[0])
    except Stopped:
        pass
    return [texts[code] for code in codes.tolist()]


def _each(
    routes: Routes, terms: Terms, sites: tuple[int, int], edges: int, limits: Limits
) -> Reasons:
    instance = routes.instance
    usable = np.ones(instance.vertex_count, bool)
    if terms.capacity is not None and instance.demands is not None:
        usable = instance.demands <= terms.capacity * (1 + LOAD_SLACK)
        yield "demand above the capacity", ~usable
    if instance.gateways is None:
        yield from _on_no_cycle(instance, sites[0], limits)
        return
    limits.need(_BYTES_PER_EDGE * edges)
    graph = build_graph(instance, limits)
    yield from _few_neighbours(graph.degrees)
    graph = graph.within(usable | instance.gateways)
    yield from _out_of_reach(routes, graph, terms, sites[1])


def _few_neighbours(degrees: Offsets) -> Reasons:
    yield "no neighbour", degrees == 0
    yield "one neighbour", degrees == 1


def _on_no_cycle(instance: Instance, least: int, limits: Limits) -> Reasons:
    network = build_network(instance, limits, keep=3, counted=False)
    graph, labels = network.graph, network.graph.components()
    degrees, shut_out = np.full(instance.vertex_count, 2), np.zeros(instance.vertex_count, bool)
    degrees[network.positions] = np.where(network.incomplete, 2, graph.degrees)
    yield from _few_neighbours(degrees)
    # A ring lies within one block. A component with nothing spare shows all of its own.
    thinned = np.bincount(labels, network.incomplete)[labels] > 0
    shut_out[network.positions] = ~thinned & (_core.block_sizes(graph.rows) < least)
    yield "no ring can pass", shut_out


def _out_of_reach(routes: Routes, graph: Graph, terms: Terms, most: int) -> Reasons:
    """A ring through a site is two paths from gateways to it, so it measures at least the two
    shortest such paths, even if those overlap."""
    instance, gateways = routes.instance, routes.instance.gateways
    assert gateways is not None

    def both_ways(of_arcs: Floats, sources: Mask = gateways) -> Floats:
        first, second = _from_two_nearest(graph, of_arcs, gateways, sources)
        return first + (second if terms.homing == "different" else first)

    steps = np.ones(len(graph.targets))
    first, second = _from_two_nearest(graph, steps, gateways, gateways)
    yield "no gateway within reach", 2 * first - 1 > most
    if terms.homing == "different":
        yield "no second gateway within reach", first + second - 1 > most
    if terms.max_perimeter is not None:
        lengths = both_ways(hops_of(instance, np.column_stack([graph.sources, graph.targets])))
        yield "too far for the perimeter", lengths > terms.max_perimeter * (1 + 2 * PERIMETER_SLACK)
    if terms.capacity is not None and instance.demands is not None:
        loads = both_ways(instance.demands[graph.targets]) - instance.demands
        yield "every route exceeds the capacity", loads > terms.capacity * (1 + 1e3 * LOAD_SLACK)
    yield "no ring can pass", ~_has_two_ways(graph, gateways, terms)
    if terms.rings_per_gateway is not None:
        has_room = gateways & (routes.uses < terms.rings_per_gateway)
        yield "gateways within reach are full", both_ways(steps, has_room) - 1 > most


def _has_two_ways(graph: Graph, gateways: Mask, terms: Terms) -> Mask:
    """Whether two paths lead to gateways that share no other site.

    Then the site is in one block with a chain whose ends are joined to all gateways. The chain is
    so long that the size tells that block. A gateway at which both paths may end gets a twin.
    """
    count, edges, ends = graph.vertex_count, [graph.edges()], np.flatnonzero(gateways)
    if terms.homing != "different":
        leaving = gateways[graph.sources]
        edges.append(np.column_stack([graph.sources[leaving] + count, graph.targets[leaving]]))
        ends = np.concatenate([ends, ends + count])
    chain = np.arange(2 * count, 4 * count)
    edges.append(np.column_stack([chain[:-1], chain[1:]]))
    edges += [np.column_stack([ends, np.full_like(ends, end)]) for end in chain[[0, -1]]]
    sizes = _core.block_sizes(Graph.from_edges(4 * count, np.concatenate(edges)).rows)
    return sizes[:count] > len(chain)


def _from_two_nearest(
    graph: Graph, of_arcs: Floats, gateways: Mask, sources: Mask
) -> tuple[Floats, Floats]:
    """The distances from the nearest source, and from the nearest other one, past no gateway.

    The second path enters the area of the site's nearest source for a last time, from a vertex
    whose own nearest source is another. So it is found by one more search, from those borders.
    """
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    count, open_arcs = graph.vertex_count, ~gateways[graph.targets]
    if not sources.any():
        return np.full(count, np.inf), np.full(count, np.inf)
    u, v, lengths = graph.sources[open_arcs], graph.targets[open_arcs], of_arcs[open_arcs]
    first, _, nearest = dijkstra(
        csr_array((lengths, (u, v)), (count, count)),
        indices=np.flatnonzero(sources),
        min_only=True,
        return_predecessors=True,
    )
    inside, entries = nearest[u] == nearest[v], np.full(count, np.inf)
    np.minimum.at(entries, v[~inside], (first[u] + lengths)[~inside])
    border = np.flatnonzero(np.isfinite(entries)).astype(np.int32)
    ends = np.r_[u[inside], np.full_like(border, count)], np.r_[v[inside], border]
    arcs = csr_array((np.r_[lengths[inside], entries[border]], ends), (count + 1, count + 1))
    return first, dijkstra(arcs, indices=[count], min_only=True)[:-1]
