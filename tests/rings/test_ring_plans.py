"""Ring plans against brute force. The checker must accept every bound."""

import pickle
from concurrent.futures import Executor, Future
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from certifying import solve
from plan_oracle import by_integer_program, disk_question, random_question, town
from trials import tune

import cyclepack
from cyclepack.checker.plan_sites import Sites
from cyclepack.engine import Limits, parameters
from cyclepack.geometry.build import build_network
from cyclepack.model.terms import Terms
from cyclepack.rings import bounding
from cyclepack.rings.posing import Question, layout_of
from cyclepack.solver import default

PROVEN = "optimal", "optimal", "proved"
ENGINES = {"rebuilding", "end games", "link prices", "cost prices", "value prices", "dives"}


def tune_rings(monkeypatch, without=(), rounds=None, **values):
    tune(monkeypatch, without, rings=replace(parameters.TUNED.rings, **values))
    if rounds is not None:
        limited = partial(default.solve_by_default, rounds=rounds)
        monkeypatch.setattr(default, "solve_by_default", limited)


def solved(question, **keywords):
    result = solve(question.instance, threads=1, **question.keywords | keywords)
    required, value, cost = question.measured(result.cycles)
    assert (required, value) == (result.required_served or 0, result.value)
    assert result.cost == pytest.approx(cost)
    return result


def lines_of(result):
    return [line for part in result.certificate["plan"]["parts"] for line in part["lines"]]


def assert_sound(question, result):
    served, costs = result.required_served or 0, question.least_costs()
    assert (result.required_bound or 0) >= max(costs)[0]
    rivals = {key: cost for key, cost in costs.items() if key[0] >= served}
    assert result.bound >= max(value for _, value in rivals)
    assert result.cost_bound <= min(c for (_, value), c in rivals.items() if value >= result.value)


@pytest.mark.parametrize("first", range(0, 120, 20))
def test_every_combination_of_flags_is_solved_and_proven(first):
    for seed in range(first, first + 20):
        question = random_question(seed)
        result, costs = solved(question), question.least_costs()
        best = max(costs)
        assert (result.required_served or 0, result.value) == best, seed
        assert result.cost == pytest.approx(costs[best]), seed
        assert (result.status, result.cost_status, result.stop_reason) == PROVEN, seed
        assert_sound(question, result)


@pytest.mark.parametrize(
    ("engines", "proof"), [({"cost prices", "value prices"}, "rings"), ({"link prices"}, "links")]
)
def test_each_bound_holds_by_itself(monkeypatch, engines, proof):
    tune_rings(monkeypatch, ENGINES - engines - {"rebuilding"}, rounds=1)
    tune(monkeypatch, first_effort=5e4)
    lines = []
    for seed in range(200, 240):
        question = random_question(seed)
        assert_sound(question, result := solved(question))
        lines += lines_of(result)
    assert {line["proof"] for line in lines} == {proof}
    assert len(lines) > 10


def test_walks_stand_in_for_rings_that_are_too_many_to_search(monkeypatch):
    walked = []
    tighten = bounding.tighten

    def impatient(*inputs):
        found = tighten(*inputs[:5], 0, *inputs[6:])
        walked.append(found.program.has_walks)
        return found

    monkeypatch.setattr(bounding, "tighten", impatient)
    monkeypatch.setattr(bounding, "MOST_IMPATIENCE", 0)
    tune_rings(monkeypatch, {"end games", "link prices"}, rounds=1, patience=5, walks_patience=5)
    tune(monkeypatch, first_effort=1e5)
    for seed in range(300, 330):
        question = random_question(seed)
        assert_sound(question, solved(question))
    assert sum(walked) > 10


def test_loads_prune_the_search_for_long_rings():
    steps = []
    for seed in range(6):
        rng = np.random.default_rng(seed)
        demands = np.append(0, rng.permutation([1, 1, 1, 1, 1, 1, 1, 2, 6, 9])) * (1, 0.1)[seed % 2]
        keywords = {"problem": "cover", "least_cost": True, "capacity": (15, 1.5)[seed % 2]}
        fields = {"gateways": np.arange(11) < 1, "demands": np.round(demands, 1)}
        question = disk_question(np.round(rng.random((11, 2)) * 2, 3), keywords, **fields)
        result, costs = solved(question), question.least_costs()
        assert (result.value, result.cost) == (max(costs)[1], pytest.approx(costs[max(costs)]))
        steps += [part["load_steps"] for part in result.certificate["plan"]["parts"]]
    assert {15, 256} <= set(steps)


TOWNS = [
    partial(town, count=45, problem="length", length=(3, 4)),
    partial(town, count=45, gateways=4, length=(1, 4), homing="different", rings_per_gateway=4),
    partial(town, count=45, gateways=4, length=(2, 5), capacity=18),
]


@pytest.mark.parametrize("make", TOWNS)
def test_towns_agree_with_an_integer_program(make):
    question = make(1)
    result, (value, cost) = solved(question), by_integer_program(question)
    assert (result.value, result.bound, result.cost_status) == (value, value, "optimal")
    assert result.cost == pytest.approx(cost)


def test_the_plan_does_not_depend_on_who_runs_the_jobs(monkeypatch):
    class Pickling(Executor):
        def submit(self, function, /, *inputs):
            future = Future()
            future.set_result(
                pickle.loads(pickle.dumps(function(*pickle.loads(pickle.dumps(inputs)))))
            )
            return future

    tune_rings(monkeypatch, rounds=2, zone=100, largest_game=30)
    tune(monkeypatch, first_effort=3e5)
    question = town(2, 300, gateways=25, length=(2, 5), rings_per_gateway=2)
    ways = [{"threads": 1}, {"threads": 3}, {"threads": 1, "executor": Pickling()}]
    results = [solve(question.instance, **question.keywords, **way) for way in ways]
    assert len({(str(result.cycles), result.bound, result.cost_bound) for result in results}) == 1
    assert results[0].stats["ring windows"]["jobs"] >= 2


def test_long_rings_get_a_bound_from_their_links(monkeypatch):
    tune_rings(monkeypatch, rounds=2)
    tune(monkeypatch, first_effort=5e5)
    result = solved(town(3, 250, degree=12, gateways=2))
    assert result.value >= 0.98 * result.bound
    assert result.cost_bound > 0.85 * result.cost
    assert "links" in {line["proof"] for line in lines_of(result)}


def test_gateways_alone_imply_the_most_sites_at_the_least_cost():
    instance = town(1, 12, gateways=2).instance
    alone, told = cyclepack.solve(instance), cyclepack.solve(instance, problem="cover")
    assert (alone.problem, alone.cost_status) == ("cover", "optimal")
    assert (told.value, told.cost_bound, told.cost_status) == (alone.value, None, None)
    assert told.cost >= alone.cost - 1e-9


def test_required_sites_come_first_and_those_left_are_named():
    points = np.array([(0, 0), (0.6, 0.3), (0.6, -0.3), (-0.6, 0.3), (-0.6, -0.3), (5, 5)])
    fields = {"gateways": np.arange(6) < 1, "weights": np.array([0, 9, 9, 1, 1, 1])}
    instance = disk_question(points, {}, required=np.arange(6) >= 4, **fields).instance
    result = solve(replace(instance, ids=list("GABCDE")), rings_per_gateway=1)
    assert (sorted(result.cycles[0]), result.value, result.bound) == ([0, 3, 4], 2, 2)
    assert result.notices == (
        "1 required site unserved (E); it is proven that no plan serves more of them",
    )


def test_a_question_for_k_ends_before_the_cost_is_proven():
    question = town(2, 300, gateways=25, length=(2, 5))
    result = solved(question, k=50)
    assert (result.decision, result.stop_reason) == ("yes", "decided")


@pytest.mark.parametrize(
    ("gateways", "keywords", "message"),
    [
        (0, {"homing": "any"}, "homing needs gateways"),
        (0, {"rings_per_gateway": 2}, "rings_per_gateway needs gateways"),
        (0, {"length": (1, 4)}, "at least 3"),
        (1, {"homing": "both"}, "same, different or any"),
        (1, {"length": 1}, "two sites or more"),
        (1, {"rings_per_gateway": 0}, "whole number"),
        (1, {"capacity": 5}, "capacity needs demand_column"),
        (1, {"capacity": float("nan")}, "finite number above 0"),
        (1, {"max_perimeter": "2km"}, "bare number"),
        (1, {"max_perimeter": -1}, "must be positive"),
        (1, {"method": "paper"}, "leave it out for a ring plan"),
        (0, {"method": "paper", "least_cost": True}, "leave it out for a ring plan"),
        (0, {"problem": "degree-deletion", "least_cost": True}, "needs rings"),
    ],
)
def test_terms_that_mean_nothing_are_refused(gateways, keywords, message):
    with pytest.raises(cyclepack.InputError, match=message):
        cyclepack.solve(town(0, 8, gateways=gateways).instance, **keywords)


def test_only_sites_with_two_ways_to_gateways_are_kept():
    dropped = 0
    for seed in range(60):
        question = town(seed, 11, degree=5, gateways=1 + seed % 3, homing="any")
        instance, gateways = question.instance, question.instance.gateways
        on_rings = {v for ring in question.rings() for v in ring if not gateways[v]}
        terms = Terms(homing="any")
        asked = Question(
            terms=terms, least=1, most=11, odd=False, weights=None, gateway_limits=None
        )
        layout, _ = layout_of(instance, build_network(instance, Limits()), asked)
        checked = Sites(
            instance, terms, np.array([p for p in question.links if p[0] < p[1]]), None, 0
        )
        for kept in layout.positions[layout.graph.targets], checked.links.ravel():
            assert {v for v in kept.tolist() if not gateways[v]} == on_rings, seed
        dropped += len({v for v, _ in question.links if not gateways[v]} - on_rings)
    assert dropped > 50
