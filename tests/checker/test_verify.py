import ast
import json
from collections import Counter
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from witnesses import awkward_instance, exact_edges, on_sphere, result_for

from cyclepack import InputError, read
from cyclepack.checker import adjacency, verify
from cyclepack.geometry.build import build_graph
from cyclepack.io.memory import as_instance
from cyclepack.io.result_file import read_result, read_with_result

FIXTURES = Path(__file__).parent.parent / "fixtures"
BOWTIE = as_instance([(0, 0), (-0.8, 0.4), (-0.8, -0.4), (0.8, 0.4), (0.8, -0.4)], radius=1)
SQUARE = as_instance([(0.3, 0.3), (0.4, 0.3), (0.4, 0.4), (0.3, 0.4)], radius=0.1)
CLAW = as_instance([(0, 0), (1, 0), (-1, 0), (0, 1)], radius=1)


def verdict(instance, *cycles, **changes):
    return verify(instance, result_for(instance, cycles, **changes))


def test_valid_witnesses():
    assert verdict(BOWTIE)
    assert verdict(BOWTIE, [0, 1, 2], problem="odd")
    assert verdict(SQUARE, [0, 1, 2, 3], problem="length", length=4)
    assert verdict(CLAW, deleted=[3])
    assert verdict(CLAW, deleted=[0, 1, 2, 3])
    assert verdict(as_instance([], radius=1), deleted=[])
    assert verdict(as_instance(nx.cycle_graph("abc")), ["c", "a", "b"])
    assert verdict(on_sphere([(179.999, 0), (-179.999, 0), (180, 0.001)], 250), [0, 1, 2])


@pytest.mark.parametrize(
    ("instance", "cycles", "changes", "words"),
    [
        (BOWTIE, [[0, 1, 2], [0, 3, 4]], {}, "vertex 0 is on both"),
        (BOWTIE, [[0, 1, 2, 0, 3, 4]], {}, "vertex 0 is twice"),
        (BOWTIE, [[0, 1]], {}, "at least 3"),
        (BOWTIE, [[]], {}, "at least 3"),
        (BOWTIE, [[1, 0, 3]], {}, "from vertex 3 to 1, which are not joined"),
        (BOWTIE, [[0, 3, -1]], {}, "no vertex"),
        (BOWTIE, [[0, 3, 5]], {}, "no vertex"),
        (BOWTIE, [[0, 1, 2]], {"value": 2, "bound": 2}, "the value is 2"),
        (BOWTIE, [[0, 1, 2]], {"bound": 0}, "refutes the bound"),
        (SQUARE, [[0, 1, 2, 3]], {"problem": "odd"}, "even"),
        (SQUARE, [[0, 1, 2, 3]], {"problem": "length", "length": 3}, "length 4, and not 3"),
        (CLAW, [], {"deleted": []}, "vertex 0 keeps the neighbours 1, 2 and 3"),
        (CLAW, [], {"deleted": [1, 1]}, "deleted twice"),
        (CLAW, [], {"deleted": [4]}, "no vertex"),
        (CLAW, [], {"deleted": [1], "bound": 2}, "refutes the bound"),
        (as_instance(nx.path_graph(3)), [[0, 1, 2]], {}, "not joined"),
        (as_instance(nx.star_graph(4)), [], {"deleted": [1]}, "insufficient"),
        (
            on_sphere([(179.999, 0), (-179.999, 0), (180, 0.001)], 222),
            [[0, 1, 2]],
            {},
            "not joined",
        ),
    ],
)
def test_faults_are_named(instance, cycles, changes, words):
    found = verdict(instance, *cycles, **changes)
    assert not found
    assert words in found.reason


@pytest.mark.parametrize(
    "changes", [{"status": "optimal"}, {"decision": "yes"}, {"ids": list("abcde")}, {"vertices": 6}]
)
def test_figures_must_fit_together(changes):
    record = result_for(BOWTIE, [[0, 1, 2]], bound=2, k=2).to_dict()
    assert verify(BOWTIE, record)
    assert not verify(BOWTIE, record | changes)


def test_another_input_is_told_by_its_fingerprint():
    points = BOWTIE.points.copy()
    points[4, 0] += 1e-9
    found = verify(as_instance(points, radius=1), result_for(BOWTIE, [[0, 1, 2]]))
    assert "fingerprints differ" in found.reason


def test_adjacency_and_deletions_agree_with_fractions():
    rng, outcomes = np.random.default_rng(1), Counter()
    for _ in range(200):
        instance = awkward_instance(rng)
        edges, count = exact_edges(instance), instance.vertex_count
        u, v = np.triu_indices(count, 1)
        joined = adjacency.joined(instance, u, v, in_doubt=True)
        assert set(zip(u[joined].tolist(), v[joined].tolist(), strict=True)) == edges
        deleted = set(np.flatnonzero(rng.random(count) < 0.6).tolist())
        degrees = Counter(end for edge in edges if deleted.isdisjoint(edge) for end in edge)
        enough = max(degrees.values(), default=0) <= 2
        assert bool(verdict(instance, deleted=sorted(deleted))) == enough
        outcomes[enough] += 1
    assert min(outcomes.values()) > 40


@pytest.mark.parametrize("sphere", [False, True])
def test_every_edge_is_found_when_sizes_differ_widely(sphere):
    rng = np.random.default_rng(2)
    points, sizes = rng.uniform(-90, 90, (400, 2)) * (2, 1), rng.pareto(1, 400)
    instance = on_sphere(points, sizes=sizes * 1e5) if sphere else as_instance(points, sizes=sizes)
    found = np.hstack([*adjacency.edges_among(instance, np.arange(400))]).T
    assert np.array_equal(np.unique(np.sort(found), axis=0), build_graph(instance).edges())


def test_a_pile_that_is_left_whole_is_rejected_without_listing_its_edges():
    assert not verdict(as_instance(np.ones((300_000, 2)), radius=1), deleted=[])


def test_the_checker_imports_no_solver_and_no_graph_building():
    plain = {"checker", "_checker", "model"}
    for path in Path(adjacency.__file__).parent.glob("*.py"):
        imports = [n for n in ast.walk(ast.parse(path.read_text())) if type(n) is ast.ImportFrom]
        own = {n.module.split(".")[1] for n in imports if n.module.startswith("cyclepack")}
        assert own <= plain


def test_a_result_of_format_1_stays_valid():
    instance, record = read_with_result(FIXTURES / "sites.csv", FIXTURES / "result-format-1.json")
    assert verify(instance, record)
    assert record.keys() <= result_for(instance).to_dict().keys()


def test_ids_that_release_1_0_read_in_another_code_page_stay_valid(tmp_path):
    (path := tmp_path / "sites.csv").write_text("id,x,y\nŁódź,0,0\nBonn,0,1\n", "cp1250")
    instance = read(path, radius=1, encoding="cp1250")
    record = result_for(instance).to_dict() | {"ids": ["£ódŸ", "Bonn"]}
    assert "ids are not" in verify(instance, record).reason
    del record["version"]
    assert verify(instance, record)
    for ids in (["£ódŸ", "Kiel"], ["£ódŸ"], [0, "Bonn"]):
        assert "ids are not" in verify(instance, record | {"ids": ids}).reason


def test_a_newer_format_is_refused_by_name():
    with pytest.raises(InputError, match="has format 3, and this cyclepack reads format 2"):
        verify(BOWTIE, {"format": 3})


def test_any_value_under_any_key_is_judged_or_refused(tmp_path):
    record = json.loads((FIXTURES / "result-format-1.json").read_text())
    odd = [None, True, -1, 10**30, 0.5, "", "\0\ud800", [], [[]], [[10**30]], [[True]], {"a": []}]
    variants = [record | {key: value} for key in record for value in odd]
    keywords = ["path", "radius", "encoding", "sheet", "decimal", "x_column", "skip_bad_rows"]
    variants += [record | {"reading": {key: value}} for key in keywords for value in odd]
    variants += [{k: v for k, v in record.items() if k != key} for key in record]
    outcomes, path = Counter(), tmp_path / "result.json"
    for variant in variants:
        path.write_text(json.dumps(variant))
        try:
            outcomes[verify(*read_with_result(FIXTURES / "sites.csv", path)).valid] += 1
        except InputError as error:
            outcomes["refused" if str(error).isprintable() else "garbled"] += 1
    assert set(outcomes) == {True, False, "refused"}


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (b'{"format": 1,\n', "line 2"),
        (b"[" * 100_000, "nested too deeply"),
        (b"9" * 100_000, "too many digits"),
        (b"\x89PNG\xff", "not Unicode"),
        (b"[1]", "not a JSON object"),
    ],
    ids=range(6),
)
def test_files_that_are_no_results(tmp_path, content, words):
    (tmp_path / "r.json").write_bytes(content)
    with pytest.raises(InputError, match=rf"r\.json: .*{words}"):
        read_result(tmp_path / "r.json")


def test_a_result_redirected_by_powershell(tmp_path):
    instance = read(FIXTURES / "sites.csv", radius="1km")
    (tmp_path / "r.json").write_text(json.dumps(result_for(instance).to_dict()), "utf-16")
    assert verify(*read_with_result(FIXTURES / "sites.csv", tmp_path / "r.json"))
