import json

import pytest

from benchmarks import reports, run
from benchmarks.suites import SUITES, Suite
from benchmarks.trial import OURS, PEERS, Case, Outcome, Trial


def outcomes(case, ours, *peers):
    runs = zip((OURS, *PEERS), (ours, *peers), strict=True)
    return {Trial(case, solver): Outcome(*figures) for solver, figures in runs}


def test_an_unfinished_peer_counts_as_the_limit_and_a_solved_model_stops_the_clock():
    case = Case("uniform", 100, 6, 60)
    stopped = outcomes(case, (30, 30, 30, 0.5), (29, 33, 31, 65), (29, 33, 31, 61))
    assert "| > 120 |" in "".join(reports.sparse(stopped))
    capped = outcomes(case, (30, 30, 30, 0.5), (29, 33, 31, 65), (29, 31, 29, 10))
    assert "29 / 31 [29], 10 s, 0 MB | 20 |" in "".join(reports.sparse(capped))


def test_losses_and_broken_limits_are_flagged():
    case = Case("uniform", 100, 6, 10)
    text = "".join(
        reports.density(outcomes(case, (28, 32, 32, 12), (29, 33, 33, 9), (9, 31, 30, 9)))
    )
    assert "CP-SAT has the value 29, against 28" in text
    assert "HiGHS has the bound 31, against 32" in text
    assert "Limits broken" in text


def test_for_deletion_less_is_better():
    case = Case("uniform", 100, 6, 10, problem="degree-deletion")
    won = outcomes(case, (40, 40, 40, 1), (41, 38, 38, 10), (42, 39, 39, 10))
    assert "On no instance" in "".join(reports.family(won))
    assert not reports.contradictions(won)
    assert reports.contradictions(outcomes(case, (40, 40, 40, 1), (39, 38, 38, 9), (42, 39, 39, 9)))


def test_a_suite_runs_from_end_to_end(tmp_path, monkeypatch, capsys):
    pytest.importorskip("ortools")
    suite = Suite("Tiny.", [Case("uniform", 60, 5, 60)], reports.density)
    monkeypatch.setitem(SUITES, "density", suite)
    assert run.main(["--suite", "density", "--results", str(tmp_path)]) == 0
    rows = [json.loads(line) for line in (tmp_path / "density.jsonl").read_text().splitlines()]
    assert {row["solver"] for row in rows} == {OURS, *PEERS}
    assert len({(row["value"], row["bound"]) for row in rows}) == 1
    assert all(row["megabytes"] > 10 for row in rows)
    assert (tmp_path / "gap.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "density.md").read_text() in capsys.readouterr().out
