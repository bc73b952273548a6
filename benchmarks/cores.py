"""A prediction for more cores than the machine has, by replaying the jobs of a run.

Each input is solved twice, one job at a time: alone, and with a second thread that helps only with
compiled loops. The jobs are the same, so the two times give each job's parallel part, and that of
the work between jobs. The replay hands the jobs to so many cores, in the order of their batches.
It knows nothing of memory bandwidth or of Python's lock.
"""

import heapq
import time
from dataclasses import dataclass, field
from unittest.mock import patch

import cyclepack
from benchmarks.reports import table
from benchmarks.suites import SUITES
from cyclepack.engine.pool import Batch, Pool

CORES = (2, 8, 64)


@dataclass
class Recording:
    """``steps`` are ("submit" or "collect", batch), each after so many seconds ``between``."""

    steps: list[tuple[str, int]] = field(default_factory=list)
    between: list[float] = field(default_factory=list)
    jobs: dict[int, list[float]] = field(default_factory=dict)

    @property
    def seconds(self) -> float:
        return sum(self.between) + sum(map(sum, self.jobs.values()))


def record(points, threads: int) -> Recording:
    recording, numbers, last = Recording(), {}, [time.perf_counter()]

    def lap() -> float:
        before, last[0] = last[0], time.perf_counter()
        return last[0] - before

    def note(step: str, batch: Batch) -> int:
        number = numbers.setdefault(batch, len(numbers))
        recording.steps.append((step, number)), recording.between.append(lap())
        return number

    def collect(_: Pool, batch: Batch) -> list:
        seconds, outcomes = recording.jobs.setdefault(note("collect", batch), []), []
        for job in batch.jobs:
            outcomes.append(job.run(batch.limits)), seconds.append(lap())
        return outcomes

    with patch.multiple(Pool, submit=lambda _, batch: note("submit", batch), collect=collect):
        result = cyclepack.solve(points, radius=1, threads=threads, time_limit=600)
    recording.between.append(lap())
    assert result.status == "optimal"
    return recording


def replay(alone: Recording, helped: Recording, cores: int) -> float:
    def shared(one: float, two: float, among: int) -> float:
        parallel = min(max(2 * (one - two), 0), one)
        return one - parallel + parallel / among

    assert alone.steps == helped.steps
    now, free, done = 0.0, [0.0] * cores, {}
    for (step, batch), *between in zip(alone.steps, alone.between, helped.between, strict=False):
        now += shared(*between, cores)
        if step == "collect":
            now = max(now, done[batch])
            continue
        jobs = sorted(zip(alone.jobs.get(batch, []), helped.jobs.get(batch, []), strict=True))
        done[batch] = now
        for one, two in reversed(jobs):
            end = max(heapq.heappop(free), now) + shared(one, two, max(cores // len(jobs), 1))
            heapq.heappush(free, end)
            done[batch] = max(done[batch], end)
    return max(now + shared(alone.between[-1], helped.between[-1], cores), alone.seconds / cores)


def main() -> None:
    rows = []
    for case in SUITES["threads"].cases:
        alone, helped = (record(case.generate(), threads) for threads in (1, 2))
        gains = (f"{alone.seconds / replay(alone, helped, cores):.1f}" for cores in CORES)
        rows.append((f"{case.name}, seed {case.seed}", sum(map(len, alone.jobs.values())), *gains))
    print("Predicted speed-ups, not measured ones.\n")
    print(table(("instance", "jobs", *(f"{cores} cores" for cores in CORES)), rows))


if __name__ == "__main__":
    main()
