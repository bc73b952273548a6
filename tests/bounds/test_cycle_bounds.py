"""On a lattice with holes, prices beat the girth, and the program narrows the graph."""

import networkx as nx
import numpy as np
import pytest
from oracles import assert_packing, shuffled
from trials import context_for, optimal_packing

from cyclepack.bounds.cycle_bounds import CycleBounds
from cyclepack.model.proof import Bound
from cyclepack.model.task import Task
from cyclepack.search.greedy import greedy_packing
from cyclepack.search.windows import Windows


@pytest.mark.parametrize("seed", range(4))
def test_prices_bound_the_optimum_and_windows_on_their_cycles_are_valid(seed):
    rng, grid, context = (
        np.random.default_rng(seed),
        nx.grid_2d_graph(14, 14),
        context_for("cycles"),
    )
    graph = shuffled(grid.subgraph(v for v in grid if rng.random() < 0.85), rng)
    packing = greedy_packing(graph, context.items, context.limits)
    none = np.full(graph.vertex_count, -1, np.int32)
    task = Task(graph, none, none, packing, Bound(graph.vertex_count // 4, "girth", None))
    CycleBounds().advance(task, 1e7, context)
    assert_packing(graph, task.packing)
    assert len(optimal_packing(graph, "cycles")) <= task.bound.value < graph.vertex_count // 4

    narrow = task.guide.promising(task)
    assert narrow.edge_count < graph.edge_count
    better = Windows().improve(narrow, task.packing, task.guide.doubtful(task), 1e7, context)
    assert_packing(graph, better)
    assert len(better) >= len(packing)
