"""Each step, with data that no solver chose, against brute force: it is exact, or errs upward."""

from collections import Counter
from dataclasses import replace
from functools import cache

import networkx as nx
import numpy as np
import pytest
from certifying import NO_CROWDS, proven, random_plan
from oracles import (
    COVERS,
    PROBLEMS,
    RANGES,
    brute_force,
    cycle_sets,
    disk_graph,
    random_points,
    small_graph,
    span,
    to_networkx,
    weighed,
    worth_in,
)
from trials import plain
from witnesses import on_sphere, result_for

from cyclepack import verify
from cyclepack.io.memory import as_instance
from cyclepack.model.graph import Graph

ALL = PROBLEMS + RANGES + COVERS
CYCLES = [problem for problem in ALL if problem[0] != "degree-deletion"]
DELETION = ("degree-deletion", None)


@cache
def trial(seed, name, length):
    # Dense graphs of 14 vertices have too many cycles to list.
    graph = weighed(small_graph(seed, 14 if seed % 5 > 1 else 10), name, seed)
    return graph, brute_force(graph, name, length)


def tables(vertices, rng):
    return {"step": "tables", **random_plan(vertices, rng)}


def sets(lists, key="vertices"):
    return {"sizes": list(map(len, lists)), key: [int(v) for members in lists for v in members]}


@pytest.mark.parametrize(("name", "length"), ALL)
def test_the_tables_are_exact_along_any_tree(name, length):
    for seed in range(40):
        (graph, optimum), rng = trial(seed, name, length), np.random.default_rng(seed)
        assert (
            proven(plain(graph), name, length, [tables(range(graph.vertex_count), rng)]) == optimum
        )


@pytest.mark.parametrize(("name", "length"), ALL)
def test_a_move_that_applies_loses_no_packing(name, length):
    applied = set()
    for seed in range(15):
        (graph, optimum), rng = trial(seed, name, length), np.random.default_rng(seed)
        network = to_networkx(graph)
        edges = [list(edge) for edge in network.edges]
        moves = [(letter, [v]) for v in network for letter in "pvc"]
        moves += [(letters, edge) for edge in edges for letters in ("e", "b", "cc")]
        moves += [("t", [*edge, w]) for edge in edges for w in list(network[edge[1]])[:2]]
        for i in rng.permutation(len(moves))[:45]:
            step = {"step": "reduce", "moves": moves[i][0], "vertices": moves[i][1]}
            gone = moves[i][1] if moves[i][0] not in "eb" else []
            rest = tables([v for v in network if v not in gone], rng)
            if isinstance(bound := proven(plain(graph), name, length, [step, rest]), int):
                assert bound >= optimum, step
                applied.add(moves[i][0][0])
    expected = {"cycles": "pvcebt", "odd": "pvcebt", "length": "pvebt", "cover": "veb"}
    assert applied == set(expected.get(name, "pve"))


@pytest.mark.parametrize(("name", "length"), ALL)
def test_trees_may_share_one_vertex(name, length):
    outcomes = Counter()
    for seed in range(40):
        (graph, optimum), rng = trial(seed, name, length), np.random.default_rng(seed)
        near = [*nx.dfs_preorder_nodes(to_networkx(graph), 0)][-rng.integers(2, 5) :]
        steps = [tables(near, rng), tables(range(graph.vertex_count), rng)]
        bound = proven(plain(graph), name, length, steps)
        assert "at two vertices" in bound if isinstance(bound, str) else bound >= optimum
        outcomes[type(bound)] += 1
    assert len(outcomes) == 2 - (name == "degree-deletion")


@pytest.mark.parametrize(("name", "length"), CYCLES)
def test_counting_needs_the_true_girth(name, length):
    for seed in range(25):
        graph, optimum = trial(seed, name, length)
        girth = min(map(len, cycle_sets(to_networkx(graph), name, length)), default=12)
        for shortest in (3, girth, girth + 1):
            step = {"step": "count", "vertices": [*range(graph.vertex_count)], "shortest": shortest}
            bound = proven(plain(graph), name, length, [step])
            if shortest == girth + 1 and girth < 12:
                assert "a cycle is shorter" in bound
            else:
                assert bound >= optimum


@pytest.mark.parametrize(("name", "length"), PROBLEMS[:4])
def test_a_branch_has_one_neighbour_at_most(name, length):
    outcomes = Counter()
    for seed in range(40):
        (graph, optimum), rng = trial(seed, name, length), np.random.default_rng(seed)
        network = to_networkx(graph)
        branch = [*nx.dfs_preorder_nodes(network, 0)][-rng.integers(2, 9) :]
        steps = [{"step": "branches", **sets([branch])}, tables(range(graph.vertex_count), rng)]
        bound = proven(plain(graph), name, length, steps)
        outcomes[cuts := min(len(nx.node_boundary(network, branch)), 2)] += 1
        assert "two neighbours" in bound if cuts == 2 else bound >= optimum
    assert len(outcomes) == 3


def random_regions(count, shortest, pooled, rng, unseen=()):
    inner = np.flatnonzero((rng.random(count) < rng.random()) | np.isin(range(count), unseen))
    pools = rng.integers(-1, 2, len(inner)) if pooled else np.full(len(inner), -1)
    pools[np.isin(inner, unseen) & pooled] = 0
    left_out = [*unseen, *inner[(pools >= 0) & (rng.random(len(inner)) < 0.1)]]
    step = {"step": "regions", "vertices": [*range(count)], "shortest": shortest}
    step |= {"inner": inner.tolist(), "pools": pools.tolist()}
    return step | random_plan(np.setdiff1d(range(count), left_out), rng)


@pytest.mark.parametrize(("name", "length"), CYCLES)
def test_regions_give_the_greatest_gain_and_pools_lose_none(name, length):
    least, pooled_bounds = span(length)[0], 0
    for seed in range(40):
        (graph, optimum), rng = trial(seed, name, length), np.random.default_rng(seed)
        count, worth = graph.vertex_count, worth_in(graph)
        step = random_regions(count, least, False, rng)
        inner = frozenset(step["inner"])
        outer = frozenset(range(count)) - inner
        bound = proven(plain(graph), name, length, [step])
        if name == "cover":
            gain = brute_force(graph, name, length, lambda c, i=inner, w=worth: w(c & i))
            assert optimum <= bound <= worth(outer) + gain
            assert bound == worth(outer) + gain or isinstance(length, int)
            continue
        gain = brute_force(graph, name, length, lambda cycle, o=outer: least - len(cycle & o))
        assert optimum <= bound == (len(outer) + gain) // least
        bound = proven(plain(graph), name, length, [random_regions(count, least, True, rng)])
        assert isinstance(bound, str) or bound >= optimum
        pooled_bounds += isinstance(bound, int)
    assert pooled_bounds > 15 or name == "cover"


@pytest.mark.parametrize(
    ("name", "length"), [p for p in CYCLES if p[0] != "cover" or span(p[1])[-1] < 17]
)
def test_prices_hold_exactly_up_to_the_cheapest_cycle(name, length):
    for seed in range(40):
        graph, rng = small_graph(seed, 14 if seed % 5 > 1 else 10), np.random.default_rng(seed)
        count, cycles = graph.vertex_count, cycle_sets(to_networkx(graph), name, length)
        if name == "cover":
            graph = replace(graph, weights=rng.integers(1, 4, count))
        # With a set on each edge, the vertices can be free.
        lists = list(graph.edges()) * (seed % 2)
        divisors = np.append(np.full(len(lists), 2), rng.integers(2, 4, 5))
        lists += [rng.integers(count + len(lists) + i, size=rng.integers(2, 8)) for i in range(5)]
        prices = rng.integers(6, 60, count + len(lists))
        prices[:count] = (prices[:count] // 4 * (rng.random(count) < 0.7) + 3) * (1 - seed % 2)

        def cost(vertices, lists=lists, divisors=divisors, prices=prices, count=count):
            held = [int(v in vertices) for v in range(count)]
            for rows, divisor in zip(lists, divisors, strict=True):
                held.append(sum(held[row] for row in rows) // divisor)
            return int(prices @ held)

        scale = min((cost(c) // worth_in(graph)(c) for c in cycles), default=1000)
        step = {"step": "prices", "vertices": [*range(count)], "prices": prices.tolist()}
        step |= sets(lists, "rows") | {"divisors": divisors.tolist()}
        step["order"] = rng.permutation(count).tolist()
        bound, most = (
            proven(plain(graph), name, length, [step | {"scale": scale}]),
            cost(range(count)) // scale,
        )
        assert bound == most or (name == "cover" and isinstance(length, int) and bound < most)
        if cycles:
            assert "too cheap" in proven(plain(graph), name, length, [step | {"scale": scale + 1}])


def test_tiles_earn_their_exact_optima():
    for seed in range(25):
        graph, rng = disk_graph(random_points(9, 8, seed)), np.random.default_rng(seed)
        network, own = to_networkx(graph), rng.integers(0, 11, 9)
        tiles = [rng.permutation(9), rng.permutation(np.flatnonzero(own < 10))]
        kept = [np.flatnonzero(bits >> np.arange(9) & 1) for bits in range(512)]
        kept = [k for k in kept if all(d <= 2 for _, d in network.subgraph(k.tolist()).degree)]
        earned = sum(max(shares[k].sum() for k in kept) for shares in (own, 10 - own))
        shares = [*own[tiles[0]].tolist(), *(10 - own[tiles[1]]).tolist()]
        step = {"step": "tiles", **sets(tiles), "shares": shares, "scale": 10}
        assert proven(plain(graph), *DELETION, [step]) == earned // 10
        assert "fall short" in proven(plain(graph), *DELETION, [step | {"scale": 11}])


def test_a_tile_may_have_128_vertices():
    stars = Graph.from_edges(132, [(v, 33 * i + v) for v in range(33) for i in (1, 2, 3)])
    order = np.arange(132).reshape(4, 33).T.ravel()
    for size, outcome in [(128, 32 * 3 + 4), (129, "a tile is too large")]:
        step = {"step": "tiles", **sets([order[:size]]), "shares": [1] * size, "scale": 1}
        assert str(proven(plain(stars), *DELETION, [step])).endswith(str(outcome))


def test_a_matching_dual_needs_odd_sets_and_dear_edges():
    # One edge: its vertices have the nodes 0 to 3, and its arcs 4 and 5.
    graph = replace(Graph.from_edges(2, [(0, 1)]), weights=np.array([5, 7]))

    def outcome(values, parents):
        step = {"step": "matching", "vertices": [0, 1], "values": values, "parents": parents}
        return proven(plain(graph), "cover", None, [step])

    assert outcome([0] * 6, [-1] * 6) == 12
    assert outcome([5, 5, 7, 7, -7, -7, 7, 7], [6, 6, 7, 7, 6, 7, -1, -1]) == 0
    assert "too cheap" in outcome([5, 5, 7, 7, -7, -7, 8, 7], [6, 6, 7, 7, 6, 7, -1, -1])
    assert "too cheap" in outcome([5, 6, 7, 7, -7, -7], [-1] * 6)
    assert "not odd" in outcome([0] * 6 + [9], [6] * 6 + [-1])
    assert "negative" in outcome([0] * 6 + [-1], [6] + [-1] * 6)
    assert "before a member" in outcome([0] * 7, [6] + [-1] * 5 + [6])
    assert "too large" in outcome([2**60 - 1] * 7, [6] + [-1] * 6)


@pytest.mark.parametrize(
    ("name", "length"), [("cycles", None), ("odd", None), ("length", 4), ("cover", 3), DELETION]
)
def test_no_step_overlooks_the_edges_of_hidden_vertices(name, length):
    outcomes = Counter()
    for seed in range(25):
        points, rng = random_points(10, 6, seed), np.random.default_rng(seed)
        graph, instance = weighed(disk_graph(points), name, 0), as_instance(points, radius=1)
        network, optimum = to_networkx(graph), brute_force(graph, name, length)
        hidden = rng.permutation(10)[: rng.integers(1, 4)].tolist()
        fringe = list(nx.node_boundary(network, hidden))
        crowds = sets([fringe + hidden]) | {"hidden": [len(hidden)]}
        if fringe:
            short = sets([fringe[1:] + hidden]) | {"hidden": [len(hidden)]}
            assert "leaves a crowd" in proven(instance, name, length, [tables([], rng)], short)
        seen = [v for v in network if v not in hidden]
        attempts = [[tables(seen, rng)], [tables(range(10), rng)]]
        attempts += [
            [{"step": "count", "vertices": part, "shortest": 5}] for part in (seen, [*range(10)])
        ]
        attempts += [
            [random_regions(10, span(length)[0], name != "cover", rng, hidden)] for _ in range(6)
        ]
        attempts += [
            [random_regions(10, span(length)[0], False, rng) | random_plan(seen, rng)]
            for _ in range(3)
        ]
        attempts += [[{"step": "cliques", **sets([hidden + fringe[:size]])}] for size in (2, 3)]
        attempts += [[{"step": "tiles", **sets([range(10)]), "shares": [1] * 10, "scale": 1}]]
        for letter in "vceb":
            for edge in list(network.subgraph(seen).edges)[:4]:
                move = {
                    "step": "reduce",
                    "moves": letter,
                    "vertices": [*edge][: 1 + (letter in "eb")],
                }
                attempts.append([move, tables(seen, rng)])
        for steps in attempts:
            if isinstance(bound := proven(instance, name, length, steps, crowds), int):
                assert bound >= optimum, steps
                outcomes[steps[0]["step"]] += 1
    assert {"cliques" if name == "degree-deletion" else "regions", "tables", "reduce"} <= {
        *outcomes
    }


def random_step(network, hidden, name, least, rng):
    """On the vertices near a random one, where a step is likeliest to apply."""
    near = [*nx.bfs_tree(network, int(rng.integers(len(network))))]
    few, kind = near[: rng.integers(1, 7)], rng.integers(10)
    if kind < 4:
        letters, count = [*zip("pvcebt", [1, 1, 1, 2, 2, 3], strict=True), ("cc", 2)][
            rng.integers(7)
        ]
        return {"step": "reduce", "moves": letters, "vertices": near[:count]}
    if kind < 6:
        return tables(few, rng)
    if name == "degree-deletion":
        shares = {"shares": [1] * len(few), "scale": 1}
        return {"step": "cliques" if kind < 8 else "tiles", **sets([few]), **shares}
    if kind < 7:
        return {"step": "branches", **sets([few])}
    step = random_regions(len(near), least + int(rng.integers(-1, 2)), name != "cover", rng)
    if rng.random() < 0.6:
        step["inner"] = np.flatnonzero(np.isin(near, few + hidden)).tolist()
        step["pools"] = [0 - (name == "cover")] * len(step["inner"])
    stars = [i for i, v in enumerate(near) if v not in hidden and rng.random() < 0.9]
    first, second = (random_plan(part, rng) for part in np.split(stars, [rng.integers(4)]))
    plan = {key: first[key] + second[key] for key in first}
    return step | plan | {"step": "regions" if kind < 9 else "count", "vertices": near}


@pytest.mark.parametrize(("name", "length"), ALL)
def test_no_row_of_steps_that_apply_proves_too_much(name, length):
    longest = most_crowds = 0
    for seed in range(8):
        rng, count = np.random.default_rng(seed), 11 if seed < 4 else 14
        points = random_points(count, rng.uniform(4, 9 if seed < 4 else 5), seed)
        graph = weighed(disk_graph(points), name, seed)
        instance = replace(as_instance(points, radius=1), weights=graph.weights)
        network, optimum = to_networkx(graph), brute_force(graph, name, length)
        hidden = rng.permutation(count)[: seed % 3 + seed // 4].tolist()
        touched = nx.Graph(network.edges(hidden))
        touched.add_nodes_from(hidden)
        groups = [sorted(c, key=hidden.__contains__) for c in nx.connected_components(touched)]
        crowds = sets(groups) | {"hidden": [len({*group} & {*hidden}) for group in groups]}
        most_crowds = max(most_crowds, len(groups))
        steps = []
        for _ in range(30):
            more = [*steps, random_step(network, hidden, name, span(length)[0], rng)]
            if isinstance(bound := proven(instance, name, length, more, crowds), str):
                continue
            exact = proven(instance, name, length, [*more, tables(range(count), rng)], crowds)
            assert min(bound, bound if hidden else exact) >= optimum, (seed, more)
            steps = more if rng.random() < 0.7 else steps
        longest = max(longest, len(steps))
    assert longest > 3
    assert most_crowds > 1


def test_a_crowd_that_hides_nothing_keeps_its_edges_and_its_place_in_a_matching():
    line, crowds = as_instance([(0, 0), (1, 0), (2, 0)], radius=1), sets([[1, 2]]) | {"hidden": [0]}
    assert proven(line, "cycles", None, [tables(range(3), np.random.default_rng(0))], crowds) == 0
    # With its two new vertices, the graph has five vertices and five edges.
    step = {"step": "matching", "vertices": [0, 1, 2], "values": [0] * 20, "parents": [-1] * 20}
    assert proven(line, "cover", None, [step], crowds) == 3
    fewer = step | {"values": [0] * 19, "parents": [-1] * 19}
    assert "lacks a node" in proven(line, "cover", None, [fewer], crowds)


@pytest.mark.parametrize("hidden", [0, 2])
def test_a_clique_is_tested_exactly_and_has_no_blocked_pair(hidden):
    crowds = sets([range(5)] * bool(hidden)) | {"hidden": [hidden] * bool(hidden)}
    steps = [{"step": "cliques", **sets([range(5)])}]

    def outcome(instance):
        return proven(instance, *DELETION, steps, crowds)

    points = [("0", "0"), ("0", "0.4"), ("0.3", "0"), ("0.3", "0.4"), ("0.3", "0.4")]
    instance = as_instance(points, radius="0.5")
    assert outcome(instance) == 3
    assert outcome(as_instance(points, radius="5")) == 3
    record = result_for(instance, deleted=[3, 4]).to_dict() | {"blocked": [[1, 4]]}
    certificate = record | {"crowds": crowds, "steps": steps}
    assert "no clique" in verify(instance, record, certificate).reason
    points[4] = ("0.3", "0.40000000000000000000001")
    assert "no clique" in outcome(as_instance(points, radius="0.5"))
    ring = [(0, 0), (10, 0), (20, 0), (30, 0), (90, 0)]
    assert outcome(on_sphere(ring, 10_010_000)) == 3
    assert "no clique" in outcome(on_sphere(ring, 10_000_000))


TRIANGLE = as_instance([(0, 0), (1, 0), (0.5, 0.5)], radius=1)
LAST_HIDDEN = sets([range(3)]) | {"hidden": [1]}
THIRDS = {"step": "prices", "vertices": [0, 1, 2], "order": [0, 1, 2], "scale": 3}
THIRDS |= {"prices": [1, 1, 1], "rows": [], "sizes": [], "divisors": []}
ALL_INNER = {"step": "regions", "vertices": [0, 1, 2], "inner": [0, 1, 2], "shortest": 3}
ALL_INNER |= {"pools": [-1] * 3, "stars": [0, 1, 2], "ranks": [0, 1, 2], "joins": [0, 1, 1]}


def priced_sets(lists):
    fields = {"divisors": [1] * len(lists), "prices": [1, 1, 1] + [0] * len(lists)}
    return THIRDS | sets(lists, "rows") | fields


@pytest.mark.parametrize(
    ("step", "crowds", "outcome"),
    [
        (THIRDS, NO_CROWDS, 1),
        (THIRDS, LAST_HIDDEN, "a hidden cycle may be too cheap"),
        (THIRDS | {"order": [0, 0, 1]}, NO_CROWDS, "'order' repeats a vertex"),
        (THIRDS | {"prices": [2**59] * 3}, NO_CROWDS, "the prices are too large"),
        (priced_sets([[3]]), NO_CROWDS, "a row that does not come before it"),
        (priced_sets([[2 + i] * 2 for i in range(60)]), NO_CROWDS, "a capacity is too large"),
        (ALL_INNER, NO_CROWDS, 1),
        (ALL_INNER, LAST_HIDDEN, "a tree holds a hidden vertex"),
        (ALL_INNER | {"stars": [], "ranks": [], "joins": []}, NO_CROWDS, "is in no tree"),
        (ALL_INNER | {"pools": [0] * 3, "joins": [0] * 3}, NO_CROWDS, "a pool is in two trees"),
        (ALL_INNER | {"joins": [1, 1, 1]}, NO_CROWDS, "joins more tables than it has"),
        ({"step": "count", "vertices": [0, 1], "shortest": 3}, NO_CROWDS, "leaves the part"),
        ({"step": "branches", **sets([[0, 1], [1]])}, NO_CROWDS, "a vertex is listed twice"),
        ({"step": "reduce", "moves": "\u00e9", "vertices": [0]}, NO_CROWDS, "no such move"),
    ],
)
def test_each_condition_guards_the_cycle_of_a_triangle(step, crowds, outcome):
    assert str(proven(TRIANGLE, "cycles", None, [step], crowds)).endswith(str(outcome))


def test_what_the_checker_cannot_judge_is_refused():
    heavy = replace(TRIANGLE, weights=np.full(3, 2**52))
    assert "the weights are too large" in proven(heavy, "cover", None, [])
    assert "too long for this step" in proven(TRIANGLE, "cover", (3, 17), [THIRDS])
    step = {"step": "matching", "vertices": [2, 0, 1]}
    assert "must come last" in proven(TRIANGLE, "cover", None, [step], LAST_HIDDEN)
    star = as_instance(nx.star_graph(64))
    step = {"step": "tables", "stars": [*range(65)], "ranks": [0] * 65, "joins": [0] + [1] * 64}
    assert "a table is too wide" in proven(star, "cycles", None, [step])
    assert "has no crowds" in proven(star, "cycles", None, [step], LAST_HIDDEN)
