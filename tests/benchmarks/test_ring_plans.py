"""The peers must be given the same problem, or the comparison says nothing."""

import pytest

from benchmarks.ring_plans import Case, by_cyclepack, by_highs, by_pyvrp

pytest.importorskip("highspy")
pytest.importorskip("pyvrp")


@pytest.mark.parametrize(
    "case",
    [
        Case("uniform", 25, 6, 0, (4, 5), None),
        Case("uniform", 25, 6, 3, (1, 4), "different", 15),
        Case("uniform", 25, 6, 3, (1, 4), "any"),
    ],
    ids=str,
)
def test_highs_proves_the_same_plan(case):
    (ours, _), (theirs, _) = (run(case, case.instance(), 30) for run in (by_cyclepack, by_highs))
    assert ours == pytest.approx(theirs, rel=1e-5)


def test_pyvrp_finds_the_same_plan():
    case = Case("uniform", 10, None, 1, None, capacity=25)
    ours, theirs = by_cyclepack(case, case.instance(), 30), by_pyvrp(case, case.instance(), 0.3)
    assert ours[0][:2] == pytest.approx(theirs[0][:2])
