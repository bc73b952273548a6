"""Cutting work on a graph into jobs."""

import numpy as np

from cyclepack.engine.job import Context
from cyclepack.model import Packing, Vertices
from cyclepack.model.graph import members_by_label


def bundles(labels: Vertices, least: int, context: Context) -> list[Vertices]:
    """The sorted vertices of each job: those of consecutive labels, about ``least`` or more.
    Vertices with the label -1 are in none."""
    sizes = np.bincount(labels + 1)[1:]
    size = max(least, int(sizes.sum()) // context.parameters.most_jobs, 1)
    # By their middles, so that a large one is alone.
    places = (np.cumsum(sizes) - sizes // 2) // size
    numbers = np.append(np.unique(places, return_inverse=True)[1] + 1, 0).astype(np.int16)
    return [members for members in members_by_label(numbers[labels])[1:] if len(members)]


def divided(packing: Packing, pieces: list[Vertices], count: int) -> list[Packing]:
    """The items of each piece, by their places in it. No item may leave its piece."""
    owners, places = np.full(count, len(pieces), np.int16), np.zeros(count, np.int32)
    for number, members in enumerate(pieces):
        owners[members], places[members] = number, np.arange(len(members))
    return packing.renamed(places).grouped(owners[packing.firsts], len(pieces))
