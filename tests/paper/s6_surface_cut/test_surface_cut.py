from collections import Counter
from dataclasses import replace
from itertools import combinations, pairwise
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from drawings import DEGENERATE_POINTS, line, ring
from oracles import disk_graph, random_points, to_networkx
from paper_inputs import with_crowds

from cyclepack import paper, read
from cyclepack.generate import road_network
from cyclepack.geometry.build import build_graph
from cyclepack.io.memory import as_instance
from cyclepack.model.errors import StructureError
from cyclepack.paper.s6_surface_cut.surface_cut import surface_cut_decomposition

TSPLIB = Path(__file__).parents[3] / "shared" / "data" / "tsplib"


def decomposed(points, **rule):
    instance = as_instance(points, **(rule or {"radius": 1}))
    decomposition = surface_cut_decomposition(instance)
    decomposition.validate()
    return decomposition, build_graph(instance).edges()


def assert_matches_the_definitions(decomposition, edges):
    grid = decomposition.grid
    for node in range(len(decomposition.tree.parents)):
        inside = np.isin(np.arange(len(grid.cells)), decomposition.vertices(node))
        cut = edges[inside[edges].sum(axis=1) == 1]
        width = grid.clique_weights[np.unique(grid.cells[cut])].sum()
        assert decomposition.node_widths[node] == pytest.approx(width, abs=1e-9)


def assert_curves_part_the_edges(decomposition, edges):
    """Along each edge the crossings go out and in by turns, from the side of its first end."""
    for node in range(len(decomposition.tree.parents)):
        inside = set(decomposition.vertices(node).tolist())
        crossings = [
            crossing for curve in decomposition.boundary_curves(node) for crossing in curve
        ]
        within = {(u, v): u in inside for u, v in edges.tolist()}
        for inner, outer, _ in sorted(crossings, key=lambda crossing: crossing.place):
            edge = min(inner, outer), max(inner, outer)
            assert within[edge] == (inner < outer)
            within[edge] = not within[edge]
        assert all(now == (v in inside) for (_, v), now in within.items())


@pytest.mark.parametrize("name", DEGENERATE_POINTS)
def test_degenerate_points(name):
    decomposition, edges = decomposed(DEGENERATE_POINTS[name])
    assert_matches_the_definitions(decomposition, edges)
    if name != "coincident many":
        assert_curves_part_the_edges(decomposition, edges)


@pytest.mark.parametrize("seed", range(12))
def test_random_points_of_each_shape(seed):
    sizes = np.random.default_rng(seed).uniform(0.4, 0.6, 70)
    rule = {"sizes": sizes} if seed % 3 == 2 else {"radius": 1}
    points = random_points(70, [0.8, 1.5, 4, 9][seed % 4], seed)
    decomposition, edges = decomposed(points, shape="square" if seed > 7 else "disk", **rule)
    assert_matches_the_definitions(decomposition, edges)
    assert_curves_part_the_edges(decomposition, edges)


def test_a_curve_meets_parallel_roads_in_their_order():
    """Roads that do not cross pair up their crossings with a disk like brackets."""
    roads = np.vstack([line(12, (0.95, 0.1)) + np.array([0, 1.2 * i]) for i in range(6)])
    decomposition, _ = decomposed(
        np.vstack([roads, np.full((4, 2), (5, -1.5)), np.full((4, 2), (5, 8.5))])
    )
    checked = 0
    for node in range(1, len(decomposition.tree.parents)):
        curve, *others = decomposition.boundary_curves(node)
        along = sorted(range(len(curve)), key=lambda i: (min(curve[i][:2]), curve[i].place))
        arcs = [
            sorted((i, j))
            for i, j in pairwise(along)
            if curve[i].inner // 12 == curve[j].inner // 12 and curve[i].inner > curve[i].outer
        ]
        if not others:
            checked += len(arcs) > 1
            assert not any(a < c < b < d for (a, b), (c, d) in combinations(sorted(arcs), 2))
    assert checked > 5


def test_a_joining_curve_crosses_a_cycle_oddly_when_it_parts_the_two_holes():
    decomposition, _ = decomposed(np.vstack([np.full((4, 2), 0.0), ring(50), ring(90)]))
    tree, sphere = decomposition.surface, decomposition.surface.triangulation
    routes, seen = decomposition._routes, Counter()
    centre = decomposition.triangles[decomposition.grid.cells[0]]
    frame = int(np.flatnonzero(sphere.triangles[:, 0] == tree.graph.vertex_count + 2)[0])
    piece = ~np.isin(np.arange(sphere.triangle_count), [centre, frame])
    rims = [sphere.twins[3 * t + np.array([2, 1, 0])] for t in (centre, frame)]
    for crossing in routes.join(piece, *rims).crossings:
        seen[crossing.inner >= 54] += 1
    assert [seen[outer] % 2 for outer in (False, True)] == [1, 1]


@pytest.mark.parametrize("degree", [2, 5])
def test_there_and_back_between_two_boundary_curves_is_a_closed_curve(degree):
    """So every cycle of the graph crosses it an even number of times."""
    decomposition, edges = decomposed(random_points(300, degree, 3))
    cycles = nx.cycle_basis(nx.Graph(edges.tolist()))
    crossed = 0
    for node in np.flatnonzero(decomposition.surface.ranks[decomposition.pieces] > 1).tolist():
        first, second, *_ = decomposition.boundary_curves(node)
        there, back = (decomposition.joining_curve(node, *ends) for ends in ((0, 1), (1, 0)))
        loop = there.crossings + second[back.start : there.end]
        loop += back.crossings + first[there.start : back.end]
        counts = Counter(frozenset(crossing[:2]) for crossing in loop)
        for cycle in cycles:
            assert sum(counts[frozenset(edge)] for edge in pairwise(cycle + cycle[:1])) % 2 == 0
        crossed += len(loop)
    assert crossed


def test_long_chains_add_little_width():
    short, long = (decomposed(road_network(3, chain, 4))[0] for chain in (14, 140))
    assert short.branch_vertices == long.branch_vertices
    assert long.width <= 1.5 * short.width
    assert decomposed(ring(5000))[0].width <= 8


def test_a_subset_is_decomposed_in_its_own_numbering():
    instance = as_instance(random_points(80, 6, 0), radius=1)
    chosen = np.random.default_rng(0).permutation(80)[:50]
    graph = build_graph(instance).induced(chosen)
    for known in (None, graph):
        decomposition = surface_cut_decomposition(instance, vertices=chosen, graph=known)
        decomposition.validate()
        assert_matches_the_definitions(decomposition, graph.edges())


def test_crowded_cells_cost_no_edges():
    points = np.repeat([(0, 0), (1, 0), (5, 5)], 30_000, axis=0)
    decomposition = surface_cut_decomposition(as_instance(points, radius=1))
    decomposition.validate()
    assert decomposition.width == pytest.approx(2 * np.log2(30_001))
    assert len(decomposition.sparsifier.edges) < 1000


@pytest.mark.skipif(not TSPLIB.exists(), reason="needs the TSPLIB files")
@pytest.mark.parametrize(
    ("name", "radius"), [("a280", 12), ("pcb442", 100), ("att532", 60), ("gr96", "600km")]
)
def test_public_point_sets(name, radius):
    instance = read(TSPLIB / f"{name}.tsp", radius=radius)
    decomposition = surface_cut_decomposition(instance)
    decomposition.validate()
    assert decomposition.branch_vertices == (build_graph(instance).degrees > 2).sum()


def test_validate_names_what_is_wrong():
    decomposition, _ = decomposed(random_points(120, 8, 0))
    tree, cells = decomposition.tree, decomposition.grid.cells

    def with_homes(vertices, node):
        homes = tree.homes.copy()
        homes[vertices] = node
        return {"tree": replace(tree, homes=homes)}

    fullest = np.flatnonzero(cells == np.argmax(decomposition.grid.populations))
    other = tree.homes[np.argmax(cells != cells[fullest[0]])]
    swap = np.arange(decomposition.grid.cell_count)[::-1]
    swapped = np.searchsorted(
        decomposition.pieces, decomposition.surface.tree.leaves[decomposition.triangles[swap]]
    )
    faults = [
        ("C1: vertex 0 is not inside a leaf", with_homes(0, 0)),
        ("C1: vertex .* outside its leaf's piece", with_homes(fullest, other)),
        (
            "C1: cell",
            {"triangles": decomposition.triangles[swap]} | with_homes(..., swapped[cells]),
        ),
        ("C2", {"pieces": np.roll(decomposition.pieces, 1)}),
        ("C3", with_homes(cells < 3, other)),
        ("C4", with_homes(fullest[0], other)),
        (
            "width",
            {
                "surface": replace(
                    decomposition.surface, weights=decomposition.surface.weights / 1e4
                )
            },
        ),
    ]
    for message, fields in faults:
        with pytest.raises(StructureError, match=message):
            replace(decomposition, **fields).validate()


@pytest.mark.parametrize("crowds", [0, 2])
def test_cut_edges_and_bags_hold_every_edge_of_a_crowd_too(crowds):
    points = with_crowds(random_points(60, 5, 0), crowds, 25, 0.1, 0)
    pieces, network = (
        paper.surface_cut_decomposition(points, radius=1),
        to_networkx(disk_graph(points)),
    )
    bags, parents = [set(bag.tolist()) for bag in pieces.bags()], pieces.tree.parents
    for node in range(len(parents)):
        expected = nx.edge_boundary(network, pieces.vertices(node).tolist())
        assert pieces.cut_edges(node).tolist() == sorted(map(list, expected))
    assert all(any({u, v} <= bag for bag in bags) for u, v in network.edges)
    for v in network:
        tops = [
            t for t, bag in enumerate(bags) if v in bag and (not t or v not in bags[parents[t]])
        ]
        assert len(tops) == 1
    with pytest.raises(IndexError, match="no node"):
        pieces.cut_edges(len(parents))


@pytest.mark.parametrize("count", [0, 1, 3000])
def test_a_fold_meets_each_node_after_its_children_however_deep_the_tree(count):
    pieces = paper.surface_cut_decomposition(np.outer(np.arange(count), (0.9, 0)), radius=1)

    def join(node, first, second):
        assert [first[0], second[0]] == pieces.tree.children[node]
        return node, first[1] + second[1]

    assert pieces.fold(lambda node: (node, len(pieces.vertices(node))), join) == (0, count)


@pytest.mark.parametrize("roads", [False, True])
def test_the_cells_at_a_cut_edge_are_near_a_vertex_of_the_rim(roads):
    points = np.vstack([ring(60), ring(9, (-9, 0))]) if roads else random_points(120, 4, 0)
    pieces = paper.surface_cut_decomposition(points, radius=1)
    grid = pieces.grid
    for node, piece in enumerate(pieces.pieces.tolist()):
        rim = pieces.sparsifier.positions[pieces.surface.boundary(piece)]
        for middle in grid.squares[grid.cells[pieces.cut_edges(node).ravel()]] + 0.5:
            steps = np.ceil(np.abs(rim - middle) - 0.5).sum(axis=1)
            assert steps.min() <= grid.alpha
