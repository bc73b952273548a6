import networkx as nx
import numpy as np
import pytest
from oracles import assert_packing, brute_force, random_points, shuffled, small_graph, to_networkx
from paper_inputs import random_cell_tree

import cyclepack
from benchmarks.paper import only
from cyclepack import problems
from cyclepack.engine import Context, Limits
from cyclepack.model import Packing
from cyclepack.paper.beyond.slices import Slices
from cyclepack.paper.beyond.tables import PlannedTables


@pytest.mark.parametrize(
    ("name", "length"), [("cycles", None), ("odd", None), ("length", 4), ("length", 5)]
)
def test_the_bound_holds_whichever_vertices_are_left_out(name, length, monkeypatch):
    items, loose, lowered = problems.named(name, length).items, 0, 0
    for seed in range(60):
        rng = np.random.default_rng(seed)
        halves = small_graph(seed, 11), small_graph(seed + 100, 8)
        graph = shuffled(nx.disjoint_union(*map(to_networkx, halves)), rng)
        count, optimum = graph.vertex_count, sum(brute_force(half, name, length) for half in halves)
        tree = random_cell_tree(np.arange(count), rng)
        sliced = Slices(PlannedTables(graph, tree, Context(items, Limits(), rng)))
        first, left_out = sliced.bounds.sum(), rng.random(count) < 0.12
        monkeypatch.setattr(sliced, "_left_out", lambda *_, chosen=left_out: chosen)
        sliced.attempt(Packing.empty(), 1)  # A lost turn proves nothing.
        chosen = sliced.attempt(Packing.empty(), 1e8)
        assert_packing(graph, chosen, name, length)
        assert len(chosen) <= optimum <= sliced.bounds.sum(), seed
        loose, lowered = loose + (len(chosen) < optimum), lowered + (sliced.bounds.sum() < first)
    assert min(loose, lowered) > 5


def test_slices_prove_dense_scatter_with_no_table_of_the_whole():
    points = random_points(600, 8, 1)
    with only("search", "slices"):
        result = cyclepack.solve(points, radius=1, method="paper", threads=1, tidy=False)
    assert result.value == result.bound == cyclepack.solve(points, radius=1, tidy=False).value
    assert result.stats["slices"]["bound"] > 0
