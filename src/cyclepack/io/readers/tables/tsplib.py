"""TSPLIB files (G. Reinelt, ORSA Journal on Computing 3(4), 1991), and their CVRP relatives."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cyclepack.io.readers import caps
from cyclepack.io.readers.options import ReadOptions
from cyclepack.io.readers.tables.columns import Columns
from cyclepack.io.readers.tables.figures import with_columns
from cyclepack.io.readers.tables.grid import Shape
from cyclepack.io.readers.tables.placing import Place
from cyclepack.io.readers.tables.rows import Rows, peek
from cyclepack.io.readers.tables.sites import read_sites
from cyclepack.io.readers.tables.splitting import SPACES, Dialect, split
from cyclepack.io.readers.tables.table import SAMPLE_ROWS, Batch, Cells, Table, are_few
from cyclepack.io.readers.text import line_at
from cyclepack.model.errors import InputError
from cyclepack.model.instance import Instance, Metric
from cyclepack.model.quoting import counted, quoted, shown

_FLAGS = re.IGNORECASE | re.MULTILINE
_HEAD = 1 << 18
_NODES = re.compile(r"^[ \t]*NODE_COORD_SECTION[ \t:]*$", _FLAGS)
_NEXT_PART = re.compile(r"\n[ \t]*(?:EOF\b|\w{1,30}_SECTION\b|[A-Z_]{4,30}[ \t]*:)", _FLAGS)
_METRICS: dict[str, Metric] = {
    "EUC_2D": "plane",
    "CEIL_2D": "plane",
    "EXACT_2D": "plane",
    "EUC_3D": "plane",
    "MAX_2D": "plane",
    "ATT": "att",
    "GEO": "sphere",
    "GEOM": "sphere",
}


def read_tsplib(text: str, options: ReadOptions) -> Instance:
    options.refuse_columns("a TSPLIB file", "x", "y", "lon", "lat", "size", "id")
    section = _NODES.search(text)
    head = text[: section.start() if section else _HEAD]
    kind = _entry(head, "EDGE_WEIGHT_TYPE")
    if section is None:
        raise InputError(_why_no_coordinates(text, kind))
    notices: list[str] = []
    metric = _metric(kind, options, notices)
    stated = _dimension(head)

    following = _NEXT_PART.search(text, section.end())
    body = text[section.end() : following.start() if following else None]
    shift = line_at(text, section.end()) - 1
    runs = (
        Rows(range(numbers[0] + shift, numbers[-1] + shift + 1), rows, faults)
        for numbers, rows, faults in split(body, Dialect(SPACES))
    )
    _, first_rows, rest = peek(runs, SAMPLE_ROWS)
    width = 4 if kind == "EUC_3D" or _entry(head, "NODE_COORD_TYPE") == "THREED_COORDS" else 3
    if width == 4:
        notices.append("the third coordinate is left out")
    shape = Shape(width, width)
    listed = 0

    def batches(columns: list[int]) -> Iterator[Batch]:
        nonlocal listed
        for batch in shape.batches(rest, columns):
            listed += len(batch.numbers) + len(batch.faults)
            yield batch

    sample = [row for row in first_rows if len(row) == width]
    table = Table(header=None, width=width, sample=sample, batches=batches, notices=(*notices,))
    # Latitude comes first.
    x, y = (2, 1) if metric == "sphere" else (1, 2)
    instance = read_sites(table, Columns(Place(metric, x, y), {"id": 0}), options, others=False)
    instance = _with_routing(instance, text, options)
    if stated is not None and stated != listed:
        mismatch = f"DIMENSION is {stated:,}, but the file lists {counted(listed, 'node')}"
        if not options.skip_bad_rows:
            is_near = are_few(abs(stated - listed), listed)
            raise InputError(mismatch + " (--skip-bad-rows reads them anyway)" * is_near)
        instance = replace(instance, notices=(*instance.notices, mismatch))
    return _from_minutes(instance) if kind == "GEO" else instance


def _with_routing(instance: Instance, text: str, options: ReadOptions) -> Instance:
    """A routing instance has the columns ``demand`` and ``depot``."""
    assert instance.ids is not None
    columns: dict[str, Cells] = {}
    if demands := _section(text, "DEMAND"):
        known = {row[0]: " ".join(row[1:]) for row in map(str.split, demands.split("\n")) if row}
        columns["demand"] = [known.get(name, "") for name in instance.ids]
    if depots := _section(text, "DEPOT").split():
        columns["depot"] = ["1" if name in depots else "" for name in instance.ids]
    unused = {}
    if depots and not options.gateway_column and not options.gateways:
        unused["the depot"] = "--gateway-column depot"
    if demands and not options.demand_column:
        unused["the demands"] = "--demand-column demand"
    if (capacity := _entry(text[:_HEAD], "CAPACITY")) and not options.demand_column:
        unused["the capacity"] = f"--capacity {shown(capacity)}"
    told = f"left out {', '.join(unused)}; for a ring plan, give {' '.join(unused.values())}"
    instance = with_columns(instance, columns, options)
    return replace(instance, notices=(*instance.notices, told)) if unused else instance


def _section(text: str, name: str) -> str:
    is_there = f"{name}_SECTION" in text
    if not is_there or not (start := re.search(rf"^[ \t]*{name}_SECTION[ \t:]*$", text, _FLAGS)):
        return ""
    following = _NEXT_PART.search(text, start.end())
    return text[start.end() : following.start() if following else None]


def _entry(head: str, key: str) -> str | None:
    match = re.search(rf"^[ \t]*{key}\b[ \t:=]*(\S*)", head, _FLAGS)
    return match[1].upper() if match else None


def _dimension(head: str) -> int | None:
    text = _entry(head, "DIMENSION")
    if text is None:
        return None
    if not re.fullmatch(r"[0-9]{1,18}", text):
        raise InputError(f"DIMENSION must be a whole number, not {quoted(text)}")
    caps.check(int(text), caps.POINTS, "points")
    return int(text)


def _metric(kind: str | None, options: ReadOptions, notices: list[str]) -> Metric:
    if kind in (None, "EXPLICIT"):
        notices.append("no EDGE_WEIGHT_TYPE tells how to measure the coordinates: read as EUC_2D")
        return "plane"
    if kind not in _METRICS:
        raise InputError(
            f"EDGE_WEIGHT_TYPE {quoted(kind)} is not supported, only {', '.join(_METRICS)}"
        )
    if kind == "MAX_2D" and options.rule.shape != "square":
        raise InputError("MAX_2D measures the larger of |dx| and |dy|: give --shape square")
    return _METRICS[kind]


def _why_no_coordinates(text: str, kind: str | None) -> str:
    if kind != "EXPLICIT":
        return "this TSPLIB file has no coordinates: it lacks a NODE_COORD_SECTION"
    reason = "this TSPLIB file has no coordinates, only a matrix of distances (EXPLICIT)"
    if "DISPLAY_DATA_SECTION" in text:
        reason += "; its DISPLAY_DATA_SECTION is for drawing, and does not give those distances"
    return reason


def _from_minutes(instance: Instance) -> Instance:
    """GEO writes 10 degrees and 30 minutes as 10.30; the sign belongs to both parts."""
    assert instance.points is not None
    fractions, whole = np.modf(instance.points)
    minutes = np.round(fractions * 100, 10)
    points = whole + minutes / 60
    if (np.abs(points[:, 1]) > 90).any():
        raise InputError("a GEO latitude has so many minutes that it lies beyond a pole")
    notices = instance.notices
    if over := int((np.abs(minutes) >= 60).any(axis=1).sum()):
        notices += (f"GEO is degrees.minutes, yet {counted(over, 'node')} had 60 minutes or more",)
    return replace(instance, points=points, notices=notices)
