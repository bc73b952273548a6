"""What each engine and special case earns: the inputs that it is meant for, without it."""

import time
from dataclasses import replace
from unittest.mock import patch

import numpy as np

import cyclepack
from benchmarks.reports import table
from benchmarks.trial import Case
from cyclepack.engine import parameters

LIMIT = 6


def _uniform(points: int, degree: float, problem: str = "cycles", length=None):
    return Case("uniform", points, degree, LIMIT, 0, problem, length)


ROWS = np.array([(0.006 * i, j) for i in range(50) for j in range(40)])
TRIALS = {
    "tables": [_uniform(20_000, 6)],
    "local search": [_uniform(10_000, 15)],
    "waste": [_uniform(10_000, 10)],
    "prices": [Case("lattice", 2_000, 3.6, LIMIT)],
    "dives": [Case("honeycomb", 4_000, 2.85, LIMIT), Case("jittered", 2_000, 4.3, LIMIT)],
    "windows": [_uniform(4_000, 7, "length", 5), _uniform(10_000, 8)],
    "shortest windows": [_uniform(10_000, 8.5), _uniform(10_000, 9)],
    "matching": [_uniform(5_000, 9, "cover")],
    "tiles": [_uniform(2_000, 8, "degree-deletion")],
    "annealing": [_uniform(2_000, 8, "degree-deletion")],
    "full blocks": [Case("clustered", 5_000, 6, LIMIT, 0, "length", 5)],
    "classes": [ROWS],
}


def outcome(case, without: str | None) -> str:
    data, posed = (
        (case, {})
        if isinstance(case, np.ndarray)
        else (case.generate(), {"problem": case.problem, "length": case.length})
    )
    tuned = replace(parameters.TUNED, without=frozenset([without]))
    with patch.object(parameters, "TUNED", tuned):
        began = time.process_time()
        result = cyclepack.solve(data, radius=1, threads=1, time_limit=LIMIT, tidy=False, **posed)
    if result.status == "optimal":
        return f"{result.value:,}, {time.process_time() - began:.2g} s"
    return f"{result.value:,} / {result.bound:,}"


def main() -> None:
    rows = []
    for name, cases in TRIALS.items():
        for case in cases:
            label = (
                f"{len(case):,} points in cliques"
                if isinstance(case, np.ndarray)
                else f"{case.posed}: {case.name}"
            )
            rows.append((name, label, outcome(case, None), outcome(case, name)))
    print(f"One thread, {LIMIT} s, in CPU time.\n")
    print(table(("left out", "input", "with it", "without"), rows))


if __name__ == "__main__":
    main()
