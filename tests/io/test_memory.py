from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from cyclepack.io.memory import as_instance
from cyclepack.model.errors import InputError


def test_an_array_is_copied():
    points = np.array([[0.0, 1.0]])
    instance = as_instance(points, radius=0.1)
    points[0, 0] = 9
    assert (instance.points.tolist(), instance.radius) == ([[0, 1]], Fraction(1, 10))


def test_no_points_are_an_instance():
    assert as_instance([], radius=1).points.shape == (0, 2)


def test_each_number_counts_as_its_own_decimal():
    assert as_instance(np.float32([[0.1, 0.3]]), radius=1).points.tolist() == [[0.1, 0.3]]
    assert as_instance([[2**53 + 1, 1]], radius=1).written[0][0] == str(2**53 + 1)
    long = "0.10000000000000000001"
    assert as_instance([[Decimal(long), 0.5]], sizes=[2]).written[0] == (long, "0.5", "2")
    assert as_instance([[1, 2]], radius=1).written is None


def test_a_networkx_graph_keeps_its_labels():
    instance = as_instance(nx.MultiGraph([("a", (1, 2)), ((1, 2), "a"), (3, 3)]))
    assert (instance.labels, instance.edges.tolist()) == (["a", (1, 2), 3], [[0, 1]])
    assert [notice[:15] for notice in instance.notices] == ["left out 1 loop", "merged 1 edge t"]


def test_an_instance_passes_through():
    instance = as_instance([[0, 0]], radius=1)
    assert as_instance(instance) is instance
    with pytest.raises(InputError, match="leave out radius"):
        as_instance(instance, radius=2)


@pytest.mark.parametrize(
    ("data", "keywords", "message"),
    [
        ([[0, 0]], {}, "give radius"),
        ([[0, 0]], {"radius": -1}, "^radius must be positive"),
        ([[0, 0]], {"radius": "5km"}, "bare number"),
        ([[0, 0], [np.nan, 1]], {"radius": 1}, "point 1: nan is not finite"),
        ([[0, None]], {"radius": 1}, "point 0: nan is not finite"),
        ([[0, 0], [1]], {"radius": 1}, "array of numbers"),
        ([[1j, 0]], {"radius": 1}, "array of numbers"),
        ([[0, 0, 0]], {"radius": 1}, r"points\[:, :2\]"),
        (np.ma.masked_equal([[0, 1]], 1), {"radius": 1}, "masked"),
        ([[0, 0]], {"sizes": [-1]}, "size 0: -1.0 is negative"),
        ([[0, 0]], {"sizes": [1, 2]}, "one a point"),
        ([[0, 0]], {"sizes": [1], "radius": 1}, "^sizes takes the place of radius"),
        ("sites.csv", {"radius": 1}, "cyclepack.read"),
        (nx.DiGraph([(0, 1)]), {}, "directed"),
        (nx.path_graph(2), {"radius": 1}, "plain graph"),
    ],
)
def test_refusals(data, keywords, message):
    with pytest.raises(InputError, match=message):
        as_instance(data, **keywords)
