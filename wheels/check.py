"""Try the wheels of dist/: all of them, or those named. Run as `python -m wheels.check`.

With several, their answers are compared. What follows `--` goes to pytest, in place of the
usual choice of tests.
"""

import shutil
import sys
import tempfile

from wheels.build import TARGETS, named_targets
from wheels.systems import Python, installed
from wheels.tools import ROOT, WORK

# Emulation is slow, so these are the tests that meet the system, or the processor's arithmetic.
TESTS = {
    "windows": "cli io checker sweep geometry model test_release_1_0.py test_release_1_1.py",
    "arm": "geometry",
}


def main() -> None:
    words = [*sys.argv[1:], "--"]
    names, for_pytest = named_targets(words[: words.index("--")]), words[words.index("--") + 1 : -1]
    pythons = {name: installed(TARGETS[name]) for name in names}
    for name, python in pythons.items():
        print(f"== {name}", flush=True)
        _use(python)
        if name in TESTS:
            tests = for_pytest or [f"tests/{path}" for path in TESTS[name].split()]
            python.run("-m", "pytest", "-q", "-rsfE", "-p", "no:cacheprovider", *tests)
    if len(pythons) > 1:
        _compare(pythons)


def _use(python: Python) -> None:
    """Solve, draw and verify, as a newcomer would."""
    sites = ROOT / "docs" / "sites.csv"
    with tempfile.TemporaryDirectory(dir=WORK) as folder:
        result, proof = f"{folder}/result.json", ("--certificate", f"{folder}/proof.json.gz")
        solve = ("solve", sites, "--radius", "150m", "-o", result, "--plot", f"{folder}/rings.png")
        python.run("-m", "cyclepack", *solve, *proof)
        python.run("-m", "cyclepack", "verify", sites, result, *proof)


def _compare(pythons: dict[str, Python]) -> None:
    shutil.rmtree(answers := WORK / "answers", ignore_errors=True)
    for name, python in pythons.items():
        python.run("-m", "wheels.compare", "write", answers / name)
    for name, python in pythons.items():
        print(f"== the answers of all, on {name}", flush=True)
        python.run("-m", "wheels.compare", "check", *(answers / each for each in pythons))


if __name__ == "__main__":
    main()
