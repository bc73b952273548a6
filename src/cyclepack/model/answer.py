"""The outcome of a run: a witness, a proven bound, and what is needed to recheck them."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from cyclepack.model.instance import Instance
from cyclepack.model.packing import Packing
from cyclepack.model.terms import COST_TOLERANCE, Terms

Column = NDArray[Any] | list[str]
"""Numbers with NaN for none, truth values, or text."""
Lengths = int | tuple[int, int | None] | None
"""The one length that cycles must have, or the least and the most."""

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


@dataclass(frozen=True, kw_only=True)
class Revision:
    """What has become of the rings of a start."""

    kept: int
    changed: int
    changed_bound: int
    """No plan of this value, with the same locks, changes fewer of them."""
    new: list[int]
    """The numbers of the rings that the start did not have."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Answer:
    """The data of a :class:`Result`."""

    instance: Instance = field(repr=False)
    problem: str
    length: int | None
    min_length: int | None = None
    max_length: int | None = None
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
    total_length: float | None = None
    ring_numbers: list[int] | None = field(default=None, repr=False)
    """Only where a start has left gaps. Otherwise the rings count from 1."""
    revision: Revision | None = field(default=None, repr=False)
    locked: list[int] | None = field(default=None, repr=False)
    """The numbers of rings that had to stay. The bounds are for plans that have those."""
    program: str | None = None
    """For the paper's method: the program that answered."""
    stats: dict[str, dict[str, int]] = field(default_factory=dict, repr=False)
    """By engine or program: what it did. Empty for a result that was loaded."""
    certificate: dict[str, Any] | None = field(default=None, repr=False)
    terms: Terms | None = None
    """Only a ring plan has these, and a cost."""
    cost: float | None = None
    cost_bound: float | None = None
    """No plan costs less, if it has this ``value`` or more, and as many required sites."""
    required_served: int | None = None
    required_bound: int | None = None
    """No plan serves more required sites. ``bound`` is for plans that serve as many as this."""

    @property
    def lengths(self) -> Lengths:
        if self.length is not None or self.min_length is None:
            return self.length
        return self.min_length, self.max_length

    @property
    def status(self) -> str:
        return "optimal" if self.value == self.bound else "feasible"

    @property
    def cost_status(self) -> str | None:
        if self.cost is None or self.cost_bound is None:
            return None
        return "optimal" if self.cost_bound >= self.cost * (1 - COST_TOLERANCE) else "feasible"


def by_position(instance: Instance, lists: list[list[Hashable]]) -> list[list[int]]:
    """Lists of a result's vertices, with a NetworkX graph's labels turned into positions."""
    if instance.labels is None:
        return cast("list[list[int]]", lists)
    position = {label: index for index, label in enumerate(instance.labels)}
    return [[position[label] for label in labels] for labels in lists]


def rings_of(answer: Answer) -> Packing:
    return Packing.from_lists(by_position(answer.instance, answer.cycles))


def ring_numbers(answer: Answer) -> NDArray[np.int64]:
    if answer.ring_numbers is None:
        return np.arange(1, len(answer.cycles) + 1)
    return np.array(answer.ring_numbers, np.int64)


def length_in_all(answer: Answer) -> str:
    total = answer.total_length
    if total is None or not answer.cycles:
        return ""
    if not answer.instance.on_sphere:
        return f"{total:,.0f} in all" if total >= 1000 else f"{total:.4g} in all"
    return f"{total / 1000:,.2f} km in all" if total >= 1000 else f"{total:,.1f} m in all"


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
