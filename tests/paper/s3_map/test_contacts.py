import numpy as np
import pytest
from oracles import disk_graph

from cyclepack.engine.limits import Limits
from cyclepack.io.memory import as_instance
from cyclepack.paper.s3_map.contacts import Contacts, split_crowded
from cyclepack.paper.s3_map.grid_map import grid_map


@pytest.mark.parametrize("seed", range(8))
def test_every_question_agrees_with_the_listed_graph(seed):
    """Coordinates are in tenths or hundredths, so that many pairs lie exactly at the radius."""
    rng = np.random.default_rng(seed)
    sites = rng.integers(0, 13, (6, 2)) / 5
    spreads = rng.choice([0, 0.03, 0.2], (6, 1, 1))
    crowds = sites[:, None] + spreads * rng.uniform(-1, 1, (6, 220, 2))
    points = np.vstack([*crowds, rng.random((25, 2)) * 2.5]).round(1 + seed % 2)
    joined = np.zeros((len(points),) * 2, bool)
    listed = disk_graph(points)
    joined[listed.sources, listed.targets] = True
    instance = as_instance(points, radius=1)
    grid, everyone = grid_map(instance), np.arange(len(points), dtype=np.int32)
    singles, groups = split_crowded(grid, everyone, 5)
    with Contacts.of(instance, grid, Limits()) as contacts:
        for theirs in groups:
            ours = np.delete(everyone, theirs)
            between = joined[np.ix_(ours, theirs)]
            touching = set(ours[between.any(axis=1)])
            assert set(contacts.touching(ours, theirs)) == touching
            assert set(contacts.joined_to_all(ours, theirs)) == set(ours[between.all(axis=1)])
            some = set(contacts.some_touching(ours, theirs))
            assert some <= touching
            assert bool(some) == bool(touching)
        graph = contacts.graph(singles, groups)
    units = np.array([np.isin(everyone, unit) for unit in [*singles, *groups]], np.float32)
    expected = np.argwhere(np.triu(units @ joined @ units.T, 1))
    assert graph.edges().tolist() == expected.tolist()
