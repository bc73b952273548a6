import csv
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from cyclepack.cli.app import run
from cyclepack.generate import generate_points

PATIENCE = 120
COMMAND = [sys.executable, "-c", "from cyclepack.cli import main; main()", "sweep"]


class Desk:
    """A folder with two point files, and ways to sweep them and watch it happen."""

    # Small radii are proven at once. At this one, no proof is in reach.
    SLOW = "b.csv --problem degree-deletion --radius 0.3,0.5,2.5"

    def __init__(self, capsys):
        self._capsys = capsys
        self.started = []
        self.write("a.csv", generate_points(120, 5, seed=1))
        self.write("b.csv", generate_points(600, 5, seed=2))

    @staticmethod
    def write(name, points):
        Path(name).write_text("x,y\n" + "".join(f"{x},{y}\n" for x, y in points.tolist()))

    def sweep(self, flags, *more):
        """The exit status. What was printed is kept in `out` and `err`."""
        status = run(["sweep", *flags.split(), *more])
        self.out, self.err = self._capsys.readouterr()
        return status

    def start(self, flags, **keywords):
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        self.started.append(psutil.Popen([*COMMAND, *flags.split()], **streams | keywords))
        return self.started[-1]

    @staticmethod
    def rows(path="t.csv"):
        # Windows denies access to a file while it is being replaced.
        with (
            suppress(FileNotFoundError, PermissionError),
            open(path, newline="", encoding="utf-8-sig") as file,
        ):
            return list(csv.DictReader(file))
        return []

    def values(self, path="t.csv"):
        keys = ("input", "radius", "vertices", "edges", "value", "bound", "status")
        return [tuple(row[key] for key in keys) for row in self.rows(path)]

    @staticmethod
    def until(condition):
        deadline = time.monotonic() + PATIENCE
        while not (found := condition()):
            assert time.monotonic() < deadline
            time.sleep(0.02)
        return found

    @staticmethod
    def solvers(parent):
        found = []
        for child in parent.children(recursive=True):
            with suppress(psutil.Error, OSError):  # It may be starting or ending.
                if "cyclepack.io.child" in " ".join(child.cmdline()) and not child.children():
                    found.append(child)
        return found

    @staticmethod
    def gone(processes):
        for process in processes:
            with suppress(psutil.NoSuchProcess):
                if process.status() != psutil.STATUS_ZOMBIE:
                    return False
        return True


@pytest.fixture
def desk(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    desk = Desk(capsys)
    yield desk
    for process in desk.started:
        with suppress(psutil.NoSuchProcess):
            process.kill()
        process.wait()
