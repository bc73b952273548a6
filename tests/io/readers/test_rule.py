from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from cyclepack.io.readers.rule import Rule
from cyclepack.model.errors import InputError


@pytest.mark.parametrize(
    ("radius", "exact", "has_unit"),
    [
        (0.1, "1/10", False),
        (np.float32(0.1), "1/10", False),
        (Decimal("2.50"), "5/2", False),
        (Fraction(1, 3), "1/3", False),
        ("1e3", "1000", False),
        ("150m", "150", True),
        (" 4.7 KM ", "4700", True),
        ("2mi", "3218.688", True),
        ("10 feet", "3.048", True),
    ],
)
def test_a_radius_is_exact(radius, exact, has_unit):
    rule = Rule.parse(radius, False, "disk", 0)
    assert (rule.radius, rule.has_unit) == (Fraction(exact), has_unit)


@pytest.mark.parametrize(
    ("radius", "message"),
    [
        (0, "must be positive"),
        ("-5km", "must be positive"),
        (float("nan"), "finite number"),
        ("inf", "finite number"),
        ("", "finite number"),
        (True, "finite number"),
        ("1/0", "finite number"),
        ("1,5", "decimal point"),
        ("5parsec", "unknown unit 'parsec'"),
        ("1e999", "must lie between"),
    ],
)
def test_bad_radii(radius, message):
    with pytest.raises(InputError, match=message):
        Rule.parse(radius, False, "disk", 0)


@pytest.mark.parametrize(("shape", "tolerance"), [("oval", 0), ("disk", -1), ("disk", "1m")])
def test_bad_shapes_and_tolerances(shape, tolerance):
    with pytest.raises(InputError, match=r"--shape|--tolerance"):
        Rule.parse(1, False, shape, tolerance)
