"""The paper's bound as a picture: the refined program's largest table, on crowds too.

Run as ``python -m benchmarks.theorem [FILE.png]``. It counts states, so every machine gets the same
figures.
"""

import sys
from collections import Counter
from functools import cache, partial
from itertools import chain, count

import numpy as np

from benchmarks.reports import table
from cyclepack import paper
from cyclepack.engine import Limits
from cyclepack.generate import generate_points
from cyclepack.geometry.build import build_graph
from cyclepack.io.memory import as_instance
from cyclepack.model import Items
from cyclepack.paper.s6_surface_cut.surface_cut import surface_cut_decomposition
from cyclepack.paper.s9_program.anchors import Rim
from cyclepack.paper.s9_program.readable import solve_readably

SEEDS = 3
MOST_LISTED_ARCS = 6


def scatter(size, seed):
    return generate_points(4 * size * size, 4.5, seed=seed)


def lattice(size, seed):
    """With a few points missing. It is plane, so the exchange has no crossing to undo."""
    points = np.argwhere(np.ones((size + 1, size + 1)))
    return points[np.random.default_rng(seed).random(len(points)) < 0.95]


def weave(size, seed):
    """Straight roads in two directions, which cross with no common point."""
    phases = np.random.default_rng(seed).uniform(0, 0.9, (2 * size, 1))
    along = phases + np.arange(-1.5, 2.1 * size - 1, 0.9)
    across = np.broadcast_to(2.1 * (np.arange(2 * size) % size)[:, None], along.shape)
    points = np.stack([along, across], axis=-1)
    points[size:] = points[size:, :, ::-1]
    return points.reshape(-1, 2).round(3)


def towns(size, seed):
    """Crowds of 30 to 32 points at the crossings of a grid of roads."""
    random = np.random.default_rng(seed)
    places = np.argwhere(np.ones((3 * size + 1, 3 * size + 1)))
    on_lines = (places % 3 == 0).sum(axis=1)
    crowds = np.repeat(places[on_lines == 2], random.integers(30, 33, (size + 1) ** 2), axis=0)
    crowds = crowds + random.uniform(-0.15, 0.15, crowds.shape)
    return (0.9 * np.vstack([places[on_lines == 1], crowds])).round(3)


LAYOUTS = {
    "scatter of degree 4.5": (scatter, (2, 3, 4, 6, 8, 10, 13, 16, 20)),
    "square lattice": (lattice, (2, 3, 4, 6, 8, 10, 12, 14)),
    "woven roads": (weave, (2, 3, 4, 5, 6, 7, 8, 10)),
    "crowds of 30 on roads": (towns, (1, 2, 3, 4, 6, 8, 10, 12)),
}


def decomposed(points):
    instance = as_instance(np.asarray(points, float), radius=1)
    graph = build_graph(instance)
    return graph, surface_cut_decomposition(instance, graph=graph)


@cache
def _listed(points, z):
    return frozenset(paper.crossing_free_pairings(points, z))


def least_z(arcs):
    """The least z for which section 8 lists the pairing of these arcs."""
    ends = sorted(chain.from_iterable(arcs))
    pairing = tuple(sorted((ends.index(a), ends.index(b)) for a, b in arcs))
    return next(z for z in count(1) if pairing in _listed(len(ends), z))


def needed_z(points):
    """How many of the refined program's states need each z. Over six arcs count as z = 0."""
    graph, pieces = decomposed(points)
    needs = Counter()

    def watch(node, states):
        rim = Rim(pieces, node)
        for paths in states:
            circles = rim.circles(chain.from_iterable(map(rim.anchored, paths)))
            small = all(len(arcs) <= MOST_LISTED_ARCS for arcs in circles)
            needs[max(map(least_z, circles), default=1) if small else 0] += 1

    solve_readably(graph, pieces.tree, Items(), Limits(), watcher=watch)
    return needs


def pairings():
    inputs = {
        "24 points of degree 5": lambda seed: generate_points(24, 5, seed=seed),
        "7 x 7 lattice": partial(lattice, 6),
        "7 x 7 woven roads": partial(weave, 7),
    }
    rows = []
    for name, points in inputs.items():
        needs = sum((needed_z(points(seed)) for seed in range(SEEDS)), Counter())
        rows.append((name, *(f"{needs[z]:,}" for z in (1, 2, 3, 4, 0))))
    return table(("input", "z = 1", "z = 2", "z = 3", "z = 4", "too many arcs"), rows)


def main(path="theorem.png"):
    inputs = {
        name: [layout(size, seed) for size in sizes for seed in range(SEEDS)]
        for name, (layout, sizes) in LAYOUTS.items()
    }
    paper.plot_theorem(inputs, path, radius=1)
    print(f"The largest tables are drawn in {path}.\n", flush=True)
    print(f"### States of the refined program, by the least z that lists them\n\n{pairings()}")


if __name__ == "__main__":
    main(*sys.argv[1:])
