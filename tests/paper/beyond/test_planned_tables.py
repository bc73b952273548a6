import numpy as np
from drawings import lattice

import cyclepack
from benchmarks.theorem import decomposed
from cyclepack.engine import Context, Limits
from cyclepack.model import Items
from cyclepack.paper.beyond import tables
from cyclepack.paper.s6_surface_cut.elimination import elimination_order, largest_boundary
from cyclepack.paper.s6_surface_cut.tree import DecompositionTree


def test_the_tables_follow_the_tree_and_can_try_again_with_more_work():
    graph, pieces = decomposed(lattice(6))
    rng = np.random.default_rng(0)
    for tree in (pieces.tree, pieces.tree.of(rng.permutation(36))):
        planned = tables.PlannedTables(graph, tree, Context(Items(), Limits(), rng))
        assert [planned.attempt(work) for work in (10, 1e9)] == [False, True]
        order = planned.trees.stars[np.argsort(planned.trees.ranks)]
        assert order.tolist() == elimination_order(graph, tree).tolist()
        assert len(planned.packing) == 9


def test_the_method_hands_the_pieces_to_the_tables(monkeypatch):
    gains = []

    def spy(graph, tree):
        flat = DecompositionTree(tree.parents, 0 * tree.homes)
        gains.append(largest_boundary(graph, tree) < largest_boundary(graph, flat))
        return elimination_order(graph, tree)

    monkeypatch.setattr(tables, "elimination_order", spy)
    result = cyclepack.solve(lattice(9), radius=1, method="paper", threads=1)
    assert (result.bound, result.program, gains) == (16, "tables", [True])
    assert result.stats["tables"]["states"] > result.stats["tables"]["largest_table"] > 1
