"""As much of a graph as its map needs, without listing the edges of crowded cells."""

import numpy as np

from cyclepack.engine import Limits
from cyclepack.geometry.build import build_graph
from cyclepack.geometry.subsets import restricted
from cyclepack.model import Instance
from cyclepack.model.graph import members_by_label
from cyclepack.paper.plane.arrays import Indices
from cyclepack.paper.s3_map.contacts import Contacts
from cyclepack.paper.s3_map.grid_map import GridMap

_CROWDED = 16  # points in a cell
_SLACK = 0.001  # in cells, so that rounding loses no tie; the exact test comes afterwards


def sketch_edges(instance: Instance, chosen: Indices, grid: GridMap, limits: Limits) -> Indices:
    """Edges among the chosen points, by their place in ``chosen``.

    They are all of them unless a cell is crowded. Then they still join the same pairs of cells,
    and give every vertex of a cell of up to three its true degree, or at least 3.
    """
    kept, sites = np.arange(len(chosen)), chosen.astype(np.int32)
    if (grid.populations > _CROWDED).any():
        with Contacts.of(restricted(instance, sites), grid, limits) as contacts:
            kept = _representatives(contacts)
    return kept[build_graph(restricted(instance, sites[kept]), limits).edges()]


def _representatives(contacts: Contacts) -> Indices:
    grid = contacts.grid
    crowded = grid.populations > _CROWDED
    kept = ~crowded[grid.cells]
    members = members_by_label(grid.cells, grid.cell_count)
    span = np.arange(-grid.alpha, grid.alpha + 1)
    steps = np.stack(np.meshgrid(span, span), axis=-1).reshape(-1, 2)
    gaps = np.linalg.norm(np.maximum(np.abs(steps) - 1, 0), grid.norm, axis=1)
    steps = steps[gaps <= 2 * grid.reaches.max() + _SLACK]
    for cell in np.flatnonzero(crowded).tolist():
        ours = members[cell]
        kept[ours[:3]] = True
        near = grid.cells_at(grid.keys(grid.squares[cell] + steps))
        for other in near[(near >= 0) & ((near > cell) | ~crowded[near])].tolist():
            if len(theirs := members[other]) > 3:
                end = contacts.some_touching(theirs, ours)[:1]
                kept[end] = kept[contacts.some_touching(ours, end)[:1]] = True
            else:
                for vertex in theirs[:, None]:
                    kept[contacts.touching(ours, vertex)[:3]] = True
    return np.flatnonzero(kept)
