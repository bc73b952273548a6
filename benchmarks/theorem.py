"""The paper's bound as a picture: the largest table on no-instances, with and without the exchange.

Run as ``python -m benchmarks.theorem [FILE.png]``. It counts states, so every machine gets the same
figures. Each input is cleaned, and then solved along its pieces with no rotation: that is the run
which refutes k = optimum + 1, and the one that docs/paper-proof.md is about.
"""

import math
import sys
from collections import Counter
from functools import cache, partial
from itertools import chain, count
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from benchmarks.reports import table
from cyclepack.dp.tables import Subsets
from cyclepack.engine import Context, Limits
from cyclepack.generate import generate_points
from cyclepack.geometry.build import build_graph
from cyclepack.io.memory import as_instance
from cyclepack.model import Items
from cyclepack.paper import crossing_free_pairings
from cyclepack.paper.s6_surface_cut.surface_cut import surface_cut_decomposition
from cyclepack.paper.s9_program.anchors import Rim
from cyclepack.paper.s9_program.on_tree import optimum_on_tree
from cyclepack.paper.s9_program.refined_dp import solve_refined
from cyclepack.reduce.reductions import Kernel, apply_rules

SIZES = (2, 3, 4, 5, 6, 8, 10, 12, 15, 18, 21)
MOST_WORK = 4e7  # For one run. A series ends at the first size where no seed fits in it.
SEEDS = 3
MOST_LISTED_ARCS = 6
STYLES = {
    Subsets.NONE: ("without the exchange", "#d1182b", "x"),
    Subsets.SOME: ("some subsets (default method)", "#e69f00", "+"),
    Subsets.EVERY: ("every subset (--method paper)", "#0072b2", "."),
}


def scatter(size, seed):
    return generate_points(4 * size * size, 5.5, seed=seed)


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


LAYOUTS = {"scatter of degree 5.5": scatter, "square lattice": lattice, "woven roads": weave}


class Sample(NamedTuple):
    subsets: Subsets
    k: int
    width: int
    states: int


def decomposed(points):
    instance = as_instance(np.asarray(points, float), radius=1)
    graph = build_graph(instance)
    whole = Kernel.whole(graph, np.zeros(graph.vertex_count, dtype=bool))
    core = apply_rules(whole, ("leaves",), Context(Items(), Limits(), np.random.default_rng(0)))
    return core.graph, surface_cut_decomposition(instance, vertices=core.vertices, graph=core.graph)


def samples(layout):
    found, going = [], list(Subsets)
    for size in SIZES:
        before = len(found)
        for seed in range(SEEDS):
            graph, pieces = decomposed(layout(size, seed))
            run = partial(optimum_on_tree, graph, Items(), pieces.tree, Limits(), rotate=False)
            for subsets in reversed(going):
                if not (best := run(most_work=MOST_WORK, subsets=subsets)):
                    break  # A weaker rule will not fit either.
                found.append(Sample(subsets, len(best.packing) + 1, best.width, best.largest_table))
        going = sorted({sample.subsets for sample in found[before:]})
    return found


def fit(found, measure):
    """The line through the binary logarithm of the largest table, by least squares."""
    return np.polyfit(list(map(measure, found)), [math.log2(s.states) for s in found], 1)


MEASURES = {
    "square root of k": lambda sample: math.sqrt(sample.k),
    "width: vertices on a boundary": lambda sample: sample.width,
}


def draw(results, path):
    figure = Figure(figsize=(10, 6), layout="constrained")
    panels = figure.subplots(len(MEASURES), len(results), sharey=True)
    for row, (label, measure) in zip(panels, MEASURES.items(), strict=True):
        for axes, found in zip(row, results.values(), strict=True):
            for subsets, (name, colour, marker) in STYLES.items():
                own = [sample for sample in found if sample.subsets == subsets]
                places, bits = list(map(measure, own)), [math.log2(s.states) for s in own]
                axes.plot(places, bits, marker, color=colour, label=name)
                if subsets != Subsets.SOME:  # Its line would lie under that of every subset.
                    line, ends = fit(own, measure), np.array([min(places), max(places)])
                    axes.plot(ends, np.polyval(line, ends), color=colour, linewidth=0.8)
                    corner = 0.03, 0.92 - 0.04 * subsets
                    axes.text(*corner, f"slope {line[0]:.2f}", c=colour, transform=axes.transAxes)
            axes.set_xlabel(label)
            axes.locator_params(integer=True)
            axes.grid(alpha=0.25)
    for axes, name in zip(panels[0], results, strict=True):
        axes.set_title(name)
    figure.supylabel("log2 of the states in the largest table", fontsize=10)
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    figure.savefig(path, dpi=90)


@cache
def _listed(points, z):
    return frozenset(crossing_free_pairings(points, z))


def least_z(arcs):
    """The least z for which section 8 lists the pairing of these arcs."""
    ends = sorted(chain.from_iterable(arcs))
    pairing = tuple(sorted((ends.index(a), ends.index(b)) for a, b in arcs))
    return next(z for z in count(1) if pairing in _listed(len(ends), z))


def needed_z(points, exchange=True):
    """How many of the refined program's states need each z. Over six arcs count as z = 0."""
    graph, pieces = decomposed(points)
    needs = Counter()

    def watch(node, states):
        rim = Rim(pieces, node)
        for paths in states:
            circles = rim.circles(chain.from_iterable(map(rim.anchored, paths)))
            small = all(len(arcs) <= MOST_LISTED_ARCS for arcs in circles)
            needs[max(map(least_z, circles), default=1) if small else 0] += 1

    solve_refined(graph, pieces.tree, Limits(), exchange=exchange, watcher=watch)
    return needs


def pairings():
    inputs = {
        "24 points of degree 5": lambda seed: generate_points(24, 5, seed=seed),
        "7 x 7 lattice": partial(lattice, 6),
        "7 x 7 woven roads": partial(weave, 7),
    }
    rows = []
    for name, points in inputs.items():
        for exchange in (False, True):
            needs = sum((needed_z(points(seed), exchange) for seed in range(SEEDS)), Counter())
            counts = (f"{needs[z]:,}" for z in (1, 2, 3, 4, 0))
            rows.append((name, "with" if exchange else "without", *counts))
    return table(("input", "exchange", "z = 1", "z = 2", "z = 3", "z = 4", "too many arcs"), rows)


def main(path="theorem.png"):
    results = {name: samples(layout) for name, layout in LAYOUTS.items()}
    draw(results, path)
    rows = []
    for name, found in results.items():
        for subsets, (rule, *_) in STYLES.items():
            own = [sample for sample in found if sample.subsets == subsets]
            slopes = (f"{fit(own, measure)[0]:.2f}" for measure in MEASURES.values())
            rows.append((name, rule, max(sample.k for sample in own), *slopes))
    header = ("layout", "rule", "largest k", "bits per root of k", "bits per vertex of width")
    print(f"### The largest table, drawn in {path}\n\n{table(header, rows)}\n", flush=True)
    print(f"### States of the refined program, by the least z that lists them\n\n{pairings()}")


if __name__ == "__main__":
    main(*sys.argv[1:])
