from functools import partial
from itertools import combinations
from types import SimpleNamespace

import networkx as nx
import numpy as np
from drawings import lattice
from oracles import (
    assert_packing,
    disk_graph,
    integer_program,
    random_points,
    to_networkx,
)
from paper_inputs import ring_road

from benchmarks.paper import LARGE_Z
from benchmarks.theorem import weave
from cyclepack.engine.limits import Limits
from cyclepack.io.memory import as_instance
from cyclepack.model import Items
from cyclepack.paper.s6_surface_cut.surface_cut import surface_cut_decomposition
from cyclepack.paper.s6_surface_cut.tree import DecompositionTree
from cyclepack.paper.s9_program import readable
from cyclepack.paper.s9_program.anchors import Rim
from cyclepack.paper.s9_program.readable import CrossingFilter, solve_readably


def decomposed(points, seed=0):
    graph = disk_graph(points)
    return graph, surface_cut_decomposition(as_instance(points, radius=1), graph=graph, seed=seed)


def refined(graph, pieces, z):
    crossings = CrossingFilter(z, partial(Rim, pieces))
    return solve_readably(graph, pieces.tree, Items(), Limits(), crossings=crossings)


def test_a_triangle_over_three_cells_counts_once():
    graph = disk_graph([(0, 0), (0.9, 0), (0.45, 0.8)])
    tree = DecompositionTree(np.array([-1, 0, 0, 2, 2]), np.array([1, 3, 4]))
    assert len(solve_readably(graph, tree, Items(), Limits())[0]) == 1


def test_the_filter_removes_states_at_z_1_and_none_at_a_large_z():
    graph, pieces = decomposed(random_points(24, 7, 1))
    (strict, few), (exact, every) = (refined(graph, pieces, z) for z in (1, LARGE_Z))
    assert few.filtered > 0 == every.filtered
    assert sum(few.sizes) < sum(every.sizes)
    assert_packing(graph, strict)
    assert (
        len(strict) <= len(exact) == len(solve_readably(graph, pieces.tree, Items(), Limits())[0])
    )


def test_a_square_is_no_odd_cycle():
    graph, pieces = decomposed(lattice(2))
    found = [
        solve_readably(graph, pieces.tree, Items(odd=odd), Limits())[0] for odd in (False, True)
    ]
    assert list(map(len, found)) == [1, 0]


def test_at_z_2_the_filter_removes_states_that_the_exchange_would_have_beaten(monkeypatch):
    graph, pieces = decomposed(weave(7, 1))
    run = partial(solve_readably, graph, pieces.tree, Items(), Limits())
    crossings = CrossingFilter(2, partial(Rim, pieces))
    assert run(crossings)[1].filtered == 0
    monkeypatch.setattr(readable, "beaten", lambda *_: False)
    assert run(crossings)[1].filtered > 0


def test_the_pieces_of_a_decomposition_give_paths_both_parities():
    parities = set()
    for seed in range(8):
        graph, pieces = decomposed(ring_road(seed))

        def watch(node, states, pieces=pieces):
            rim = Rim(pieces, node)
            parities.update(p.parity for s in states for walk in s for p in rim.anchored(walk))

        solve_readably(graph, pieces.tree, Items(), Limits(), watcher=watch)
    assert parities == {0, 1}


def test_it_is_exact_where_pieces_have_holes():
    holes = 0
    for seed in range(8):
        graph, pieces = decomposed(ring_road(seed))
        holes += sum(np.count_nonzero(Rim(pieces, t).sizes) > 1 for t in range(len(pieces.pieces)))
        assert len(refined(graph, pieces, LARGE_Z)[0]) == integer_program(graph)
    assert holes


def annulus(pieces, points, corners):
    """The rim and the vertices of what remains without a small piece at each of two places."""
    surface, holes, inside = pieces.surface, [], set(range(len(points)))
    for corner in corners:
        node = pieces.tree.homes[np.linalg.norm(points - corner, axis=1).argmin()]
        while len(pieces.vertices(pieces.tree.parents[node])) <= 8:
            node = pieces.tree.parents[node]
        holes.append(int(pieces.pieces[node]))
        inside -= set(pieces.vertices(node).tolist())
    piece = ~(surface.piece(holes[0]) | surface.piece(holes[1]))
    curves = [surface.triangulation.twins[surface.curves(hole)[0]][::-1] for hole in holes]
    routes = pieces._routes
    ring = SimpleNamespace(
        boundary_curves=lambda node: [routes.crossings(curve) for curve in curves],
        joining_curve=lambda node, first, second: routes.join(piece, *curves),
    )
    return Rim(ring, 0), inside


def random_passage(network, inside, rng):
    """A winding path through the vertices inside, between two random edges that leave them."""
    cut = list(nx.edge_boundary(network, inside))
    (u, x), (v, y) = (cut[i] for i in rng.choice(len(cut), 2, replace=False))
    tolls = rng.random(len(network)) ** 4
    way = nx.shortest_path(network.subgraph(inside), u, v, lambda a, b, _: tolls[a] + tolls[b])
    return [x, *way, y]


def test_round_a_hole_only_the_parity_tells_which_paths_must_cross():
    points = np.argwhere(np.ones((13, 13)))
    graph, pieces = decomposed(points)
    rim, inside = annulus(pieces, points, [(3, 6), (9, 6)])
    network, rng = to_networkx(graph), np.random.default_rng(0)
    walks = [random_passage(network, inside, rng) for _ in range(200)]
    walks = [(set(walk), list(rim.anchored(walk))) for walk in walks]
    between = [walk for walk in walks if any(p.first[0] != p.second[0] for p in walk[1])]
    forced = saved_by_parity = 0
    for (ours, firsts), (theirs, seconds) in combinations(between, 2):
        paths = firsts + seconds
        if ours.isdisjoint(theirs):  # In a plane graph, these do not cross.
            assert not rim.holds_biclique(paths, 1)
            saved_by_parity += rim.holds_biclique([p._replace(parity=0) for p in paths], 1)
        elif len({anchor for path in paths for anchor in path[:2]}) == 4:
            forced += rim.holds_biclique(paths, 1)
    assert forced > 0
    assert saved_by_parity > 0
