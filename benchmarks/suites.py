"""What each suite runs."""

from collections.abc import Callable
from dataclasses import dataclass

from benchmarks import reports
from benchmarks.trial import OURS, PEERS, Case, Trial

SIZES = (1_000, 10_000)
FAMILY = (("odd", None), ("length", 4), ("length", 5), ("degree-deletion", None))


@dataclass(frozen=True)
class Suite:
    about: str
    cases: list[Case]
    report: Callable
    solvers: tuple[str, ...] = (OURS, *PEERS)
    threads: tuple[int, ...] = (1,)

    def trials(self, cases: list[Case]) -> list[Trial]:
        return [Trial(c, s, t) for c in cases for s in self.solvers for t in self.threads]


SUITES = {
    "sparse": Suite(
        "Time to the optimum on sparse uniform points.",
        [Case("uniform", 1_000, degree, 30, seed) for degree in (6, 7) for seed in range(5)],
        reports.sparse,
    ),
    "growth": Suite(
        "cyclepack alone, on large inputs.",
        [
            *(Case("uniform", n, 5, 60, seed) for n in (10_000, 100_000) for seed in range(3)),
            *(Case("uniform", 1_000_000, degree, 120) for degree in (5, 10)),
            Case("lattice", 1_000_000, 3.6, 120),
            Case("coincident", 300_000, 0, 20, memory_limit="1GB"),
            Case("lattice", 10_000, 4, 20, memory_limit="1GB"),
        ],
        reports.growth,
        solvers=(OURS,),
    ),
    "density": Suite(
        "Value and bound in the same time, from sparse to dense.",
        [
            *(Case("uniform", n, d, 10) for n in SIZES for d in (4, 6, 8, 10, 15, 30)),
            *(Case("clustered", n, degree, 10) for n in SIZES for degree in (6, 12)),
            *(Case("lattice", n, degree, 10) for n in SIZES for degree in (3.5, 7)),
        ],
        reports.density,
    ),
    "planned": Suite(
        "Planned layouts, and graphs with hubs.",
        [
            Case(kind, n, degree, 10)
            for kind, degree in (
                ("lattice", 3.6),
                ("honeycomb", 2.85),
                ("jittered", 4.3),
                ("spaced", 4.5),
                ("hubs", 4),
            )
            for n in (2_000, 10_000)
        ],
        reports.density,
    ),
    "hardest": Suite(
        "cyclepack alone, with two threads, at the densities that are hardest to prove.",
        [Case("uniform", 10_000, d, 60, seed) for d in (7, 7.5, 8, 8.5, 9) for seed in range(2)],
        reports.growth,
        solvers=(OURS,),
        threads=(2,),
    ),
    "threads": Suite(
        "cyclepack with one thread and with two, with nothing else running.",
        [
            Case("uniform", 1_000_000, 5, 60),
            Case("uniform", 200_000, 5.5, 60),
            *(Case("uniform", 50_000, 6, 60, seed) for seed in range(2)),
            *(Case("uniform", 10_000, 7, 60, seed) for seed in range(2)),
            Case("uniform", 30_000, 10, 60),
        ],
        reports.threads,
        solvers=(OURS,),
        threads=(1, 2),
    ),
    "family": Suite(
        "Odd cycles, cycles of an exact length, and degree deletion (where less is better).",
        [
            Case("uniform", n, degree, 10, problem=problem, length=length, memory_limit="2GB")
            for problem, length in FAMILY
            for n in SIZES
            for degree in (4, 5, 6)
        ],
        reports.family,
    ),
    "crowded": Suite(
        "Exact lengths and degree deletion on dense points.",
        [
            Case("uniform", 2_000, degree, 10, problem=problem, length=length, memory_limit="2GB")
            for problem, length in FAMILY[1:]
            for degree in (8, 12)
        ],
        reports.family,
    ),
    "rings": Suite(
        "A range of lengths, and the most vertices on such cycles.",
        [
            Case("uniform", 10_000, degree, 10, problem=problem, length=(4, 6), memory_limit="2GB")
            for problem in ("length", "cover")
            for degree in (4, 7, 10)
        ],
        reports.family,
    ),
}
