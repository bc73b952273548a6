import numpy as np
import pytest

import cyclepack
from cyclepack.cli.app import run
from cyclepack.generate import KINDS, generate_points


@pytest.mark.parametrize("kind", KINDS)
def test_the_file_reads_back_exactly(kind, tmp_path, capsys):
    path = tmp_path / "points.csv"
    flags = f"generate --points 300 --degree 5 --kind {kind} --seed 2".split()
    assert run([*flags, "-o", str(path)]) == 0
    assert "--radius 1" in capsys.readouterr().out
    assert np.array_equal(cyclepack.read(path, radius=1).points, generate_points(300, 5, kind, 2))
    assert run(flags) == 0
    assert capsys.readouterr().out == path.read_text()


@pytest.mark.parametrize(
    "flags",
    [
        "--points 0 --degree 5 -o a.csv",
        "--points 9 --degree inf -o a.csv",
        "--points 9 --degree 5 --kind spiral -o a.csv",
        "--points 9 --degree 5 -o a.xlsx",
        "--points 9 --degree 5 -o nowhere/a.csv",
    ],
)
def test_bad_flags_get_one_line_and_write_nothing(flags, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert run(["generate", *flags.split()]) == 2
    assert len(capsys.readouterr().err.splitlines()) == 1
    assert not list(tmp_path.iterdir())
