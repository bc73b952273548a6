from itertools import pairwise

import numpy as np
import pytest
from drawings import lattice
from oracles import assert_packing, brute_force, disk_graph, random_points
from paper_inputs import small_crowds, with_crowds

import cyclepack
from benchmarks.paper import matched_cliques, only
from cyclepack.model import Packing
from cyclepack.paper.beyond.tables import PlannedTables
from cyclepack.paper.method import cleaning, programs, run

DELETION = "degree-deletion"
PROBLEMS = [("cycles", None), ("odd", None), ("length", 4), ("length", 5), (DELETION, None)]


def by_paper(points, **options):
    return cyclepack.solve(points, radius=1, method="paper", threads=1, tidy=False, **options)


@pytest.mark.parametrize(("problem", "length"), PROBLEMS)
def test_the_theorems_programs_alone_agree_with_brute_force_on_crowds(problem, length, monkeypatch):
    monkeypatch.setattr(cleaning, "greedy_packing", lambda *_: Packing.empty())
    monkeypatch.setattr(cleaning, "CROWDED", 5)
    answered = []
    for seed in range(16):
        points = small_crowds(seed)
        graph = disk_graph(points)
        with only("refined", "kept sets"):
            result = by_paper(points, problem=problem, length=length)
        expected, items = brute_force(graph, problem, length), result.cycles
        if problem == DELETION:
            items = [[v] for v in range(len(points)) if v not in result.deleted]
        assert_packing(graph, items, problem, length)
        assert (len(items), result.bound) == (expected, result.value), seed
        answered.append(result.program)
    assert answered.count("kept sets" if problem == DELETION else "refined") >= 5


def test_the_refined_program_alone_proves_matched_cliques():
    points = matched_cliques(3, 3, 2)
    with only("refined"):
        result = by_paper(points)
    assert (result.value, result.bound, result.program) == (40, 40, "refined")
    assert_packing(disk_graph(points), result.cycles)
    stats = result.stats["refined"]
    assert 0 < stats["width"] < stats["largest_table"] < stats["states"] < stats["work"]


def test_a_partner_that_never_ends_only_loses_turns_and_all_allowances_double(monkeypatch):
    allowed, refined = {"tables": [], "refined": []}, programs.refined_tables
    monkeypatch.setattr(PlannedTables, "attempt", lambda _, work: allowed["tables"].append(work))
    monkeypatch.setattr(
        programs, "refined_tables", lambda *a: allowed["refined"].append(a[-1]) or refined(*a)
    )
    monkeypatch.setattr(run, "FIRST_WORK", 1e4)
    monkeypatch.setattr(run, "FIRST_WORK_PER_VERTEX", 0)
    with only("tables", "refined"):
        result = by_paper(lattice(9))
    assert (result.value, result.bound, result.program) == (16, 16, "refined")
    for works in allowed.values():
        assert {later / earlier for earlier, later in pairwise(works)} == {2}
    assert allowed["refined"][-1] == programs.SHARE * allowed["tables"][-1]


def test_the_partners_go_on_when_the_refined_program_is_out_of_memory(monkeypatch):
    monkeypatch.setattr("cyclepack.paper.s9_program.compiled.MEMORY_SHARE", 1e-7)
    monkeypatch.setattr(run, "FIRST_WORK", 1e3)
    monkeypatch.setattr(run, "FIRST_WORK_PER_VERTEX", 0)
    result = by_paper(lattice(9))
    assert (result.value, result.bound, result.program) == (16, 16, "tables")
    assert any("only its partners go on" in notice for notice in result.notices)


@pytest.mark.parametrize("certificate", [False, True])
def test_a_part_too_wide_for_the_tables_ends_only_at_a_limit(certificate, monkeypatch):
    monkeypatch.setattr(PlannedTables, "attempt", lambda *_: None)
    result = by_paper(lattice(21), time_limit=0.7, certificate=certificate)
    assert (result.status, result.stop_reason) == ("feasible", "time")


def test_a_hard_part_does_not_keep_an_easy_one_waiting(monkeypatch):
    """The easy part is the larger, so it comes second."""
    monkeypatch.setattr("cyclepack.paper.method.parts.BATCH", 1)
    attempt, sizes = PlannedTables.attempt, []

    def spy(tables, work):
        sizes.append(tables.graph.vertex_count)
        return attempt(tables, work) if len(set(sizes)) > 1 else None

    monkeypatch.setattr(PlannedTables, "attempt", spy)
    with only("tables"):
        by_paper(np.vstack([lattice(5), lattice(7) + 20]))
    assert sizes[0] == sizes[2] < sizes[1]


def test_threads_change_neither_the_packing_nor_the_program():
    points = with_crowds(random_points(150, 5, 1), 4, 30, 0.2, 1)
    one, two = (cyclepack.solve(points, radius=1, method="paper", threads=n) for n in (1, 2))
    assert (one.cycles, one.program, one.stats) == (two.cycles, two.program, two.stats)


@pytest.mark.parametrize(("problem", "length"), [("cycles", None), ("length", 4), (DELETION, None)])
def test_what_cleaning_leaves_beside_crowds_does_not_grow_with_the_rest(
    problem, length, monkeypatch
):
    """A comb has many branch vertices and no cycle. Deletion has a claw for each tooth."""
    branches = []

    def spy(run):
        kept = np.concatenate([part.vertices for part in run.parts])
        branches.append(np.count_nonzero(run.contacts.graph(kept).degrees > 2))

    monkeypatch.setattr("cyclepack.paper.method.outline.dovetail", spy)
    for teeth in (20, 200):
        comb = [(x, y) for x in range(2 * teeth) for y in range(3) if y == 0 or x % 2]
        points = with_crowds(np.array([(-1, 0), *comb], float), 1, 14, 0.05, 0)
        result = by_paper(points, problem=problem, length=length, k=12)
    if problem == DELETION:
        assert (len(branches), result.decision, result.branch) == (0, "no", "win-win")
    else:
        assert branches[0] == branches[1] < 20
