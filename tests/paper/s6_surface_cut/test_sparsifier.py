from dataclasses import replace

import numpy as np
import pytest
from drawings import DEGENERATE_POINTS
from oracles import random_points

from cyclepack import paper
from cyclepack.generate import road_network
from cyclepack.geometry.build import build_graph
from cyclepack.io.memory import as_instance
from cyclepack.paper import PlaneGraph, StructureError, map_sparsifier


@pytest.mark.parametrize("trim", [False, True])
@pytest.mark.parametrize("name", DEGENERATE_POINTS)
def test_degenerate_points_keep_their_graph(name, trim):
    instance = as_instance(DEGENERATE_POINTS[name], radius=1)
    sparsifier = map_sparsifier(instance, trim=trim)
    sparsifier.validate()
    assert sparsifier.branching.tolist() == (build_graph(instance).degrees > 2).tolist()


@pytest.mark.parametrize("seed", range(5))
def test_h_has_every_chain_edge_at_its_full_length(seed):
    sparsifier = map_sparsifier(random_points(150, 1.5, seed), radius=1)
    sparsifier.validate()
    chains = sparsifier.edges[~sparsifier.branching[sparsifier.edges].any(axis=1)]
    pieces = sparsifier.graph.edges[len(sparsifier.walls) :]
    drawn = np.linalg.norm(np.diff(sparsifier.positions[pieces], axis=1), axis=2).sum()
    assert drawn == pytest.approx(
        np.linalg.norm(np.diff(sparsifier.drawing[chains], axis=1), axis=2).sum()
    )
    crosses = sparsifier.graph.degrees[sparsifier.corner_count :][: sparsifier.cross_count]
    assert set(crosses) == {4}


def test_weights_add_up_the_cells_near_every_cell_at_a_vertex():
    sparsifier = map_sparsifier(random_points(40, 2, 1), radius=1)
    grid = sparsifier.grid
    for position, weight in zip(sparsifier.positions, sparsifier.weights, strict=True):
        own = np.floor(position - [(0, 0), (1e-9, 0), (0, 1e-9), (1e-9, 1e-9)])
        steps = np.abs(grid.squares[:, None] - own).sum(axis=2).min(axis=1)
        assert weight == pytest.approx(1 + grid.clique_weights[steps <= grid.alpha].sum())


def test_h3_does_not_grow_with_the_chains():
    short, long = (map_sparsifier(road_network(3, chain), radius=1) for chain in (20, 200))
    assert long.graph.vertex_count > 2 * short.graph.vertex_count
    assert long.minor.vertex_count < 1.1 * short.minor.vertex_count


@pytest.mark.parametrize("seed", range(8))
def test_crowded_cells_keep_their_contacts_without_their_edges(seed):
    rng = np.random.default_rng(seed)
    clumps = (rng.random((8, 1, 2)) * 4 + rng.random((8, 120, 2)) * 0.15).reshape(-1, 2)
    points = np.round(np.vstack([clumps, rng.random((25, 2)) * 7 - 1]), 2)
    rule = {"sizes": rng.uniform(0.4, 0.6, len(points))} if seed % 2 else {"radius": 1}
    instance = as_instance(points, shape="square" if seed % 4 > 1 else "disk", **rule)
    sparsifier, graph = map_sparsifier(instance), build_graph(instance)

    def contacts(edges):
        return np.unique(np.sort(sparsifier.grid.cells[edges], axis=1), axis=0).tolist()

    assert contacts(sparsifier.edges) == contacts(graph.edges())
    assert sparsifier.branching.tolist() == (graph.degrees > 2).tolist()
    assert len(sparsifier.edges) < graph.edge_count / 5


def test_validate_names_what_is_wrong():
    sparsifier = map_sparsifier(DEGENERATE_POINTS["clique with a tail"], radius=1)
    graph = sparsifier.graph
    moved = sparsifier.positions.copy()
    moved[-1] = moved[20] + 0.3
    faults = {
        "meets another": {"graph": replace(graph, positions=moved)},
        "Euler": {
            "graph": replace(graph, bearings=np.random.default_rng(0).permutation(graph.bearings))
        },
        "alpha-neighbours": {"walled": sparsifier.walled[1:]},
        "wall 0": {"walls": np.maximum(sparsifier.walls, sparsifier.walls[1])},
        "lacks an edge": {"graph": PlaneGraph.from_drawing(graph.positions, graph.edges[:-1])},
    }
    for message, fields in faults.items():
        with pytest.raises(StructureError, match=message):
            replace(sparsifier, **fields).validate()


def test_a_chain_with_doubled_corners_is_drawn_without_kinks():
    """A staircase. The points of a corner are far closer than the drawing moves them."""
    corners = np.array([(i - i // 2, i // 2) for i in range(60)])
    starts = corners + 1e-8 * np.arange(60)[:, None]
    points = np.stack([starts, starts + 1e-8], axis=1).reshape(-1, 2)
    sparsifier = paper.map_sparsifier(points.round(9), radius=1)
    assert not sparsifier.branching.any()
    assert len(sparsifier.edges) > 100
    sparsifier.validate()
    assert (sparsifier.drawing != sparsifier.grid.drawing(0)).any()
