"""The sweep on local processes."""

import io
import shutil
import signal
import sys
from pathlib import Path

import pytest
from systems import APART, ENDINGS, WINDOWS, WINE, only_windows, signal_all, windows_lacks

import cyclepack
from cyclepack.generate import generate_points

SIGNALS = [signal.SIGINT, *(each for each in ENDINGS if not (WINDOWS and each == signal.SIGTERM))]


def test_rows_agree_with_solve_and_a_bad_file_costs_no_other(desk):
    Path("bad.csv").write_text("x,y\n0,0\n1,oops\n2,2\n")
    flags = "a.csv bad.csv missing.csv ./a.csv b.csv --radius 0.8,0.5,0.50 -o t.csv --plot t.svg"
    assert desk.sweep(flags) == 2
    rows = desk.rows()
    names = ("a.csv", "bad.csv", "missing.csv", "b.csv")
    assert [(r["input"], r["radius"]) for r in rows] == [
        (name, radius) for name in names for radius in ("0.5", "0.8")
    ]
    for row in rows[:2] + rows[6:]:
        record = cyclepack.solve(cyclepack.read(row["input"], radius=row["radius"])).to_dict()
        record["covered"] = sum(map(len, record["cycles"]))
        for key in set(row) - {"seconds", "notices", "error", "settings", "sha256", "bound_source"}:
            assert row[key] == ("" if record[key] is None else str(record[key]))
    assert all(row["status"] == "error" and row["input"] in row["error"] for row in rows[2:6])
    assert desk.err.count("bad.csv") == desk.err.count("missing.csv") == 1
    assert "proven bound" in Path("t.svg").read_text()


def test_a_rerun_solves_only_what_is_new_changed_or_failed(desk):
    assert desk.sweep("a.csv b.csv c.csv --radius 0.5,0.7 -o t.csv --jobs 1") == 2
    # A mark that only a row that is not solved again can keep.
    Path("t.csv").write_text(Path("t.csv").read_text().replace(",proved,", ",marked,"))
    desk.write("b.csv", generate_points(50, 5))
    desk.write("c.csv", generate_points(60, 5))
    assert desk.sweep("a.csv b.csv c.csv t.csv --radius 0.50,0.6 -o t.csv --jobs 1") == 0
    assert [(r["input"], r["radius"], r["vertices"], r["stop_reason"]) for r in desk.rows()] == [
        ("a.csv", "0.5", "120", "marked"),
        ("a.csv", "0.6", "120", "proved"),
        ("a.csv", "0.7", "120", "marked"),
        ("b.csv", "0.50", "50", "proved"),
        ("b.csv", "0.6", "50", "proved"),
        ("c.csv", "0.50", "60", "proved"),
        ("c.csv", "0.6", "60", "proved"),
    ]
    assert "solved anew: b.csv" in desk.err


def test_other_settings_and_damage_are_refused_but_a_torn_last_line_is_redone(desk):
    flags = "a.csv --radius 0.5,1 -o t.csv --jobs 1"
    assert desk.sweep("missing.csv --radius 1 -o t.csv --seed 9") == 2
    assert desk.sweep(flags) == 0
    table, values = Path("t.csv"), desk.values()
    whole = table.read_text()
    for other in ("--problem odd", "--shape square", "--time-limit 5", "--x-column y"):
        assert desk.sweep(f"{flags} {other}") == 2
        assert f"{other.split()[0]} was" in desk.err
        assert table.read_text() == whole
    table.write_text(damaged := whole.replace(",optimal,", ",", 1))
    assert desk.sweep(flags) == 2
    assert "line 2" in desk.err
    assert table.read_text() == damaged
    table.write_text(whole[:-9])
    assert desk.sweep(flags) == 0
    assert "1 of the 2 rows" in desk.err
    assert desk.values() == values
    table.write_bytes(b"\xef\xbb\xbf" + whole.replace("\n", "\r\n").encode())
    assert desk.sweep(flags) == 0
    assert table.read_text() == whole


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--radius 1 -o a.csv", "is an input"),
        ("--radius 1 -o b.csv", "not the table of a sweep"),
        ("--radius 1 -o t.json", ".csv"),
        ("--radius 1 -o no/t.csv", "folder"),
        ("--radius 1 -o t.csv --plot t.bmp", ".png"),
        ("-o t.csv --plot t.svg", "needs --radius"),
        ("--radius 1 --size-column r -o t.csv", "only one"),
        ("--radius 1,,2 -o t.csv", "a list"),
        ("--radius 1,-2 -o t.csv", "positive"),
        ("--radius 1,2km -o t.csv", "every radius"),
        ("--radius 1 -o t.csv --shape star", "--shape"),
        ("--radius 1 -o t.csv --length 2", "--length"),
        ("--radius 1 -o t.csv --jobs 0", "--jobs"),
        ("--radius 1 -o t.csv --jobs 2 --scheduler 127.0.0.1:1", "--jobs"),
    ],
)
def test_a_mistake_gets_one_line_and_touches_no_file(desk, flags, words):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert desk.sweep(f"a.csv {flags}") == 2
    assert words in desk.err
    assert len(desk.err.splitlines()) == 1
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@windows_lacks("such names")
@pytest.mark.filterwarnings("error")
def test_names_stay_text_and_resume(desk):
    names = ["=1+1.csv", '_$\\bad{$ [red],"é".csv', "two\nlines\x1b[2J.csv", "'q.csv", "東京.csv"]
    for name in names:
        desk.write(name, generate_points(20, 5))
    assert desk.sweep("--radius 1 -o t.csv --plot t.svg --jobs 1", *names) == 0
    shown = [row["input"] for row in desk.rows()]
    assert shown == ["./=1+1.csv", names[1], "two\\nlines\\x1b[2J.csv", "./'q.csv", names[4]]
    assert "\x1b" not in desk.out + desk.err
    assert "_$\\bad{$ [red]" in Path("t.svg").read_text()
    assert desk.sweep("--radius 1 -o t.csv", *names) == 0
    assert "5 of the 5 rows" in desk.err


@only_windows
def test_patterns_are_expanded_and_excel_can_read_any_name(desk):
    Path("more").mkdir()
    desk.write("more/Łódź [1].csv", generate_points(20, 5))
    for _ in range(2):
        assert desk.sweep("?.csv more\\*[1].csv --radius 0.5 -o t.csv --jobs 1") == 0
        assert [row["input"] for row in desk.rows()] == ["a.csv", "b.csv", "more/Łódź [1].csv"]
        assert Path("t.csv").read_bytes().startswith(b"\xef\xbb\xbfinput,")


def test_the_papers_method_loads_its_libraries_while_the_child_listens(desk):
    assert desk.sweep("a.csv --radius 1 --method paper -o t.csv") == 0
    assert [(row["method"], row["status"]) for row in desk.rows()] == [("paper", "optimal")]


def test_standard_input_serves_every_radius_in_any_unit(desk, monkeypatch):
    sites = b"lat,lon\n50,8\n50.001,8\n50,8.001\n"
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(sites)))
    assert desk.sweep("- --radius 0.2km,100m,200m -o t.csv --jobs 1") == 0
    assert [(r["radius"], r["value"]) for r in desk.rows()] == [("100m", "0"), ("0.2km", "1")]


@pytest.mark.parametrize("sign", SIGNALS, ids=lambda sign: sign.name)
def test_a_signal_saves_the_row_under_way_and_a_rerun_redoes_it(desk, sign):
    if WINE and sign != signal.SIGINT:
        pytest.skip("wine's console cannot send Ctrl-Break")
    client = desk.start(f"{desk.SLOW} -o t.csv --jobs 1 --time-limit inf", **APART)
    desk.until(lambda: len(desk.rows()) == 2)
    (solver,) = desk.solvers(client)
    busy = sum(solver.cpu_times()[:2]) + 0.3
    desk.until(lambda: sum(solver.cpu_times()[:2]) > busy)
    assert desk.sweep("a.csv --radius 1 -o t.csv") == 2
    assert "another sweep" in desk.err
    if sign != signal.SIGINT and not WINDOWS:
        solver.send_signal(sign)  # A batch system signals every process.
    signal_all(client, sign)
    _, err = client.communicate(timeout=60)
    assert client.returncode == 128 + sign
    assert len(err.splitlines()) == 1
    assert desk.gone([solver])
    last = desk.rows()[2]
    assert last["stop_reason"] == "interrupt"
    assert 0 <= int(last["bound"]) < int(last["value"]) <= 600
    desk.start(f"{desk.SLOW} -o t.csv --time-limit inf")
    desk.until(lambda: len(desk.rows()) == 2)


def test_a_killed_client_leaves_no_process_and_resumes_to_the_same_values(desk):
    flags = f"{desk.SLOW} --jobs 1 --time-limit 1000 -o"
    client = desk.start(f"{flags} t.csv")
    desk.until(lambda: len(desk.rows()) == 2)
    solvers = desk.solvers(client)
    client.kill()
    client.wait()
    assert solvers
    desk.until(lambda: desk.gone(solvers))
    easy = flags.replace("2.5", "0.6")
    assert desk.sweep(f"{easy} t.csv") == 0
    assert "2 of the 3 rows" in desk.err
    assert desk.sweep(f"{easy} fresh.csv") == 0
    assert desk.values() == desk.values("fresh.csv")


def test_a_solver_that_keeps_dying_costs_only_its_row(desk):
    flags = "b.csv a.csv --problem degree-deletion --radius 2.5 --k 1000"
    client = desk.start(f"{flags} -o t.csv --jobs 1")
    for _ in range(2):
        (solver,) = desk.until(lambda: desk.solvers(client))
        solver.kill()
        desk.until(lambda solver=solver: desk.gone([solver]))
    _, err = client.communicate(timeout=120)
    assert client.returncode == 2
    assert "died 2 times" in err
    assert [row["status"] == "error" for row in desk.rows()] == [True, False]


@windows_lacks("limit on the size of files")
def test_a_full_disk_leaves_whole_rows_and_a_closed_pipe_no_traceback(desk):
    import resource

    desk.write("a.csv", generate_points(20, 5))
    flags = "a.csv --radius 0.5,0.6,0.7,0.8,0.9,1 -o t.csv --jobs 1"
    client = desk.start(
        flags, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
    )
    _, err = client.communicate(timeout=120)
    assert client.returncode == 2
    assert err.startswith("error: cannot write t.csv")
    assert len(err.splitlines()) == 1
    assert 0 < len(desk.rows()) < 6
    assert all(len(row["sha256"]) == 64 for row in desk.rows())
    client = desk.start(flags)
    client.stdout.close()
    assert "Traceback" not in client.stderr.read()
    assert [row["status"] for row in desk.rows()] == ["optimal"] * 6


def test_ring_plans_get_their_costs_and_a_changed_list_of_links_is_refused(desk):
    Path("s.csv").write_text("id,x,y\ng,0,0\na,0,1\nb,1,1\nc,1,0\n")
    Path("l.csv").write_text(links := "from,to,cost\ng,a,1\na,b,2\nb,g,4\nb,c,8\nc,g,16\n")
    flags = "s.csv --links l.csv --gateways g -o t.csv --jobs 1"
    assert desk.sweep(flags) == desk.sweep(flags) == 0
    assert "1 of the 1 rows" in desk.err
    (row,) = desk.rows()
    assert (row["value"], float(row["cost"]), row["cost_status"]) == ("3", 27, "optimal")
    assert desk.sweep(f"{flags} --rings-per-gateway 1") == 2
    assert "--rings-per-gateway was not given" in desk.err
    assert desk.sweep(flags.replace("t.csv", "l.csv")) == 2
    Path("l.csv").write_text(links + "c,z,1\n")
    assert desk.sweep(flags) == 2
    assert "--links was" in desk.err
    assert desk.sweep(flags.replace("t.csv", "u.csv")) == 2
    assert "s.csv: --links l.csv: line 7" in desk.err


def test_plain_graphs_need_no_radius_and_resume(desk):
    Path("k5.gr").write_text(
        "p tw 5 10\n" + "".join(f"{u} {v}\n" for v in range(6) for u in range(1, v))
    )
    flags = "k5.gr a.csv --length 4- -o t.csv --jobs 1"
    assert desk.sweep(flags) == desk.sweep(flags) == 2
    assert "1 of the 2 rows" in desk.err
    graph, points = desk.rows()
    keys = ("radius", "value", "length", "min_length", "max_length")
    assert [graph[key] for key in keys] == ["", "1", "", "4", ""]
    assert graph["covered"] in ("4", "5")
    assert "--radius" in points["error"]
    assert desk.sweep(flags.replace("4-", "4-5")) == 2
    assert "--length was '4-', is now '4-5'" in desk.err


def test_a_table_of_release_1_0_gains_columns_and_resumes_on_a_small_machine(desk, monkeypatch):
    monkeypatch.setattr("cyclepack.model.machine.memory", lambda: 10**9)
    shutil.copytree(Path(__file__).parents[1] / "fixtures", ".", dirs_exist_ok=True)
    name, flags = "sweep-table-1.csv", "sites.csv --radius 50m,100m,150m --jobs 1 -o"
    text, old = Path(name).read_text(), desk.rows(name)
    assert desk.sweep(f"{flags} {name} --seed 1") == 2
    assert Path(name).read_text() == text
    assert desk.sweep(f"{flags} {name}") == 0
    first, added, last = rows = desk.rows(name)
    unknown = dict.fromkeys(["covered", "min_length", "max_length"], "")
    assert [first, last] == [row | unknown for row in old]
    assert list(added)[: len(old[0])] == list(old[0])
    assert (added["covered"], added["settings"]) == ("7", first["settings"])
    assert desk.sweep(f"{flags} {name}") == 0
    assert desk.rows(name) == rows
