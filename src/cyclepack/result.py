"""The outcome of a run: a witness, a proven bound, and what is needed to recheck them."""

from __future__ import annotations

import os
from collections.abc import Hashable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any, cast

from cyclepack.model.fingerprint import fingerprint
from cyclepack.model.instance import Instance

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

FORMAT = 1
RULE_KEYS = ("radius", "shape", "tolerance")
"""The keywords of ``read`` that are keys of the JSON result; the others are under ``reading``."""


@dataclass(frozen=True, kw_only=True)
class Progress:
    """The state of a run, as passed to the ``progress`` callback of ``solve``."""

    seconds: float
    phase: str
    value: int
    bound: int
    bound_source: str


@dataclass(frozen=True, kw_only=True, eq=False)
class Result:
    """A witness of size ``value``, and a proven ``bound`` on the optimum."""

    instance: Instance = field(repr=False)
    problem: str
    length: int | None
    method: str
    vertices: int
    edges: int | None
    """None only if the run was stopped before the edges were counted."""
    value: int
    bound: int
    bound_source: str
    stop_reason: str
    cycles: list[list[Hashable]] = field(repr=False)
    """Positions in the input, or a NetworkX graph's own labels. Empty for degree deletion."""
    deleted: list[Hashable] | None = field(repr=False)
    k: int | None
    branch: str | None
    """For the paper's method: ``win-win`` or ``dp``, whichever answered."""
    crossing_limit: int | None
    seed: int
    seconds: float
    notices: tuple[str, ...] = field(repr=False)

    @property
    def status(self) -> str:
        return "optimal" if self.value == self.bound else "feasible"

    @property
    def decision(self) -> str | None:
        """With ``k``: are there k cycles, or do k deletions suffice?"""
        if self.k is None:
            return None
        sign = 1 if self.deleted is None else -1
        if sign * self.value >= sign * self.k:
            return "yes"
        return "no" if sign * self.bound < sign * self.k else "unknown"

    def __str__(self) -> str:
        return f"{headline(self)}, bound {self.bound:,} ({self.status})"

    def to_dict(self) -> dict[str, Any]:
        """The JSON result. Its vertices are positions, also for a NetworkX graph."""
        instance = self.instance
        record: dict[str, Any] = {
            "format": FORMAT,
            "problem": self.problem,
            "length": self.length,
            "method": self.method,
            "vertices": self.vertices,
            "edges": self.edges,
            "value": self.value,
            "bound": self.bound,
            "bound_source": self.bound_source,
            "status": self.status,
            "stop_reason": self.stop_reason,
            "k": self.k,
            "decision": self.decision,
            "branch": self.branch,
            "crossing_limit": self.crossing_limit,
            "seed": self.seed,
            "seconds": round(self.seconds, 3),
            "input": instance.name,
            "fingerprint": fingerprint(instance),
            "metric": instance.metric,
            **joining_rule(instance),
            "reading": {k: v for k, v in instance.reading.items() if k not in RULE_KEYS},
            "notices": list(self.notices),
        }
        if self.deleted is None:
            record["cycles"] = by_position(instance, self.cycles)
        else:
            record["deleted"] = by_position(instance, [self.deleted])[0]
        if (ids := names(instance)) is not None:
            record["ids"] = ids
        return record

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a ``.json``, ``.csv``, ``.geojson`` or ``.gr`` file, whole or not at all."""
        from cyclepack.formats.write import write

        write(self, path)

    def plot(self, path: str | os.PathLike[str] | None = None, *, ax: Axes | None = None) -> Figure:
        """Draw the result, on ``ax`` if given, and save it to a PNG, SVG or PDF ``path``."""
        from cyclepack.plot.result import plot_result

        return plot_result(self, path, ax)


def headline(result: Result) -> str:
    """The value, with the name of what it counts."""
    one = result.value == 1
    if result.deleted is not None:
        return f"{result.value:,} deleted {'vertex' if one else 'vertices'}"
    kind = "odd " if result.problem == "odd" else ""
    length = "" if result.length is None else f" of length {result.length:,}"
    return f"{result.value:,} " + (f"{kind}cycle" if one else f"disjoint {kind}cycles") + length


def by_position(instance: Instance, lists: list[list[Hashable]]) -> list[list[int]]:
    """Lists of a result's vertices, with a NetworkX graph's labels turned into positions."""
    if instance.labels is None:
        return cast("list[list[int]]", lists)
    position = {label: index for index, label in enumerate(instance.labels)}
    return [[position[label] for label in labels] for labels in lists]


def names(instance: Instance) -> list[str] | None:
    """The input's own name for each position, if it has any."""
    if instance.ids is not None:
        return list(instance.ids)
    return None if instance.labels is None else list(map(str, instance.labels))


def joining_rule(instance: Instance) -> dict[str, str | None]:
    """Radius, shape and tolerance as exact text that ``read`` takes; None where there is none."""
    if instance.metric == "graph":
        return dict.fromkeys(RULE_KEYS)
    radius = None
    if instance.radius is not None:
        unit = "m" if instance.metric == "sphere" else ""
        radius = str(instance.reading.get("radius") or _exact_text(instance.radius) + unit)
    return {"radius": radius, "shape": instance.shape, "tolerance": _exact_text(instance.tolerance)}


def _exact_text(number: Fraction) -> str:
    short = repr(float(number)).removesuffix(".0")
    return short if Fraction(short) == number else str(number)
