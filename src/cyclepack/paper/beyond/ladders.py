"""Crowds that are joined by many edges, but by no triangle.

Pools that touch share one counter in strips.py, as if a triangle could move a spare vertex from
one to the other. Two sets of pools get a counter each if the edges between them form a matching,
and no other path joins them. A cycle that crosses then comes back by another of those edges, so it
takes two vertices of each set. Two such cycles take four, which hold a cycle on each side. So it is
enough to allow one, and a *ladder* of two rungs stands for it.

If that cycle is odd, it has three vertices in or next to some cluster, and strips.py counts it
there: else it has two in each cluster that it meets, and no others.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import cast

import numpy as np

from cyclepack.model import Vertices
from cyclepack.paper.beyond.pooled_graph import PooledGraph
from cyclepack.paper.s3_map.contacts import Contacts


def with_ladders(contacts: Contacts, graph: PooledGraph) -> PooledGraph:
    """The same graph, with its clusters divided where that is safe."""
    import networkx as nx

    crowds, members = graph.crowds, graph.crowd_members
    edges = [(u, v) for u, near in enumerate(graph.neighbours) for v in sorted(near) if u < v]
    pooled = [(u, v) for u, v in edges if crowds[u] >= 0 and crowds[v] >= 0]
    classes: nx.utils.UnionFind[int] = nx.utils.UnionFind()
    for one, other in sorted({(crowds[u], crowds[v]) for u, v in pooled}):
        if classes[one] != classes[other] and not _rungs(contacts, members[one], members[other]):
            classes.union(one, other)

    names = [classes[crowd] if crowd >= 0 else -1 - unit for unit, crowd in enumerate(crowds)]
    between: defaultdict[frozenset[int], list[tuple[int, int]]] = defaultdict(list)
    for u, v in pooled:
        if names[u] != names[v]:
            between[frozenset((names[u], names[v]))].append((u, v))
    if not between:
        return graph
    contracted: nx.Graph[int] = nx.Graph([(names[u], names[v]) for u, v in edges])
    bridges = set(map(frozenset, cast("Iterable[tuple[int, int]]", nx.bridges(contracted))))
    ladders = []
    for pair, links in between.items():
        touching = sorted({(names[u], crowds[u]) for link in links for u in link})
        sides = (np.concatenate([members[c] for n, c in touching if n == name]) for name in pair)
        rungs = _rungs(contacts, *sides) if pair in bridges else 0
        if not rungs:
            classes.union(*pair)
        elif rungs > 1:
            ladders.append(max(links, key=lambda link: min(len(graph.members[u]) for u in link)))

    roots = [classes[crowd] for crowd in range(len(members))]
    labels = np.unique(roots, return_inverse=True)[1]
    stocks = np.bincount(labels, list(map(len, members))).astype(int).tolist()
    clusters = [int(labels[crowd]) if crowd >= 0 else -1 for crowd in crowds]
    return replace(graph, clusters=clusters, stocks=stocks, ladders=ladders)


def _rungs(contacts: Contacts, ours: Vertices, theirs: Vertices) -> int:
    """The number of edges between two sets that touch, if they form a matching, and else 0."""
    first = contacts.some_touching(ours, theirs)[:1]
    if len(contacts.touching(theirs, first)) > 1:
        return 0
    ours = contacts.touching(ours, theirs)
    theirs = contacts.touching(theirs, ours)
    matched = len(ours) == len(theirs) and all(
        len(contacts.touching(theirs, vertex)) == 1 for vertex in ours[:, None]
    )
    return len(ours) if matched else 0
