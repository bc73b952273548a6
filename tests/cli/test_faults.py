"""Ctrl-C, a full disk and a closed pipe, as a whole process meets them."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from systems import ENDINGS, needs_links, only_windows, windows_lacks

from cyclepack.cli.app import run

SOLVE = "solve sites.csv --radius 1"
DECOMPOSE = "decompose sites.csv --radius 1"
GENERATE = "generate --points 60 --degree 4"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert run([*GENERATE.split(), "-o", "sites.csv"]) == 0


def process(line, setup="", stdout=subprocess.DEVNULL):
    """The exit status and standard error of a command, with ``setup`` run first in its process."""
    program = f"import signal\n{setup}\nfrom cyclepack.cli import main; main()"
    call = [sys.executable, "-B", "-c", program, *line.split()]
    done = subprocess.run(call, stdout=stdout, stderr=subprocess.PIPE, text=True, timeout=120)
    return done.returncode, done.stderr


@windows_lacks("limit on the size of files")
@pytest.mark.parametrize(
    "line",
    [
        f"{SOLVE} -o old.json",
        f"{SOLVE} --plot old.png",
        f"{DECOMPOSE} -o old.td",
        f"{GENERATE} -o old.csv",
    ],
)
def test_a_full_disk_leaves_the_old_file_and_one_line(line):
    old = Path(line.split()[-1])
    old.write_text("as it was")
    # Matplotlib may have a font cache to write first.
    setup = "import matplotlib.font_manager\n" * ("--plot" in line)
    setup += "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (200, 200))"
    assert process(line, setup) == (2, f"error: cannot write {old}: File too large\n")
    assert old.read_text() == "as it was"
    assert sorted(os.listdir()) == [old.name, "sites.csv"]


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_full_standard_output_gets_one_line_and_files_are_still_written():
    with open("/dev/full", "w") as full:
        status, err = process(f"{SOLVE} --json -o r.json", stdout=full)
    assert (status, err) == (2, "error: cannot write to standard output: No space left on device\n")
    assert run(["verify", "sites.csv", "r.json"]) == 0


@pytest.mark.parametrize("line", [f"{DECOMPOSE} --json", GENERATE, "solve --help"])
def test_a_closed_pipe_is_quiet(line):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "w") as pipe:
        assert process(line, stdout=pipe) == (141, "")


PRESS = f"signal.raise_signal({signal.SIGINT:d})"


@pytest.mark.parametrize(
    "body",
    [
        PRESS,
        f"try: {PRESS}\n    except KeyboardInterrupt: raise ImportError('initialization failed')",
        f"type('', (), {{'__del__': lambda _: {PRESS}}})()\n    while True: time.sleep(0.01)",
    ],
    ids=["plainly", "as another exception", "in a finaliser"],
)
def test_ctrl_c_midway_through_a_file_leaves_nothing_however_it_surfaces(body):
    setup = (
        "import time, cyclepack.cli.generate as command\n"
        f"def rows(*_):\n    yield 'x,y'\n    {body}\n"
        "command._csv = rows"
    )
    assert process(f"{GENERATE} -o new.csv", setup) == (130, "")
    assert os.listdir() == ["sites.csv"]


# `held(step, *signals)` sends the signals, and goes on with the step once the run is told to stop.
HELD = """import threading, time
from cyclepack.engine import Limits
told, interrupt = threading.Event(), Limits.interrupt
Limits.interrupt = lambda limits: (interrupt(limits), told.set())
def held(step, *signals):
    def late(*arguments, **keywords):
        for number in signals: signal.raise_signal(number); time.sleep(0.2)
        assert told.wait(100)
        return step(*arguments, **keywords)
    return late
"""


def test_ctrl_c_in_graph_building_writes_a_valid_result():
    setup = HELD + "import cyclepack._core as core\n"
    setup += "core.planar_tree = held(core.planar_tree, signal.SIGINT)"
    assert process(f"{SOLVE} -o r.json", setup) == (130, "")
    assert '"stop_reason": "interrupt"' in Path("r.json").read_text()
    assert run(["verify", "sites.csv", "r.json"]) == 0


@pytest.mark.parametrize("ctrl_c", ["signal.default_int_handler", "signal.SIG_IGN"])
def test_sigterm_even_twice_writes_the_best_so_far(ctrl_c):
    setup = HELD + (
        f"signal.signal(signal.SIGINT, {ctrl_c})\n"
        "import cyclepack.solver.default as default\n"
        "default.apply_rules = held(default.apply_rules, signal.SIGTERM, signal.SIGTERM)"
    )
    assert process(f"{SOLVE} -o r.json --certificate c.json", setup) == (143, "")
    record = json.loads(Path("r.json").read_text())
    assert record["stop_reason"] == "interrupt"
    assert record["value"] > 0
    assert run(["verify", "sites.csv", "r.json", "--certificate", "c.json"]) == 0


@pytest.mark.parametrize("ending", ENDINGS, ids=lambda ending: ending.name)
def test_a_request_to_end_midway_through_a_file_leaves_nothing(ending):
    setup = (
        "import cyclepack.cli.generate as command\n"
        f"def rows(*_):\n    yield 'x,y'\n    signal.raise_signal({ending:d})\n"
        "command._csv = rows"
    )
    default = f"signal.signal({ending:d}, signal.SIG_DFL)\n"
    assert process(f"{GENERATE} -o new.csv", default + setup) == (128 + ending, "")
    assert os.listdir() == ["sites.csv"]
    # As under nohup.
    assert process(f"{GENERATE} -o new.csv", default.replace("DFL", "IGN") + setup) == (0, "")


@only_windows
def test_redirected_output_is_utf_8_with_plain_line_ends():
    Path("sites.csv").rename("Łódź.csv")
    with open("log", "wb") as log:
        assert process("solve Łódź.csv --radius 1", stdout=log) == (0, "")
    assert "Łódź".encode() in Path("log").read_bytes()
    assert b"\r" not in Path("log").read_bytes()


@needs_links
@windows_lacks("/dev/stdout")
def test_a_link_to_standard_output_adds_to_the_file_behind_it():
    os.symlink("/dev/stdout", "link.csv")
    Path("log").write_text("earlier\n")
    with open("log", "a") as log:
        assert process(f"{SOLVE} -o link.csv", stdout=log) == (0, "")
    lines = Path("log").read_text().splitlines()
    assert (lines[0], lines[1][:8], lines[62][:5]) == ("earlier", "position", "input")
    assert process(f"{SOLVE} -o link.csv", stdout=subprocess.PIPE) == (0, "")


def test_all_that_the_command_holds_counts_towards_its_memory():
    setup = (
        "import cyclepack.cli.solve as command\n"
        "read, held = command.read_input, []\n"
        "command.read_input = lambda *a, **k: (read(*a, **k), held.append(b'x' * 190_000_000))[0]"
    )
    status, err = process(f"{SOLVE} --memory-limit 200MB", setup)
    assert (status, err.count("\n")) == (2, 1)
    assert "more than the memory limit of 200 MB" in err
