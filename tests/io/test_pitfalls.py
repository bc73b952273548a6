"""Small inputs of the kinds that break radius-graph builders, from the file to the answer."""

import pytest
from reading import collection, feature, load, noticed, refusal

from cyclepack import solve


def lines(text):
    return text.replace(" / ", "\n") + "\n"


def lattice(side):
    return " / ".join(f"{x} {y}" for x in range(side) for y in range(side))


GEO = "EDGE_WEIGHT_TYPE: GEO / NODE_COORD_SECTION / 1 10.50 -0.10 / 2 10.50 0.10 / 3 11.00 0.00"
CASES = {
    "the boundary counts": ("0 0 / 3 0 / 0 4", "5", 3, 1),
    "just inside the boundary": ("0 0 / 3 0 / 0 4", "4.999", 2, 0),
    "binary rounding": ("0.3 0.3 / 0.4 0.3 / 0.4 0.4 / 0.3 0.4", "0.1", 4, 1),
    "digits beyond a float": ("0 0 / 3 0 / 0 4.00000000000000000001", "5", 2, 0),
    "a far outlier": ("0 0 / 1 0 / 0 1 / 1e15 1e15 / 5 0", "1.5", 3, 1),
    "no loops": ("0 0 / 1 0 / 9 9", "1", 1, 0),
    "coincident points": (" / ".join(["2 2"] * 7), "1", 21, 2),
    "a crowd": (" / ".join(["2 2"] * 300_000), "1", 300_000 * 299_999 // 2, 100_000),
    "a shared vertex": ("0 0 / -0.8 0.4 / -0.8 -0.4 / 0.8 0.4 / 0.8 -0.4", "1", 6, 1),
    "a small lattice": (lattice(10), "1", 180, 25),
    "a large lattice": (lattice(100), "1", 19_800, 2500),
    "longitude first": ("lon,lat / 10,60 / 10.016,60 / 10.008,60.004", "1000m", 3, 1),
    "the 180th meridian": ("lat,lon / 0,179.999 / 0,-179.999 / 0.001,180", "250m", 3, 1),
    "a pole": ("lat,lon / 90,0 / 89.999,120 / 89.999,-120", "200m", 3, 1),
    "degrees.minutes": (GEO, "40km", 3, 1),
    "decimal commas": ("x;y / 0,1;0,1 / 0,9;0,1 / 0,1;0,9", "0.5", 0, 0),
}


@pytest.mark.parametrize(("text", "radius", "edges", "cycles"), CASES.values(), ids=CASES)
def test_edges_and_cycles(text, radius, edges, cycles):
    result = solve(load(lines(text), radius=radius), time_limit=10)
    assert (result.edges, result.value, result.status) == (edges, cycles, "optimal")


def test_not_a_number():
    assert refusal(lines("0 0 / nan nan / 1 0 / 0 1"), radius=1.5).startswith("line 2: ")


def test_null_members():
    text = collection(
        feature([11, 48], {"name": "a"}),
        feature(None, {"name": "lost"}),
        feature([11, 48.0005], None),
        feature([11.0005, 48], {"name": "c"}),
    )
    instance = load(text, radius="100m")
    result = solve(instance)
    assert noticed(instance, "feature 2 ('lost')")
    assert (result.edges, result.value) == (3, 1)


def test_a_row_shifted_into_unnamed_columns():
    """Every cell in the shifted row's coordinate columns is a number, so only its width tells."""
    rows = [f"s{at},1,{at},50,," for at in range(9)]
    rows[4] = "Bonn, West,1,4,50,"
    message = refusal("\n".join(["name,kind,lon,lat,,", *rows]), radius="4km")
    assert message.startswith("line 6: ")
    assert "--skip-bad-rows" in message


def test_ids_that_look_like_numbers():
    ids = ["0E0", "0E8", "007", "1.10", "NA", "nan"]
    assert load("iata,x,y\n" + "".join(f"{name},0,0\n" for name in ids), radius=1).ids == ids


def test_edges_listed_twice():
    text = lines("p edge 3 6 / e 1 2 / e 2 1 / e 2 3 / e 3 2 / e 1 3 / e 3 1")
    assert solve(load(text)).edges == 3
