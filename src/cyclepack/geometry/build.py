"""The graph of an instance, with each pair at the radius decided exactly."""

from collections.abc import Iterator
from contextlib import contextmanager
from weakref import WeakKeyDictionary

import numpy as np

from cyclepack import _core
from cyclepack.geometry.advice import advice
from cyclepack.geometry.network import Network
from cyclepack.geometry.projection import reaches, unit_vectors
from cyclepack.model import Graph, InputError, Instance, Limits, Mask, Packing, Vertices
from cyclepack.model.limits import Stopped

MOST_LISTED_EDGES = 50_000_000

_ALWAYS_LISTED = 200_000
_BYTES_PER_LISTED_EDGE = 24
# Counting the edges of a thinned graph may take this share of the time that is left.
_COUNTING_SHARE = 0.5

# A solver thins one instance several times, and counting is the slow step.
_counted: WeakKeyDictionary[Instance, _core.Census] = WeakKeyDictionary()


def build_graph(instance: Instance, limits: Limits | None = None) -> Graph:
    """The whole graph. A vertex is its position in the input."""
    if instance.edges is not None:
        return Graph.from_edges(instance.vertex_count, instance.edges)
    with site_tree(instance, limits or Limits()) as tree:
        listing = tree.list_edges(MOST_LISTED_EDGES, True)
    if listing is None:
        raise InputError(
            f"the graph has over the limit of {MOST_LISTED_EDGES:,} edges that can be listed: "
            "try a smaller radius"
        )
    return Graph(*listing[:2])


def survey(instance: Instance, limits: Limits) -> tuple[int, tuple[str, ...]]:
    """The exact number of edges, found without listing them, and the notices about the radius."""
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
    """The graph for a solver, numbered along a space-filling order.

    With ``keep``, a graph of over 200,000 + 2 * keep * n edges is thinned: crowded cells set aside
    cliques of ``ring`` points, and keep at least ``keep``. If the edges that remain do not fit in
    memory, the run is stopped.
    """
    if instance.edges is not None:
        graph = build_graph(instance)
        everyone = np.arange(graph.vertex_count, dtype=np.int32)
        no_clusters = np.full_like(everyone, -1)
        return Network(
            graph, everyone, Packing.empty(), no_clusters, everyone, graph.edge_count, ()
        )
    with site_tree(instance, limits) as tree:
        most = _edges_that_fit(limits)
        if keep is not None:
            most = min(most, _ALWAYS_LISTED + 2 * keep * instance.vertex_count)
        if listing := tree.list_edges(most, False):
            offsets, targets, census = listing
            return Network(
                graph=Graph(offsets, targets),
                positions=tree.positions(),
                spare=Packing.empty(),
                clusters=np.full(instance.vertex_count, -1, np.int32),
                cells=tree.cells(),
                edge_count=census.edges,
                notices=advice(instance, census),
            )
        if keep is not None and (network := _thinned(instance, tree, limits, keep, ring, counted)):
            return network
    limits.stop("memory")
    raise Stopped


def _thinned(
    instance: Instance, tree: _core.SiteTree, limits: Limits, keep: int, ring: int, counted: bool
) -> Network | None:
    count, positions = instance.vertex_count, tree.positions()
    keep, ring = min(max(keep, 1), count), min(ring, count)
    spare = tree.choose_spare(keep, ring)
    kept = tree.subset(np.delete(np.arange(count, dtype=np.int32), spare))
    listing = kept.list_edges(_edges_that_fit(limits), False)
    if listing is None:
        return None
    graph, kept_positions = Graph(*listing[:2]), kept.positions()
    touching_spare = kept.touching(tree.subset(spare))
    cell_at = np.empty(count, np.int32)
    cell_at[positions] = tree.cells()
    crowded = (np.bincount(cell_at)[cell_at[kept_positions]] >= keep + ring) & (len(spare) > 0)
    patience = Limits(_COUNTING_SHARE * limits.seconds_left if counted else 0).budget
    census = _count(instance, tree, patience) if len(spare) else listing[2]
    member = np.empty(count, np.int32)
    member[cell_at[kept_positions]] = np.arange(len(kept_positions))
    return Network(
        homes=member[cell_at[positions[spare[::ring]]]],
        graph=graph,
        positions=kept_positions,
        spare=Packing.from_groups(positions[spare], ring),
        clusters=_clusters(graph, crowded, touching_spare),
        cells=cell_at[kept_positions],
        edge_count=None if census is None else census.edges,
        notices=() if census is None else advice(instance, census),
    )


def _clusters(graph: Graph, crowded: Mask, touching_spare: Vertices) -> Vertices:
    """Whatever touches a crowded cell is still joined to it, at worst through other such cells."""
    incomplete = crowded.copy()
    incomplete[touching_spare] = True
    sources, targets = graph.sources, graph.targets
    joining = incomplete[sources] & incomplete[targets] & (crowded[sources] | crowded[targets])
    return np.where(incomplete, graph.with_arcs(joining).components(), -1)


def _edges_that_fit(limits: Limits) -> int:
    return max(limits.memory_left // _BYTES_PER_LISTED_EDGE, _ALWAYS_LISTED)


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
            vectors = unit_vectors(instance.points).ravel()
            yield _core.sphere_tree(vectors, reaches(instance), limits.budget)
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
        )
    except _core.SearchExpired:
        raise Stopped from None
