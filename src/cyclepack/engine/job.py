"""Jobs: pure calls that give the same outcome on any thread or machine, at any time."""

from __future__ import annotations

from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar, TypeVarTuple

import numpy as np

from cyclepack.engine import parameters as tuning
from cyclepack.engine.limits import Limits
from cyclepack.engine.parameters import Parameters
from cyclepack.model import Items

Found = TypeVar("Found")
Other = TypeVar("Other")
Inputs = TypeVarTuple("Inputs")


@dataclass
class Meter:
    work: float = 0


@dataclass(frozen=True, eq=False)
class Context:
    """What an engine or a job knows of its run. They are steered by counted work and by
    ``random``. The limits only stop them, so a run that reaches none can be repeated."""

    items: Items
    limits: Limits
    random: np.random.Generator
    parameters: Parameters = field(default_factory=lambda: tuning.TUNED)
    meter: Meter = field(default_factory=Meter)

    def seed(self) -> int:
        return int(self.random.integers(2**63))

    @property
    def spent(self) -> float:
        """By this job, or by this engine and its jobs, in all."""
        return self.meter.work

    def spend(self, work: float) -> None:
        self.meter.work += float(work)

    def job(
        self, work: float, function: Callable[[*Inputs, Context], Found], *inputs: *Inputs
    ) -> Job[Found]:
        """A call of ``function``, which is expected to take about ``work``."""
        return Job(function, inputs, work, self.seed(), self.items, self.parameters)


@dataclass(frozen=True, eq=False)
class Outcome(Generic[Found]):
    found: Found
    work: float


@dataclass(frozen=True, eq=False)
class Job(Generic[Found]):
    """It can be pickled. Neither the function nor anyone else changes its inputs."""

    function: Callable[..., Found]
    inputs: tuple[Any, ...]
    work: float
    seed: int
    items: Items
    parameters: Parameters

    def run(self, limits: Limits) -> Outcome[Found]:
        context = Context(self.items, limits, np.random.default_rng(self.seed), self.parameters)
        return Outcome(self.function(*self.inputs, context), context.meter.work)


Steps = Generator[Sequence[Job[Any]], list[Any], Found]
"""Work that offers batches of jobs, and is sent what each job found."""


def run_all(jobs: Sequence[Job[Found]]) -> Steps[list[Found]]:
    return (yield jobs) if jobs else []


def run_one(job: Job[Found]) -> Steps[Found]:
    return (yield from run_all([job]))[0]


def run_both(job: Job[Found], other: Job[Other]) -> Steps[tuple[Found, Other]]:
    first, second = yield [job, other]
    return first, second
