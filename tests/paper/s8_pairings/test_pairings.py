from itertools import combinations, islice

import pytest

from cyclepack.model.errors import InputError
from cyclepack.paper.s8_pairings.pairings import crossing_free_pairings, holds_biclique

COUNTS = {
    1: [1, 1, 2, 5, 14, 42, 132, 429],
    2: [1, 1, 3, 15, 98, 744, 6200, 55024],
    3: [1, 1, 3, 15, 105, 945, 10298, 129352],
}


def all_pairings(points):
    if not points:
        yield ()
    for other in points[1:]:
        for rest in all_pairings([p for p in points[1:] if p != other]):
            yield ((points[0], other), *rest)


def has_biclique_by_definition(pairing, z):
    def cross(p, q):
        return p[0] < q[0] < p[1] < q[1] or q[0] < p[0] < q[1] < p[1]

    return any(
        sum(all(cross(p, q) for p in side) for q in pairing) >= z
        for side in combinations(pairing, z)
    )


@pytest.mark.parametrize("z", COUNTS)
def test_counts(z):
    assert [sum(1 for _ in crossing_free_pairings(2 * m, z)) for m in range(8)] == COUNTS[z]


@pytest.mark.parametrize(("points", "z"), [(10, 1), (10, 2), (8, 3)])
def test_yields_exactly_the_free_pairings_once_each(points, z):
    everything = list(all_pairings(list(range(points))))
    free = [p for p in everything if not has_biclique_by_definition(p, z)]
    assert sorted(crossing_free_pairings(points, z)) == sorted(free)
    assert [p for p in everything if not holds_biclique(p, z)] == free


def test_the_check_counts_the_pairings_with_a_k33():
    assert sum(holds_biclique(p, 3) for p in all_pairings(list(range(12)))) == 10395 - 10298


def test_is_lazy_where_all_matchings_could_not_be_listed():
    first = list(islice(crossing_free_pairings(60, 2), 50))
    assert len(set(first)) == 50
    assert not any(has_biclique_by_definition(p, 2) for p in first)


@pytest.mark.parametrize(("points", "z"), [(3, 1), (-2, 1), (4, 0), (4.0, 1), (4, "2")])
def test_bad_arguments_fail_at_the_call(points, z):
    with pytest.raises(InputError, match="whole number"):
        crossing_free_pairings(points, z)
