import pytest
from reading import TRIANGLE, load, noticed, refusal

NODES = "NODE_COORD_SECTION\n1 0.5 1.25\n2 2 -3.5\n3 4.75 6\n"
CLEAN = f"NAME : t\nTYPE : TSP\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : EUC_2D\n{NODES}EOF\n"


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.replace(" : ", ":"),
        CLEAN.replace(" : ", " "),
        CLEAN.replace("\n", " \r\n  "),
        CLEAN.replace(" ", "\t"),
        CLEAN.lower(),
        CLEAN.replace("EOF\n", ""),
        CLEAN.replace("EUC", "CEIL"),
        CLEAN.replace("SECTION", "SECTION :"),
        CLEAN.replace("4.75", "4.75000e+00"),
        CLEAN.replace("EOF", "DEMAND_SECTION\n1 0\n2 5\n3 5\nDEPOT_SECTION\n1\n-1\nEOF"),
        "COMMENT : 1 2 3\nCOMMENT : DIMENSION : 9\n" + CLEAN + "\nthanks\n",
        NODES,
    ],
)
def test_spellings(text):
    instance = load(text, "t.txt", radius=1)
    assert (instance.metric, instance.points.tolist()) == ("plane", TRIANGLE)
    assert instance.ids == ["1", "2", "3"]


def test_other_metrics():
    assert load(CLEAN.replace("EUC_2D", "ATT"), radius=1).metric == "att"
    assert load(CLEAN.replace("EUC", "MAX"), radius=1, shape="square").shape == "square"
    solid = load("EDGE_WEIGHT_TYPE: EUC_3D\nNODE_COORD_SECTION\n1 2 3 4\n", radius=1)
    assert solid.points.tolist() == [[2, 3]]
    assert noticed(solid, "third coordinate")


def test_geo_is_degrees_and_minutes_with_latitude_first():
    text = "EDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n01 10.30 -0.15\n02 -33.45 151.00\n"
    instance = load(text, radius="1km")
    assert (instance.points.tolist(), instance.ids) == (
        [[-0.25, 10.5], [151, -33.75]],
        ["01", "02"],
    )
    assert load(text.replace("GEO", "GEOM"), radius="1km").points[0].tolist() == [-0.15, 10.3]
    assert "needs a unit" in refusal(text, radius=1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("-3.5", "abc"), "line 7: y 'abc' is not a number"),
        (CLEAN.replace(" -3.5", ""), "line 7: 2 cells"),
        (CLEAN.replace(": 3", ": 4"), "DIMENSION is 4, but the file lists 3 nodes"),
        (CLEAN.replace(": 3", ": 99999999999"), "over the limit"),
        (CLEAN.replace("EUC", "MAN"), "'MAN_2D' is not supported"),
        (CLEAN.replace("EUC", "MAX"), "--shape square"),
        ("NAME: t\nDIMENSION: 3\n", "lacks a NODE_COORD_SECTION"),
        ("EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_SECTION\n0 1 0\n", "only a matrix of distances"),
    ],
)
def test_refusals(text, message):
    assert message in refusal(text, "t.tsp", radius=1)
