import numpy as np
from drawings import lattice
from oracles import random_points

import cyclepack
from benchmarks.theorem import decomposed
from cyclepack.engine import Limits
from cyclepack.model import Items
from cyclepack.paper.s6_surface_cut.elimination import elimination_order, largest_boundary
from cyclepack.paper.s6_surface_cut.tree import DecompositionTree
from cyclepack.paper.s9_program import on_tree


def test_the_tables_follow_the_tree():
    graph, pieces = decomposed(lattice(6))
    homes = np.random.default_rng(0).permutation(pieces.tree.homes)
    widths = []
    for tree in (pieces.tree, DecompositionTree(pieces.tree.parents, homes)):
        best = on_tree.optimum_on_tree(graph, Items(), tree, Limits())
        order = best.trees.stars[np.argsort(best.trees.ranks)]
        assert order.tolist() == elimination_order(graph, tree).tolist()
        assert len(best.packing) == 9
        widths.append(on_tree.optimum_on_tree(graph, Items(), tree, Limits(), rotate=False).width)
    assert widths[0] < widths[1]


def test_the_method_and_solve_on_tree_hand_the_pieces_to_the_tables(monkeypatch):
    gains = []

    def spy(graph, tree):
        flat = DecompositionTree(tree.parents, 0 * tree.homes)
        gains.append(largest_boundary(graph, tree) < largest_boundary(graph, flat))
        return elimination_order(graph, tree)

    monkeypatch.setattr(on_tree, "elimination_order", spy)
    points = lattice(9)
    graph, pieces = decomposed(points)
    assert len(on_tree.solve_on_tree(graph, Items(), pieces.tree, Limits())) == 16
    assert cyclepack.solve(points, radius=1, method="paper", threads=1).bound == 16
    assert gains == [True, True]


def test_a_rotated_plan_that_takes_too_long_gives_way_to_the_unrotated_one(monkeypatch):
    graph, pieces = decomposed(random_points(120, 8, 0))
    values = set()

    def joins(**options):
        best = on_tree.optimum_on_tree(graph, Items(), pieces.tree, Limits(), **options)
        values.add(len(best.packing))
        return best.trees.stars.tolist(), best.trees.joins.tolist()

    assert joins() != joins(rotate=False)
    monkeypatch.setattr(on_tree, "ROTATED_WORK", 1e-30)
    assert joins() == joins(rotate=False)
    assert len(values) == 1
