"""``cyclepack generate``: a seeded point set, as a CSV file."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Annotated

from cyclepack.cli.console import aside, emit
from cyclepack.cli.flags import OUTPUT, Flag
from cyclepack.generate import DECIMALS, KINDS, Points, degree_gauge, generate_points
from cyclepack.io.atomic import check_output, write_text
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
) -> None:
    """Write seeded points that have about the given mean degree at --radius 1.

    Example: cyclepack generate --points 300 --degree 5 -o points.csv
    """
    to_file = output is not None and output != "-"
    if output is not None and to_file:
        check_output(output, suffixes=(".csv", ".txt"))
    made = generate_points(points, degree, kind, seed)
    summary = (
        f"{counted(points, 'point')} ({kind}); "
        f"with --radius 1 their mean degree is about {degree_gauge(made)(1):.1f}"
    )
    if output is not None and to_file:
        write_text(output, (f"{lines}\n" for lines in _csv(made)))
        emit(f"{shown(output, 200)}: {summary}")
    else:
        for lines in _csv(made):
            emit(lines)
        aside(f"{summary}\n")


def _csv(points: Points) -> Iterator[str]:
    yield "x,y"
    for start in range(0, len(points), _BATCH):
        batch = points[start : start + _BATCH].tolist()
        yield "\n".join(f"{x:.{DECIMALS}f},{y:.{DECIMALS}f}" for x, y in batch)
