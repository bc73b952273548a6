"""No row vanishes unnoticed, advice leads to the right answer, and other columns are kept."""

import numpy as np
import pytest
from reading import follow, load, noticed, refusal

from cyclepack.io.readers.tables.short_floats import doubles

SITES = "id,lat,lon,users\na,48.001,11.002,5\nb,48.003,11.004,6\nc,48.005,11.009,7\n"
PLACES = [[11.002, 48.001], [11.004, 48.003], [11.009, 48.005]]


@pytest.mark.parametrize(
    "text",
    [
        'id,x,y\n"# 1",0,0\n"% b",1,0\n"# a remark, quoted by a spreadsheet",,\n',
        'id x y\n"# 1" 0 0\n"% b" 1 0\n# 3 0 0\n',
        '[["# 1", 0, 0], ["% b", 1, 0]]',
    ],
)
def test_a_quoted_cell_is_no_comment(text):
    assert load(text, radius=1).ids == ["# 1", "% b"]


def test_two_stray_quotation_marks_swallow_no_rows():
    text = 'id,note,x,y\n1,"a,0,0\n2,b,1,1\n3,c",2,2\n4,d,3,3\n'
    assert refusal(text, radius=1).startswith("line 2: a stray quotation mark")
    assert load(text, radius=1, skip_bad_rows=True).ids == ["2", "3", "4"]
    assert "line 2: a stray" in refusal('source,target\na,"b\nb,c\nc,a"\n')
    assert load('x,y,address\n1,2,"Elm Road\n7, Hill, Kent"\n', radius=1).vertex_count == 1
    assert load('id,address,x,y\n1,"Elm Road, Top, Hill\nKent, UK",4,5\n', radius=1).ids == ["1"]


@pytest.mark.parametrize(
    "last",
    [
        "Total,,,18",
        "Total,18",
        "Grand total,-,-,18",
        "Sum,144.009,33.015,18",
        "Mean,48.003,11.005,6",
    ],
)
def test_a_last_row_of_totals(last):
    instance = load(f"{SITES}{last}\n\n", radius="1km")
    assert (instance.points.tolist(), instance.others["users"]) == (PLACES, ["5", "6", "7"])
    assert noticed(instance, "sums up")


def test_a_site_may_be_called_total():
    assert load(SITES + "Total,48.1,11.1,1\n", radius="1km").vertex_count == 4
    assert refusal(SITES + "Total,,,1\nd,1,1,1\n", radius="1km").startswith("line 5")


def test_skipping_is_offered_only_where_few_rows_are_bad():
    good, bad = "1,2\n", "1,?\n"
    assert "--skip-bad-rows" in refusal("x,y\n" + bad * 5 + good * 95, radius=1)
    message = refusal("x,y\n" + good * 50 + bad * 50, radius=1)
    assert ("--skip" in message, "50 of the 100" in message) == (False, True)
    assert "--skip" not in refusal("p tw 9 50\n1 2\n", "g.gr")


@pytest.mark.parametrize(
    "text",
    [
        SITES.replace("lat,lon", "Y,X"),
        SITES.replace("lat,lon", "p,q"),
        "".join(f"LU,{at},7,{lat},{lon},4\n" for at, (lon, lat) in enumerate(PLACES)),
    ],
)
def test_advice_about_degrees_leads_to_them(text):
    instance = load(text, radius="1km", **follow(refusal(text, radius="1km")))
    assert instance.points.tolist() == PLACES
    assert instance.ids != ["LU"] * 3


def test_degrees_that_are_taken_as_planar_get_a_notice():
    text = SITES.replace("lat,lon", "Y,X")
    [notice] = load(text, radius=150).notices
    assert load(text, radius="150m", **follow(notice)).points.tolist() == PLACES
    scatter = "".join(f"{x},{y}\n" for x, y in np.random.default_rng(0).random((50, 2)) * 30)
    assert load("x,y\n" + scatter, radius=2).notices == ()


def test_a_number_in_a_name_is_no_coordinate():
    assert load("Gate 1 0.5 2.5\nGate 2 1.5 3.5\n", radius=1).points.tolist()[0] == [0.5, 2.5]


def test_solomon():
    text = (
        "R1\n\nVEHICLE\nNUMBER     CAPACITY\n  25         200\n\nCUSTOMER\n"
        "CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME\n \n"
        "    0      35   36   0  0  230   0\n    1      41   49  10  161  171  10\n"
    )
    instance = load(text, radius=5)
    assert (instance.points.tolist(), instance.ids) == ([[35, 36], [41, 49]], ["0", "1"])
    assert instance.others["DUE DATE"] == ["230", "171"]


def test_other_columns_stay_text_and_follow_the_rows_kept():
    text = "id,x,y,zip,note\n" + "a,0,0,007,é\n" * 9000 + "b,?,0,1,\n" + "c,1,1,,z\n"
    others = load(text, radius=1, skip_bad_rows=True).others
    assert dict(others) == {"zip": ["007"] * 9000 + [""], "note": ["é"] * 9000 + ["z"]}


def test_weights():
    text = "n,x,y\n3.0,0,0\n1e3,1,1\n"
    instance = load(text, radius=1, weight_column="n")
    assert (instance.weights.tolist(), instance.ids) == ([3, 1000], None)
    for cell in "-1", "0.5", "", "1.00000000000000000001", str(2**53):
        assert refusal(f"{text}{cell},2,2\n", radius=1, weight_column="n").startswith(
            "line 4: weight"
        )


def test_short_floats_give_what_their_text_gives():
    rng = np.random.default_rng(0)
    scaled = rng.random(20_000) * 10.0 ** rng.integers(-3, 9, 20_000)
    for numbers in (
        rng.integers(0, 2**32, 40_000, np.uint32).view(np.float32),
        np.float32(
            [*scaled, *scaled.round(2), *np.arange(20_000) / 64 + 5e4, *10.0 ** np.arange(-20, 30)]
        ),
        np.arange(2**16, dtype=np.uint16).view(np.float16),
    ):
        with np.errstate(invalid="ignore"):
            np.testing.assert_array_equal(doubles(numbers), numbers.astype(str).astype(float))
