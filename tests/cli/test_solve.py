import json
import os
import subprocess
import sys
import time
from pathlib import Path

import pytest
from systems import ctrl_c, terminal
from witnesses import result_for

from cyclepack import Progress, api, cli
from cyclepack.cli import inputs, outputs
from cyclepack.cli.app import run
from cyclepack.cli.console import notify
from cyclepack.cli.progress import busy, counting, progress_line
from cyclepack.io import write
from cyclepack.model.instance import Instance
from cyclepack.model.packing import Packing
from cyclepack.problems import named

SITES = (Path(__file__).parent.parent / "fixtures/sites.csv").read_text("utf-8")
SOLVE = ["solve", "sites.csv", "--radius", "100m"]
PROGRAM = [sys.executable, "-c", "from cyclepack.cli import main; main()"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("sites.csv").write_text(SITES, "utf-8")


def test_the_summary_names_the_columns_and_the_source_of_the_bound(capsys):
    assert run(SOLVE) == 0
    out, err = capsys.readouterr()
    for words in ["lat = 'lat'", "7 edges", "2 disjoint cycles", "2, from ", "optimal"]:
        assert words in out
    assert err == ""


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("--k 3", {"decision": "no", "k": 3}),
        ("--problem odd", {"value": 1, "status": "optimal"}),
        ("--problem length --length 4 --threads 1 --seed 5", {"value": 1, "length": 4, "seed": 5}),
        ("--problem degree-deletion --time-limit inf", {"value": 0, "deleted": []}),
        ("--method paper --tolerance 0.001", {"value": 2, "tolerance": "0.001"}),
    ],
)
def test_json_is_printed_written_and_verified(capsys, flags, expected):
    assert run([*SOLVE, *flags.split(), "--json", "-o", "r.json"]) == 0
    record = json.loads(capsys.readouterr().out)
    assert record == json.loads(Path("r.json").read_text())
    assert expected.items() <= record.items()
    assert record["ids"][:3] == ["007", "0E0", "Süd"]
    assert run(["verify", "sites.csv", "r.json"]) == 0
    assert "not the bound" in capsys.readouterr().out


def test_verify_rejects_with_status_1(capsys):
    run([*SOLVE, "-o", "r.json"])
    Path("r.json").write_text(Path("r.json").read_text().replace('"100m"', '"80m"'))
    assert run(["verify", "sites.csv", "r.json"]) == 1
    assert "rejected: cycles[" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("solve", "FILE"),
        ("sites.csv --radius 1m", "cyclepack solve sites.csv"),
        ("resolve", "did you mean solve?"),
        ("solve sites.csv --radios 1", "--radius"),
        ("solve sites.csv --k many", "--k: 'many' is not a whole number"),
        ("solve sites.csv --radius --json", "--radius needs a value"),
        ("solve a.csv b.csv", "b.csv"),
        ("solve sites.csv --radius", "--radius"),
        ("solve sites.csv", "radius"),
        ("solve sites.csv --radius -1m", "positive"),
        ("solve sites.csv --radius 1m --length 8-4", "lesser end first"),
        ("solve sites.csv --radius 1m --time-limit nan", "--time-limit"),
        ("solve missing\x1b.csv --radius 1", "missing\\x1b.csv"),
        ("solve missing.csv -o no/r.json", "folder does not exist"),
        ("solve missing.csv --plot r.gif", ".png"),
        ("solve sites.csv --radius 1m -o ./sites.csv", "never overwritten"),
        ("solve sites.csv --radius 1m -o r.csv -o ./r.csv", "twice"),
        ("verify sites.csv sites.csv", "needs the columns 'ring'"),
        ("verify sites.csv missing.json", "No such file"),
    ],
)
def test_an_error_is_one_line_and_status_2(capsys, line, words):
    assert run(line.split()) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert words in err
    assert os.listdir() == ["sites.csv"]


def test_a_file_may_follow_the_flags_and_begin_with_a_dash(capsys):
    os.rename("sites.csv", "-s.csv")
    assert run(["solve", "--radius=100m", "-or.json", "--", "-s.csv"]) == 0
    assert json.loads(Path("r.json").read_text())["input"] == "-s.csv"


def test_notices_go_to_standard_error_once(capsys):
    assert run(["solve", "sites.csv", "--radius", "1m", "--json"]) == 0
    out, err = capsys.readouterr()
    assert err == f"notice: {json.loads(out)['notices'][0]}\n"
    assert "no edges" in err


def test_help_and_version(monkeypatch, capsys):
    monkeypatch.setenv("COLUMNS", "80")
    assert run([]) == run(["solve", "-h"]) == run(["--version"]) == 0
    out = capsys.readouterr().out
    assert "--skip-bad-rows" in out
    assert max(map(len, out.splitlines())) <= 80
    assert out.splitlines()[-1].startswith("cyclepack ")


def test_ctrl_c_in_the_search_writes_the_best_so_far(monkeypatch):
    def endless(instance, problem, options, incumbent, limits, executor):
        def search():
            incumbent.offer(Packing.from_lists([[0, 1, 2]]))
            ctrl_c()
            while limits.reason is None:
                time.sleep(0.01)

        return search

    monkeypatch.setattr(api, "_method", endless)
    assert run([*SOLVE, "-o", "r.json"]) == 130
    record = json.loads(Path("r.json").read_text())
    assert (record["stop_reason"], record["value"], record["bound"]) == ("interrupt", 1, 2)
    assert run(["verify", "sites.csv", "r.json"]) == 0


def test_ctrl_c_in_reading_says_that_there_is_no_result(monkeypatch, capsys):
    monkeypatch.setattr(inputs, "read", lambda *_, **__: (ctrl_c(), time.sleep(9)))
    assert run([*SOLVE, "-o", "r.json"]) == 130
    out, err = capsys.readouterr()
    assert (out, os.listdir()) == ("", ["sites.csv"])
    assert "while reading" in err


def test_a_time_limit_that_reading_used_up_is_told_and_the_result_is_valid(monkeypatch, capsys):
    monkeypatch.setattr(cli.process, "started", time.monotonic() - 5)
    monkeypatch.setattr("cyclepack.cli.solve._LEAST_SEARCH", 60)
    assert run([*SOLVE, "--time-limit", "2", "-o", "r.json"]) == 0
    assert json.loads(Path("r.json").read_text())["value"] == 2
    assert "past --time-limit 2; the search gets only" in capsys.readouterr().err
    assert run(["verify", "sites.csv", "r.json"]) == 0


def test_ctrl_c_in_writing_finishes_the_result_and_gives_up_a_slow_picture(monkeypatch, capsys):
    def table(*_):
        yield "first "
        ctrl_c()
        yield "second"

    def endless(*_):
        for _ in range(3000):
            time.sleep(0.01)

    monkeypatch.setattr(write, "csv_text", table)
    monkeypatch.setattr(outputs, "save_plot", endless)
    assert run([*SOLVE, "-o", "r.csv", "--plot", "p.png"]) == 130
    assert Path("r.csv").read_text() == "first second"
    assert "before p.png was written" in capsys.readouterr().err


def test_a_full_disk_costs_no_other_output(monkeypatch, capsys):
    def full(*_):
        yield "half"
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(write, "csv_text", full)
    assert run([*SOLVE, "-o", "r.csv", "-o", "r.json"]) == 2
    out, err = capsys.readouterr()
    assert "optimal" in out
    assert err == "error: cannot write r.csv: No space left on device\n"
    assert sorted(os.listdir()) == ["r.json", "sites.csv"]


def test_a_closed_pipe_is_quiet_and_files_are_still_written():
    reader, writer = os.pipe()
    os.close(reader)
    call = [*PROGRAM, "solve", "-", "--radius", "100m", "-o", "r.json"]
    done = subprocess.run(call, input=SITES.encode(), stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")
    assert json.loads(Path("r.json").read_text())["value"] == 2


def test_a_small_solve_imports_no_heavy_library():
    call = [sys.executable, "-X", "importtime", *PROGRAM[1:], *SOLVE]
    imports = subprocess.run(call, capture_output=True, text=True, check=True).stderr
    packages = {line.split("|")[-1].strip().split(".")[0] for line in imports.splitlines()}
    assert "numpy" in packages
    assert not packages & {"scipy", "matplotlib", "networkx", "shapely", "rich", "pydantic"}


def test_the_progress_line_shows_on_a_terminal_and_is_wiped():
    with terminal() as output:
        with progress_line() as show:
            show(Progress(seconds=2, phase="search", value=1200, bound=1201, bound_source="waste"))
            assert b"value 1,200  bound 1,201 (waste)" in output.read(1000)
        assert output.read(1000).isspace()
        with busy("reading"):
            assert b" s  reading" in output.read(1000)


def test_a_count_has_a_bar_and_a_message_gets_a_line_of_its_own():
    with terminal() as output, counting("rows", 1, 4) as advance:
        advance()
        assert b"[##########----------] 2 of 4 rows" in output.read(1000)
        notify(["look"])
        screen = b""
        while b"look" not in screen:
            screen += output.read(1000)
        assert b"  \rnotice: look" in screen


@pytest.mark.parametrize(
    ("lengths", "words"),
    [
        ([3, 3], "2 disjoint cycles of length 3, 34 vertices unused"),
        ([4, 3, 3], "(2 of length 3, 1 of length 4)"),
        ([3, 4, 5, 6, 6, 7], "(1 of length 3, 1 of length 4, 4 longer)"),
    ],
)
def test_the_tally_of_lengths_counts_every_cycle(lengths, words):
    cycles = [list(range(length)) for length in lengths]
    assert words in named("cycles").describe(
        result_for(Instance(vertex_count=40, metric="graph"), cycles)
    )


def test_a_range_is_told_apart_from_the_lengths_found(capsys):
    assert run([*SOLVE, "--length", "4-8"]) == 0
    assert "1 cycle of length 4 to 8 (all of length 4), 4" in capsys.readouterr().out


def test_a_plan_is_revised_in_place_and_verified_with_no_third_file(capsys):
    Path("hills.csv").write_text("from,to\na,b\n")
    assert run([*SOLVE, "-o", "r.json"]) == 0
    assert run([*SOLVE, "--blocked", "hills.csv", "--start", "r.json", "-o", "r.json"]) == 0
    out, err = capsys.readouterr()
    assert "6 edges, mean degree 1.5, 1 pair blocked" in out
    assert "revision 1 ring kept, 1 changed, 0 new" in out
    assert "the link between 'a' and 'b' is blocked" in err
    assert run([*SOLVE, "--blocked", "hills.csv", "-o", "hills.csv"]) == 2
    os.remove("hills.csv")
    assert run(["verify", "sites.csv", "r.json"]) == 0
    Path("hills.csv").write_text("a,z\n")
    capsys.readouterr()
    assert run([*SOLVE, "--blocked", "hills.csv"]) == 2
    assert capsys.readouterr().err.startswith("error: --blocked hills.csv: line 1: no site has")
