"""The solver's certificates are accepted, and no forgery is."""

import gzip
import json
import random
from dataclasses import replace
from itertools import product
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from certifying import NO_CROWDS, proven, random_plan, solve
from oracles import PROBLEMS, disk_graph, random_points
from systems import terminal
from trials import (
    crowded_points,
    leave_all_to_the_rounds,
    medium_graph,
    optimal_packing,
    plain,
    thin_even_small_crowds,
    tune,
)
from witnesses import on_sphere

import cyclepack
from cyclepack import InputError, verify
from cyclepack.checker import bound, judge
from cyclepack.checker.claim import Claim
from cyclepack.checker.fields import Fields
from cyclepack.checker.steps import KINDS
from cyclepack.cli import app
from cyclepack.dp.components import Exercise
from cyclepack.engine.incumbent import Incumbent
from cyclepack.engine.limits import Stopped
from cyclepack.io import certificate_file
from cyclepack.io.memory import as_instance
from cyclepack.problems.degree_deletion import DegreeDeletion
from cyclepack.reduce import reductions
from fuzz.certificates import fields_of, forged

FIXTURES = Path(__file__).parent.parent / "fixtures"
SITES, RESULT = str(FIXTURES / "sites.csv"), str(FIXTURES / "result-format-1.json")
# True certificates for points at radius 1, each with its optimal result.
SAMPLES = json.loads((FIXTURES / "steps-format-1.json").read_text())


def sample(name):
    points, record, certificate = SAMPLES[name].values()
    return as_instance(points, radius=1), record, certificate


def options_of(record):
    length = record["min_length"] and (record["min_length"], record["max_length"])
    return {"problem": record["problem"], "length": length, "threads": 1}


def one_worse(record):
    """An optimal result, changed so that its witness is still valid, and its bound is false."""
    if (deleted := record.get("deleted")) is not None:
        more = [*deleted, min({*range(record["vertices"])} - {*deleted})]
        return record | {"deleted": more, "value": len(more), "bound": len(more)}
    lost = len(record["cycles"][0]) if record["problem"] == "cover" else 1
    figures = {"value": record["value"] - lost, "bound": record["value"] - 1}
    status = "optimal" if lost == 1 else "feasible"
    return record | figures | {"cycles": record["cycles"][1:], "status": status}


def test_each_step_of_format_1_stays_valid():
    assert all(verify(*sample(name)).bound_checked for name in SAMPLES)
    steps = [step for case in SAMPLES.values() for step in case["certificate"]["steps"]]
    assert {step["step"] for step in steps} == set(KINDS)
    assert set("".join(step.get("moves", "") for step in steps)) == set("pvebtc")


@pytest.mark.parametrize("name", SAMPLES)
def test_no_forgery_proves_a_false_bound(name):
    (instance, true, certificate), rng = sample(name), random.Random(0)
    record, steps = one_worse(true), certificate["steps"]
    assert verify(instance, record)
    verdict = verify(instance, record, certificate)
    assert (verdict.valid, verdict.bound_checked) == (False, False)
    assert f"proves the bound {true['bound']}, and not" in verdict.reason
    forgeries = [forged(certificate, *field, rng) for field in fields_of(certificate) * 12]
    for i, times in product(range(len(steps)), (0, 2)):
        forgeries.append(certificate | {"steps": steps[:i] + [steps[i]] * times + steps[i + 1 :]})
    for forgery in forgeries:
        assert not verify(instance, record, forgery)


@pytest.mark.parametrize("name", [name for name in SAMPLES if name not in ("girth", "cliques")])
def test_the_certificate_of_a_slightly_different_input_fails(name):
    """One point is moved, so that the certificate's bound is false."""
    (instance, true, certificate), rng = sample(name), np.random.default_rng(0)
    for _ in range(300):
        points = instance.points.copy()
        points[rng.integers(len(points))] = rng.choice(points) + rng.uniform(-0.7, 0.7, 2)
        other = cyclepack.solve(points, radius=1, **options_of(true))
        if one_worse(other.to_dict())["bound"] == true["bound"]:
            break
    record = one_worse(other.to_dict())
    assert record["bound"] == true["bound"]
    assert "another input" in verify(other.instance, record, certificate).reason
    verdict = verify(other.instance, record, certificate | {"fingerprint": record["fingerprint"]})
    assert not verdict
    assert verdict.reason.startswith(("the certificate fails", "the certificate proves"))


@pytest.mark.parametrize("fault", ["cut vertices are always taken", "deletion shortens chains"])
def test_a_safety_condition_that_is_switched_off_in_the_solver_is_caught(fault, monkeypatch):
    name, caught = "degree-deletion" if "deletion" in fault else "cycles", 0
    monkeypatch.setattr(DegreeDeletion, "reductions", ("slack-edges", "chains"))
    tune(monkeypatch, large_block=20)
    monkeypatch.setattr(
        reductions, "Exercise", lambda graph, prices, *rest: Exercise(graph, -prices, *rest)
    )
    monkeypatch.setattr(Incumbent, "settled_by", lambda _, value, bound: value >= bound)
    for seed in range(8):
        points = random_points(600, 5, seed)
        try:
            result = cyclepack.solve(points, radius=1, problem=name, threads=1, certificate=True)
        except AssertionError:  # The solver has met a packing that beats its bound.
            continue
        most = result.bound if name == "cycles" else len(points) - result.bound
        if most < len(optimal_packing(disk_graph(points), name)):
            assert result.status == "optimal"
            assert verify(result.instance, result)
            assert not verify(result.instance, result, result.certificate)
            caught += 1
    assert caught


@pytest.mark.parametrize("name", [name for name in SAMPLES if name != "girth"])
def test_every_bound_on_the_way_has_a_certificate(name, monkeypatch):
    """So a run may end at any time."""
    instance, record, certificate = sample(name)
    leave_all_to_the_rounds(monkeypatch, tables=False)
    if certificate["crowds"]["hidden"]:
        thin_even_small_crowds(monkeypatch, instance.vertex_count)
    bounds, prove = [], Incumbent.prove

    def some(self, better):
        if better.value < self.bound.value and next(allowed, None) is None:
            raise Stopped
        prove(self, better)

    monkeypatch.setattr(Incumbent, "prove", some)
    while len(bounds) == len(set(bounds)) < 4:
        allowed = iter(range(len(bounds)))
        bounds.append(solve(instance, **options_of(record)).bound)
    assert len(set(bounds)) > 1


@pytest.mark.parametrize(("name", "length"), PROBLEMS)
def test_the_proofs_of_large_graphs_are_accepted_on_small_ones(name, length, monkeypatch):
    """Among them are cut vertices that the tables leave bare, and crowds with nothing hidden."""
    leave_all_to_the_rounds(monkeypatch)
    options = {"problem": name, "length": length, "threads": 1}
    for seed in range(6):
        assert solve(plain(medium_graph(seed)), seed=seed, **options).status == "optimal"
    for seed in range(8 * (length != 7)):
        points = crowded_points(seed)
        thin_even_small_crowds(monkeypatch, len(points), then_stop=True)
        assert solve(points, radius=1, **options).certificate["crowds"]["hidden"]


def test_a_pair_within_rounding_of_the_radius_counts_against_the_bound_and_is_named():
    points, metres = [(0, 0), (0.01, 0), (0.005, 0.001)], np.radians(0.01) * 6_371_008.8
    result = cyclepack.solve(on_sphere(points, float(metres - 3e-8)), certificate=True)
    verdict = verify(result.instance, result, result.certificate)
    assert (result.bound, verdict.valid) == (0, False)
    assert (
        "within rounding of the radius (1) count against the bound: vertices 0 and 1"
        in verdict.reason
    )
    assert solve(on_sphere(points, float(metres - 1e-6))).bound == 0
    # For deletion, it counts as apart.
    claw, steps = on_sphere([(0, 0), (0.01, 0), (-0.009, 0), (0, 0.009)], float(metres + 3e-8)), []
    steps.append({"step": "tables", **random_plan(range(4), np.random.default_rng(0))})
    assert proven(claw, "degree-deletion", None, steps) == 4


def test_blocked_pairs_come_from_the_result_and_are_told():
    square = as_instance([(0, 0), (0, 1), (1, 1), (1, 0)], radius=1)
    result = solve(square, blocked=[(0, 1)])
    verdict = verify(square, result, result.certificate)
    assert (result.bound, verdict.bound_checked) == (0, True)
    assert "the result blocks pairs (1)" in verdict.reason
    assert not verify(square, result.to_dict() | {"blocked": None}, result.certificate)
    assert "not joined" in verify(square, solve(square).to_dict() | {"blocked": [[1, 0]]}).reason
    other = replace(square, blocked=np.array([[1, 2]], np.int32))
    assert "that this input does not" in verify(other, result).reason
    assert "not of this input" in verify(square, result.to_dict() | {"blocked": [[0, 4]]}).reason


KITE = [(0, 0), (0, 1), (1, 1), (1, 0.1)]


@pytest.mark.parametrize("wider", [{"radius": "1.5"}, {"shape": "square"}, {"tolerance": "0.5"}])
def test_a_bound_is_not_accepted_for_a_rule_that_joins_more(wider, tmp_path, capsys):
    np.savetxt(sites := tmp_path / "sites.csv", KITE, "%.1f", ",", header="x,y", comments="")
    result = solve(cyclepack.read(sites, radius=1))
    assert (result.bound, solve(cyclepack.read(sites, **{"radius": 1} | wider)).value) == (0, 1)
    record, (key,) = result.to_dict() | wider, wider
    assert f"is for the {key}" in verify(result.instance, record, result.certificate).reason
    (saved := tmp_path / "result.json").write_text(json.dumps(record))
    certificate_file.write_certificate(result.certificate, proof := tmp_path / "proof.json")
    assert app.run(["verify", str(sites), str(saved), "--certificate", str(proof)]) == 1
    assert "rejected: the certificate" in capsys.readouterr().out


def test_the_radius_may_be_spelled_otherwise():
    result = solve(cyclepack.read(SITES, radius="1km"))
    for radius, is_same in [("1000m", True), ("1.0 km", True), ("1m", False), ("sNaN", False)]:
        record = result.to_dict() | {"radius": radius}
        assert verify(result.instance, record, result.certificate).valid == is_same


def test_a_bound_is_not_accepted_for_fewer_blocked_pairs_or_more_lengths():
    result = solve(KITE, radius=1.01, blocked=[(0, 1)])
    verdict = verify(result.instance, result.to_dict() | {"blocked": None}, result.certificate)
    assert (verdict.valid, verdict.reason) == (
        False,
        "this input blocks a pair that the result does not",
    )
    result = solve(KITE, radius=1.01, length=3)
    verdict = verify(result.instance, result.to_dict() | {"max_length": 4}, result.certificate)
    assert (result.bound, verdict.valid) == (0, False)
    assert "'length' is not" in verdict.reason


def run(capsys, *arguments):
    return app.run(["verify", SITES, RESULT, *arguments]), *capsys.readouterr()


def test_a_certificate_of_format_1_stays_valid(capsys):
    fixture = ["--certificate", str(FIXTURES / "certificate-format-1.json")]
    status, out, _ = run(capsys, *fixture)
    assert (status, out.splitlines()[-1]) == (
        0,
        "The witness and the bound are both checked: the value is optimal.",
    )
    assert "and not the bound" in run(capsys)[1]
    for arguments in (fixture, []):
        answer = json.loads(run(capsys, *arguments, "--json")[1])
        assert (answer["valid"], answer["bound_checked"]) == (True, bool(arguments))


def header(**changes):
    record = json.loads((FIXTURES / "certificate-format-1.json").read_text())
    return json.dumps(record | {"crowds": NO_CROWDS} | changes).encode()


@pytest.mark.parametrize(
    ("content", "status", "words"),
    [
        (lambda: b"", 2, "empty"),
        (lambda: b"[" * 100_000, 2, "nested too deeply"),
        (lambda: b"[" + b"[]," * 300_000, 2, "over the limit of"),
        (lambda: gzip.compress(b" " * 6_000_000), 2, "over the limit of"),
        (lambda: gzip.compress(header())[:-12], 2, "damaged or cut short"),
        (lambda: header(format=3), 2, "has format 3, and this cyclepack reads format 2"),
        (lambda: Path(RESULT).read_bytes(), 2, "it has no 'steps'"),
        (lambda: header(steps=[{"step": "_part"}]), 2, "steps[0] is of no known kind"),
        (lambda: header(steps=[{"step": "count", "vertices": [0.5]}]), 2, "whole numbers"),
        (lambda: header(steps=[{"step": "count", "vertices": [10**30]}]), 1, "out of range"),
        (lambda: header(problem="odd"), 1, "another problem: 'odd', not cycles"),
        (lambda: header(format=True), 2, "a whole number as 'format'"),
        (lambda: header(steps=[{"step": "count", "vertices": [False]}]), 2, "whole numbers"),
        (lambda: header(steps=[{"step": "count", "vertices": [-1]}]), 1, "out of range"),
        (lambda: header(steps=[{"step": "count", "vertices": [0, 0]}]), 1, "listed twice"),
    ],
    ids=range(15),
)
def test_a_damaged_file_gets_one_line(content, status, words, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(certificate_file, "BYTES", 5_000_000)
    (path := tmp_path / "proof.json").write_bytes(content())
    found, out, err = run(capsys, "--certificate", str(path), "--json")
    (line,) = (out + err).splitlines()
    assert found == status
    assert words in line
    assert "proof.json: " in err if status == 2 else not json.loads(out)["bound_checked"]


@pytest.mark.parametrize("name", ["proof.json", "proof.json.GZ"])
def test_the_file_is_packed_by_its_name(name, tmp_path):
    certificate = SAMPLES["cycles"]["certificate"]
    certificate_file.write_certificate(certificate, tmp_path / name)
    content = (tmp_path / name).read_bytes()
    assert json.loads(gzip.decompress(content) if name.endswith("Z") else content) == certificate


def test_a_certificate_of_the_wrong_type_is_refused():
    with pytest.raises(InputError, match="not a certificate"):
        verify(*sample("odd")[:2], "proof.json")


def test_progress_tells_the_step_and_the_share_of_the_tables(monkeypatch):
    told = []
    check = bound.BoundCheck(SimpleNamespace(poll=lambda: told.append(check.progress())))
    instance, record, certificate = sample("cycles")
    assert judge(instance, Claim.parse(record), Fields.of_certificate(certificate), check)
    assert told[:2] == ["checking the graph", "checking steps[0] (reduce), 0% of the tables"]
    assert " 0%" not in told[-1]


def test_a_long_check_shows_its_progress_on_a_terminal(monkeypatch):
    seen = []
    with terminal() as output:

        def wait_for_a_line(*_):
            while not seen or b"checking" not in seen[-1]:
                seen.append(output.read(1000))

        monkeypatch.setattr(bound.BoundCheck, "fault", wait_for_a_line)
        monkeypatch.setattr(bound.BoundCheck, "network", SimpleNamespace(doubtful=[]), False)
        proof = str(FIXTURES / "certificate-format-1.json")
        assert app.run(["verify", SITES, RESULT, "--certificate", proof]) == 0
    assert b" s  checking the " in seen[-1]
