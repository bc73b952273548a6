"""Colours for rings, so that rings near each other differ."""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from cyclepack.model import Packing, Vertices

PALETTE = (
    "#1f6fd0",
    "#f07c12",
    "#1d9e48",
    "#d92b3a",
    "#8a4fd0",
    "#0fb0c0",
    "#e85aae",
    "#8c5a34",
    "#b5ad10",
    "#28407e",
)
KEPT, UNUSED, UNUSED_PALE = PALETTE[0], "#111111", "#8d939c"
FAINT, GATEWAY = "#b9bec6", "#ffd21f"
BLOCKED = "#111111"
"""No ring has this colour, or dashes."""

_MOST_COLOURED_WITH_CARE = 50_000
_FEWEST_FOR_A_TREE = 1000


def ring_colours(
    rings: Packing, places: NDArray[np.float64], ends: Vertices | None = None
) -> NDArray[np.int64]:
    """For each ring an index into the palette, other than those near it or at its ``ends``."""
    count, choices = len(rings), len(PALETTE)
    if not choices < count <= _MOST_COLOURED_WITH_CARE:
        return np.arange(count) % choices
    centres = np.add.reduceat(places[rings.vertices], rings.offsets[:-1]) / rings.lengths[:, None]
    colours = [-1] * count
    gateways = (np.column_stack([rings.firsts] * 2) if ends is None else ends).tolist()
    at_gateway: dict[int, set[int]] = defaultdict(set)
    for ring, nearest in enumerate(_nearest(centres, choices).tolist()):
        near, (first, last) = (
            {colours[other] for other in nearest},
            map(at_gateway.__getitem__, gateways[ring]),
        )
        in_turn = (c % choices for c in range(ring, ring + choices))
        colours[ring] = colour = min(in_turn, key=lambda c: (c in first or c in last, c in near))
        first.add(colour)
        last.add(colour)
    return np.array(colours)


def _nearest(centres: NDArray[np.float64], count: int) -> NDArray[np.intp]:
    if len(centres) < _FEWEST_FOR_A_TREE:
        # Importing SciPy would take longer than this.
        return np.argsort(np.square(centres[:, None] - centres).sum(axis=2))[:, :count]
    from scipy.spatial import KDTree

    # A k-d tree is slow on a pile of equal points, so they are shaken a little.
    shake = 1e-9 * (np.abs(centres).max() or 1) * np.random.default_rng(0).random(centres.shape)
    return np.asarray(KDTree(centres + shake).query(centres + shake, count)[1])
