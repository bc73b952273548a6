from dataclasses import replace
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from drawings import SMALL_GRAPHS, random_plane_graph, tube

from cyclepack import InputError
from cyclepack.paper import PlaneGraph, StructureError, cycle_separator
from cyclepack.paper.plane.triangulation import simple_triangulation
from cyclepack.paper.s4_separator.levels import WeightedSphere


def random_weights(count, seed):
    rng = np.random.default_rng(seed)
    balance = rng.random(count) ** rng.choice([1, 20]) * (rng.random(count) < rng.uniform(0.1, 1.5))
    return 1 + rng.pareto(rng.choice([1, 3, 50]), count), balance


@pytest.mark.parametrize("seed", range(40))
def test_separates_random_graphs_within_both_guarantees(seed):
    graph = random_plane_graph(seed)
    weights, balance = random_weights(graph.vertex_count, seed)
    separator = cycle_separator(graph, weights, balance)
    separator.validate()
    assert weights[separator.vertices].sum() <= 13 * np.linalg.norm(weights)
    assert (separator.sides[graph.edges].prod(axis=1) >= 0).all()
    for side in (-1, 1):
        assert balance[separator.sides == side].sum() <= 8 / 9 * balance.sum() + 1e-9


@pytest.mark.parametrize("name", SMALL_GRAPHS)
def test_triangulates_any_graph_without_repeating_an_edge(name):
    separator = cycle_separator(SMALL_GRAPHS[name])
    separator.validate()
    sphere = separator.triangulation
    simple = nx.Graph(zip(sphere.tails.tolist(), sphere.heads.tolist(), strict=True))
    assert simple.number_of_edges() == 3 * sphere.vertex_count - 6


def test_keeps_the_nodes_and_faces_of_a_planar_embedding():
    _, embedding = nx.check_planarity(nx.relabel_nodes(nx.icosahedral_graph(), str))
    separator = cycle_separator(embedding, dict.fromkeys(embedding, 2))
    assert nx.is_path(embedding, separator.vertices + separator.vertices[:1])
    assert separator.weight == 2 * len(separator.vertices)
    labels = separator.graph.labels
    for u, v, w in separator.triangulation.triangles.tolist():
        assert labels[w] in embedding.traverse_face(labels[v], labels[u])


def test_returns_a_light_cycle_and_not_the_first():
    assert cycle_separator(tube(4, 200)).weight == 4
    grid = nx.grid_2d_graph(15, 15)
    assert cycle_separator(grid, {(x, y): 1 if x == 5 else 100 for x, y in grid}).weight == 15


@pytest.mark.parametrize("seed", range(10))
def test_fundamental_cycles_are_measured_like_their_regions(seed):
    sphere = cycle_separator(random_plane_graph(seed, 20)).triangulation
    weighted = WeightedSphere(sphere, *random_weights(sphere.vertex_count, seed))
    cycles = weighted.fundamental_cycles(weighted.level_tree(seed))
    for i in range(1, sphere.triangle_count):
        assert weighted.measure(cycles.region(i)) == pytest.approx(
            (cycles.weights[i], cycles.heavier_sides[i])
        )
    assert cycles.heavier_sides.min() <= 2 / 3 * weighted.total + 1e-9


@pytest.mark.parametrize("seed", range(30))
def test_the_papers_candidates_alone_meet_the_guarantee_on_tubes(seed):
    """Without the extra level cycle, which would make every tube easy."""
    rng = np.random.default_rng(seed)
    sphere = simple_triangulation(PlaneGraph.from_networkx(tube(rng.integers(3, 6), 200)))
    weights = rng.uniform(1, 1 + seed % 3, sphere.vertex_count)
    weighted = WeightedSphere(sphere, weights, random_weights(sphere.vertex_count, seed)[1])
    steps = weighted.level_construction(int(rng.integers(sphere.vertex_count)))
    weight, heavier = weighted.measure(weighted.lightest(steps.candidates[:-1]))
    assert weight <= 13 * weighted.norm
    assert heavier <= 8 / 9 * weighted.total + 1e-9

    rims = [set(sphere.tails[sphere.boundary(region)]) for region in steps.level_cycles]
    fundamental = set(sphere.tails[sphere.boundary(steps.fundamental)])
    assert all(len(rim & fundamental) == 2 for rim in rims)
    assert not any(one & other for one, other in combinations(rims, 2))
    assert sum(weights[list(rim)].sum() for rim in rims) <= weighted.norm
    assert rims or weighted.measure(steps.fundamental)[0] <= 10 * weighted.norm


def test_validate_names_what_is_wrong():
    separator = cycle_separator(nx.grid_2d_graph(8, 8))
    cycle, sphere = separator.cycle, separator.triangulation
    faults = {
        "not simple": {"cycle": np.append(cycle, cycle[1])},
        "not an edge": {"cycle": np.array([0, 27, 63])},
        "not on the side": {"sides": -separator.sides},
        "over 8/9": {"balance_weights": (separator.sides == 1) * 1.0},
        "not glued": {"triangulation": replace(sphere, twins=np.roll(sphere.twins, 1))},
    }
    for message, fields in faults.items():
        with pytest.raises(StructureError, match=message):
            replace(separator, **fields).validate()
    ring = cycle_separator(nx.cycle_graph(400))
    rim = np.arange(400)
    with pytest.raises(StructureError, match="over 13"):
        replace(ring, cycle=rim, sides=0 * rim).validate()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((nx.complete_graph(5),), "not planar"),
        (([1, 2],), "expected a PlaneGraph"),
        ((nx.path_graph(3), [1, 2]), "3 numbers"),
        ((nx.path_graph(3), [1, np.nan, 1]), "between 0"),
        ((nx.path_graph(3), None, {0: 1}), "lack vertex 1"),
        (
            (
                PlaneGraph.from_drawing(
                    [(0, 0), (1, 0), (1, 1), (0, 1)], nx.complete_graph(4).edges
                ),
            ),
            "edges cross",
        ),
    ],
)
def test_bad_input_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        cycle_separator(*arguments)
