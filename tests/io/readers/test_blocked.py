import networkx as nx
import numpy as np
import pytest
from reading import load, noticed

from cyclepack.io.memory import as_instance
from cyclepack.io.readers.site_pairs import with_blocked
from cyclepack.model.errors import InputError

NAMED = "id,x,y\nNew York,0,0\n#2,1,0\n7,0,1\nOak,1,1\ntwin,2,2\ntwin,3,3\n"


def blocked(tmp_path, pairs, sites=NAMED):
    (path := tmp_path / "b.csv").write_text(pairs)
    return with_blocked(load(sites, radius=1), path)


@pytest.mark.parametrize(
    "pairs",
    [
        "New York,7\n#2,Oak\n",
        "from;to\r\n7.0;New York\r\nOak;#2\r\n#2;Oak\r\n",
        '# cut by the hill\n"New York" 7\n\n#2 Oak\n',
        "site_a\tsite_b\twhy\nNew York\t7\thill\n#2\tOak\n",
        "Cut links\n\nfrom,to\nNew\u00a0York,7\n#2,Oak\n",
        "why,source,target\nhill,New York,7\n,#2,Oak\n",
    ],
)
def test_pairs_go_by_id(tmp_path, pairs):
    assert blocked(tmp_path, pairs).blocked.tolist() == [[0, 2], [1, 3]]


def test_pairs_go_by_position_where_there_are_no_ids(tmp_path):
    instance = blocked(tmp_path, "this that\n2 0\n", "0 0\n1 0\n0 1\n")
    assert instance.blocked.tolist() == [[0, 2]]
    assert noticed(instance, "taken as a header")
    with pytest.raises(InputError, match="line 1: the input has no ids, and '3' is no position"):
        blocked(tmp_path, "0 3\n", "0 0\n1 0\n0 1\n")


@pytest.mark.parametrize(
    ("pairs", "message"),
    [
        ("7,Oak\n7,Elm\n", "line 2: no site has the id 'Elm'"),
        ("Ash,Elm\n7,Oak\n", "line 1: no site has the id 'Ash'"),
        ("7,twin\n", "several sites have the id 'twin'"),
        ("7,7\n", "paired with itself"),
        ("7,Oak,#2\n", "3 cells where a pair has 2"),
        ("7,Oak\n7\n", "line 2: 1 cell"),
    ],
)
def test_refusals(tmp_path, pairs, message):
    with pytest.raises(InputError, match=f"^--blocked .*b.csv: .*{message}"):
        blocked(tmp_path, pairs)


def test_a_list_is_resolved_as_a_file_is():
    assert with_blocked(load(NAMED, radius=1), [(7, "Oak")]).blocked.tolist() == [[2, 3]]
    grid = as_instance(nx.grid_2d_graph(2, 2))
    assert with_blocked(grid, [((1, 1), (0, 1))]).blocked.tolist() == [[1, 3]]
    points = as_instance(np.eye(2), radius=1)
    assert with_blocked(points, np.array([[1, 0]])).blocked.tolist() == [[0, 1]]
    assert with_blocked(points, []).blocked is None
    with pytest.raises(InputError, match="pair 0: expected two sites"):
        with_blocked(points, [0, 1])
