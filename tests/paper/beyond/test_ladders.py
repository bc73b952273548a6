import numpy as np
import pytest
from oracles import assert_packing, disk_graph, integer_program
from paper_inputs import rows_of_cliques

import cyclepack
from benchmarks.paper import only
from cyclepack.model import Packing
from cyclepack.paper.beyond import pooling
from cyclepack.paper.method import cleaning


def by_paper(points, **options):
    with only("pools"):
        return cyclepack.solve(points, radius=1, method="paper", threads=1, **options)


@pytest.mark.parametrize(
    ("size", "rows", "optimum"), [(16, 5, 25), (31, 6, 60), (14, 3, 13), (11, 6, 21), (100, 8, 264)]
)
def test_rows_of_cliques_are_proved_with_no_pool_split(size, rows, optimum, monkeypatch):
    """A cycle takes two pairs from rows, or three of one: floor(2 size / 3) halves for each row."""
    monkeypatch.setattr(pooling, "_split", lambda *_: pytest.fail("a pool was split"))
    points = rows_of_cliques([size] * rows)
    result = by_paper(points)
    assert result.value == result.bound == optimum == rows * (2 * size // 3) // 2
    assert_packing(disk_graph(points), result.cycles)


@pytest.mark.parametrize(("problem", "length"), [("cycles", None), ("odd", None), ("length", 3)])
def test_rows_among_other_points_agree_with_an_integer_program(problem, length, monkeypatch):
    monkeypatch.setattr(cleaning, "CROWDED", 3)
    ladders, divide = [], pooling.with_ladders

    def spy(*given):
        graph = divide(*given)
        ladders.append(len(graph.ladders))
        return graph

    monkeypatch.setattr(pooling, "with_ladders", spy)
    for seed in range(25):
        rng = np.random.default_rng(seed)
        sizes = rng.integers(3, 6, rng.integers(2, 5))
        others = rng.uniform((-1.6, -1), (1.6, len(sizes)), (seed % 7, 2))
        points = np.vstack([rows_of_cliques(sizes, 0.05), others]).round(3)
        graph = disk_graph(points)
        result = by_paper(points, problem=problem, length=length)
        assert result.value == result.bound == integer_program(graph, problem, length), seed
        assert_packing(graph, result.cycles, problem, length)
    assert sum(map(bool, ladders)) > 5


def test_rows_that_another_path_joins_share_their_counter(monkeypatch):
    """A triangle then needs only one vertex of each row, and each has one to spare."""
    monkeypatch.setattr(cleaning, "greedy_packing", lambda *_: Packing.empty())
    result = by_paper(np.vstack([rows_of_cliques([13, 13], 0.03), [(-0.86, 0.5)]]))
    assert (result.value, result.bound) == (9, 9)
