"""Revisions after one blocked link, beside an integer program for the same value.

    python -m benchmarks.revisions sites.csv=150m stations.geojson=560m --trials 20

The program keeps the most rings of the earlier plan. Its columns are those rings, the revision's,
and every chordless cycle of up to --longest sites. HiGHS solves it.

The manual's figures are for these public maps: Optus masts in central Melbourne at 150m, New York's
subway stations at 1km, Cairns's bus stops at 600m, TSPLIB's att532 at 80, and London's cycle hire
stations at 560m.
"""

import argparse
import statistics
import time
from dataclasses import replace

import highspy
import networkx as nx
import numpy as np

import cyclepack


def links(ring):
    return frozenset(map(frozenset, zip(ring, [*ring[1:], ring[0]], strict=True)))


def fewest_changes(graph, earlier, revised, longest, seconds):
    """The least that the program finds, and whether it has proven that among its columns."""
    held = {links(ring) for ring in earlier}
    rings = {links(r): r for r in (*nx.chordless_cycles(graph, longest), *earlier, *revised)}
    rings = {key: ring for key, ring in rings.items() if all(graph.has_edge(*link) for link in key)}
    solver, count = highspy.Highs(), graph.number_of_nodes()
    for option, value in ("output_flag", False), ("time_limit", seconds), ("mip_rel_gap", 0.0):
        solver.setOptionValue(option, value)
    solver.setOptionValue("threads", 1)
    for least, most in [(0, 1)] * count + [(len(revised), count)]:
        solver.addRow(least, most, 0, [], [])
    for at, (key, ring) in enumerate(rings.items()):
        rows = [*ring, count]
        solver.addCol(-float(key in held), 0, 1, len(rows), rows, [1.0] * len(rows))
        solver.changeColIntegrality(at, highspy.HighsVarType.kInteger)
    solver.run()
    kept = -solver.getInfo().objective_function_value
    changed = len(earlier) - round(kept) if np.isfinite(kept) else len(earlier)
    return changed, solver.getModelStatus() == highspy.HighsModelStatus.kOptimal


def trials(path, radius, args):
    sites = cyclepack.read(path, radius=radius, skip_bad_rows=True)
    sites = replace(sites, ids=None)  # Those of a real map may repeat.
    earlier, graph = cyclepack.solve(sites, threads=1), sites.to_networkx()
    random = np.random.default_rng(args.seed)
    for at in random.permutation(len(earlier.cycles))[: args.trials]:
        ring = earlier.cycles[at]
        u, v = np.roll(ring, random.integers(len(ring)))[:2].tolist()
        began = time.process_time()
        revised = cyclepack.solve(sites, start=earlier, blocked=[(u, v)], threads=1)
        ours, began = time.process_time() - began, time.process_time()
        cut = nx.restricted_view(graph, [], [(u, v)]).copy()
        peer = fewest_changes(cut, earlier.cycles, revised.cycles, args.longest, args.time_limit)
        yield len(earlier.cycles), revised.revision, ours, *peer, time.process_time() - began


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("maps", nargs="+", metavar="FILE=RADIUS")
    parser.add_argument("--trials", type=int, default=20)
    parser.add_argument("--longest", type=int, default=6)
    parser.add_argument("--time-limit", type=float, default=60.0, help="of the program")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    print("| map | rings | changed: median, most | proven least | no more than HiGHS |", end="")
    print(" HiGHS finished | CPU s, median | HiGHS |\n" + "|---" * 8 + "|")
    for each in args.maps:
        path, _, radius = each.rpartition("=")
        rings, revisions, ours, theirs, ended, peers = zip(*trials(path, radius, args), strict=True)
        changed, count = [revision.changed for revision in revisions], len(revisions)
        if any(r.changed_bound > least for r, least in zip(revisions, theirs, strict=True)):
            raise SystemExit(f"{path}: the program has refuted a bound")
        cells = [
            f"`{path.rpartition('/')[2]}` at {radius}",
            f"{rings[0]:,}",
            f"{statistics.median(changed):g}, {max(changed)}",
            f"{sum(r.changed == r.changed_bound for r in revisions)} of {count}",
            f"{sum(map(int.__le__, changed, theirs))} of {count}",
            f"{sum(ended)} of {count}",
            *(f"{statistics.median(seconds):.2f}" for seconds in (ours, peers)),
        ]
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
