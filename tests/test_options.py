"""Settings are checked before any work, and the error names the flag."""

import math

import numpy as np
import pytest

from cyclepack import InputError
from cyclepack.options import Options, parse_bytes


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"k": -1}, "--k must be a whole number"),
        ({"k": 2.5}, "--k must be a whole number"),
        ({"k": True}, "--k must be a whole number"),
        ({"seed": None}, "--seed"),
        ({"threads": 0}, "--threads"),
        ({"threads": 10**6}, "--threads"),
        ({"method": "fast"}, "--method must be auto or paper"),
        ({"problem": "paths"}, "--problem must be one of"),
        ({"problem": "length"}, "needs --length"),
        ({"problem": "length", "length": 2}, "--length"),
        ({"problem": "length", "length": 2**16}, "at most 65,535"),
        ({"problem": "odd", "length": 5}, "--length goes with --problem length"),
        *(
            ({"length": bad}, "or a range")
            for bad in ("-8", "4-8-9", "x", 4.5, (None, 8), (4,), True)
        ),
        ({"length": (8, 4)}, "lesser end first"),
        ({"crossing_limit": 2}, "goes with --method paper"),
        ({"crossing_limit": 0, "method": "paper"}, "--crossing-limit"),
        ({"crossing_limit": 2, "method": "paper", "problem": "degree-deletion"}, "cycles or odd"),
        ({"time_limit": 0}, "--time-limit"),
        ({"time_limit": math.nan}, "--time-limit"),
        ({"time_limit": "60"}, "--time-limit"),
        ({"memory_limit": "plenty"}, "such as 500MB"),
        ({"memory_limit": -(10**9)}, "--memory-limit"),
        ({"memory_limit": 4}, "with its unit"),
    ],
)
def test_an_unusable_setting_is_refused(keywords, words):
    with pytest.raises(InputError, match=words):
        Options(**keywords)


@pytest.mark.parametrize(
    ("size", "amount"),
    [
        ("500MB", 500 * 10**6),
        (" 4 g ", 4 * 10**9),
        ("1.5GiB", 3 * 2**29),
        (3 * 10**8, 3 * 10**8),
        ("inf", 2**62),
        ("99999999999TB", 2**62),
    ],
)
def test_sizes_of_memory(size, amount):
    assert parse_bytes(size) == Options(memory_limit=size).memory_bytes == amount


def test_numpy_integers_become_plain_ones_that_json_can_hold():
    options = Options(k=np.int64(3), seed=np.uint8(1))
    assert (type(options.k), type(options.seed)) == (int, int)


@pytest.mark.parametrize(
    ("given", "length"),
    [("5", 5), ("4-8", (4, 8)), ("4-", (4, None)), ("6-6", 6), ([4, None], (4, None)), ((5, 5), 5)],
)
def test_a_length_alone_chooses_its_problem(given, length):
    options = Options(length=given)
    assert (options.problem, options.length) == ("length", length)
    assert Options(problem="cover", length=given).problem == "cover"
