"""Whatever is suggested, no cycle of any length is too cheap under the prices that are proven."""

import networkx as nx
import numpy as np
import pytest
from oracles import RANGES, assert_packing, brute_force, small_graph, span, to_networkx, weighed
from trials import CYCLE_PROBLEMS, context_for

from cyclepack.bounds.linear.proving import SCALE, prove
from cyclepack.engine import Context, Limits
from cyclepack.engine.limits import Stopped
from cyclepack.model import Graph, Packing
from cyclepack.model.sets import Sets

PRICED = [*CYCLE_PROBLEMS, *RANGES, ("cover", 3), ("cover", (4, 6))]


def random_sets(count, rng):
    sets = Sets.none(count)
    for _ in range(rng.integers(8)):
        rows = np.sort(rng.integers(count + len(sets), size=rng.integers(2, 9)))
        sets = sets.extended(Packing.from_lists([rows.tolist()]), int(rng.integers(2, 4)))
    return sets


def subdivided(graph, times):
    """Each edge gets so many new vertices."""
    inner = graph.vertex_count + np.arange(graph.edge_count * times).reshape(
        graph.edge_count, times
    )
    paths = np.column_stack([graph.edges()[:, 0], inner, graph.edges()[:, 1]])
    edges = np.column_stack([paths[:, :-1].ravel(), paths[:, 1:].ravel()])
    return Graph.from_edges(graph.vertex_count + inner.size, edges)


def holdings(vertices, sets):
    """By the definition."""
    held = [int(v in vertices) for v in range(sets.vertex_count)]
    for rows, divisor in zip(sets.members.to_lists(), sets.divisors.tolist(), strict=True):
        held.append(sum(held[row] for row in rows) // divisor)
    return np.array(held)


def items_of(graph, name, length):
    cycles = {frozenset(cycle) for cycle in nx.simple_cycles(to_networkx(graph))}
    return [c for c in cycles if len(c) in span(length) and (name != "odd" or len(c) % 2)]


def worth(graph, cycle):
    return 1 if graph.weights is None else int(graph.weights[list(cycle)].sum())


def assert_proven(proven, graph, cycles):
    proof = proven.bound.proof
    assert (proof.of >= 0).all()
    for cycle in cycles:
        assert proof.of @ holdings(cycle, proof.sets) >= proof.scale * worth(graph, cycle)
    capacities = holdings(range(graph.vertex_count), proof.sets)
    assert proven.bound.value == proof.of @ capacities // proof.scale


@pytest.mark.parametrize(("name", "length"), PRICED)
def test_prices_rise_exactly_where_a_cycle_is_too_cheap(name, length):
    raised = by_sets = 0
    for seed in range(90):
        graph = weighed(small_graph(seed, 10 if seed % 5 else 7), name, seed % 2)
        context, count = context_for(name, length, seed), graph.vertex_count
        sets, cycles = random_sets(count, context.random), items_of(graph, name, length)
        units = context.random.choice([0, 0, 1, 2, 3, 7], count + len(sets)).astype(float)
        units[:count] += 0.25 * (seed % 3 == 0)
        proven = prove(graph, sets, units / 12, 10**7, context)
        assert_proven(proven, graph, cycles)
        assert proven.bound.value >= brute_force(graph, name, length), seed
        for cycle in proven.cheap.to_lists():
            assert_packing(graph, [cycle], name, length)
        raised += len(proven.cheap) > 0

        # Scaled until the cheapest cycle just pays its worth, none is found; a bit lower, one is.
        paid = [(units @ holdings(c, sets) / worth(graph, c), c) for c in cycles if worth(graph, c)]
        least, cheapest = min(paid, key=lambda pair: pair[0], default=(0, None))
        if least and (units / least).max() <= (1 if graph.weights is None else 3):
            assert not len(prove(graph, sets, 1.001 * units / least, 10**7, context).cheap), seed
            assert len(prove(graph, sets, 0.999 * units / least, 10**7, context).cheap), seed
            by_sets += units[count:] @ holdings(cheapest, sets)[count:] > 0
    assert raised >= 10
    assert by_sets >= 3


@pytest.mark.parametrize(
    ("name", "length"), [("cycles", None), ("odd", None), ("length", (8, None))]
)
def test_a_search_that_runs_out_of_patience_still_proves(name, length):
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(4, 5))
    graph = Graph.from_edges(20, [*grid.edges(), (0, 6)])
    cycles, cut_short = items_of(graph, name, length), 0
    for seed in range(6):
        context = context_for(name, length, seed)
        sets = random_sets(20, context.random)
        proven = prove(graph, sets, context.random.random(20 + len(sets)) / 9, 8 * seed, context)
        assert_proven(proven, graph, cycles)
        cut_short += proven.cut_short
    assert cut_short >= 3


@pytest.mark.parametrize("name", ["cycles", "odd"])
def test_long_cycles_that_pay_only_for_sets_are_judged_exactly(name):
    """Only the walks that go half the way round can bound the way home here."""
    long = 0
    for seed in range(40):
        graph, context = subdivided(small_graph(seed, 8), seed % 7), context_for(name, None, seed)
        count, cycles = graph.vertex_count, items_of(graph, name, None)
        sets = Sets.none(count).extended(Packing.from_lists(graph.edges().tolist()), 2)
        for divisor in (2, 3, 2):
            rows = np.sort(context.random.integers(count + len(sets), size=(3, 7)))
            sets = sets.extended(Packing.from_lists(rows.tolist()), divisor)
        units = np.pad(context.random.integers(1, 4, len(sets)), (count, 0))
        if cycles:
            cheapest = min(cycles, key=lambda cycle: units @ holdings(cycle, sets))
            prices = units / (units @ holdings(cheapest, sets))
            assert not len(prove(graph, sets, 1.001 * prices, 10**7, context).cheap), seed
            assert_proven(prove(graph, sets, 0.999 * prices, 10**7, context), graph, cycles)
            long += len(cheapest) > 14
    assert long >= 5


def test_searches_that_were_cut_short_go_on_with_the_spare_work():
    graph = Graph.from_edges(
        36, list(nx.convert_node_labels_to_integers(nx.grid_2d_graph(6, 6)).edges())
    )
    context, given = context_for("cycles"), (graph, Sets.none(36), np.full(36, 0.2))
    hasty, helped = (prove(*given, 3, context, spare) for spare in (0, 10**7))
    assert (hasty.cut_short, helped.cut_short) == (True, False)
    assert hasty.total > helped.total == prove(*given, 10**7, context).total


def test_the_cheapest_cycle_may_be_long():
    wheel = nx.wheel_graph(301)
    graph, context = Graph.from_edges(301, list(wheel.edges())), context_for("cycles")
    proven = prove(graph, Sets.none(301), np.array([1, *[1 / 400] * 300]), 10**7, context)
    assert proven.cheap.lengths.tolist() == [300]
    assert proven.bound.proof.of[1:].sum() == SCALE


def test_a_search_that_a_limit_ends_proves_nothing():
    context = context_for("cycles")
    late = Context(context.items, Limits(seconds=0), context.random)
    with pytest.raises(Stopped):
        prove(Graph.from_edges(3, [(0, 1), (1, 2), (2, 0)]), Sets.none(3), np.zeros(3), 100, late)
