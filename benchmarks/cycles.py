"""Listing cycles by length, for the columns of the peers' models."""

from collections.abc import Iterator

import numpy as np

from cyclepack.graph import Graph

BATCH = 20_000
"""Paths extended at a time, so that the listing does not inflate a peer's peak memory."""


def cycles_by_length(graph: Graph, chordless: bool, longest: int, most_paths: float) -> Iterator:
    """Yields (cycles, complete) for the lengths 3, 4, ... ``longest``, each cycle in one row.

    ``complete`` says that there is no longer cycle. The listing ends early, incomplete, when it
    would have to keep over ``most_paths`` paths.
    """
    n = graph.vertex_count
    arcs = np.repeat(np.arange(n), graph.degrees) * n + graph.targets

    def adjacent(u, v):
        keys = u.astype(np.int64) * n + v
        return arcs[np.minimum(np.searchsorted(arcs, keys), len(arcs) - 1)] == keys

    # A path starts at its least vertex. Of a cycle's two directions, the one with the smaller
    # second vertex counts.
    paths = graph.edges()
    for length in range(3, longest + 1):
        cycles, longer, count = [np.empty((0, length), np.int32)], [], 0
        for start in range(0, len(paths), BATCH):
            batch = _extended(graph, paths[start : start + BATCH])
            for inner in range(length - 3, 0, -1):
                batch = batch[batch[:, inner] != batch[:, -1]]
                if chordless:
                    batch = batch[~adjacent(batch[:, inner], batch[:, -1])]
            closes = adjacent(batch[:, 0], batch[:, -1])
            cycles.append(batch[closes & (batch[:, 1] < batch[:, -1])])
            still_open = batch[~closes] if chordless else batch
            count += len(still_open)
            if count <= most_paths and length < longest:
                longer.append(still_open)
        yield np.concatenate(cycles), count == 0 or length >= n
        if count == 0 or count > most_paths or length >= min(n, longest):
            return
        paths = np.concatenate(longer)


def _extended(graph: Graph, paths):
    """Each path with each neighbour of its end that is greater than its start."""
    ends = paths[:, -1]
    degrees = graph.offsets[ends + 1] - graph.offsets[ends]
    which = np.repeat(np.arange(len(paths)), degrees)
    rank = np.arange(len(which)) - np.repeat(np.cumsum(degrees) - degrees, degrees)
    steps = graph.targets[graph.offsets[ends][which] + rank]
    allowed = steps > paths[which, 0]
    return np.column_stack([paths[which[allowed]], steps[allowed]])
