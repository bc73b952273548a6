"""The outcome of a run: a witness, a proven bound, and what is needed to recheck them."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field

from cyclepack.instance import Instance

FORMAT = 1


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
