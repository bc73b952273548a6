from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from drawings import SMALL_GRAPHS, nested_triangles, random_plane_graph, tube

from cyclepack.engine.limits import Limits, Stopped
from cyclepack.paper import PlaneGraph, StructureError, surface_decomposition
from cyclepack.paper.plane.linking import linked
from cyclepack.paper.plane.triangulation import simple_triangulation, star_triangulation
from cyclepack.paper.s4_separator.levels import WeightedSphere
from cyclepack.paper.s5_surface.piece_tree import PieceTree
from cyclepack.paper.s5_surface.pieces import Piece


@pytest.mark.parametrize("name", SMALL_GRAPHS)
def test_decomposes_degenerate_graphs(name):
    surface = surface_decomposition(SMALL_GRAPHS[name])
    surface.validate()
    assert len(surface.edges(0)) == SMALL_GRAPHS[name].number_of_edges()
    assert surface.width <= 12


@pytest.mark.parametrize("seed", range(12))
def test_each_node_agrees_with_the_definitions(seed):
    graph = random_plane_graph(seed, 30)
    weights = 1 + np.random.default_rng(seed).pareto(1, 30)
    surface = surface_decomposition(graph, weights)
    surface.validate()
    for node in range(len(surface.parents)):
        own, boundary = surface.edges(node), surface.boundary(node)
        shared = np.intersect1d(graph.edges[own], np.delete(graph.edges, own, axis=0))
        assert set(shared) <= set(boundary)
        assert surface.node_weights[node] == pytest.approx(weights[boundary].sum(), abs=1e-9)
        assert surface.ranks[node] == len(surface.curves(node))
        children = np.flatnonzero(surface.parents == node)
        assert sorted(e for c in children for e in surface.edges(c)) == list(own) or len(own) <= 1


def test_width_is_near_the_side_of_a_grid_and_the_girth_of_a_tube():
    assert surface_decomposition(nx.grid_2d_graph(24, 24)).width <= 1.6 * 24
    assert surface_decomposition(tube(4, 200)).width <= 16


def test_a_vertex_separator_balances_the_squared_weights():
    """One vertex has 9% of the weight, but 93% of its squares."""
    graph = PlaneGraph.from_networkx(nx.grid_2d_graph(40, 40))
    sphere = star_triangulation(graph)
    weights = np.zeros(sphere.vertex_count)
    weights[:1600] = [150 if place == (7, 11) else 1 for place in graph.labels]
    piece = Piece.whole(sphere, weights, np.ones(len(sphere.tails)))
    squared = WeightedSphere(sphere, weights, weights**2)
    region = piece.vertex_separator(np.random.default_rng(0), Limits())
    assert squared.measure(region)[1] <= 8 / 9 * squared.total


def test_only_level_cycles_cut_a_very_long_tube_that_is_rooted_at_its_end():
    sphere = simple_triangulation(nested_triangles(12_000))
    ones, tip = np.ones(sphere.vertex_count), sphere.vertex_count - 1
    weighted = WeightedSphere(sphere, ones, ones)
    cycles = weighted.fundamental_cycles(weighted.level_tree(tip))
    assert cycles.weights[cycles.heavier_sides <= weighted.most_balance].min() > 13 * weighted.norm

    steps = weighted.level_construction(tip)
    chosen = weighted.lightest(steps.candidates[:-1])  # The paper's own.
    assert any(chosen is level for level in steps.level_cycles)

    piece = Piece.whole(sphere, ones, np.zeros(len(sphere.tails)))  # With no costs, one root.
    for region in (chosen, piece.vertex_separator(np.random.default_rng(0), Limits())):
        weight, heavier = weighted.measure(region)
        assert weight <= 6
        assert heavier <= weighted.most_balance


def test_along_each_root_path_the_squared_weights_fall_geometrically(monkeypatch):
    """The steps of the width lemma, with weights so unequal that balancing their sum would fail."""
    part, ranks = Piece.part, []

    def spy(piece, region):
        child, squares = part(piece, region), np.square(piece.weights).sum()
        exposed = piece.weights[piece.sphere.corners(region)].sum() - child.weights.sum()
        assert exposed <= 13 * squares**0.5
        assert np.square(child.weights).sum() <= 8 / 9 * squares + 1e-6
        ranks.append(piece.rank)
        return child

    monkeypatch.setattr(Piece, "part", spy)
    graph = nx.grid_2d_graph(24, 24)
    surface_decomposition(graph, {(x, y): 30 if max(x, y) < 3 else 1 for x, y in graph})
    assert len(ranks) > 20


def test_hole_separators_keep_the_rank_bounded():
    """Heavy islands behind light moats, each outweighing the rest, are cut out one by one."""
    grid = nx.grid_2d_graph(25, 25)
    islands = [(x, y) for x in range(3, 24, 5) for y in range(3, 24, 5)]
    weights = dict.fromkeys(grid, 1000.0)
    for i, (x, y) in enumerate(islands):
        weights |= {(x + dx, y + dy): 1 for dx, dy in ((1, 0), (0, 1), (-1, 0), (0, -1))}
        weights[x, y] = 1e6 * 3.0 ** (i / 2)
    surface = surface_decomposition(grid, weights)
    surface.validate()
    assert surface.hole_separators > 0
    assert surface.ranks.max() == 10


def test_a_hole_separator_leaves_at_most_eight_ninths_of_the_holes_and_one_more():
    graph = PlaneGraph.from_networkx(nx.grid_2d_graph(14, 14))
    sphere = star_triangulation(graph)
    holes = np.flatnonzero(np.bincount(graph.faces) == 4)
    taken, region = set(), np.ones(sphere.triangle_count, bool)
    for face in holes:
        corners = set(graph.tails[graph.faces == face])
        if not corners & taken and (graph.degrees[list(corners)] == 4).all():
            taken |= corners
            region[graph.faces == face] = False
    whole = Piece.whole(sphere, np.ones(sphere.vertex_count), np.ones(len(sphere.tails)))
    piece = whole.part(region)
    piece.sphere.validate()
    assert piece.rank == len(taken) // 4 > 20
    colours = piece.hole_separator(np.random.default_rng(0), Limits()).astype(int)
    colours[len(piece.triangles) :] = -1
    parts = piece.sphere.regions(colours)
    ranks = [piece.part(parts == part).rank for part in set(parts[: len(piece.triangles)])]
    assert max(ranks) <= piece.rank * 8 // 9 + 1


def test_links_keep_a_component_in_its_face():
    square = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
    points = np.vstack([square * 9, square + 2, square + np.array([5, 2]), square + 20])
    graph = PlaneGraph.from_drawing(points, [(i, i - i % 4 + (i + 1) % 4) for i in range(16)])
    faces = linked(graph, Limits()).faces
    inside, outside = faces[0:32:8], faces[1:32:8]
    assert outside[1] == outside[2] == inside[0]
    assert outside[3] == outside[0] != inside[0]


def test_validate_names_what_is_wrong():
    surface = surface_decomposition(nx.grid_2d_graph(16, 16))
    tree, graph, sphere = surface.tree, surface.graph, surface.triangulation
    count = sphere.triangle_count
    seams = np.column_stack([np.arange(count).repeat(3), sphere.across])
    triangles = np.random.default_rng(0).permutation(count)
    holes = np.arange(17, count, 37)
    round_holes = seams[np.argsort(np.isin(seams, holes).any(axis=1), kind="stable")]
    astray = graph.edges.copy()
    astray[0] = 0, 100
    faults = [
        ("A1: edge 0", {"graph": replace(graph, edges=astray)}),
        ("A2: the piece", {"tree": replace(tree, parents=np.minimum(tree.parents, 0))}),
        ("A2: leaf", {"tree": replace(tree, leaves=np.append(tree.leaves[:-1], tree.leaves[0]))}),
        ("A3", {"graph": replace(graph, vertex_count=sphere.vertex_count)}),
        ("not connected", {"tree": replace(tree, leaves=tree.leaves[triangles])}),
        ("rank", {"tree": PieceTree.from_merges(count, round_holes, Limits())}),
    ]
    for message, fields in faults:
        with pytest.raises(StructureError, match=message):
            replace(surface, **fields).validate()


def test_stops_at_a_limit():
    with pytest.raises(Stopped):
        surface_decomposition(nx.grid_2d_graph(5, 5), limits=Limits(0))
