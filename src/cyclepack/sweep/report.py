"""The rows of a sweep for people: a short table, and a plot."""

from collections.abc import Sequence

from cyclepack.io.readers.rule import METRES
from cyclepack.options import Options
from cyclepack.plot.saving import save_figure
from cyclepack.plot.sweep import Sample, plot_sweep
from cyclepack.sweep.inputs import length_of
from cyclepack.sweep.job import Row

MOST_SHOWN = 40
_TEXTS = ("input", "status", "decision", "cost_status")
_COLUMNS = ("input", "radius", "edges", "value", "bound", "covered", "status", "decision")
_PLAN_COLUMNS = ("cost", "cost_status", "required_served")


def overview(rows: Sequence[Row]) -> list[str]:
    """Aligned lines, if they fit a screen."""
    if len(rows) > MOST_SHOWN:
        return []
    columns = []
    for name in (*_COLUMNS, *_PLAN_COLUMNS):
        cells = [name, *(_cell(row, name) for row in rows)]
        align, width = str.ljust if name in _TEXTS else str.rjust, max(map(len, cells))
        if any(cells[1:]):
            columns.append([align(cell, width) for cell in cells])
    return ["  ".join(cells).rstrip() for cells in zip(*columns, strict=True)]


def _cell(row: Row, name: str) -> str:
    text = row.get(name, "")
    return f"{float(text):.7g}" if text and name == "cost" else text


def draw(rows: Sequence[Row], options: Options, path: str) -> list[str]:
    """The axis takes the unit of the largest radius. Returns the notices."""
    largest = max((row["radius"] for row in rows), key=length_of).lower()
    unit = max((name for name in METRES if largest.endswith(name)), key=len, default=None)
    curves: dict[str, list[Sample]] = {}
    for row in rows:
        if row["status"] != "error":
            radius = float(length_of(row["radius"])[0] / (METRES[unit] if unit else 1))
            sample = Sample(radius, int(row["value"]), int(row["bound"]))
            curves.setdefault(row["input"], []).append(sample)
    return save_figure(plot_sweep(curves, options.posed.words.many, unit), path)
