"""Inputs that invite quadratic time, each at two sizes. Time is CPU time, on one thread.

python -m benchmarks.growth
"""

import time

import networkx as nx
import numpy as np

from cyclepack import solve, verify


def hubs(count):
    return nx.complete_bipartite_graph(3, count), {"length": 4}


def long_cycle(count):
    return nx.cycle_graph(count), {"length": (3, 10_000)}


def long_rings(count):
    points = np.random.default_rng(0).random((count, 2)) * 3
    return points, {"radius": 1, "length": 1000}


def blocked_pairs(count):
    points = np.random.default_rng(0).random((count, 2)) * 3
    return points, {"radius": 1, "blocked": np.arange(count // 2).reshape(-1, 2)}


CASES = {
    "K(3, n), length 4": (hubs, 20_000),
    "one cycle, length 3 to 10,000": (long_cycle, 12_000),
    "3 x 3 square, length 1,000": (long_rings, 20_000),
    "3 x 3 square, n / 4 blocked pairs": (blocked_pairs, 20_000),
}


def main():
    solve([(0, 0)], radius=1)  # The imports are no part of the first case.
    print("| input | n | value / bound | solve | check |\n|---|--:|--:|--:|--:|")
    for name, (make, least) in CASES.items():
        for count in least, 4 * least:
            data, keywords = make(count)
            start = time.process_time()
            result = solve(data, threads=1, memory_limit="500MB", certificate=True, **keywords)
            solved = time.process_time()
            assert verify(result.instance, result, result.certificate).bound_checked
            times = f"{solved - start:.2f} s | {time.process_time() - solved:.2f} s"
            print(
                f"| {name} | {count:,} | {result.value:,} / {result.bound:,} | {times} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
