"""Listing cycles by length, for the columns of the peers' models."""

from collections.abc import Iterator

import numpy as np

from cyclepack.model.graph import Graph

BATCH = 20_000
"""Paths extended at a time, so that the listing does not inflate a peer's peak memory."""


def cycles_by_length(graph: Graph, chordless: bool, longest: int, most_paths: float) -> Iterator:
    """Yields (cycles, complete) for the lengths 3, 4, ... ``longest``, each cycle in one row.

    ``complete`` says that there is no longer cycle. The listing ends early, incomplete, when it
    would have to keep over ``most_paths`` paths.
    """
    n = graph.vertex_count
    bits = np.zeros((n, n // 8 + 1), np.uint8)
    sources = np.repeat(np.arange(n), graph.degrees)
    np.bitwise_or.at(bits, (sources, graph.targets >> 3), 1 << (graph.targets & 7).astype(np.uint8))

    def adjacent(u, v):
        return (bits[u, v >> 3] >> (v & 7)) & 1 == 1

    # A path starts at its least vertex. Of a cycle's two directions, the one with the smaller
    # second vertex counts.
    paths = graph.edges()
    for length in range(3, longest + 1):
        cycles, longer, count = [np.empty((0, length), np.int32)], [], 0
        for start in range(0, len(paths), BATCH):
            batch = paths[start : start + BATCH]
            which, steps = _steps(graph, batch[:, -1])
            fits = steps > batch[which, 0]
            for inner in range(length - 3, 0, -1):
                which, steps = which[fits], steps[fits]
                earlier = batch[which, inner]
                fits = earlier != steps
                if chordless:
                    fits &= ~adjacent(earlier, steps)
            batch = np.column_stack([batch[which[fits]], steps[fits]])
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


def _steps(graph: Graph, ends):
    """Every neighbour of every end, with the index of that end."""
    degrees = graph.offsets[ends + 1] - graph.offsets[ends]
    which = np.repeat(np.arange(len(ends)), degrees)
    shift = graph.offsets[ends] - (np.cumsum(degrees) - degrees)
    return which, graph.targets[np.arange(len(which)) + shift[which]]
