"""One solver on one generated instance, in a process of its own."""

import importlib
import json
import os
import resource
import subprocess
import sys
import threading
import time
from dataclasses import asdict, dataclass, field
from pathlib import Path

import numpy as np

from cyclepack.generate import generate_points

OURS = "cyclepack"
PEERS = ("CP-SAT", "HiGHS")
SETUP_SECONDS = 300
"""For what is off the clock: imports, the points, a peer's models."""


@dataclass(frozen=True)
class Case:
    kind: str
    points: int
    degree: float
    limit: float
    seed: int = 0
    problem: str = "cycles"
    length: int | tuple[int, int] | None = None
    memory_limit: str = "4GB"

    @property
    def name(self) -> str:
        degree = "" if self.kind == "coincident" else f", degree {self.degree:g}"
        return f"{self.kind} {self.points:,}{degree}"

    @property
    def minimises(self) -> bool:
        return self.problem == "degree-deletion"

    @property
    def posed(self) -> str:
        length = "-".join(map(str, self.length)) if isinstance(self.length, tuple) else self.length
        return f"{self.problem} {length or ''}".strip()

    @property
    def radius(self) -> int | None:
        return None if self.kind == "hubs" else 1

    def generate(self):
        if self.kind == "hubs":
            import networkx as nx

            return nx.powerlaw_cluster_graph(self.points, round(self.degree / 2), 0.3, self.seed)
        if self.kind == "coincident":
            return np.zeros((self.points, 2))
        return generate_points(self.points, self.degree, self.kind, self.seed)


@dataclass(frozen=True)
class Trial:
    case: Case
    solver: str = OURS
    threads: int = 1


@dataclass
class Outcome:
    value: int
    bound: int
    """Valid against cycles of every length."""
    model_bound: int
    """What the solver proved about its own model."""
    seconds: float
    megabytes: float = 0
    megabytes_at_start: float = 0
    trace: list[tuple[float, int, int]] = field(default_factory=list)
    """Seconds, value and bound, at each change."""

    @property
    def finished(self) -> bool:
        return self.value == self.model_bound

    @property
    def gap(self) -> float:
        return relative_gap(self.value, self.bound)


def relative_gap(value: int, bound: int) -> float:
    return abs(bound - value) / max(bound, value, 1)


def allowed_overrun(limit: float) -> float:
    return max(0.1 * limit, 1)


def measure(trial: Trial) -> Outcome | str:
    """The outcome, or why there is none."""
    try:
        child = subprocess.run(
            [sys.executable, "-m", "benchmarks.trial", json.dumps(asdict(trial))],
            capture_output=True,
            text=True,
            cwd=Path(__file__).parent.parent,
            env={**os.environ, "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"},
            timeout=2 * trial.case.limit + SETUP_SECONDS,
        )
    except subprocess.TimeoutExpired:
        return "it did not end"
    if child.returncode:
        return (child.stderr.strip() or f"status {child.returncode}").splitlines()[-1]
    return Outcome(**json.loads(child.stdout.splitlines()[-1]))


def peak_megabytes() -> float:
    if sys.platform == "linux":
        # There, ru_maxrss starts at the peak of the parent.
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) * 1024e-6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def _note(trace: list, seconds: float, value: int, bound: int) -> None:
    if not trace or trace[-1][1:] != (value, bound):
        trace.append((round(seconds, 4), value, bound))


def _ours(trial: Trial) -> Outcome:
    import cyclepack

    case, trace = trial.case, []
    settings = {"problem": case.problem, "length": case.length, "threads": trial.threads}
    # Imports are off everyone's clock, and a small run brings in the lazy ones.
    for library in ("scipy.sparse.csgraph", "scipy.spatial"):
        importlib.import_module(library)
    cyclepack.solve(generate_points(60, 5), radius=1, time_limit=1, **settings)
    at_start, points = peak_megabytes(), case.generate()
    started = time.perf_counter()
    result = cyclepack.solve(
        points,
        radius=case.radius,
        time_limit=case.limit,
        memory_limit=case.memory_limit,
        progress=lambda now: _note(trace, now.seconds, now.value, now.bound),
        **settings,
    )
    seconds = time.perf_counter() - started
    return Outcome(result.value, result.bound, result.bound, seconds, 0, at_start, trace)


def _peer(trial: Trial) -> Outcome:
    from benchmarks.models import build_models
    from benchmarks.peers import Clock, Part, solve_parts
    from cyclepack.geometry.build import build_graph
    from cyclepack.io.memory import as_instance

    case, trace, clock, failures = trial.case, [], Clock(), []
    at_start = peak_megabytes()
    graph = build_graph(as_instance(case.generate(), radius=case.radius))
    parts = [Part(model) for model in build_models(graph, case.problem, case.length)]

    def totals(some: list[Part]) -> np.ndarray:
        each = [(p.value, p.model.valid_bound(p.bound), p.bound) for p in some]
        return np.array(each, int).reshape(-1, 3).sum(axis=0)

    settled = totals([part for part in parts if part.solved])
    parts = [part for part in parts if not part.solved]

    def state() -> list[int]:
        packed = settled + totals(parts)
        return (case.points - packed if case.minimises else packed).tolist()

    threading.excepthook = failures.append
    solving = threading.Thread(target=solve_parts, args=(parts, trial.solver, case.limit, clock))
    solving.daemon = True
    _note(trace, 0, *state()[:2])
    solving.start()
    # On a large model a peer can overrun its limit by minutes. It keeps what it has reported.
    while solving.is_alive() and clock.seconds < case.limit + allowed_overrun(case.limit):
        solving.join(0.1)
        _note(trace, clock.seconds, *state()[:2])
    if failures:
        raise failures[0].exc_value
    return Outcome(*state(), clock.seconds, 0, at_start, trace)


def main() -> None:
    given = json.loads(sys.argv[1])
    if isinstance(length := given["case"]["length"], list):
        given["case"]["length"] = tuple(length)
    trial = Trial(**given | {"case": Case(**given["case"])})
    outcome = (_ours if trial.solver == OURS else _peer)(trial)
    outcome.megabytes = peak_megabytes()
    print(json.dumps(asdict(outcome)), flush=True)
    os._exit(0)  # A peer that overran is still at work.


if __name__ == "__main__":
    main()
