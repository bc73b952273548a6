"""A sparse million, from the file to the shortened rings, beside only reading and joining it."""

import tempfile
import time
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

import cyclepack
from benchmarks.reports import table
from cyclepack.generate import generate_points


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "million.csv")
        np.savetxt(path, generate_points(10**6, 5), "%.4f", ",", header="x,y", comments="")
        began = time.perf_counter()
        KDTree(np.loadtxt(path, delimiter=",", skiprows=1)).query_pairs(1, output_type="ndarray")
        joined = time.perf_counter()
        result = cyclepack.solve(cyclepack.read(path, radius=1), threads=2)
        theirs, ours = joined - began, time.perf_counter() - joined
    row = f"{theirs:.2g} s", f"{ours:.2g} s, {result.status}", f"{ours / theirs:.1f}"
    print(table(("loadtxt and query_pairs", "cyclepack, two threads", "ratio"), [row]))


if __name__ == "__main__":
    main()
