"""How fast files are read, how that scales, and the cost beside NumPy and SciPy.

    python -m benchmarks.reading [--rows 1000000]

Each measurement is a fresh process. Time is CPU time; memory is the growth of the peak.
"""

import argparse
import json
import math
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil

from benchmarks.trial import peak_megabytes

MEAN_DEGREE = 6


def table(header, row, *columns):
    return header + "".join(map(row.format, *columns))


def sites_csv(x, y):
    row = '{0:07},"Mast {0}, north",{1:.6f},{2:.6f}\n'
    return table("id,name,lat,lon\n", row, range(len(x)), *degrees(x, y))


def german_csv(x, y):
    row = "Köln {};{:.6f};{:.6f}\r\n"
    return table("Name;Breite;Länge\r\n", row, range(len(x)), *degrees(x, y)).replace(".", ",")


def degrees(x, y):
    return [47 + value / 200 for value in y], [6 + value / 200 for value in x]


def json_records(x, y):
    return "[" + table("", '{{"id":{},"x":{:.4f},"y":{:.4f}}},', range(len(x)), x, y)[:-1] + "]"


def geojson(x, y):
    row = (
        '{{"type":"Feature","properties":{{"id":{0}}},'
        '"geometry":{{"type":"Point","coordinates":[{2:.6f},{1:.6f}]}}}},'
    )
    features = table("", row, range(len(x)), *degrees(x, y))[:-1]
    return f'{{"type":"FeatureCollection","features":[{features}]}}'


def tsplib(x, y):
    header = f"DIMENSION: {len(x)}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n"
    return table(header, "{} {:.4f} {:.4f}\n", range(1, len(x) + 1), x, y)


def pace(x, _):
    count = len(x)
    ends = np.random.default_rng(0).integers(1, count + 1, (2, count)).tolist()
    return table(f"p tw {count} {count}\n", "{} {}\n", *ends)


def short_csv(x, y):
    return table("x,y\n", "{:.4f},{:.4f}\n", x, y)


def long_csv(x, y):
    return table("x,y\n", "{!r},{!r}\n", x, y)


RADIUS = f"{math.sqrt(MEAN_DEGREE / math.pi):.4f}"
# name: (file, text, encoding, radius)
FILES = {
    "CSV, 4 decimals": ("short.csv", short_csv, "utf-8", RADIUS),
    "CSV, 17 digits": ("long.csv", long_csv, "utf-8", RADIUS),
    "CSV, ids and quoted names": ("sites.csv", sites_csv, "utf-8", "1km"),
    "CSV, decimal commas, cp1252": ("german.csv", german_csv, "cp1252", "1km"),
    "TSPLIB": ("nodes.tsp", tsplib, "utf-8", RADIUS),
    "JSON records": ("records.json", json_records, "utf-8", RADIUS),
    "GeoJSON": ("sites.geojson", geojson, "utf-8", "1km"),
    "PACE graph": ("graph.gr", pace, "utf-8", ""),
}


def write(folder, name, rows):
    file, text, encoding, _ = FILES[name]
    x, y = np.random.default_rng(0).uniform(0, math.sqrt(rows), (2, rows)).tolist()
    path = Path(folder, file)
    path.write_bytes(text(x, y).encode(encoding))
    return path


def prepare(task, path, radius):
    """The work to be measured, with its imports done."""
    if task == "numpy":
        from scipy.spatial import cKDTree

        def with_numpy():
            points = np.loadtxt(path, delimiter=",", skiprows=1)
            return len(cKDTree(points).query_pairs(float(radius), output_type="ndarray"))

        return with_numpy
    from cyclepack import read
    from cyclepack.geometry.build import build_graph

    if task == "graph":
        return lambda: build_graph(read(path, radius=radius)).edge_count
    return lambda: read(path, radius=radius or None).vertex_count


def measure_here(task, path, radius):
    work = prepare(task, path, radius)
    before, start = psutil.Process().memory_info().rss / 1e6, time.thread_time()
    count = work()
    print(json.dumps([count, time.thread_time() - start, peak_megabytes() - before]))


def measure(task, path, radius):
    call = [sys.executable, "-m", "benchmarks.reading", "--one", task, str(path), radius]
    return json.loads(subprocess.run(call, check=True, stdout=subprocess.PIPE).stdout)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--only", default="", help="part of the names of the files to measure")
    parser.add_argument("--one", nargs=3, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.one:
        return measure_here(*arguments.one)
    few, many = arguments.rows // 10, arguments.rows
    print(f"| file | {few:,} rows | {many:,} rows | time ratio | memory ratio |")
    print("|---|--:|--:|--:|--:|")
    beside = []
    for name, (file, _, _, radius) in FILES.items():
        if arguments.only not in name:
            continue
        with tempfile.TemporaryDirectory() as folder:
            _, short, small = measure("read", write(folder, name, few), radius)
            count, long, large = measure("read", path := write(folder, name, many), radius)
            assert count == many
            print(
                f"| {name} | {short:.2f} s, {small:.0f} MB | {long:.2f} s, {large:.0f} MB "
                f"| {long / short:.1f} | {large / small:.1f} |",
                flush=True,
            )
            if file in ("short.csv", "long.csv"):
                beside.append((name, *(measure(task, path, radius) for task in ("graph", "numpy"))))
    print(f"\n| {many:,} rows | read and joined | `loadtxt`, `query_pairs` | ratio | edges |")
    print("|---|--:|--:|--:|--:|")
    for name, (edges, ours, _), (pairs, theirs, _) in beside:
        counts = f"{edges:,}" + ("" if edges == pairs else f" ({pairs:,} in floats)")
        print(f"| {name} | {ours:.2f} s | {theirs:.2f} s | {ours / theirs:.2f} | {counts} |")


if __name__ == "__main__":
    main()
