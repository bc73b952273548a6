import doctest
import re
from pathlib import Path

import pytest

from benchmarks.theorem import lattice, towns
from cyclepack import InputError, paper, solve
from cyclepack.paper.s3_map import icf
from cyclepack.paper.s4_separator import separator
from cyclepack.paper.s5_surface import surface

MANUAL = Path(__file__).parents[2] / "docs" / "paper.md"


@pytest.mark.parametrize("module", [paper, icf, separator, surface])
def test_the_examples_in_the_docstrings_hold(module):
    outcome = doctest.testmod(module)
    assert outcome.attempted
    assert not outcome.failed


def test_the_manual_names_every_public_name_and_only_files_that_exist():
    text, root = MANUAL.read_text(), MANUAL.parents[1]
    assert [name for name in paper.__all__ if f"`{name}" not in text] == []
    for path in re.findall(r"`([\w/]+\.py)`", text):
        assert any((root / "src" / "cyclepack").rglob(path)), path


def test_the_theorems_plot_takes_a_users_inputs_and_says_what_it_left_out(tmp_path):
    inputs = {
        "towns": [towns(size, 0) for size in (1, 2, 3)],
        "wide": [lattice(n, 0) for n in (3, 20)],
    }
    figure = paper.plot_theorem(inputs, tmp_path / "theorem.svg", radius=1, work=1e6)
    crowded, wide = figure.axes[:2]
    assert (crowded.get_title(), wide.get_title()) == ("towns", "wide\n(1 over the allowance)")
    optima = [solve(points, radius=1).value for points in inputs["towns"]]
    assert crowded.lines[0].get_xdata() ** 2 - 1 == pytest.approx(optima)
    assert (tmp_path / "theorem.svg").stat().st_size
    for bad in ({}, [lattice(3, 0)]):
        with pytest.raises(InputError, match=r"list"):
            paper.plot_theorem(bad, radius=1)
