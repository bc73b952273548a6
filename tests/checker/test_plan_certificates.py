"""A ring plan's certificate proves its bounds, and nothing false, however it is changed."""

import copy
import json
from functools import cache

import numpy as np
import pytest
from certifying import solve
from plan_oracle import random_question, town

import cyclepack


@cache
def branching():
    """A plan whose proof has cases that split."""
    for seed in range(40):
        question = town(seed, 24, degree=12, problem="length", length=(3, 4))
        result = solve(question.instance, threads=1, **question.keywords)
        if max(max(line["cases"]["splits"]) for line in lines_in(result.certificate)) >= 0:
            return result
    raise AssertionError("no proof splits")


@cache
def loaded():
    question = town(4, 20, degree=14, gateways=2, capacity=15)
    return solve(question.instance, **question.keywords)


def lines_in(certificate):
    return [line for part in certificate["plan"]["parts"] for line in part["lines"]]


def reason(result, certificate=None, **changes):
    verdict = cyclepack.verify(
        result.instance, result.to_dict() | changes, certificate or result.certificate
    )
    assert not verdict.valid
    assert not verdict.bound_checked
    return verdict.reason


def dearer(question, result):
    """The same rings, but one in another order."""
    turned = ([ring[0], ring[2], ring[1], *ring[3:]] for ring in result.cycles if len(ring) > 3)
    ring = next(filter(question.figures, turned))
    return [ring if set(ring) == set(other) else other for other in result.cycles]


def test_a_forged_cost_bound_is_refused():
    question = town(1, 30, degree=30, gateways=2, length=(2, 4))
    result = solve(question.instance, **question.keywords)
    cycles = dearer(question, result)
    cost = question.measured(cycles)[2]
    forged = {"cycles": cycles, "cost": cost, "cost_bound": cost}
    assert cyclepack.verify(result.instance, result.to_dict() | forged)
    assert "proves the cost bound" in reason(result, **forged)
    certificate = copy.deepcopy(result.certificate)
    for line in lines_in(certificate):
        line["bound"] -= line["costed"] * int(
            (cost - result.cost) * 2 ** certificate["plan"]["shift"]
        )
    assert "the certificate fails" in reason(result, certificate, **forged)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (lambda r: {"cost": r.cost * 0.99, "cost_bound": 0}, "but the rings cost"),
        (lambda r: {"cost_bound": r.cost * 1.01}, "refutes the cost bound"),
        (lambda r: {"cost_bound": r.cost / 2}, "cost status must be feasible"),
        (lambda r: {"capacity": 5}, "its load is"),
        (lambda r: {"capacity": 17}, "the certificate fails"),
        (lambda r: {"max_perimeter": 0.5}, "it measures"),
        (lambda r: {"rings_per_gateway": 1}, "at the gateway"),
        (lambda r: {"homing": "different"}, "must end at another gateway"),
        (lambda r: {"homing": "any"}, "the certificate fails"),
        (lambda r: {"homing": None}, "has gateways"),
        (lambda r: {"cycles": [[99, 1, 2]]}, "no vertex"),
    ],
)
def test_a_result_with_other_terms_or_figures_is_refused(changes, message):
    result = loaded()
    assert message in reason(result, **changes(result))


def test_every_case_is_needed():
    result = branching()
    certificate = copy.deepcopy(result.certificate)
    splits = max((line["cases"]["splits"] for line in lines_in(certificate)), key=max)
    at = next(i for i, row in enumerate(splits) if row >= 0)
    row, splits[at] = splits[at], -1
    assert "the certificate fails" in reason(result, certificate)
    splits[at] = -2
    assert "is closed, but" in reason(result, certificate)
    splits[at], splits[-1] = row, -1
    assert "left open" in reason(result, certificate)


def mutate(node, rng):
    """Changes one number, or drops one entry, somewhere in the JSON data."""
    while True:
        keys = list(node) if isinstance(node, dict) else range(len(node))
        if not len(keys):
            return
        key = keys[rng.integers(len(keys))]
        if isinstance(node[key], dict | list) and rng.random() < 0.95:
            node = node[key]
        elif isinstance(old := node[key], int) and rng.random() < 0.9:
            options = [0, -1, old - 1, old + 1, old // 2, 2 * old, 2**31, 2**59, 2**70]
            node[key] = options[rng.integers(len(options))]
            return
        else:
            del node[key]
            return


def test_no_change_to_a_certificate_proves_what_is_false():
    rng, refused = np.random.default_rng(0), 0
    for seed in range(400, 430):
        question = random_question(seed)
        result = solve(question.instance, threads=1, **question.keywords)
        if not result.value or result.required_served:
            continue
        # With no ring, the plan can claim a bound that is too low.
        false = {"cycles": [], "value": 0, "bound": result.value - 1, "cost": 0, "cost_bound": 0}
        false["status"] = "feasible" if false["bound"] else "optimal"
        text = json.dumps(result.certificate)
        for _ in range(40):
            certificate = json.loads(text)
            for _ in range(rng.integers(1, 3)):
                mutate(certificate["plan"], rng)
            try:
                refused += "certificate" in reason(result, certificate, **false)
            except cyclepack.InputError:
                refused += 1
    assert refused > 500


def test_a_plan_is_saved_in_format_2_and_loaded_whole(tmp_path):
    result = loaded()
    result.save(tmp_path / "plan.json")
    again = cyclepack.load(result.instance, tmp_path / "plan.json")
    assert (result.to_dict()["format"], result.certificate["format"]) == (2, 2)
    assert again.to_dict() == result.to_dict()
