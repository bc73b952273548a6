"""Plans that stay put: under shuffled rows, and from an earlier result."""

import json
from dataclasses import replace
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from oracles import disk_graph, random_points

from cyclepack import InputError, load, solve, verify
from cyclepack.cli.app import run
from cyclepack.io.memory import as_instance
from cyclepack.model.answer import names, ring_numbers
from cyclepack.plans import keeping, least_change


def named_sites(points, order=None):
    order = np.arange(len(points)) if order is None else order
    return replace(as_instance(points[order], radius=1), ids=[f"s{at}" for at in order])


def plan(result):
    """Each ring's number, and its sites' ids in order."""
    ids = names(result.instance)
    rings = [tuple(ids[v] for v in ring) for ring in result.to_dict()["cycles"]]
    return dict(zip(ring_numbers(result).tolist(), rings, strict=True))


@pytest.mark.parametrize(
    "keywords",
    [{}, {"tidy": False}, {"problem": "odd"}, {"length": 4}, {"problem": "cover"}, {"k": 30}],
    ids=str,
)
@pytest.mark.parametrize("kind", ["scatter", "twins", "crowds"])
def test_shuffled_rows_change_no_ring(kind, keywords):
    points = random_points(150, 5, 1)
    if kind != "scatter":
        points = np.repeat(
            points[:100], [3, 1] * 50 if kind == "twins" else [1200] + [1] * 99, axis=0
        )
    rng = np.random.default_rng(0)
    orders = [None, rng.permutation(len(points))]
    first, second = (plan(solve(named_sites(points, order), **keywords)) for order in orders)
    assert first == second != {}


def test_shuffled_edges_of_a_graph_with_names_change_no_ring():
    edges = disk_graph(random_points(150, 6, 2)).edges()
    first, second = (
        solve(nx.Graph(np.random.default_rng(seed).permutation(edges).tolist())) for seed in (0, 1)
    )
    assert first.instance.labels != second.instance.labels
    assert first.cycles == second.cycles


@pytest.mark.parametrize("keywords", [{}, {"length": (4, 6)}, {"problem": "cover"}], ids=str)
def test_a_far_new_site_changes_no_ring_whatever_the_seed_and_order(keywords):
    points = random_points(120, 5, 3)
    before = solve(named_sites(points), tidy=False, **keywords)
    more = np.vstack([points, (-50, -50)])
    after = solve(named_sites(more, np.arange(121)[::-1]), start=before, seed=5, **keywords)
    assert plan(after) == plan(before)
    assert (after.status, after.notices) == ("optimal", ())


def test_without_ids_sites_are_known_by_their_coordinates():
    points = np.repeat(random_points(60, 8, 4), 2, axis=0)
    before = solve(points, radius=1, tidy=False)
    moved = np.vstack([(-50, -50), points[::-1]])
    after = solve(moved, radius=1, start=json.loads(json.dumps(before.to_dict())))
    assert [moved[ring].tolist() for ring in after.cycles] == [
        points[ring].tolist() for ring in before.cycles
    ]


@pytest.mark.parametrize(("count", "degree"), [(150, 6), (240, 15), (120, 50)])
def test_a_blocked_link_changes_few_rings_and_no_kept_number(count, degree, monkeypatch):
    repairs, repaired = [], keeping.Regions.repaired
    monkeypatch.setattr(keeping.Regions, "repaired", lambda *a: repairs.append(1) or repaired(*a))
    sites = named_sites(random_points(count, degree, 5))
    before = plan(earlier := solve(sites))
    for number in list(before)[::7]:
        blocked = [before[number][:2]]
        result = solve(sites, blocked=blocked, start=earlier, seed=number)
        assert result.value == result.bound == solve(sites, blocked=blocked, tidy=False).value
        assert verify(sites, result)
        after = plan(result)
        lost = {n for n in before if after.get(n) != before[n]}
        assert number in lost
        assert len(lost) <= len(before) / 10
        assert not {frozenset(before[n]) for n in lost} & set(map(frozenset, after.values()))
    assert repairs


def test_a_ring_gives_way_only_to_a_better_packing():
    graph = nx.disjoint_union(nx.cycle_graph(4), nx.cycle_graph(5))
    before = solve(graph)
    graph.add_edges_from([(0, "a"), (1, "a"), (2, "b"), (3, "b"), (4, "c"), (5, "c")])
    after = solve(graph, start=before)
    assert sorted(map(len, after.cycles)) == [3, 3, 5]
    assert (after.revision.kept, after.revision.changed, len(after.revision.new)) == (1, 1, 2)


def test_a_lost_ring_is_put_back_if_the_others_can_do_without_its_sites(monkeypatch):
    monkeypatch.setattr(keeping, "REGIONS", ())
    monkeypatch.setattr(least_change, "MOST_WORK", 0)
    sites = named_sites(random_points(60, 40, 6))
    before = plan(earlier := solve(sites, tidy=False, seed=1))

    def changed():
        after = plan(solve(sites, blocked=[before[1][:2]], start=earlier, seed=2))
        return sum(after[n] != before[n] for n in before)

    few = changed()
    monkeypatch.setattr(keeping, "MOST_REGIONS", 0)
    assert few <= 3 < changed()


def test_numbers_keep_their_gaps_through_files_and_a_new_ring_fills_one(tmp_path):
    points = np.array([(9 * at + x, y) for at in range(4) for x, y in [(0, 0), (0.5, 0), (0, 0.5)]])
    before = plan(earlier := solve(named_sites(points)))
    fewer = named_sites(points, np.array([at for at in range(12) if f"s{at}" != before[2][0]]))
    solve(fewer, start=earlier).save(tmp_path / "r.json")
    gapped = load(fewer, tmp_path / "r.json")
    assert plan(gapped) == {number: before[number] for number in (1, 3, 4)}
    assert gapped.ring_numbers == [1, 4, 3]
    gapped.save(tmp_path / "r.csv")
    assert {line.split(",")[4] for line in (tmp_path / "r.csv").open()} == {"ring", "", *"134"}
    again = solve(named_sites(points), start=tmp_path / "r.json")
    assert (plan(again), again.ring_numbers) == (before, None)


def test_a_run_that_is_cut_short_still_has_the_rings_that_hold():
    sites = named_sites(random_points(100, 6, 7))
    earlier = solve(sites)
    assert plan(solve(sites, start=earlier, time_limit=1e-9)) == plan(earlier)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"blocked": [[0, 8]]}, "a blocked pair holds"),
        ({"ids": list("ABCDEFGH")}, "no site in common with the input, by id"),
        ({"ids": None, "fingerprint": ""}, "neither ids nor coordinates"),
        ({"ids": ["007"]}, "a text for each vertex"),
        ({"cycles": [[0, 1, 2], [2, 3, 4]]}, "not disjoint"),
        ({"cycles": [[0, 1, 8]]}, "did not have"),
        ({"ring_numbers": [1, 1]}, "a number of its own"),
        ({"coordinates": [[0, "x"]]}, "two numbers"),
        ({"format": 3}, "upgrade"),
    ],
)
def test_an_unusable_start_gets_one_line(change, words, tmp_path, capsys):
    fixtures = Path(__file__).parents[1] / "fixtures"
    old = json.loads((fixtures / "result-format-1.json").read_text())
    line = ["solve", str(fixtures / "sites.csv"), "--radius", "100m", "--json", "--start"]
    assert run([*line, str(fixtures / "result-format-1.json")]) == 0
    assert json.loads(capsys.readouterr().out)["cycles"] == old["cycles"]
    (tmp_path / "r.json").write_text(json.dumps(old | change))
    assert run([*line, str(tmp_path / "r.json")]) == 2
    (error,) = capsys.readouterr().err.splitlines()
    assert error.startswith("error: --start ")
    assert words in error


def test_deletion_has_no_rings_to_keep():
    earlier = solve(nx.star_graph(3), problem="degree-deletion")
    with pytest.raises(InputError, match=r"^start keeps rings"):
        solve(nx.star_graph(3), problem="degree-deletion", start=earlier)
