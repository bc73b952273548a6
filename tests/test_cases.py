"""The small reference cases, judged by the checker that comes with them. Skipped without them."""

import csv
import json
import runpy
import shlex
from pathlib import Path

import pytest

from cyclepack.cli.app import run

SHARED = Path(__file__).parents[2] / "shared"


def small_cases():
    table = SHARED / "cases" / "cases.csv"
    if not table.exists():
        return []
    with table.open(newline="") as file:
        return [case for case in csv.DictReader(file) if case["tier"] == "small"]


@pytest.fixture(scope="module")
def judge():
    return runpy.run_path(str(SHARED / "cases" / "check.py"))["judge"]


@pytest.mark.parametrize("case", small_cases(), ids=lambda case: case["name"])
def test_a_small_case_is_proven(case, judge, capsys):
    radius = ["--radius", case["radius"]] if case["radius"] else []
    options = shlex.split(case["options"])
    assert run(["solve", str(SHARED / case["file"]), "--json", *radius, *options]) == 0
    assert judge(case, json.loads(capsys.readouterr().out)) == "ok"
