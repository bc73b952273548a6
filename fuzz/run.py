"""Fuzz the parsers: python -m fuzz.run [--cases N] [--seed S] [--case I]

A case depends on the seed and its own number alone, so each finding can be run again by itself.
A finding is any exception but InputError, a broken promise, or a small input that takes long.
"""

import argparse
import random
import shutil
import sys
import tempfile
import time
import traceback
import warnings
from collections import Counter
from pathlib import Path

from fuzz.targets import TARGETS

SLOW_SECONDS = 2


def run_case(folder, seed, case):
    """The target's name, whether it accepted the input, and the exception that it let out."""
    rng = random.Random(f"{seed} {case}")
    [target] = rng.choices(list(TARGETS), list(TARGETS.values()))
    for leftover in folder.iterdir():
        leftover.unlink()
    start = time.process_time()
    try:
        with warnings.catch_warnings(action="error"):
            accepted = bool(target(folder, rng))
        assert time.process_time() - start < SLOW_SECONDS, "slow"
    except Exception as error:
        return target.__name__, False, error
    return target.__name__, accepted, None


def run(cases, seed):
    """Print each kind of finding once, and return how many cases failed."""
    tried, accepted, findings = Counter(), Counter(), Counter()
    with tempfile.TemporaryDirectory() as name:
        for case in cases:
            target, is_accepted, error = run_case(Path(name), seed, case)
            tried[target] += 1
            accepted[target] += is_accepted
            if error is None:
                continue
            frame = traceback.extract_tb(error.__traceback__)[-1]
            kind = (target, type(error), frame.filename, frame.lineno)
            findings[kind] += 1
            if findings[kind] == 1:
                kept = shutil.copytree(name, tempfile.mkdtemp(prefix="fuzz-"), dirs_exist_ok=True)
                print(f"--seed {seed} --case {case} ({target}) fails; its input is in {kept}")
                print("".join(traceback.format_exception(error, limit=-2))[-1500:], flush=True)
    for target, count in tried.most_common():
        print(f"{target}: {count:,} cases, {accepted[target]:,} accepted")
    print(f"{findings.total():,} failures, of {len(findings)} kinds")
    return findings.total()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=10_000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--case", type=int, help="run only this one")
    arguments = parser.parse_args()
    cases = range(arguments.cases) if arguments.case is None else [arguments.case]
    return 1 if run(cases, arguments.seed) else 0


if __name__ == "__main__":
    sys.exit(main())
