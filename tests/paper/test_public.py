import doctest
import re
from pathlib import Path

import pytest

from cyclepack import paper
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
