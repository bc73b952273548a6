"""Plans that come back: as tables that were edited, and as lists; with locks and blocked pairs."""

import csv
import json
from dataclasses import replace
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from oracles import random_points
from witnesses import small_plan

from cyclepack import InputError, load, solve
from cyclepack.cli.app import run
from cyclepack.io.memory import as_instance
from cyclepack.model.answer import ring_numbers

IDS = ["007", "=1+1", "0E0", "1-2", "Süd; 2", "1234567890123456", "-x", "7.50"]
SQUARES = [(9 * at + x, y) for at in range(2) for x, y in [(0, 0), (1, 0), (1, 1), (0, 1)]]
SITES = replace(as_instance(np.array(SQUARES) + 1 / 3, radius=1.5), ids=IDS)


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def by_number(result):
    return dict(zip(ring_numbers(result).tolist(), result.cycles, strict=True))


def edited(result, change, encoding="utf-8", **dialect):
    result.save("plan.csv")
    with open("plan.csv", encoding="utf-8-sig", newline="") as file:
        rows = change([*csv.DictReader(file)])
    with open("plan.csv", "w", encoding=encoding, newline="") as file:
        writer = csv.DictWriter(file, rows[0], **dialect)
        writer.writeheader()
        writer.writerows(rows)
    return "plan.csv"


def only(*names):
    return lambda rows: [{name: row[name] for name in names} for row in rows]


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx", "plan.gpkg", "plan.json", "frame"])
@pytest.mark.parametrize("ids", [IDS, None], ids=["ids", "no ids"])
def test_each_output_is_a_start_with_its_blocked_pairs(name, ids):
    sites = replace(SITES, ids=ids)
    pairs = [(0, 1), (4, 6)] if ids is None else [(ids[0], ids[1]), (ids[4], ids[6])]
    earlier = solve(sites, length=4, blocked=pairs)
    start = earlier.to_frame() if name == "frame" else (earlier.save(name) or name)
    again = solve(sites, length=4, start=start, seed=9)
    assert (again.cycles, len(again.instance.blocked)) == (earlier.cycles, 2)
    assert again.notices[-1].startswith("inherited 2 blocked pairs from the start")
    freed = solve(sites, length=4, start=start, blocked=[])
    assert freed.instance.blocked is None
    assert "leaves out 2 pairs" in freed.notices[-1]


def test_a_table_that_a_spreadsheet_has_saved():
    earlier = solve(SITES, length=4)
    respelled = {"007": "7", "0E0": "0,00E+00", "1-2": "01. Feb", "7.50": "7,5"}
    respelled["1234567890123456"] = "1,23457E+15"

    def as_excel_would(rows):
        for row in rows:
            row["id"] = respelled.get(row["id"], row["id"])
            row.update({axis: row[axis][:10].replace(".", ",") for axis in "xy"})
        return [*rows[::-1], dict.fromkeys(rows[0], "")]

    again = solve(SITES, length=4, start=edited(earlier, as_excel_would, "cp1252", delimiter=";"))
    assert again.cycles == earlier.cycles
    assert "5 ids that a spreadsheet has changed" in again.notices[-1]


@pytest.mark.parametrize("names", [("id", "ring", "place"), ("ring", "place", "position")])
def test_few_columns_suffice(names):
    earlier = solve(SITES, length=4)
    assert solve(SITES, length=4, start=edited(earlier, only(*names))).cycles == earlier.cycles


def test_a_retyped_id_names_the_other_site():
    sites = replace(as_instance(SQUARES[:4], radius=2), ids=["11", "12", "13", "14"])
    earlier = solve(sites, start=[[0, 1, 2]], tidy=False)
    path = edited(earlier, lambda rows: [*rows[:2], rows[2] | {"id": "14"}])
    assert solve(sites, start=path).cycles == [[0, 1, 3]]


def test_an_order_that_is_left_open_or_contradicted_is_told():
    earlier = solve(SITES, length=4, start=[[0, 1, 2, 3], [4, 5, 6, 7]])

    def swapped(rows):
        rows[0]["place"], rows[1]["place"], rows[5]["place"] = "2", "1", "1"
        return rows

    again = solve(SITES, length=4, start=edited(earlier, swapped))
    assert again.cycles == [[1, 0, 2, 3], [4, 5, 6, 7]]
    assert "in ring 2, 'place' leaves the order open" in again.notices[0]
    assert "in ring 1, 'next' disagrees with 'place'" in again.notices[1]


def test_a_plans_gateways_come_back():
    plan = small_plan()
    question = {"homing": "any", "capacity": 0.3, "lock": "1-2"}
    for names in [("id", "ring", "place", "from_gateway", "to_gateway"), None]:
        start = edited(plan, lambda rows: only(*names)(rows[1:4]) if names else rows)  # noqa: B023
        assert solve(plan.instance, start=start, **question).cycles == plan.cycles
    assert solve(plan.instance, start=[["a", "b", "G"]], lock=1).cycles[0] == [0, 1, 2]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("id,x,y\n007,0,0", "needs the columns 'ring' and 'id'"),
        ("id,ring,Ring\n007,1,1", "two columns are called 'ring'"),
        ("id,ring\n007,1\n0E0,A", "line 3: the ring 'A' is no whole number"),
        ("id,ring\n007,0", "line 2: the ring '0'"),
        ("id,ring,place\n007,1,first", "line 2: the place 'first'"),
        ("id,ring\n,1", "line 2: it has a ring, and names no site"),
        ('id,ring\n007,1\n"0E0,1\n', "line 3"),
        ("id,ring\nA,1", "no site in common"),
        ("", "empty"),
    ],
)
def test_a_table_that_is_no_plan(text, words):
    Path("plan.csv").write_text(text, "utf-8")
    with pytest.raises(InputError, match=f"^start plan.csv: .*{words}"):
        solve(SITES, start="plan.csv")


def test_a_list_of_rings_goes_by_position_id_or_label():
    for start in [[3, 1, 0]], np.array([[3, 1, 0]]), [("1-2", "=1+1", "007")]:
        assert solve(SITES, start=start).cycles[0] == [3, 1, 0]
    ring = [(1, 1), (0, 1), (0, 0), (1, 0)]
    assert solve(nx.grid_2d_graph(2, 3), start=[ring]).cycles == [ring]
    assert solve(SITES, start=[]).revision.new == [1, 2]
    for start, words in [
        ([[0, 1, 8]], "ring 1: 8 is no position"),
        ([[0, 1, 2], ["7"]], "ring 2: the input has no site '7'"),
        ([0, 1, 2], "ring 1: expected a list"),
        (5, "expected a result"),
    ]:
        with pytest.raises(InputError, match=words):
            solve(SITES, start=start)


def test_rings_that_cannot_stay_are_named_with_the_cause():
    result = solve(SITES, start=[[0, 1, 2], [2, 3, 0], [4, 5], [3, 6, 7]])
    assert (result.value, result.cycles[0]) == (2, [0, 1, 2])
    assert (result.revision.changed, result.revision.changed_bound) == (3, 2)
    assert result.notices[0].startswith(
        "3 rings of the start cannot stay: ring 3: it has 2 sites, and needs 3 or more; "
        "ring 4: '1-2' and '-x' are 10 apart, which is out of range"
    )


@pytest.mark.parametrize("keywords", [{}, {"method": "paper"}, {"problem": "cover"}], ids=str)
def test_locked_rings_stay_at_a_price_and_the_bound_says_so(keywords):
    sites = as_instance(random_points(80, 6, 1), radius=1)
    earlier, free = solve(sites, length=(7, 9)), solve(sites, **keywords)
    result = solve(sites, start=earlier, lock="1,3-4", certificate=True, **keywords)
    assert all(by_number(result)[number] == earlier.cycles[number - 1] for number in (1, 3, 4))
    assert result.value == result.bound < free.value
    record = result.to_dict()
    assert (record["format"], record["locked"], record["edges"]) == (2, [1, 3, 4], free.edges)
    assert load(sites, record).to_dict() == record
    assert result.to_frame("rings")["change"][[0, 2, 3]].tolist() == ["locked"] * 3
    assert solve(sites, start=earlier, lock=[1, 3, 4], k=free.value, **keywords).decision == "no"


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--lock 1", "give that with --start"),
        ("--start r.json --lock 3", "the start has no ring 3"),
        ("--start r.json --lock 1;2", "takes ring numbers"),
        ("--start r.json --lock 2-1", "takes ring numbers"),
        ("--start r.json --lock 1-2 --length 4", "--lock: ring 2: it has 3 sites, and needs 4"),
    ],
)
def test_a_lock_that_cannot_hold(flags, words, capsys):
    fixtures = Path(__file__).parents[1] / "fixtures"
    record = json.loads((fixtures / "result-format-1.json").read_text("utf-8"))
    Path("r.json").write_text(json.dumps(record), "utf-8")
    assert run(["solve", str(fixtures / "sites.csv"), "--radius", "100m", *flags.split()]) == 2
    assert words in capsys.readouterr().err
