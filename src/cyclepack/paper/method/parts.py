"""From the components of the cleaned graph to the parts that the programs get."""

import numpy as np

from cyclepack.model import Offsets, Packing, Vertices
from cyclepack.model.graph import members_by_label

BATCH = 400  # Small components are decomposed together, up to about this many vertices.


def batches(
    labels: Vertices, bounds: Offsets, crowded: Vertices, packing: Packing
) -> list[tuple[Vertices, Packing, int]]:
    """The vertices, the packing and the bound of each part.

    ``labels`` gives each vertex's component or -1, and ``crowded`` lists those with a crowd.
    """
    owners = labels[packing.firsts]
    unsolved = np.bincount(owners, minlength=len(bounds)) < bounds
    kinds = np.isin(np.arange(len(bounds)), crowded)
    part_of = _numbered(np.bincount(labels[labels >= 0]), unsolved, kinds)
    count = int(part_of.max(initial=0)) + 1
    members = members_by_label(np.append(part_of, -1)[labels] + 1, count + 1)[1:]
    totals = np.bincount(part_of, bounds, count).astype(int).tolist()
    return list(zip(members, packing.grouped(part_of[owners], count), totals, strict=True))


def _numbered(sizes: Offsets, unsolved: np.ndarray, kinds: np.ndarray) -> Vertices:
    """Part 0 has the solved components. The others follow from small to large, by kind."""
    part_of, count = np.zeros(len(sizes), np.int32), 1
    latest = {False: (0, 0), True: (0, 0)}  # Of each kind, the latest part and its room.
    for label in sorted(np.flatnonzero(unsolved).tolist(), key=sizes.__getitem__):
        part, room = latest[kind := bool(kinds[label])]
        if sizes[label] > room:
            part, room, count = count, BATCH, count + 1
        part_of[label], latest[kind] = part, (part, room - sizes[label])
    return part_of
