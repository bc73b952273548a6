"""Decimal marks, thousands, angles, and digits beyond a float's."""

import pickle
from fractions import Fraction

import pytest
from reading import content_of, load, refusal

from cyclepack.io.readers.tables.rows import NumberRows


def xs(*cells, delimiter=";", **keywords):
    text = f"x{delimiter}y\n" + "".join(f"{cell}{delimiter}0\n" for cell in cells)
    return load(text, radius=1, **keywords).points[:, 0].tolist()


def test_spellings_of_a_number():
    assert xs("+1.", ".5", "1E2", "\u22122", "\uff11\uff12", "0e999") == [1, 0.5, 100, -2, 12, 0]


def test_thousands_are_read_where_the_file_shows_them():
    assert xs("1.234,5", "2.000", "1.000.000", "0,125") == [1234.5, 2000, 1e6, 0.125]
    assert xs("1,234.5", "2,000", "0.125") == [1234.5, 2000, 0.125]
    assert xs("1 234,5", "1\u202f000") == [1234.5, 1000]
    assert xs("1'234.5") == [1234.5]


def test_three_digits_after_a_comma_are_decimals_only_with_evidence():
    assert xs("1,234", "5,678") == [1.234, 5.678]
    assert xs("1,234", "0,5", delimiter="\t") == [1.234, 0.5]
    assert "may be 1234 or 1.234" in refusal("x\ty\n1,234\t5\n", radius=1)
    assert xs("1,234", delimiter="\t", decimal=",") == [1.234]
    assert xs("1,234", delimiter="\t", decimal=".") == [1234]


def test_a_point_in_a_file_of_decimal_commas_is_not_guessed():
    assert refusal("x;y\n0,5;0,5\n1.234;1\n", radius=1).startswith("line 3: x '1.234' may be")


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("1_000", "is not a number"),
        ("0x10", "is not a number"),
        ("1.2.3", "is not a number"),
        ("Infinity", "is not finite"),
        ("1e999", "beyond the limit"),
        ("1e-999999999", "too close to 0"),
        ("1" * 101, "100 characters"),
    ],
)
def test_bad_numbers(cell, cause):
    assert cause in refusal(f"x;y\n0;0\n{cell};0\n", radius=1)


@pytest.mark.parametrize(
    ("lat", "lon"),
    [
        ("-33.5", "151.25"),
        ("-33,5°", "151,25°"),
        ("33.5S", "151.25 E"),
        ("S 33° 30'", "E 151° 15'"),
        ("33°30'00\"S", "151°15\u203200\u2033E"),
        ("-33:30:00", "151 15 0"),
    ],
)
def test_angles(lat, lon):
    assert load(f"lat;lon\n{lat};{lon}\n", radius="1m").points.tolist() == [[151.25, -33.5]]


def test_an_angle_of_the_other_axis_is_refused():
    assert "must end in N or S" in refusal("lat,lon\n10E,20E\n", radius="1m")


def test_digits_that_a_float_loses_are_kept():
    instance = load("x,y\n0.10000000000000000001,9007199254740993\n0.5,1\n", radius=1)
    written = pickle.loads(pickle.dumps(instance)).written
    assert [list(map(Fraction, row)) for row in written] == [
        [Fraction(10**19 + 1, 10**20), 2**53 + 1],
        [Fraction(1, 2), 1],
    ]


def test_kept_digits_stay_with_their_row_when_others_are_skipped():
    text = "x;y\nbad;0\n" + "1;2\n" * 20_000 + "0,10000000000000000001;3\n"
    written = load(text, radius=1, skip_bad_rows=True).written
    assert (len(written), written[20_000]) == (20_001, ("0.10000000000000000001", "3.0"))


@pytest.mark.parametrize("cell", ["0.30000000000000004", "1.500000000000000000e+00", "0.1"])
def test_no_text_is_kept_where_the_float_suffices(cell):
    assert load(f"x,y\n{cell},0\n", radius=1).written is None


@pytest.mark.parametrize(
    "last", ["007,-.5,3.", "7,1.0000000000000001,1", "7,1,", "7,1-2,1", "7,1", ""]
)
def test_blocks_of_plain_numbers_are_read_as_other_rows_are(last, monkeypatch):
    text = "id,x,y\n" + "010,0.25,-4\n" * 9000 + f"{last}\n" + "1,2,3\n" * 9
    blocks, at_once = [], NumberRows.of
    monkeypatch.setattr(NumberRows, "of", lambda *each: blocks.append(at_once(*each)) or blocks[-1])
    quick = load(text, radius=1, skip_bad_rows=True)
    monkeypatch.setattr(NumberRows, "of", lambda *_: None)
    slow = load(text, radius=1, skip_bad_rows=True)
    assert any(blocks)
    assert (content_of(quick), quick.notices) == (content_of(slow), slow.notices)
    assert list(quick.written or []) == list(slow.written or [])
