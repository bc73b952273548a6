"""The paper's method: small crossing limits, the win-win step, its programs, and crowded cells.

Run as ``python -m benchmarks.paper``. Times are CPU seconds.
"""

import time
from contextlib import contextmanager
from functools import partial
from unittest import mock

import numpy as np

import cyclepack
from benchmarks.reports import table
from benchmarks.theorem import towns
from cyclepack.engine.limits import Limits, Stopped
from cyclepack.generate import generate_points
from cyclepack.geometry.build import build_graph
from cyclepack.io.memory import as_instance
from cyclepack.model import Items
from cyclepack.paper.method import dovetail
from cyclepack.paper.s6_surface_cut.surface_cut import surface_cut_decomposition
from cyclepack.paper.s9_program.anchors import Rim
from cyclepack.paper.s9_program.readable import CrossingFilter, solve_readably

LARGE_Z = 100  # No small piece has room for a K_{z,z}.
CROSSING_LIMITS = (LARGE_Z, 3, 2, 1)
SECONDS_PER_PROGRAM = 2

# The only optimum is two 5-cycles, and they cross.
CROSSING = [(0, 0.05), (-0.6, -0.5), (-0.45, -1.35), (0.45, -1.35), (0.6, -0.5)]
CROSSING += [(-0.48, 0), (0.48, 0), (0.8, 0.9), (0, 1.4), (-0.8, 0.9)]


def timed(points, **options):
    started = time.process_time()
    result = cyclepack.solve(points, radius=1, method="paper", threads=1, time_limit=20, **options)
    return result, time.process_time() - started


def refined_runs(points):
    """For each z, the cycles found and the states kept. None if a run takes too long."""
    instance = as_instance(points, radius=1)
    graph = build_graph(instance)
    pieces = surface_cut_decomposition(instance, graph=graph)
    runs = {}
    for z in CROSSING_LIMITS:
        crossings, limits = CrossingFilter(z, partial(Rim, pieces)), Limits(SECONDS_PER_PROGRAM)
        try:
            packing, tally = solve_readably(graph, pieces.tree, Items(), limits, crossings)
        except Stopped:
            return None
        runs[z] = len(packing), sum(tally.sizes)
    return runs


def turned_crossing(seed):
    angle = np.random.default_rng(seed).uniform(0, 2 * np.pi)
    return CROSSING @ np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])


def crossing_limits(seeds=10):
    inputs = {
        f"{count} points, degree {degree}": partial(generate_points, count, degree)
        for count, degree in ((40, 4), (24, 5), (12, 6))
    }
    inputs["two 5-cycles that must cross"] = turned_crossing
    rows = []
    for name, points in inputs.items():
        tried = (refined_runs(points(seed=seed)) for seed in range(seeds))
        runs = [run for run in tried if run]
        states = {z: sum(run[z][1] for run in runs) for z in CROSSING_LIMITS}
        cells = [
            f"{states[z] / max(states[LARGE_Z], 1):.1%}, "
            f"{sum(run[z][0] == run[LARGE_Z][0] for run in runs)}"
            for z in (1, 2, 3)
        ]
        rows.append((name, f"{len(runs)} of {seeds}", f"{states[LARGE_Z]:,}", *cells))
    return table(("input", "finished", "all states", "z = 1", "z = 2", "z = 3"), rows)


def win_win():
    rows = []
    for kind, degree in (("uniform", 6), ("lattice", 3.5)):
        before = None
        for count in (10_000, 100_000):
            points = generate_points(count, degree, kind)
            result, seconds = min((timed(points, k=20) for _ in range(3)), key=lambda run: run[1])
            ratio = f"{seconds / before:.1f}" if before else ""
            rows.append(
                (kind, f"{count:,}", result.decision, result.branch, f"{seconds:.3f}", ratio)
            )
            before = seconds
    return table(("kind", "points", "decision", "branch", "seconds", "time / row above"), rows)


def crowded_cells():
    rows = []
    for sites, crowded, side in ((150, 10, 0), (150, 10, 0.05), (150, 10, 0.7), (40, 40, 0.2)):
        layout, before = generate_points(sites, 4), None
        for size in (30, 300, 3000):
            offsets = np.random.default_rng(0).uniform(-side / 2, side / 2, (crowded, size, 2))
            crowds = (layout[:crowded, None] + offsets).reshape(-1, 2)
            result, seconds = timed(np.vstack([layout, crowds]))
            ratio = f"{seconds / before:.1f}" if before else ""
            answer = f"{result.value:,} / {result.bound:,}"
            rows.append(
                (f"{crowded} of {sites}", side, f"{size:,}", answer, f"{seconds:.2f}", ratio)
            )
            before = seconds
    header = ("crowded sites", "crowd's side", "points each", "value / bound", "seconds")
    return table((*header, "time / row above"), rows)


@contextmanager
def only(*names):
    """Switches the other programs off."""
    with mock.patch.dict(dovetail.FOR_CYCLES), mock.patch.dict(dovetail.FOR_DELETION):
        for programs in (dovetail.FOR_CYCLES, dovetail.FOR_DELETION):
            for name in programs.keys() - set(names):
                del programs[name]
        yield


def rows_of_cliques(sizes, step=0.006):
    """At radius 1, each point is joined to its row, and to the points just above and below it."""
    return np.array([(step * i, j) for j, size in enumerate(sizes) for i in range(size)]).round(3)


def matched_cliques(side, ports, spare):
    """A square grid of cliques. Neighbours are joined by a matching of ``ports`` edges."""
    along = 0.1 + 0.012 * np.arange(ports)
    clique = [point for a in along for point in ((a, 0), (a, 0.3), (0, a), (0.3, a))]
    clique += [(0.15, 0.15 + 0.01 * i) for i in range(spare)]
    corners = 1.3 * np.argwhere(np.ones((side, side)))
    return (corners[:, None] + clique).reshape(-1, 2).round(3)


def programs():
    offsets = np.random.default_rng(0).uniform(-0.1, 0.1, (6, 16, 2))
    inputs = {
        "1,000 points of degree 5": generate_points(1000, 5),
        "3,000 points of degree 9": generate_points(3000, 9),
        "3 x 3 matched cliques of 14": matched_cliques(3, 3, 2),
        "3 x 3 matched cliques of 22": matched_cliques(3, 5, 2),
        "crowds of 30 on 7 x 7 roads": towns(6, 0),
        "6 matched rows of 16": rows_of_cliques([16] * 6),
        "8 matched rows of 100": rows_of_cliques([100] * 8),
        "2 x 3 touching crowds of 16": (np.argwhere(np.ones((2, 3)))[:, None] + offsets).reshape(
            -1, 2
        ),
    }
    strip = np.random.default_rng(0).random((600, 2)) * (20, 2)
    runs = [(name, points, "cycles") for name, points in inputs.items()]
    runs.append(("deletion on a dense strip of 600", strip, "degree-deletion"))
    proven, partners = ("refined", "kept sets"), ("tables", "pools", "search", "slices", "sweeps")
    rows = []
    for name, points, problem in runs:
        cells = []
        for names in (proven, partners, proven + partners):
            with only(*names):
                result, seconds = timed(points, problem=problem)
            gap = f"{result.value} / {result.bound}"
            cells.append(f"{seconds:.2f} s" if result.value == result.bound else gap)
        rows.append((name, *cells, result.program))
    return table(("input", "theorem's program", "partners", "in turns", "answered by"), rows)


def main():
    timed(np.vstack([generate_points(100, 5), np.zeros((20, 2))]))  # so that imports are not timed
    sections = {
        "Crossing limits: share of the states kept, and inputs still solved": crossing_limits,
        "The win-win step with k = 20": win_win,
        "The theorem's programs and their partners, for at most 20 s": programs,
        "Crowds on a fixed layout of mean degree 4": crowded_cells,
    }
    for title, section in sections.items():
        print(f"### {title}\n\n{section()}\n", flush=True)


if __name__ == "__main__":
    main()
