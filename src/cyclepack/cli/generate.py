"""``cyclepack generate``: a seeded point set, as a CSV file."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Annotated

import numpy as np

from cyclepack.cli.console import aside, emit
from cyclepack.cli.flags import OUTPUT, Flag
from cyclepack.generate import (
    DECIMALS,
    KINDS,
    Points,
    degree_gauge,
    generate_points,
    random_demands,
    spread_gateways,
)
from cyclepack.io.atomic import check_output, write_text
from cyclepack.model import Offsets
from cyclepack.model.quoting import counted, shown

_BATCH = 50_000


def generate(
    points: Annotated[int, Flag("N", "How many points.")],
    degree: Annotated[float, Flag("D", "Their mean degree at radius 1.")],
    output: Annotated[
        str | None, Flag("FILE", "A .csv file. Default: print it.", names=OUTPUT)
    ] = None,
    kind: Annotated[str, Flag("NAME", f"One of {', '.join(KINDS)}.")] = "uniform",
    seed: Annotated[int, Flag("N", "The same seed, the same points.")] = 0,
    gateways: Annotated[
        int | None, Flag("N", "Mark so many, evenly spread, in a column gateway.")
    ] = None,
    demands: Annotated[
        int | None, Flag("MOST", "Add a column demand, with whole numbers from 1 to MOST.")
    ] = None,
) -> None:
    """Write seeded points that have about the given mean degree at --radius 1.

    Example: cyclepack generate --points 300 --degree 5 -o points.csv
    """
    to_file = output is not None and output != "-"
    if output is not None and to_file:
        check_output(output, suffixes=(".csv", ".txt"))
    made = generate_points(points, degree, kind, seed)
    columns: dict[str, Offsets] = {}
    if gateways is not None:
        columns["gateway"] = spread_gateways(made, gateways).astype(np.int64)
    if demands is not None:
        columns["demand"] = random_demands(points, demands, seed) * (1 - columns.get("gateway", 0))
    summary = (
        f"{counted(points, 'point')} ({kind}); "
        f"with --radius 1 their mean degree is about {degree_gauge(made)(1):.1f}"
    )
    if output is not None and to_file:
        write_text(output, (f"{lines}\n" for lines in _csv(made, columns)))
        emit(f"{shown(output, 200)}: {summary}")
    else:
        for lines in _csv(made, columns):
            emit(lines)
        aside(f"{summary}\n")


def _csv(points: Points, columns: dict[str, Offsets]) -> Iterator[str]:
    yield ",".join(["x", "y", *columns])
    line = ",".join([f"%.{DECIMALS}f"] * 2 + ["%d"] * len(columns))
    table = np.column_stack([points, *columns.values()])
    for start in range(0, len(points), _BATCH):
        yield "\n".join(line % tuple(row) for row in table[start : start + _BATCH].tolist())
