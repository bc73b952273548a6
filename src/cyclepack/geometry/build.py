"""The graph of an instance, with each pair at the radius decided exactly."""

from collections.abc import Iterator
from contextlib import contextmanager
from weakref import WeakKeyDictionary

import numpy as np

from cyclepack import _core
from cyclepack.engine import Limits
from cyclepack.engine.limits import Stopped
from cyclepack.geometry.advice import advice
from cyclepack.geometry.network import Network
from cyclepack.geometry.order import graph_order, twin_ranks
from cyclepack.geometry.projection import reaches, unit_vectors
from cyclepack.model import Graph, InputError, Instance, Mask, Packing, Vertices

MOST_LISTED_EDGES = 50_000_000

_ALWAYS_LISTED = 200_000
# Measured bytes: of a site's tree, of what a solver takes up to its first packing, and of the
# largest step that it takes after that.
TREE_BYTES = 110
_FIRST_BYTES_PER_VERTEX, _FIRST_BYTES_PER_EDGE, _GIVEN_BYTES_PER_EDGE = 100, 55, 80
_STEP_BYTES_PER_VERTEX, _STEP_BYTES_PER_EDGE = 40, 45
# Counting the edges of a thinned graph may take this share of the time that is left.
_COUNTING_SHARE = 0.5

# A solver thins one instance several times, and counting is the slow step.
_counted: WeakKeyDictionary[Instance, _core.Census] = WeakKeyDictionary()


def build_graph(instance: Instance, limits: Limits | None = None) -> Graph:
    """The whole graph. A vertex is its position in the input."""
    if instance.edges is not None:
        return unblocked(Graph.from_edges(instance.vertex_count, instance.edges), instance.blocked)
    with site_tree(instance, limits or Limits()) as tree:
        listing = tree.list_edges(MOST_LISTED_EDGES, True)
    if listing is None:
        raise InputError(
            f"the graph has over the limit of {MOST_LISTED_EDGES:,} edges that can be listed: "
            "try a smaller radius"
        )
    return unblocked(Graph(*listing[:2]), instance.blocked)


def unblocked(graph: Graph, pairs: Vertices | None) -> Graph:
    """Without the edges between these pairs."""
    if pairs is None:
        return graph
    count, marked = graph.vertex_count, np.zeros(graph.vertex_count, bool)
    marked[pairs] = True
    arcs = np.flatnonzero(np.repeat(marked, graph.degrees))
    sources = np.searchsorted(graph.offsets, arcs, side="right") - 1
    u, v = pairs.astype(np.int64).T
    cut = np.isin(sources * count + graph.targets[arcs], [u * count + v, v * count + u])
    kept = np.ones(len(graph.targets), bool)
    kept[arcs[cut]] = False
    return graph.with_arcs(kept)


def numbers_of(positions: Vertices, count: int) -> Vertices:
    """For each position, its place among ``positions``, or -1."""
    numbers = np.full(count, -1, np.int32)
    numbers[positions] = np.arange(len(positions))
    return numbers


def survey(instance: Instance, limits: Limits) -> tuple[int, tuple[str, ...]]:
    """The exact number of edges, found without listing them, and the notices about the radius.

    Blocked pairs are counted too.
    """
    if instance.edges is not None:
        return len(instance.edges), ()
    with site_tree(instance, limits) as tree:
        census = _count(instance, tree, limits.budget)
    if census is None:
        raise Stopped
    return census.edges, advice(instance, census)


def build_network(
    instance: Instance,
    limits: Limits,
    *,
    keep: int | None = None,
    ring: int = 3,
    counted: bool = True,
) -> Network:
    """The graph for a solver, numbered so that near vertices have near numbers.

    With ``keep``, a graph of over 200,000 + 2 * keep * n edges is thinned: crowded cells set aside
    cliques of ``ring`` points, and keep at least ``keep``. Its edges are then counted apart, if
    ``counted``. If the edges that remain do not fit in memory, the run is stopped.
    """
    limits.step_memory = 0
    limits.need(TREE_BYTES * instance.vertex_count)
    network = _network(instance, limits, keep, ring, counted)
    vertices, edges = network.graph.vertex_count, network.graph.edge_count
    limits.step_memory = _STEP_BYTES_PER_VERTEX * vertices + _STEP_BYTES_PER_EDGE * edges
    return network


def _network(
    instance: Instance, limits: Limits, keep: int | None, ring: int, counted: bool
) -> Network:
    if instance.edges is not None:
        limits.need(
            TREE_BYTES * instance.vertex_count + _GIVEN_BYTES_PER_EDGE * len(instance.edges)
        )
        graph = build_graph(instance)
        order = graph_order(instance, graph)
        return _unthinned(graph.induced(order), order, np.arange(len(order), dtype=np.int32), ())
    with site_tree(instance, limits) as tree:
        most = _edges_that_fit(limits, instance.vertex_count)
        if keep is not None:
            most = min(most, _ALWAYS_LISTED + 2 * keep * instance.vertex_count)
        if listing := tree.list_edges(most, False):
            positions, cells = tree.positions(), tree.cells()
            if (pairs := _blocked(instance, positions)) is not None:
                # A cell stays a clique when one end of each blocked pair in it has left.
                leaving = np.unique(pairs[cells[pairs[:, 0]] == cells[pairs[:, 1]]].max(axis=1))
                cells[leaving] = cells[-1] + 1 + np.arange(len(leaving))
            graph = unblocked(Graph(*listing[:2]), pairs)
            return _unthinned(graph, positions, cells, advice(instance, listing[2]))
        if keep is not None and (network := _thinned(instance, tree, limits, keep, ring, counted)):
            return network
    limits.stop("memory")
    raise Stopped


def _blocked(instance: Instance, positions: Vertices) -> Vertices | None:
    """The blocked pairs, by their places among ``positions``."""
    if instance.blocked is None:
        return None
    return numbers_of(positions, instance.vertex_count)[instance.blocked]


def _unthinned(
    graph: Graph, positions: Vertices, cells: Vertices, notices: tuple[str, ...]
) -> Network:
    return Network(
        graph=graph,
        positions=positions,
        spare=Packing.empty(),
        clusters=np.full_like(positions, -1),
        cells=cells,
        edge_count=graph.edge_count,
        notices=notices,
    )


def _thinned(
    instance: Instance, tree: _core.SiteTree, limits: Limits, keep: int, ring: int, counted: bool
) -> Network | None:
    """An end of a blocked pair is a cell of its own, and so is kept. Then every edge of a spare
    point or a crowded cell is as the geometry says, which is all that thinning relies on."""
    limits.need(TREE_BYTES * instance.vertex_count)
    count, positions = instance.vertex_count, tree.positions()
    keep, ring = min(max(keep, 1), count), min(ring, count)
    everyone, plain, outsiders = np.arange(count, dtype=np.int32), tree, None
    cell_at = np.empty(count, np.int32)
    if (pairs := _blocked(instance, positions)) is not None:
        ends = np.unique(pairs)
        plain, outsiders = tree.subset(np.delete(everyone, ends)), tree.subset(ends)
        cell_at[positions[ends]] = everyone[-len(ends) :]
    cell_at[plain.positions()] = plain.cells()
    spare = plain.positions()[plain.choose_spare(keep, ring, outsiders)]
    spare_numbers = numbers_of(positions, count)[spare]

    kept = tree.subset(np.delete(everyone, spare_numbers))
    listing = kept.list_edges(_edges_that_fit(limits, count - len(spare)), False)
    if listing is None:
        return None
    kept_positions = kept.positions()
    graph = unblocked(Graph(*listing[:2]), _blocked(instance, kept_positions))
    cells = cell_at[kept_positions]
    crowded = np.bincount(cell_at)[cells] >= keep + ring
    patience = Limits(_COUNTING_SHARE * limits.seconds_left if counted else 0).budget
    census = _count(instance, tree, patience) if len(spare) else listing[2]
    return Network(
        graph=graph,
        positions=kept_positions,
        spare=Packing.from_groups(spare, ring),
        homes=numbers_of(cells, count)[cell_at[spare[::ring]]],
        clusters=_clusters(graph, crowded, kept.touching(tree.subset(spare_numbers))),
        cells=cells,
        edge_count=None if census is None else census.edges - listing[2].edges + graph.edge_count,
        notices=() if census is None else advice(instance, census),
    )


def _clusters(graph: Graph, crowded: Mask, touching_spare: Vertices) -> Vertices:
    """Whatever touches a crowded cell is still joined to it, at worst through other such cells."""
    incomplete = crowded.copy()
    incomplete[touching_spare] = True
    sources, targets = graph.sources, graph.targets
    joining = incomplete[sources] & incomplete[targets] & (crowded[sources] | crowded[targets])
    labels = graph.with_arcs(joining).components()
    # A crowded cell may have had to keep all its points.
    return np.where(np.isin(labels, labels[touching_spare]), labels, -1)


def _edges_that_fit(limits: Limits, vertex_count: int) -> int:
    left = limits.memory_left - _FIRST_BYTES_PER_VERTEX * vertex_count
    return max(left // _FIRST_BYTES_PER_EDGE, _ALWAYS_LISTED)


def _count(instance: Instance, tree: _core.SiteTree, patience: _core.Budget) -> _core.Census | None:
    if instance not in _counted and (census := tree.count_edges(patience)):
        _counted[instance] = census
    return _counted.get(instance)


@contextmanager
def site_tree(instance: Instance, limits: Limits) -> Iterator[_core.SiteTree]:
    """The compiled search structure. Within the block, it raises Stopped at a limit."""
    assert instance.points is not None
    try:
        if instance.metric == "sphere":
            vectors = unit_vectors(instance.points)
            tree = _core.sphere_tree(
                vectors.ravel(),
                reaches(instance),
                limits.budget,
                twin_ranks(instance, vectors),
            )
            del vectors
            yield tree
            return
        scale = (1 + instance.tolerance) * (instance.radius or 1)
        squared = scale**2 * (10 if instance.metric == "att" else 1)
        yield _core.planar_tree(
            np.ascontiguousarray(instance.points, np.float64).ravel(),
            np.ascontiguousarray(() if instance.sizes is None else instance.sizes, np.float64),
            reaches(instance),
            instance.shape == "square",
            str(squared.numerator),
            str(squared.denominator),
            None if instance.written is None else instance.written.__getitem__,
            limits.budget,
            twin_ranks(instance, instance.points),
        )
    except _core.SearchExpired:
        raise Stopped from None
