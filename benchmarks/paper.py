"""The paper's method: small crossing limits, the win-win step, and crowded cells.

Run as ``python -m benchmarks.paper``. Times are CPU seconds.
"""

import time
from functools import partial

import numpy as np

import cyclepack
from benchmarks.reports import table
from cyclepack.engine.limits import Limits, Stopped
from cyclepack.generate import generate_points
from cyclepack.geometry.build import build_graph
from cyclepack.io.memory import as_instance
from cyclepack.paper.s6_surface_cut.surface_cut import surface_cut_decomposition
from cyclepack.paper.s9_program.anchors import Rim
from cyclepack.paper.s9_program.refined_dp import CrossingFilter, solve_refined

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
            packing, tally = solve_refined(graph, pieces.tree, limits, crossings=crossings)
        except Stopped:
            return None
        runs[z] = len(packing), tally.kept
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


def main():
    timed(np.vstack([generate_points(100, 5), np.zeros((20, 2))]))  # so that imports are not timed
    sections = {
        "Crossing limits: share of the states kept, and inputs still solved": crossing_limits,
        "The win-win step with k = 20": win_win,
        "Crowds on a fixed layout of mean degree 4": crowded_cells,
    }
    for title, section in sections.items():
        print(f"### {title}\n\n{section()}\n", flush=True)


if __name__ == "__main__":
    main()
