"""What a certificate costs: the solve with and without one, its size, and the check.

    python -m benchmarks.certificates [--only uniform]

Times are CPU seconds of one thread. They include writing and reading the packed file.
"""

import argparse
import tempfile
import time
from pathlib import Path

from cyclepack import generate_points, solve, verify
from cyclepack.io.certificate_file import certificate_from, write_certificate
from cyclepack.io.memory import as_instance

TIME_LIMIT = 30
# Kind, points, mean degree, and options. Each is proven well within the limit.
CASES = [
    ("uniform", 1_000_000, 5, {}),
    ("uniform", 10_000, 7, {}),
    ("uniform", 20_000, 10, {}),
    ("uniform", 300_000, 3000, {}),
    ("lattice", 1_000, 3.6, {}),
    ("uniform", 100_000, 5, {"problem": "odd"}),
    ("uniform", 20_000, 5, {"problem": "length", "length": 5}),
    ("uniform", 20_000, 5, {"problem": "cover"}),
    ("uniform", 20_000, 5, {"problem": "degree-deletion"}),
    ("uniform", 400, 10, {"problem": "degree-deletion"}),
]


def timed(function, *arguments, **keywords):
    began = time.process_time()
    return function(*arguments, **keywords), time.process_time() - began


def certified(instance, path, **options):
    result = solve(instance, certificate=True, **options)
    write_certificate(result.certificate, path)
    return result


def checked(result, path):
    with certificate_from(path, result.vertices) as fields:
        return verify(result.instance, result, fields.record)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help="part of the names of the inputs to measure")
    only = parser.parse_args().only
    print("| input | bound from | solve | with certificate | size | check | check / solve |")
    print("|---|---|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "proof.json.gz"
        for kind, count, degree, options in CASES:
            name = " ".join(map(str, [f"{count:,} {kind}, degree {degree:,}", *options.values()]))
            if only not in name:
                continue
            points = generate_points(count, degree, kind)
            options = {"threads": 1, "time_limit": TIME_LIMIT, **options}
            # Imports must not count. Nor must what one solve leaves with an instance for the next.
            solve(points[:300], radius=1, **options | {"time_limit": 0.5})
            _, plain = timed(solve, as_instance(points, radius=1), **options)
            result, proving = timed(certified, as_instance(points, radius=1), path, **options)
            verdict, checking = timed(checked, result, path)
            assert verdict.bound_checked, verdict.reason
            gap = "" if result.status == "optimal" else " (at the limit)"
            print(
                f"| {name} | {result.bound_source}{gap} | {plain:.2f} s | x {proving / plain:.2f} "
                f"| {path.stat().st_size / 1000:,.0f} kB | {checking:.2f} s "
                f"| {checking / plain:.2f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
