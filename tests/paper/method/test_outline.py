import networkx as nx
import numpy as np
import pytest
from drawings import lattice
from oracles import assert_packing, brute_force, disk_graph, integer_program, random_points
from paper_inputs import ring_road, rows_of_cliques, with_crowds

import cyclepack
from benchmarks.paper import CROSSING, LARGE_Z, only, turned_crossing
from cyclepack.io.memory import as_instance
from cyclepack.model import Packing
from cyclepack.model.errors import StructureError
from cyclepack.paper.beyond import pooling, realisation
from cyclepack.paper.method import cleaning, parts
from cyclepack.paper.s6_surface_cut import sparsifier
from cyclepack.paper.s9_program.anchors import Rim

PROBLEMS = [("cycles", None), ("odd", None), ("length", 3), ("length", 4)]


def by_paper(points, **options):
    return cyclepack.solve(points, **{"radius": 1, "method": "paper", "threads": 1} | options)


def assert_optimal(result, graph, expected, problem="cycles", length=None):
    assert (result.value, result.bound) == (expected, expected)
    if problem == "degree-deletion":
        kept = [[v] for v in range(graph.vertex_count) if v not in result.deleted]
        assert_packing(graph, kept, problem)
    else:
        assert_packing(graph, result.cycles, problem, length)


def small_input(seed):
    rng = np.random.default_rng(seed)
    match seed % 4:
        case 0:
            return random_points(14, rng.uniform(4, 8), seed)
        case 1:
            return with_crowds(random_points(7, 4, seed), 1, 6, 0.1, seed)
        case 2:
            return (CROSSING + rng.uniform(-0.004, 0.004, (10, 2)) + rng.random(2)).round(3)
    return ring_road(seed)


@pytest.mark.parametrize("seed", range(16))
def test_all_methods_agree_with_brute_force(seed):
    points = small_input(seed)
    graph = disk_graph(points)
    expected = (brute_force if len(points) < 20 else integer_program)(graph)
    for options in ({}, {"crossing_limit": LARGE_Z}, {"method": "auto"}):
        assert_optimal(by_paper(points, **options), graph, expected)


@pytest.mark.parametrize(("problem", "length"), PROBLEMS)
def test_pooled_cells_give_the_optimum(problem, length, monkeypatch):
    """With cells of three counted as crowded, pools are often wrong and have to be split."""
    monkeypatch.setattr(cleaning, "CROWDED", 3)
    monkeypatch.setattr(realisation, "_MENDING_WORK", 0)
    splits, split = [], pooling._split
    monkeypatch.setattr(pooling, "_split", lambda *given: splits.append(1) or split(*given))
    for seed in [*range(6), 18, 72, 177, 191, 275]:
        rng = np.random.default_rng(seed)
        layout = random_points(int(rng.integers(6, 22)), rng.uniform(2, 4.5), seed)
        sites, size = int(rng.integers(1, 4)), int(rng.integers(3, 7))
        points = with_crowds(layout, sites, size, rng.choice([0.02, 0.1, 0.25]), seed)
        graph = disk_graph(points)
        with only("pools"):
            result = by_paper(points, problem=problem, length=length)
        assert_optimal(result, graph, integer_program(graph, problem, length), problem, length)
    assert splits


def test_thinned_cells_need_the_same_deletions():
    for seed in range(8):
        points = with_crowds(random_points(10, 5, seed), 2, 6, 0.2, seed)
        graph = disk_graph(points)
        expected = len(points) - integer_program(graph, "degree-deletion")
        result = by_paper(points, problem="degree-deletion")
        assert_optimal(result, graph, expected, "degree-deletion")


@pytest.mark.parametrize("seed", range(4))
def test_exchanges_mend_failed_cycles_so_that_no_pool_is_split(seed, monkeypatch):
    points = with_crowds(random_points(40, 5, seed), 20, 5, 0.15, seed)
    monkeypatch.setattr(pooling, "_split", lambda *_: pytest.fail("a pool was split"))
    with only("pools"):
        assert_optimal(by_paper(points), disk_graph(points), len(points) // 3)


def test_a_vertex_whose_only_neighbours_are_in_a_crowd_is_not_cleaned_away():
    points = with_crowds(np.array([(0.0, 0.0), (-0.9, 0), (0.9, 0)]), 1, 30, 0.01, 0)
    assert_optimal(by_paper(points), disk_graph(points), 11)


def test_all_32_vertices_of_a_clique_can_be_needed_on_leaving_cycles():
    rays = np.exp(2j * np.pi * np.arange(16) / 16)
    places = np.concatenate([0.345 * rays, 0.35 * rays, 1.34 * rays])
    result = by_paper(np.column_stack([places.real, places.imag]))
    assert (result.value, result.bound) == (16, 16)


@pytest.mark.parametrize(("problem", "length"), [*PROBLEMS[:2], ("degree-deletion", None)])
def test_large_crowds_in_general_position_are_proved(problem, length):
    points = with_crowds(random_points(60, 4, 1), 5, 200, 0.2, 1)
    result = by_paper(points, problem=problem, length=length)
    assert_optimal(result, disk_graph(points), result.bound, problem, length)
    assert (result.branch, result.bound_source) == ("dp", "dynamic program")


@pytest.mark.parametrize(("problem", "length"), [*PROBLEMS, ("degree-deletion", None)])
@pytest.mark.parametrize("shape", ["disk", "square"])
def test_unequal_sizes_agree_with_an_integer_program(problem, length, shape):
    points = random_points(24, 4.5, 5)
    sizes = np.random.default_rng(5).uniform(0.3, 0.7, len(points))
    gaps = np.linalg.norm(points[:, None] - points, 2 if shape == "disk" else np.inf, axis=2)
    graph = nx.from_numpy_array((gaps <= sizes[:, None] + sizes) & (gaps > 0))
    expected = integer_program(graph, problem, length)
    options = {"sizes": sizes, "shape": shape, "problem": problem, "length": length}
    result = by_paper(points, radius=None, **options)
    expected = len(points) - expected if problem == "degree-deletion" else expected
    assert (result.value, result.bound) == (expected, expected)


def test_latitude_and_longitude(tmp_path):
    points = with_crowds(random_points(60, 5, 2), 1, 40, 0.2, 2) * (0.02, 0.01) + (179.95, 60)
    rows = "".join(f"{(lon + 180) % 360 - 180:.6f},{lat:.6f}\n" for lon, lat in points)
    (tmp_path / "sites.csv").write_text("lon,lat\n" + rows)
    instance = cyclepack.read(tmp_path / "sites.csv", radius="1.1km")
    result, default = by_paper(instance, radius=None), cyclepack.solve(instance, time_limit=2)
    assert default.value <= result.value == result.bound <= default.bound


def test_the_result_says_which_branch_decided():
    points = random_points(60, 5, 3)
    optimum = by_paper(points).value
    yes, no = by_paper(points, k=3), by_paper(points, k=optimum + 1)
    assert (yes.decision, yes.branch) == ("yes", "win-win")
    assert (no.decision, no.branch) == ("no", "dp")
    assert by_paper(points, k=optimum).value == optimum
    assert_packing(disk_graph(points), yes.cycles)


def test_the_win_win_branch_needs_no_triangles():
    lattice = np.argwhere(np.ones((30, 30)))
    result = by_paper(lattice, k=20)
    assert (result.decision, result.branch) == ("yes", "win-win")
    assert_packing(disk_graph(lattice), result.cycles)


def test_the_win_win_step_answers_where_the_greedy_packing_falls_short(monkeypatch):
    monkeypatch.setattr(cleaning, "greedy_packing", lambda *_: Packing.empty())
    result = by_paper(lattice(10), k=5)
    assert (result.decision, result.branch) == ("yes", "win-win")


def test_claws_refuse_too_few_deletions_without_a_table():
    result = by_paper(np.argwhere(np.ones((30, 30))), problem="degree-deletion", k=20)
    assert (result.decision, result.branch, result.bound_source) == ("no", "win-win", "claws")


def test_a_run_is_heuristic_only_if_the_filter_removed_a_state():
    result = by_paper(lattice(7), crossing_limit=2)
    assert (result.value, result.bound, result.stop_reason) == (9, 9, "proved")
    assert not result.notices


@pytest.mark.parametrize("z", [2, 3])
def test_the_filter_tests_the_states_at_the_given_limit(z, monkeypatch):
    asked, holds = set(), Rim.holds_biclique
    monkeypatch.setattr(Rim, "holds_biclique", lambda *given: asked.add(given[2]) or holds(*given))
    by_paper(lattice(5), crossing_limit=z)
    assert asked == {z}


def test_a_crossing_limit_of_1_can_lose_a_forced_crossing_and_then_proves_nothing():
    results = [by_paper(turned_crossing(seed), crossing_limit=1) for seed in range(10)]
    assert 1 in {result.value for result in results}
    for result in results:
        assert_packing(disk_graph(CROSSING), result.cycles)
        if result.value == 1:
            assert (result.status, result.stop_reason, result.bound) == ("feasible", "heuristic", 3)
            assert any("no bound" in notice for notice in result.notices)


def test_the_refined_program_tells_odd_cycles_from_even_ones():
    """The lattice and the triangle are one block, so cleaning leaves the squares."""
    points = np.vstack([lattice(4), [(-0.7, 0.5)]])
    assert by_paper(points, crossing_limit=LARGE_Z).value == 4
    assert_optimal(by_paper(points, problem="odd", crossing_limit=2), disk_graph(points), 1, "odd")


def test_a_crowded_part_runs_without_the_filter_and_says_so():
    points = with_crowds(random_points(60, 4, 1), 5, 200, 0.2, 1)
    result = by_paper(points, crossing_limit=LARGE_Z)
    assert result.value == result.bound == by_paper(points).value
    assert any("without the crossing filter" in notice for notice in result.notices)


def test_at_the_time_limit_it_reports_a_packing_and_a_bound():
    """A wide lattice has no short proof."""
    result = by_paper(lattice(55), time_limit=1)
    assert result.stop_reason == "time"
    assert 0 < result.value < result.bound <= 55**2 // 3


def test_a_map_that_would_not_fit_in_memory_is_not_begun(monkeypatch):
    monkeypatch.setattr(sparsifier, "_BYTES_PER_WALLED_CELL", 10**9)
    result = by_paper(random_points(60, 5, 3))
    assert (result.status, result.stop_reason) == ("feasible", "memory")


def test_only_the_limits_of_a_run_cap_its_map(monkeypatch):
    monkeypatch.setattr(sparsifier, "MAX_WALLED_CELLS", 10)
    result = by_paper(random_points(60, 5, 3))
    assert (result.status, result.program) == ("optimal", "tables")


def test_chains_that_cross_in_every_drawing_are_walled_in(monkeypatch):
    build, points = sparsifier._build, ring_road(0)

    def unlucky(grid, drawing, edges, branching, *others):
        if not branching.all():
            raise StructureError("two chain edges cross")
        return build(grid, drawing, edges, branching, *others)

    monkeypatch.setattr(sparsifier, "_build", unlucky)
    result = by_paper(points)
    assert_optimal(result, disk_graph(points), integer_program(disk_graph(points)))
    assert result.program == "tables"


@pytest.mark.parametrize("points", [np.zeros((0, 2)), [(0, 0)], [(0, 0), (5, 0), (9, 9)]])
@pytest.mark.parametrize("problem", ["cycles", "degree-deletion"])
def test_inputs_without_an_edge(points, problem):
    result = by_paper(points, problem=problem)
    assert (result.value, result.bound) == (0, 0)


def test_what_it_cannot_do_is_refused():
    with pytest.raises(cyclepack.InputError, match="differ too much"):
        by_paper([(0, 0), (1, 0)], radius=None, sizes=[0.01, 5])
    with pytest.raises(cyclepack.InputError, match=r"crossing.limit"):
        by_paper(CROSSING, problem="length", length=5, crossing_limit=2)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"length": (4, 6)}, "not a range"),
        ({"length": (4, None)}, "not a range"),
        ({"problem": "cover"}, r"does not solve .*cover"),
        ({"blocked": [(0, 1)]}, "no blocked"),
        ({"certificate": True, "crossing_limit": 2}, "no certificate with"),
    ],
)
def test_it_refuses_in_one_line(options, message):
    with pytest.raises(cyclepack.InputError, match=message):
        by_paper(CROSSING, **options)


def test_it_gives_no_certificate_for_a_crowd():
    with pytest.raises(cyclepack.InputError, match="no certificate where 20 points crowd"):
        by_paper(np.zeros((20, 2)), certificate=True)


@pytest.mark.parametrize(("problem", "length"), [*PROBLEMS, ("degree-deletion", None)])
def test_the_checker_accepts_its_certificates(problem, length, monkeypatch):
    monkeypatch.setattr(parts, "BATCH", 20)
    inputs = [random_points(70, 3.5 + seed, seed) for seed in range(3)]
    for points in [*inputs, ring_road(0), lattice(5), rows_of_cliques([5, 5, 5])]:
        instance = as_instance(points, radius=1)
        for k in (None, 2):
            options = {"problem": problem, "length": length, "k": k, "certificate": True}
            result = by_paper(instance, radius=None, **options)
            assert k or result.value == result.bound
            verdict = cyclepack.verify(instance, result, result.certificate)
            assert verdict.bound_checked, verdict.reason


@pytest.mark.parametrize("crowds", [0, 2])
def test_the_order_of_the_rows_does_not_change_the_rings(crowds):
    points = with_crowds(random_points(120, 4.5, 3), crowds, 30, 0.2, 3)
    order = np.random.default_rng(0).permutation(len(points))
    shuffled = {frozenset(order[cycle].tolist()) for cycle in by_paper(points[order]).cycles}
    assert shuffled == set(map(frozenset, by_paper(points).cycles))
