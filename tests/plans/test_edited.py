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

from cyclepack import InputError, load, read, solve, verify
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


@pytest.mark.parametrize(
    "name", ["plan.csv", "plan.xlsx", "plan.gpkg", "plan.json", "plan.geojson", "frame"]
)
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
    assert verify(sites, record, result.certificate).bound_checked
    for forged in ([], [1, 3]):
        assert not verify(sites, record | {"locked": forged}, result.certificate)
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


def test_with_every_site_locked_nothing_is_left_to_solve():
    result = solve(SITES, start=[[0, 1, 2, 3], [4, 5, 6, 7]], lock=(1, 2), certificate=True)
    assert verify(SITES, result, result.certificate).bound_checked


def test_a_locked_plan_on_listed_links_is_certified():
    docs = Path(__file__).parents[2] / "docs"
    sites = read(docs / "masts.csv", radius="5km", links=docs / "links.csv", gateways="West,East")
    rules = {"length": (2, 3), "rings_per_gateway": 3}
    ring = solve(sites, length=2).cycles[0]
    result = solve(sites, start=[ring], lock=1, certificate=True, **rules)
    assert (result.cost_status, result.cycles[0]) == ("optimal", ring)
    assert verify(sites, result, result.certificate).bound_checked
    # With another ring locked in its place, the claim would be of other plans.
    for locked in None, [2]:
        assert not verify(sites, result.to_dict() | {"locked": locked}, result.certificate)


@pytest.mark.parametrize(
    ("rings", "rules", "faults"),
    [
        (["Gab", "GcH"], {}, []),
        (["Gab"], {"homing": "different"}, ["ring 1: it returns to 'G', and must end at another"]),
        (["GcH"], {"homing": "same"}, ["ring 1: it ends at 'H', and must return to 'G'"]),
        (["Ga"], {}, ["ring 1: it has 1 site, and needs 2 or more to return"]),
        (["GcH"], {"length": (2, 3)}, ["ring 1: it has 1 site, and needs 2 to 3"]),
        (["Gab"], {"problem": "odd"}, ["ring 1: it has 2 sites, which is not odd"]),
        (["abh"], {}, ["ring 1: it begins at 'a', which is no gateway"]),
        (["HcGab"], {}, ["it passes the gateway 'G'", "'b' and 'H' are 12 apart"]),
        (["Gac"], {}, ["ring 1: the link between 'a' and 'c' is blocked"]),
        (["Gab"], {"capacity": 0.3}, []),
        (["Gah"], {"capacity": 0.3}, ["ring 1: its load is 0.5, and the capacity 0.3"]),
        (["Gab", "GcH"], {"max_perimeter": 10}, ["ring 1: it measures 12, and may measure 10"]),
        (["Gab", "Ghb"], {}, ["rings 1, 2: they share the site 'b'"]),
        (["Gahab"], {}, ["ring 1: it has 'a' twice"]),
        (["Gab", "GcH"], {"rings_per_gateway": 1}, ["rings 1, 2: they are 2 at the gateway 'G'"]),
    ],
)
def test_verify_names_each_broken_rule_and_a_start_agrees(rings, rules, faults):
    sites, rings, rules = (
        small_plan("GabcHfh").instance,
        [*map(list, rings)],
        {"homing": "any"} | rules,
    )
    verdict = verify(sites, rings, **rules)
    assert (verdict.valid, len(verdict.faults)) == (not faults, len(faults)), verdict.faults
    assert all(map(str.__contains__, verdict.faults, faults)), verdict.faults
    assert any("cannot stay" in n for n in solve(sites, start=rings, **rules).notices) == bool(
        faults
    )


def test_the_command_verifies_a_table(capsys):
    line = ["verify", "sites.csv", "plan.csv", "--radius", "1.5", "--length", "4"]
    Path("sites.csv").write_text("id,x,y\na,0,0\nb,1,0\nc,1,1\nd,0,1\n", "utf-8")
    Path("none.csv").write_text("from,to\n", "utf-8")
    Path("plan.csv").write_text(
        "ID,Ring,Place,Blocked To\na,7,1,b\nb,7,2,\nc,7,3,\nd,7,4,\n", "utf-8"
    )
    assert run([*line, "--blocked", "none.csv"]) == 0
    assert capsys.readouterr().out.endswith("no rule is broken by the 1 ring; the value is 1\n")
    assert run([*line, "--json"]) == 1
    verdict = json.loads(capsys.readouterr().out)
    assert verdict["faults"] == ["ring 7: the link between 'a' and 'b' is blocked"]
    assert (verdict["question"]["blocked"], verdict["question"]["length"]) == ([[0, 1]], 4)
    Path("plan.csv").write_text("id,ring\na,7\nb,7\nz,7\nd,8\n", "utf-8")
    assert run(line) == 1
    assert capsys.readouterr().out.splitlines()[-2:] == [
        "rejected: ring 7: the input has no site 'z'",
        "rejected: ring 8: it has 1 site, and needs 4",
    ]
    assert run([*line, "--certificate", "plan.csv"]) == 2

    assert run(["solve", "sites.csv", "--radius", "2", "--start", "plan.csv", "-o", "r.json"]) == 0
    assert (
        run(
            [
                "solve",
                "sites.csv",
                "--radius",
                "2",
                "--start",
                "r.json",
                "--lock",
                "1",
                "-o",
                "r.json",
            ]
        )
        == 0
    )
    assert [run(["verify", "sites.csv", "r.json", "--lock", n]) for n in ("1", "2")] == [0, 1]
