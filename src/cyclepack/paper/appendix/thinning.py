"""Packedness for degree deletion (appendix A.1): a cell keeps at most three of its vertices."""

import numpy as np

from cyclepack.bounds.tiling import KEPT_OF_A_CLIQUE
from cyclepack.model import Vertices
from cyclepack.paper.s3_map.contacts import Contacts, split_crowded


def deletion_candidates(contacts: Contacts) -> Vertices:
    """Vertices among which a largest set with degrees of at most 2 is found.

    A vertex goes if three others of its cell stay, and have no neighbour that it lacks. A set that
    keeps it misses one of the three, and can keep that one instead.
    """
    grid = contacts.grid
    everyone = np.arange(len(grid.cells), dtype=np.int32)
    _, crowds = split_crowded(grid, everyone, KEPT_OF_A_CLIQUE + 1)
    if not crowds:
        return everyone
    from scipy.spatial import cKDTree

    alive = np.ones(len(everyone), dtype=bool)
    nearby, span = cKDTree(grid.points), 2 * grid.reaches.max() + 2
    for crowd in crowds:
        near = np.array(nearby.query_ball_point(grid.points[crowd[0]], span, np.inf), np.int32)
        outside = near[alive[near] & (grid.cells[near] != grid.cells[crowd[0]])]
        alive[crowd] = False
        alive[_undominated(contacts, crowd, contacts.touching(outside, crowd))] = True
    return everyone[alive]


def _undominated(contacts: Contacts, crowd: Vertices, outside: Vertices) -> list[int]:
    """Those far from the outside come first, so that few are kept."""
    points = contacts.grid.points
    kept: list[int] = []
    beaten = np.zeros(len(crowd), np.int32)
    depths = np.zeros(len(crowd))
    for point in points[outside[:: max(1, len(outside) // 64)]]:
        depths += np.linalg.norm(points[crowd] - point, axis=1) < 2 * contacts.grid.reaches[crowd]
    depths[np.isin(crowd, contacts.touching(crowd, outside))] += 1
    for index in np.argsort(depths, kind="stable").tolist():
        if beaten[index] >= KEPT_OF_A_CLIQUE:
            continue
        kept.append(int(crowd[index]))
        neighbours = contacts.touching(outside, crowd[index : index + 1])
        rivals = contacts.joined_to_all(crowd[beaten < KEPT_OF_A_CLIQUE], neighbours)
        beaten[np.isin(crowd, rivals)] += 1
    return kept
