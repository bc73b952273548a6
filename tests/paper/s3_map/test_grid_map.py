from dataclasses import replace
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from drawings import DEGENERATE_POINTS
from oracles import random_points

from cyclepack import InputError, read
from cyclepack.geometry.build import build_graph
from cyclepack.io.memory import as_instance
from cyclepack.paper import StructureError, grid_map, icf_violation


def assert_is_a_map(instance):
    grid = grid_map(instance)
    grid.validate()
    edges = build_graph(instance).edges()
    joined = set(map(tuple, edges.tolist()))
    for cell in range(grid.cell_count):
        assert set(combinations(np.flatnonzero(grid.cells == cell).tolist(), 2)) <= joined
    ends = grid.squares[grid.cells[edges]]
    met = np.abs(ends[:, 0] - ends[:, 1]).sum(axis=1) + 1
    assert (met <= grid.alpha).all()
    assert (np.floor(grid.drawing()) == grid.squares[grid.cells]).all()
    return grid


@pytest.mark.parametrize("name", DEGENERATE_POINTS)
def test_maps_degenerate_points(name):
    assert assert_is_a_map(as_instance(DEGENERATE_POINTS[name], radius=1)).alpha == 5


@pytest.mark.parametrize("shape", ["disk", "square"])
@pytest.mark.parametrize("ratio", [1, 2, 5])
def test_each_shape_and_size_ratio_has_its_own_side_and_alpha(shape, ratio):
    sizes = np.random.default_rng(ratio).choice([0.5, 0.5 * ratio], 60)
    instance = as_instance(random_points(60, 4, ratio), sizes=sizes, shape=shape)
    grid = assert_is_a_map(instance)
    assert grid.side == pytest.approx({"disk": 0.7, "square": 0.99}[shape])
    assert grid.alpha <= 2 * ratio + 3
    assert icf_violation(instance) is None


def test_an_edge_can_meet_five_cells():
    grid = grid_map([(0, 0), (0.699, 0.698), (1.402, 1.403)], radius=1)
    assert np.abs(grid.squares[grid.cells[2]] - grid.squares[grid.cells[1]]).sum() + 1 == grid.alpha


@pytest.mark.parametrize(("lat", "lon"), [(48, 11), (0, 179.99), (89.98, 0)])
def test_maps_latitude_and_longitude(tmp_path, lat, lon):
    steps = np.random.default_rng(0).random((120, 2)) * [0.02, 360 if lat > 89 else 0.02]
    rows = (f"{lat + a:.6f},{(lon + b + 180) % 360 - 180:.6f}" for a, b in steps)
    (tmp_path / "sites.csv").write_text("\n".join(["lat,lon", *rows]))
    assert assert_is_a_map(read(tmp_path / "sites.csv", radius="400m")).cell_count < 100


def test_a_far_outlier_costs_no_precision():
    points = [("0", "0"), ("0.2", "0"), ("5", "0"), ("1e20", "0"), ("100000000000000000002", "0")]
    assert assert_is_a_map(as_instance(points, radius=1.5)).cell_count == 4
    assert assert_is_a_map(as_instance([(0, 0), (0.2, 0), (1e15, 1e15)], radius=1)).cell_count == 2


def test_clique_weights_and_neighbours():
    grid = grid_map([(0, 0), (0.1, 0.1), (0.2, 0), (3.6, 0), (4.3, 0)], radius=1)
    assert grid.clique_weights.tolist() == [2, 1, 1]
    assert grid.neighbours(0).tolist() == [0, 1]
    assert grid.neighbours(1, 1).tolist() == [1, 2]
    assert len(grid.surroundings([0])) == 61


@pytest.mark.parametrize(
    ("data", "rule", "message"),
    [
        (nx.cycle_graph(3), {}, "plain graph"),
        ([(0, 0), (1, 1)], {"sizes": [1, 13]}, "differ too much"),
        ([(0, 0), (1, 1)], {"sizes": [0, 1]}, "size of 0"),
    ],
)
def test_says_why_there_is_no_map(data, rule, message):
    with pytest.raises(InputError, match=message):
        grid_map(data, **rule)


def test_validate_names_what_is_wrong():
    grid = grid_map(random_points(30, 5, 0), radius=1)
    faults = {
        "not lie in its cell": {"cells": np.roll(grid.cells, 1)},
        "M1": {"reaches": grid.reaches / 2},
        "M2": {"alpha": 4},
    }
    for message, fields in faults.items():
        with pytest.raises(StructureError, match=message):
            replace(grid, **fields).validate()


def test_icf_gives_a_witness_unless_a_triangle_excuses_the_crossing():
    points, crossing = [(0, 0), (2, 0), (1, -1), (1, 1)], [(0, 1), (2, 3)]
    assert icf_violation(points, crossing) == ((0, 1), (2, 3))
    assert icf_violation(points, [*crossing, (0, 2), (1, 3)]) == ((0, 1), (2, 3))
    assert icf_violation(points, [*crossing, (0, 2), (0, 3)]) is None
    assert icf_violation([(0, 0), (0.3, 0.9), (0.1, 0.3), (-1, 0.5)], crossing) is not None
    assert icf_violation([(0, 0), (2, 2), (0, 1), (0.9, 1)], crossing) is None
    assert icf_violation([(0, 0)], []) is None
