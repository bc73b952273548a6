"""Revisions against brute force: the best value, then the fewest changes, and a true bound."""

from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from oracles import random_points
from scipy.optimize import LinearConstraint, milp

from cyclepack import solve, verify
from cyclepack.engine import Context, Limits
from cyclepack.geometry.build import build_graph
from cyclepack.io.memory import as_instance
from cyclepack.model import Packing
from cyclepack.plans import keeping, least_change
from cyclepack.plans.ground import Ground
from cyclepack.plans.least_change import Layout
from cyclepack.problems import named

QUESTIONS = {
    "cycles": ({}, lambda ring: 1),
    "odd": ({"problem": "odd"}, lambda ring: len(ring) % 2),
    "length": ({"length": (4, 6)}, lambda ring: 4 <= len(ring) <= 6),
    "cover": ({"problem": "cover", "length": (3, 4)}, lambda ring: len(ring) * (len(ring) <= 4)),
}


def best(count, columns):
    """Of disjoint columns (sites, worth, is held): the most worth, and then the most held."""
    by_first = [[c for c in columns if min(c[0]) == site] for site in range(count)]

    @cache
    def onward(site, used):
        if site == count:
            return 0, 0
        options = [onward(site + 1, used - {site})]
        for sites, worth, is_held in by_first[site]:
            if used.isdisjoint(sites):
                more, kept = onward(site + 1, (used | sites) - {site})
                options.append((more + worth, kept + is_held))
        return max(options)

    return onward(0, frozenset())


def strip(seed):
    """Long and thin, so that a change travels far and all cycles can be listed."""
    random = np.random.default_rng(seed)
    points = np.column_stack([np.sort(random.random(30)) * 11, random.random(30) * 0.9])
    return as_instance(points, radius=1), random


def rings_in(graph, longest=6):
    return {frozenset(ring): ring for ring in nx.simple_cycles(graph, longest)}


@pytest.fixture
def exact_search_alone(monkeypatch):
    """The quick search would leave it little to do. Counts what it did."""
    seen, exchange = Counter(), least_change.LeastChange._exchange
    one_by_one = least_change.LeastChange._one_by_one
    monkeypatch.setattr(keeping, "REGIONS", ())
    monkeypatch.setattr(keeping, "MOST_REGIONS", 0)

    def exchanging(*arguments):
        seen["exchanges"] += (done := exchange(*arguments))
        return done

    def adding_up(search, groups):
        one_by_one(search, groups)
        seen["sums"] += search.bound > 1

    monkeypatch.setattr(least_change.LeastChange, "_exchange", exchanging)
    monkeypatch.setattr(least_change.LeastChange, "_one_by_one", adding_up)
    return seen


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_least_change_is_found_and_proven(name, exact_search_alone):
    keywords, worth = QUESTIONS[name]
    proven, trials = Counter(), 18
    for seed in range(trials):
        sites, random = strip(seed)
        # Every third start is for another problem, and so far from the best.
        other = {} if name == "length" else {"length": (4, 5)}
        earlier = solve(sites, seed=seed, **(keywords if seed % 3 else other)).cycles
        order = random.permutation(len(earlier)).tolist()
        cut = [earlier[at][:2] for at in order[: 1 + seed % 2]]
        lock = [at for at in order[2:3] if seed % 4 == 0 and worth(earlier[at])]
        result = solve(sites, start=earlier, blocked=cut, lock=[at + 1 for at in lock], **keywords)

        graph = result.instance.to_networkx()
        held = [ring for ring in earlier if nx.is_path(graph, ring + ring[:1]) and worth(ring)]
        graph.remove_nodes_from(site for at in lock for site in earlier[at])
        held_sets = set(map(frozenset, held))
        columns = [(key, worth(r), key in held_sets) for key, r in rings_in(graph).items()]
        value, kept = best(30, [column for column in columns if column[1]])
        value, least = (
            value + sum(worth(earlier[at]) for at in lock),
            len(earlier) - kept - len(lock),
        )
        revision = result.revision
        assert (result.value, result.bound, revision.changed) == (value, value, least), seed
        assert revision.changed_bound <= least
        assert sum(ring in result.cycles for ring in earlier) == revision.kept
        assert all(earlier[at] in result.cycles for at in lock)
        proven[revision.changed_bound == least] += 1
    assert proven[True] >= trials - 2
    assert exact_search_alone["exchanges"]


def test_the_needs_of_distant_faults_add_up(exact_search_alone):
    sites = as_instance(random_points(400, 5.5, 3), radius=1)
    earlier = solve(sites)
    revision = solve(sites, start=earlier, blocked=[r[:2] for r in earlier.cycles[::14]]).revision
    assert revision.changed == revision.changed_bound > 9
    assert exact_search_alone["sums"]


def chain(pair, first, count):
    """Triangles, along which a free site at the far end can be handed on to a free pair.

    Returns the triangles as they are held, and as they are once it has been handed on.
    """
    held = [[first + 3 * at + corner for corner in range(3)] for at in range(count)]
    tips = [*(ring[0] for ring in held), first + 3 * count]
    return held, [[tip, *base[-2:]] for tip, base in zip(tips, [pair, *held], strict=True)]


@pytest.mark.parametrize("pair", [[0, 1], [2, 3]], ids=["at the fault", "elsewhere"])
def test_a_short_chain_is_found_beside_a_long_one(pair):
    (long, moved), (short, shifted) = chain([0, 1], 4, 10), chain(pair, 35, 8)
    graph = nx.empty_graph(60)
    for ring in (*long, *moved, *short, *shifted):
        nx.add_cycle(graph, ring)
    instance, problem = as_instance(graph), named("length", 3)
    layout = Layout(
        Ground.of(instance, problem), build_graph(instance), Packing.from_lists(long + short)
    )
    context = Context(problem.items, Limits(), np.random.default_rng(0))
    search = least_change.LeastChange(layout, Packing.from_lists(moved + short), False, context, id)
    search.run(np.zeros(60, np.int64), np.arange(60) < 2)
    assert search.lost == search.bound == 8


def test_no_bound_rests_on_what_the_solver_left_open(monkeypatch):
    sites = as_instance(random_points(150, 7, 5), radius=1)
    earlier, solved = solve(sites), Ground.solved
    cut = [ring[:2] for ring in earlier.cycles[::10]]
    assert solve(sites, start=earlier, blocked=cut).revision.changed_bound > len(cut)
    monkeypatch.setattr(least_change, "MOST_WORK", 1e8)
    monkeypatch.setattr(Ground, "solved", lambda *a, **k: solved(*a, **k)._replace(bound=999))
    assert solve(sites, start=earlier, blocked=cut).revision.changed_bound == len(cut)


def plan_rings(instance, terms, most):
    """Each allowed ring, by its links, from the definition."""
    graph, gateways = instance.to_networkx(), np.flatnonzero(instance.gateways).tolist()
    found = {}
    for first in gateways:
        paths = [[first]]
        while paths:
            path = paths.pop()
            for onward in graph[path[-1]]:
                sites, is_back = path[1:], onward == first
                if onward not in gateways:
                    if onward not in path and len(sites) < most:
                        paths.append([*path, onward])
                elif len(sites) > is_back and terms["homing"] != (
                    "different" if is_back else "same"
                ):
                    links = frozenset(map(frozenset, pairwise([*path, onward])))
                    if instance.demands[sites].sum() <= terms["capacity"]:
                        found[links] = sites, {first, onward}
    return found


def best_plan(instance, rings, held, limit):
    """By an integer program: required sites, then sites, then held rings."""
    rows = np.zeros((instance.vertex_count, len(rings)))
    required = np.zeros(len(rows), bool) if instance.required is None else instance.required
    worths = []
    for at, (links, (sites, ends)) in enumerate(rings.items()):
        rows[[*sites, *ends], at] = 1
        worths.append(10_000 * required[sites].sum() + 100 * len(sites) + (links in held))
    room = LinearConstraint(rows, 0, np.where(instance.gateways, limit or np.inf, 1))
    found = milp(-np.array(worths), constraints=room, integrality=1, options={"mip_rel_gap": 0})
    rest, kept = divmod(round(-found.fun), 100)
    return *divmod(rest, 100), kept


@pytest.mark.parametrize("seed", range(12))
def test_a_ring_plan_changes_least_too(seed):
    random = np.random.default_rng(seed)
    sites = replace(
        as_instance(random_points(22, 7, seed), radius=1),
        gateways=np.arange(22) < 4,
        demands=random.integers(1, 5, 22).astype(float),
        required=random.random(22) < 0.3 if seed % 4 == 3 else None,
    )
    terms = {"homing": ("same", "different", "any")[seed % 3], "capacity": 9}
    limit = 2 if seed % 2 else None
    question = {**terms, "length": (1, 4), "rings_per_gateway": limit}
    earlier = solve(sites, **question)
    lock = [len(earlier.cycles)] * (seed % 4 < 2 and len(earlier.cycles) > 1)
    cut = [earlier.cycles[0][:2]]
    result = solve(sites, start=earlier, blocked=cut, lock=lock, certificate=True, **question)

    def links(ring):
        return frozenset(map(frozenset, pairwise(ring + ring[:1] * (ring[-1] >= 4))))

    rings = plan_rings(result.instance, terms, 4)
    for ring in earlier.cycles[-1:] if lock else ():
        assert ring in result.cycles
        rings = {k: r for k, r in rings.items() if k == links(ring) or not {*r[0]} & {*ring}}
    required, value, kept = best_plan(sites, rings, set(map(links, earlier.cycles)), limit)
    assert (result.required_served or 0, result.value, result.bound) == (required, value, value)
    assert result.revision.changed_bound == result.revision.changed == len(earlier.cycles) - kept
    assert verify(sites, result, result.certificate).bound_checked
