"""Running one function on many parts, with the small ones bundled into jobs of a fair size."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from cyclepack.engine import Context, Steps, run_all

Found = TypeVar("Found")

LEAST_JOB = 3e6
CALL_WORK = 3e4
"""What a call takes in Python."""


def run_each(
    function: Callable[..., Found], calls: Sequence[tuple[float, tuple[Any, ...]]], context: Context
) -> Steps[list[Found]]:
    """A call is its work and its inputs. The function gets the inputs, the work and a context."""
    size = max(LEAST_JOB, sum(work for work, _ in calls) / context.parameters.most_jobs)
    bundles: list[list[tuple[float, tuple[Any, ...]]]] = []
    totals: list[float] = []
    for call in calls:
        if not totals or totals[-1] + call[0] > size:
            bundles.append([])
            totals.append(0)
        bundles[-1].append(call)
        totals[-1] += call[0]
    jobs = [
        context.job(work, _each, function, own) for work, own in zip(totals, bundles, strict=True)
    ]
    return [found for bundle in (yield from run_all(jobs)) for found in bundle]


def _each(
    function: Callable[..., Found], calls: list[tuple[float, tuple[Any, ...]]], context: Context
) -> list[Found]:
    context.spend(CALL_WORK * len(calls))
    return [function(*inputs, work, context) for work, inputs in calls]
