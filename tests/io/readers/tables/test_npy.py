import io

import numpy as np
import pytest
from reading import TRIANGLE, load, noticed, refusal


def saved(array):
    np.save(buffer := io.BytesIO(), array)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "array",
    [
        np.array(TRIANGLE),
        np.array(TRIANGLE, ">f8", order="F"),
        np.array(TRIANGLE, np.float16),
        np.array([(y, "a", x) for x, y in TRIANGLE], [("y", "f8"), ("n", "U3"), ("x", "f4")]),
    ],
)
def test_types_and_orders(array):
    assert load(saved(array), radius=1).points.tolist() == TRIANGLE


def test_each_type_counts_as_its_own_decimals():
    assert load(saved(np.float32([[0.1, 0.2]])), radius=1).points.tolist() == [[0.1, 0.2]]
    assert load(saved(np.array([[2**53 + 1, 0]])), radius=1).written[0][0] == str(2**53 + 1)


def test_a_third_column():
    data = saved(np.array([[0.5, 1, 2], [3, 4, 5]]))
    assert noticed(load(data, radius=1), "column 3 is left out")
    assert load(data, size_column=3).sizes.tolist() == [2, 5]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (saved(np.array([[0, 0], [np.nan, 1]])), "row 2: x is missing"),
        (saved(np.zeros(4)), "shape (n, 2), not (4,)"),
        (saved(np.zeros((2, 9))), "transpose"),
        (saved(np.zeros((0, 2))), "empty"),
        (saved(np.zeros((3, 2), complex)), "not real numbers"),
        (saved(np.array([[None, 1]])), "pickled"),
        (saved(np.zeros((3, 2)))[:-1], "cut short"),
        (saved(np.zeros((3, 2))).replace(b"(3, 2), }" + b" " * 11, b"(999999999999, 2), }"), "cut"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(data, message):
    assert message in refusal(data, "a.npy", radius=1)
