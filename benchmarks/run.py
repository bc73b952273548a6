"""Run the benchmark suites and print their Markdown tables.

Every solve has a process of its own. Raw rows are saved as they finish, beside each suite's tables.
"""

import argparse
import json
import os
import platform
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import asdict, replace
from importlib.metadata import version
from pathlib import Path

from benchmarks.gap_plot import plot_gaps
from benchmarks.reports import LEGEND, Outcomes, contradictions
from benchmarks.suites import SUITES
from benchmarks.trial import PEERS, Outcome, Trial, measure

ROOT = Path(__file__).parent.parent
MODULES = (
    "ablation",
    "certificates",
    "cores",
    "geometry",
    "million",
    "paper",
    "reading",
    "ring_plans",
    "theorem",
)
"""Suites that are programs of their own."""


def main(arguments: list[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    options.results.mkdir(parents=True, exist_ok=True)
    libraries = ", ".join(f"{name} {version(name)}" for name in ("ortools", "highspy"))
    machine = f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores"
    print(f"{libraries}, Python {platform.python_version()}; {machine}; --jobs {options.jobs}.\n")
    print(LEGEND, end="\n\n", flush=True)
    faults = []
    for name in options.suite or [*SUITES, *MODULES]:
        started = time.monotonic()
        sections, found = _run_module(name) if name in MODULES else _run_suite(name, options)
        text = "\n\n".join([f"## {name}", *sections, *(f"**Fault:** {f}" for f in found)]) + "\n"
        (options.results / f"{name}.md").write_text(text)
        print(text, flush=True)
        print(f"{name} took {time.monotonic() - started:.0f} s", file=sys.stderr)
        faults += found
    return 1 if faults else 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.run", description=__doc__)
    add = parser.add_argument
    add("--suite", nargs="+", action="extend", choices=[*SUITES, *MODULES], help="default: all")
    add("--jobs", type=_positive(int), default=1, help="solves at a time; at most one a core")
    add("--limit", type=_positive(float), metavar="SECONDS", help="in place of the suites' limits")
    add("--shrink", type=_positive(int), default=1, metavar="N", help="N times fewer points")
    add("--results", type=Path, default=ROOT / "benchmarks" / "results", metavar="FOLDER")
    return parser


def _positive(kind):
    def positive(text: str):
        if not 0 < kind(text) < 1e6:
            raise ValueError(text)
        return kind(text)

    return positive


def _run_module(name: str) -> tuple[list[str], list[str]]:
    command = [sys.executable, "-m", f"benchmarks.{name}"]
    child = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, text=True)
    faults = [f"benchmarks.{name} ended with status {child.returncode}"] if child.returncode else []
    return [child.stdout.strip()], faults


def _run_suite(name: str, options: argparse.Namespace) -> tuple[list[str], list[str]]:
    suite = SUITES[name]
    cases = [
        replace(c, points=max(c.points // options.shrink, 1), limit=options.limit or c.limit)
        for c in suite.cases
    ]
    jobs = options.jobs if suite.threads == (1,) else 1
    measured = _measure_all(suite.trials(cases), jobs, options.results / f"{name}.jsonl")
    failed = {trial: cause for trial, cause in measured.items() if isinstance(cause, str)}
    spoilt = {trial.case for trial in failed}
    outcomes: Outcomes = {t: outcome for t, outcome in measured.items() if t.case not in spoilt}
    limits = ", ".join(f"{limit:g}" for limit in sorted({case.limit for case in cases}))
    sections = [f"{suite.about} Time limit: {limits} s."]
    if outcomes:
        sections += suite.report(outcomes)
        if name == "density":
            plot_gaps(outcomes, options.results / "gap.png")
            sections.append("![The gap over time](gap.png)")
    faults = [f"{trial.solver} on {trial.case}: {cause}" for trial, cause in failed.items()]
    return sections, faults + contradictions(outcomes)


def _measure_all(trials: list[Trial], jobs: int, path: Path) -> dict[Trial, Outcome | str]:
    # The longest first, so that no core idles at the end.
    order = sorted(trials, key=lambda t: (t.case.limit, t.solver in PEERS, t.case.points))[::-1]
    pool, measured = ThreadPoolExecutor(jobs), {}
    try:
        futures = {pool.submit(measure, trial): trial for trial in order}
        with path.open("w") as rows:
            for future in as_completed(futures):
                trial = futures[future]
                outcome = measured[trial] = future.result()
                row = {"error": outcome} if isinstance(outcome, str) else asdict(outcome)
                print(json.dumps(asdict(trial) | row), file=rows, flush=True)
                done = f"{path.stem} {len(measured)}/{len(trials)}"
                print(f"{done}: {trial.solver} on {trial.case.name}", file=sys.stderr)
    finally:
        pool.shutdown(cancel_futures=True)
    return {trial: measured[trial] for trial in trials}


if __name__ == "__main__":
    sys.exit(main())
