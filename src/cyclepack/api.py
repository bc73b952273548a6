"""``solve``: from an input and its options to a result."""

from __future__ import annotations

import copy
import logging
from collections.abc import Callable, Hashable
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any

from cyclepack.formats.memory import as_instance
from cyclepack.model import InputError, Instance, Limits
from cyclepack.model.answer import Progress
from cyclepack.model.errors import in_keywords
from cyclepack.model.instance import Shape
from cyclepack.options import Options
from cyclepack.plans import measures
from cyclepack.problems import Problem
from cyclepack.result import Result
from cyclepack.solver.incumbent import Incumbent
from cyclepack.solver.supervisor import supervise

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from numpy.typing import ArrayLike

__all__ = ["Options", "run", "solve"]

logger = logging.getLogger("cyclepack")
logger.addHandler(logging.NullHandler())


@in_keywords(size_column="sizes", weight_column="weights")
def solve(
    data: Any,
    *,
    radius: float | str | Fraction | None = None,
    sizes: ArrayLike | None = None,
    shape: Shape | None = None,
    tolerance: float | str | Fraction | None = None,
    k: int | None = None,
    method: str = "auto",
    crossing_limit: int | None = None,
    problem: str = "cycles",
    length: int | tuple[int, int | None] | None = None,
    time_limit: float = 60.0,
    memory_limit: int | str | None = None,
    threads: int | None = None,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Find the most vertex-disjoint cycles, and prove that there are no more.

    At a limit, or on Ctrl-C, the best packing so far is returned with its proven bound.

    >>> solve([(0, 0), (3, 0), (0, 4), (9, 9)], radius=5).value
    1

    Parameters
    ----------
    data
        An (n, 2) array-like of points, a ``networkx.Graph``, or what :func:`read` returns.
    radius, sizes, shape, tolerance
        For points: two are joined when at most ``radius`` apart or, with ``sizes``, when their
        disks or squares meet. ``tolerance`` is a relative slack on that distance.
    k
        Stop as soon as it is known whether there are k cycles (or whether k deletions suffice).
    method, crossing_limit
        ``auto`` or ``paper``; for the latter, the z of its refined dynamic program.
    problem, length
        ``cycles``, ``odd``, ``length`` (exactly ``length`` vertices each) or ``degree-deletion``.
    time_limit, memory_limit
        Seconds from this call, and the memory that the run may take.
    threads, seed
        A run that finishes gives the same packing for the same two. By default, all cores.
    executor
        A ``concurrent.futures.Executor`` that gets the hard, independent parts of the graph.
    progress
        Called with a :class:`Progress` about ten times a second, in the caller's thread.

    Raises
    ------
    InputError
        If the input or an option is unusable.
    """
    options = Options(
        k=k,
        method=method,
        crossing_limit=crossing_limit,
        problem=problem,
        length=length,
        time_limit=time_limit,
        memory_limit=memory_limit,
        threads=threads,
        seed=seed,
    )

    def load() -> Instance:
        return as_instance(data, radius=radius, sizes=sizes, shape=shape, tolerance=tolerance)

    return run(load, options, executor=executor, progress=progress)


def run(
    data: Instance | Callable[[], Instance],
    options: Options,
    *,
    started: float | None = None,
    executor: Executor | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Solve with a clock that began at ``started`` (of ``time.monotonic``), loading included."""
    limits = Limits(options.time_limit, options.memory_bytes, started, options.thread_count)
    instance = data if isinstance(data, Instance) else data()
    problem = options.posed
    if options.method == "paper" and instance.metric == "graph":
        raise InputError("--method paper needs points: a plain graph has no map")
    if options.method == "paper" and executor is not None:
        raise InputError("an executor goes with the default method, not with method='paper'")

    outward = partial(problem.outward, vertex_count=instance.vertex_count)
    incumbent = Incumbent(*problem.begin(instance))
    incumbent.target = None if options.k is None else outward(options.k)

    def report() -> None:
        if progress is not None:
            progress(
                Progress(
                    seconds=limits.elapsed,
                    phase=incumbent.phase,
                    value=outward(incumbent.value),
                    bound=outward(incumbent.bound.value),
                    bound_source=incumbent.bound.source,
                )
            )

    supervise(_method(instance, problem, options, incumbent, limits, executor), limits, report)
    report()
    return _result(instance, problem, options, incumbent, limits, outward)


def _method(
    instance: Instance,
    problem: Problem,
    options: Options,
    incumbent: Incumbent,
    limits: Limits,
    executor: Executor | None,
) -> Callable[[], None]:
    threads = options.thread_count
    if options.method == "paper":
        from cyclepack.paper.method.outline import solve_by_paper

        return lambda: solve_by_paper(
            instance,
            problem,
            incumbent,
            limits,
            crossing_limit=options.crossing_limit,
            threads=threads,
            seed=options.seed,
        )
    from cyclepack.solver.default import solve_by_default

    return lambda: solve_by_default(
        instance, problem, incumbent, limits, threads=threads, seed=options.seed, executor=executor
    )


def _result(
    instance: Instance,
    problem: Problem,
    options: Options,
    incumbent: Incumbent,
    limits: Limits,
    outward: Callable[[int], int],
) -> Result:
    incumbent = copy.copy(incumbent)  # A method that is slow to stop may still change it.
    packing, bound = incumbent.packing, incumbent.bound.value
    value = packing.worth(incumbent.weights)
    if value > bound:
        raise AssertionError(f"a packing of {value} contradicts the bound {bound}")

    def labelled(vertices: list[Any]) -> list[Hashable]:
        labels = instance.labels
        return vertices if labels is None else [labels[v] for v in vertices]

    if limits.reason == "interrupt":
        stop_reason = "interrupt"
    elif incumbent.settled:
        stop_reason = "proved" if value == bound else "decided"
    else:
        stop_reason = limits.reason or "exhausted"
    notices = (*instance.notices, *incumbent.notices)
    least, most = options.span
    total_length = None
    if problem.items.least >= 3 and instance.points is not None:
        total_length = float(measures.hops(instance, packing).sum())
    for notice in notices:
        logger.warning("%s", notice)
    return Result(
        instance=instance,
        problem=problem.name,
        length=least if least == most else None,
        min_length=least,
        max_length=most,
        total_length=total_length,
        method=options.method,
        vertices=instance.vertex_count,
        edges=incumbent.edge_count,
        value=outward(value),
        bound=outward(bound),
        bound_source=incumbent.bound.source,
        stop_reason=stop_reason,
        **problem.witness(packing, instance.vertex_count, labelled),
        k=options.k,
        branch=incumbent.branch,
        crossing_limit=options.crossing_limit,
        seed=options.seed,
        seconds=limits.elapsed,
        notices=notices,
    )
