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
        "--points 9 --degree 5 --gateways 10 -o a.csv",
        "--points 9 --degree 5 --demands 0 -o a.csv",
        "--points 9 --degree 5 -o a.xlsx",
        "--points 9 --degree 5 -o nowhere/a.csv",
    ],
)
def test_bad_flags_get_one_line_and_write_nothing(flags, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert run(["generate", *flags.split()]) == 2
    assert len(capsys.readouterr().err.splitlines()) == 1
    assert not list(tmp_path.iterdir())


def test_gateways_and_demands_make_a_ring_plan(tmp_path):
    path = tmp_path / "sites.csv"
    flags = "generate --points 60 --degree 7 --gateways 5 --demands 9 -o"
    assert run([*flags.split(), str(path)]) == 0
    sites = cyclepack.read(path, radius=1, gateway_column="gateway", demand_column="demand")
    assert np.array_equal(sites.points, generate_points(60, 7))
    assert (sites.gateways.sum(), sites.demands[sites.gateways].sum()) == (5, 0)
    assert set(sites.demands[~sites.gateways]) == set(range(1, 10))
    assert cyclepack.solve(sites, length=(2, 5), capacity=20).cost_status == "optimal"
