"""Read a file of points or a plain graph."""

from __future__ import annotations

import os
import re
import sys
from pathlib import Path

import numpy as np

from cyclepack.errors import InputError
from cyclepack.formats.readers.rule import Amount, Rule
from cyclepack.graph import Graph
from cyclepack.instance import Instance, Metric


def read(
    path: str | os.PathLike[str],
    *,
    radius: Amount | None = None,
    shape: str = "disk",
    size_column: str | None = None,
    tolerance: Amount = 0,
    x_column: str | None = None,
    y_column: str | None = None,
    lat_column: str | None = None,
    lon_column: str | None = None,
    id_column: str | None = None,
    skip_bad_rows: bool = False,
    input_format: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
) -> Instance:
    """Read points or a plain graph; the path ``-`` is standard input."""
    rule = Rule.parse(radius, size_column is not None, shape, tolerance)
    try:
        text = sys.stdin.read() if path == "-" else Path(path).read_text(encoding)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    name = Path(path).name
    if problem := re.search(r"^p \w+ (\d+)", text, re.M):
        ends = np.array(re.findall(r"^(?:e )?(\d+) (\d+)\s*$", text, re.M), dtype=int) - 1
        edges = Graph.from_edges(int(problem[1]), ends).edges()
        return Instance(vertex_count=int(problem[1]), metric="graph", edges=edges, name=name)
    rows = [row for line in text.splitlines() if (row := line.replace(",", " ").split())]
    if not rows:
        raise InputError(f"{path}: the file is empty")
    metric: Metric = "att" if re.search(r": *ATT", text) else "plane"
    if "NODE_COORD_SECTION" in text:
        rows = [row[1:] for row in rows if len(row) == 3 and row[0].isdigit()]
    columns = [0, 1]
    if "x" in rows[0]:
        header = rows.pop(0)
        columns = [header.index(c) for c in ("x", "y", size_column) if c]
    rule.check(metric)
    values = np.array([[float(row[c]) for c in columns] for row in rows])
    reading = {"size_column": size_column} if size_column else {"radius": rule.typed}
    return Instance(
        vertex_count=len(values),
        metric=metric,
        points=values[:, :2].copy(),
        sizes=values[:, 2].copy() if size_column else None,
        radius=rule.radius,
        tolerance=rule.tolerance,
        shape=rule.shape,
        name=name,
        reading={**reading, "shape": shape, "tolerance": str(tolerance)},
    )
