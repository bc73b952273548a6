from argparse import Namespace
from pathlib import Path

import pytest

pytest.importorskip("highspy")
from benchmarks import revisions


def test_a_revision_changes_what_the_integer_program_needs():
    sites = Path(__file__).parents[2] / "docs" / "sites.csv"
    settings = Namespace(seed=0, trials=6, longest=6, time_limit=60.0)
    rows = [row[1:5] for row in revisions.trials(sites, "150m", settings)]
    assert all(ended and revision.changed == least for revision, _, least, ended in rows)
    assert max(revision.changed for revision, *_ in rows) > 1
