"""Do the systems agree? Each writes its answers into a folder, and each checks those of all.

python -m wheels.compare write answers/mine
python -m wheels.compare check answers/mine answers/theirs ...
"""

import argparse
import io
import json
import random
import sys
from collections.abc import Iterator
from contextlib import chdir, redirect_stderr, redirect_stdout
from decimal import Decimal
from itertools import combinations
from pathlib import Path

from cyclepack.cli.app import run

# name: flags of `generate`
POINTS = {
    "scattered": "--points 1500 --degree 7",
    "towns": "--points 600 --degree 6 --kind clustered",
    "lattice": "--points 900 --degree 3.6 --kind lattice",
    "honeycomb": "--points 600 --degree 2.8 --kind honeycomb",
    "jittered": "--points 500 --degree 4.5 --kind jittered",
    "few": "--points 120 --degree 5",
}
# name: (input, flags of `solve`)
RUNS = {
    **{name: (name, "--radius 1") for name in POINTS},
    "odd": ("towns", "--radius 1 --problem odd"),
    "length": ("few", "--radius 1 --length 4-8"),
    "cover": ("few", "--radius 1 --problem cover --length 4-8"),
    "deletion": ("few", "--radius 1 --problem degree-deletion"),
    "paper": ("few", "--radius 1 --method paper"),
    "plan": ("few", "--radius 1 --problem cover --length 3-5 --least-cost"),
}
# name: (the origin, the step of the lattice, how far some points are moved, the shape)
RIMS = {
    "tenths": ("0", "0.1", "0", "disk"),
    "far": ("6543210.7", "0.001", "0", "disk"),
    "tiny": ("0", "3e-40", "0", "disk"),
    "near-misses": ("1000.3", "0.7", "1e-13", "disk"),
    "long-decimals": ("0.3", "0.1", "1e-22", "disk"),
    "squares": ("-17.1", "0.3", "1e-15", "square"),
}
STEPS_IN_RADIUS = 5  # As 3, 4, 5 is a right triangle, many pairs are at the radius.


def write(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    with chdir(folder):
        for name, flags in POINTS.items():
            _command(f"generate {flags} --seed 1 -o {name}.csv")
        for name, (points, flags) in RUNS.items():
            proof = "" if "paper" in flags else f"--certificate {name}.proof.json.gz"
            _command(f"solve {points}.csv {flags} --time-limit inf -o {name}.json {proof}")
        for name in RIMS:
            _write_rim(name)


def _write_rim(name: str) -> None:
    """The graph of points that are exactly at the radius, or nearly so, checked in integers."""
    *numbers, shape = RIMS[name]
    origin, step, shift = map(Decimal, numbers)
    draw, radius = random.Random(1), STEPS_IN_RADIUS * step
    points = [
        [origin + step * int(20 * draw.random()) + shift * int(3 * draw.random()) for _ in "xy"]
        for _ in range(200)
    ]
    Path(f"{name}.csv").write_bytes(("x,y\n" + "".join(f"{x},{y}\n" for x, y in points)).encode())
    _command(f"solve {name}.csv --radius {radius} --shape {shape} --k 1 -o {name}.gr")

    whole = [[int(number.scaleb(50)) for number in point] for point in points]
    joined = max if shape == "square" else sum
    excess = {
        f"{u} {v}": joined([(p[0] - q[0]) ** 2, (p[1] - q[1]) ** 2]) - int(radius.scaleb(50)) ** 2
        for (u, p), (v, q) in combinations(enumerate(whole, 1), 2)
    }
    edges = {line for line in Path(f"{name}.gr").read_text("utf-8").splitlines() if line in excess}
    if 0 not in excess.values() or edges != {pair for pair in excess if excess[pair] <= 0}:
        sys.exit(f"error: {name}.gr is not the graph of its points, or has no pair at the radius")


def check(folders: list[Path]) -> None:
    for folder in folders:
        proofs = sorted(folder.glob("*.proof.json.gz"))
        with chdir(folder):
            for name, (points, _) in RUNS.items():
                proof = "" if name == "paper" else f"--certificate {name}.proof.json.gz"
                verdict = json.loads(_command(f"verify {points}.csv {name}.json {proof} --json"))
                if proof and not verdict["bound_checked"]:
                    sys.exit(f"error: the bound of {folder.name}/{name}.json was not checked")
        print(f"{len(proofs)} certificates from {folder.name} are valid here")
    if differences := list(_differences(folders)):
        sys.exit("\n".join(f"error: {difference}" for difference in differences))
    print(f"all have the same {len(RIMS)} graphs, and the same rings in {len(RUNS)} runs")


def _differences(folders: list[Path]) -> Iterator[str]:
    first, *others = folders
    files = [f"{name}.csv" for name in POINTS] + [f"{name}.gr" for name in RIMS]
    for other in others:
        for file in files + [f"{name}.json" for name in RUNS]:
            if _essence(first / file) != _essence(other / file):
                yield f"{file} differs between {first.name} and {other.name}"


def _essence(path: Path) -> object:
    if path.suffix != ".json":
        return path.read_bytes()
    record = json.loads(path.read_bytes())
    return [record.get(key) for key in ("value", "bound", "cycles", "deleted")]


def _command(line: str) -> str:
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        status = run(line.split())
    if status:
        sys.exit(f"error: status {status} from {line}\n{out.getvalue()}{err.getvalue()}")
    return out.getvalue()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=("write", "check"))
    parser.add_argument("folders", nargs="+", type=Path)
    given = parser.parse_args()
    if given.action == "check":
        check(given.folders)
    else:
        write(given.folders[0])


if __name__ == "__main__":
    main()
