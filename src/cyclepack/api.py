"""``solve``: from an input and its options to a result."""

from __future__ import annotations

import logging
import os
import time
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from cyclepack.engine import Context, Limits
from cyclepack.engine.incumbent import Incumbent
from cyclepack.engine.limits import Stopped, release_memory
from cyclepack.io.memory import as_instance
from cyclepack.io.read import read as _read
from cyclepack.model import InputError, Instance
from cyclepack.model.answer import Progress
from cyclepack.model.errors import as_keywords, in_keywords
from cyclepack.model.instance import Shape
from cyclepack.options import Options, marks
from cyclepack.plans.finishing import Finish
from cyclepack.problems import Problem
from cyclepack.result import Result, result_of
from cyclepack.solver import piecemeal
from cyclepack.solver.supervisor import supervise

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from numpy.typing import ArrayLike

    from cyclepack.checker import Verdict
    from cyclepack.model.earlier import Earlier
    from cyclepack.plans.revising import Revising
    from cyclepack.plans.start import Locks

__all__ = ["Options", "blocking", "judge_plan", "read", "run", "solve", "starting", "verify"]

_LARGE = 100_000  # From so many vertices on, a result's lists take memory that matters.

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
    problem: str | None = None,
    length: int | tuple[int, int | None] | None = None,
    least_cost: bool = False,
    homing: str | None = None,
    rings_per_gateway: int | None = None,
    capacity: float | None = None,
    max_perimeter: float | str | None = None,
    time_limit: float = 60.0,
    memory_limit: int | str | None = None,
    threads: int | None = None,
    seed: int = 0,
    weights: Any = None,
    x_column: Hashable = None,
    y_column: Hashable = None,
    lat_column: Hashable = None,
    lon_column: Hashable = None,
    id_column: Hashable = None,
    size_column: Hashable = None,
    weight_column: Hashable = None,
    links: Any = None,
    from_column: Hashable = None,
    to_column: Hashable = None,
    cost_column: Hashable = None,
    gateways: Any = None,
    gateway_column: Any = None,
    demand_column: Any = None,
    require_column: Any = None,
    blocked: Any = None,
    start: Any = None,
    lock: Any = None,
    tidy: bool = True,
    certificate: bool = False,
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
        An (n, 2) array-like of points, a DataFrame or GeoDataFrame, a graph of NetworkX or
        igraph, a SciPy sparse matrix, or what :func:`read` returns.
    radius, sizes, shape, tolerance
        For points: two are joined when at most ``radius`` apart or, with ``sizes``, when their
        disks or squares meet. ``tolerance`` is a relative slack on that distance.
    k
        Stop as soon as it is known whether there are k cycles (or whether k deletions suffice).
    method, crossing_limit
        ``auto`` or ``paper``; for the latter, the z of its refined dynamic program.
    problem, length
        ``cycles``, ``odd``, ``length``, ``cover`` or ``degree-deletion``. ``length`` is the
        vertices of each cycle: a number, or a range such as ``(4, 8)`` or ``(4, None)``.
    least_cost
        Among the plans of the best value, find the cheapest, with a proven ``cost_bound``.
        Gateways with no ``problem`` imply this and ``cover``.
    homing, rings_per_gateway
        Whether a ring ends at the ``same`` gateway as it began, a ``different`` one or ``any``;
        and the most rings that begin or end at one gateway.
    capacity, max_perimeter
        The most that a ring's demands add up to, and the most that its links measure.
    time_limit, memory_limit
        Seconds from this call, and the memory that the run may take.
    threads, seed
        A run that finishes gives the same packing for the same seed, on any number of threads.
        By default, all cores.
    weights
        For ``cover``: what each site counts, as whole numbers or the name of a column. A Series or
        a mapping is matched by label.
    x_column, y_column, lat_column, lon_column, id_column, size_column, weight_column
        The columns of a frame, or the attributes of a graph's nodes, as :func:`read` takes them.
    links, from_column, to_column, cost_column
        The pairs that can be joined: a DataFrame, a file, or a list of pairs with perhaps a cost
        each. The columns are those of that table, or of ``data`` if it lists links itself.
    gateways, gateway_column, demand_column, require_column
        The gateways by id or else by position; and the columns or attributes that mark them, give
        the demands, and mark the sites to be served first. These take values too, as ``weights``.
    blocked
        Pairs of sites that are not joined, by id or else by position; or a file of them.
    start, lock
        An earlier plan, of which as few rings change as the best value allows: a :class:`Result`,
        its table of sites, the path of either, or a list of rings. ``lock`` gives the numbers of
        rings that must stay. Its blocked pairs are inherited, unless ``blocked`` is given.
    tidy
        Among packings of the same value, look for short rings.
    certificate
        Keep the proof of the bound as ``result.certificate``, for :func:`verify`.
    executor
        A ``concurrent.futures.Executor`` that gets the engines' jobs.
    progress
        Called with a :class:`Progress` about ten times a second, in the caller's thread.

    Raises
    ------
    InputError
        If the input or an option is unusable.
    """
    reading: dict[str, Any] = {
        "x_column": x_column,
        "y_column": y_column,
        "lat_column": lat_column,
        "lon_column": lon_column,
        "id_column": id_column,
        "size_column": size_column,
        "weight_column": weight_column,
        "links": links,
        "from_column": from_column,
        "to_column": to_column,
        "cost_column": cost_column,
        "gateways": gateways,
        "gateway_column": gateway_column,
        "demand_column": demand_column,
        "require_column": require_column,
    }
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
        tidy=tidy,
        certificate=certificate,
        least_cost=least_cost,
        homing=homing,
        rings_per_gateway=rings_per_gateway,
        capacity=capacity,
        max_perimeter=max_perimeter,
        **marks(reading, data),
    )

    def instance() -> Instance:
        rule: dict[str, Any] = {"radius": radius, "shape": shape, "tolerance": tolerance}
        return blocking(as_instance(data, sizes=sizes, weights=weights, **rule, **reading), blocked)

    started, earlier = time.monotonic(), starting(start, lock, blocked, options)
    return run(instance, options, earlier, started=started, executor=executor, progress=progress)


read = in_keywords()(_read)


@in_keywords()
def verify(
    instance: Instance,
    result: Any,
    certificate: Mapping[str, object] | None = None,
    *,
    problem: str | None = None,
    length: int | tuple[int, int | None] | None = None,
    homing: str | None = None,
    rings_per_gateway: int | None = None,
    capacity: float | None = None,
    max_perimeter: float | str | None = None,
    time_limit: float = 600.0,
    memory_limit: int | str | None = None,
) -> Verdict:
    """Check that a result's cycles or deleted vertices are valid for this input.

    That shows that ``value`` can be reached. Only a certificate shows that nothing beyond ``bound``
    can. Points are joined by the instance's rule, in exact arithmetic. With a certificate, that
    rule must be the result's.

    Parameters
    ----------
    instance
        What :func:`read` returns, or ``result.instance``.
    result
        A :class:`Result`, or a JSON result as a dictionary. Or else a plan that was edited: its
        table of sites as a DataFrame or a path, or a list of rings.
    certificate
        ``result.certificate``, or a JSON certificate as a dictionary.
    problem, length, homing, rings_per_gateway, capacity, max_perimeter
        The rules for such a plan, as :func:`solve` takes them. A result names its own.
    time_limit, memory_limit
        The check's own. At either, the verdict is false, and has ``ran_out``.

    Raises
    ------
    InputError
        If ``result`` or ``certificate`` is malformed, or of a newer format.
    """
    from cyclepack import checker
    from cyclepack.io.earlier import is_table, read_earlier
    from cyclepack.io.result_file import read_result

    rules: dict[str, Any] = {"problem": problem, "length": length, "homing": homing}
    rules |= {"rings_per_gateway": rings_per_gateway, "capacity": capacity}
    rules |= {"max_perimeter": max_perimeter}
    memory = Options(time_limit=time_limit, memory_limit=memory_limit).memory_bytes
    if isinstance(result, str | os.PathLike) and not is_table(os.fspath(result)):
        result = read_result(result)[0]
    is_result = isinstance(result, Mapping | checker.Recorded) and not hasattr(result, "itertuples")
    if isinstance(instance, Instance) and not is_result:
        if certificate is not None:
            raise InputError("a certificate goes with a result, not with a table or a list")
        options = Options(**rules, **marks({}, instance), memory_limit=memory)
        verdict, notices = judge_plan(read_earlier(result, "plan", instance), instance, options)
        for notice in notices:
            logger.warning("%s", notice)
        return verdict
    if given := [name for name, rule in rules.items() if rule is not None]:
        raise InputError(f"{given[0]} goes with a table or a list: a result names its own rules")
    limits = checker.limits.CheckLimits(time_limit, memory)
    verdict = checker.verify(instance, result, certificate, limits)
    return replace(verdict, reason=as_keywords(verdict.reason)) if verdict.ran_out else verdict


def judge_plan(
    plan: Earlier, instance: Instance, options: Options, *, inherits: bool = True
) -> tuple[Verdict, list[str]]:
    """The verdict on a plan that was edited, and notices."""
    from cyclepack.checker.claim import Claim
    from cyclepack.checker.question import question
    from cyclepack.plans.judging import judged

    options.check_unit(instance)
    problem, limits = options.posed, Limits(memory=options.memory_bytes)
    if not problem.items.rings:
        raise InputError(f"a plan has rings, and --problem {problem.name} has none")
    try:
        verdict, instance, notices = judged(plan, instance, problem, inherits, limits)
    except Stopped:
        raise InputError("the check takes more memory: raise --memory-limit") from None
    # The question is that of a result with no rings. Whether the plan is cheapest is no part of it.
    empty = result_of(instance, options, Incumbent(*problem.begin(instance)), None, 0)
    asked = question(instance, Claim.parse(empty.to_dict())) | {"least_cost": False}
    return replace(verdict, question=asked), notices


def blocking(instance: Instance, pairs: object) -> Instance:
    if pairs is None:
        return instance
    from cyclepack.io.readers.site_pairs import with_blocked

    return with_blocked(instance, pairs)


@dataclass(frozen=True)
class Starting:
    """A revision as it is asked for."""

    source: object
    """What a list of rings means depends on the input, so that is read later."""
    locks: Locks
    inherits: bool


def starting(source: object, lock: object, blocked: object, options: Options) -> Starting | None:
    if source is None and lock is None:
        return None
    from cyclepack.io.earlier import read_earlier
    from cyclepack.plans.start import parse_locks

    if source is None:
        raise InputError("--lock names rings of an earlier plan: give that with --start")
    if not (problem := options.posed).items.rings:
        raise InputError(f"--start keeps rings, and --problem {problem.name} has none")
    if isinstance(source, str | os.PathLike):
        source = read_earlier(source, "--start")
    return Starting(source, parse_locks(lock), blocked is None)


def _revising(asked: Starting, instance: Instance, options: Options, limits: Limits) -> Revising:
    from cyclepack.io.earlier import read_earlier
    from cyclepack.plans.revising import Revising
    from cyclepack.plans.start import matched

    earlier, problem = read_earlier(asked.source, "--start", instance), options.posed
    problem.begin(instance)  # It refuses an input that lacks what the rings are judged by.
    try:
        start = matched(earlier, instance, problem, asked.locks, asked.inherits, limits)
    except Stopped:
        raise InputError(f"with --start, {options.no_room}") from None
    return Revising(start, problem)


def run(
    data: Instance | Callable[[], Instance],
    options: Options,
    start: Starting | None = None,
    *,
    started: float | None = None,
    executor: Executor | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Solve with a clock that began at ``started`` (of ``time.monotonic``), loading included."""
    limits = Limits(options.time_limit, options.memory_bytes, started, options.thread_count)
    instance = data if isinstance(data, Instance) else data()
    problem = options.posed
    options.check_unit(instance)
    if options.method == "paper" and instance.metric == "graph":
        raise InputError("--method paper needs points: a plain graph has no map")
    if options.method == "paper" and instance.edges is not None:
        raise InputError("--method paper needs a unit disk graph, and --links make another")
    if options.least_cost and instance.cost_fault:
        raise InputError(f"{instance.name or 'the graph'}: {instance.cost_fault}")
    if options.method == "paper" and executor is not None:
        raise InputError("an executor goes with the default method, not with method='paper'")

    revising, locked = None if start is None else _revising(start, instance, options, limits), 0
    if revising is not None:
        instance, problem, locked = revising.instance, revising.problem, revising.locked_value
    outward = partial(problem.outward, vertex_count=instance.vertex_count)
    incumbent = Incumbent(*problem.begin(instance))
    incumbent.target = None if options.k is None else outward(options.k) - locked
    if revising is not None:
        incumbent.offer(revising.held)
    finish = Finish(instance, problem, revising, options.tidy)
    reserve = finish.seconds(options.time_limit)
    limits.end_earlier(reserve)

    def report() -> None:
        if progress is not None:
            progress(
                Progress(
                    seconds=limits.elapsed,
                    phase=incumbent.phase,
                    value=outward(incumbent.value) + locked,
                    bound=outward(incumbent.bound.value) + locked,
                    bound_source=incumbent.bound.source,
                )
            )

    def go_on(step: Callable[[Context], None], seconds: float) -> str | None:
        later = limits.renewed(seconds)
        context = Context(problem.items, later, np.random.default_rng(options.seed))
        supervise(partial(step, context), later, report)
        return "interrupt" if later.reason == "interrupt" else reason

    supervise(_method(instance, problem, options, incumbent, limits, executor), limits, report)
    reason = limits.reason
    if reason == "memory" and options.method == "auto" and piecemeal.applies(instance, problem):
        reason = go_on(
            partial(piecemeal.solve_piecemeal, instance, problem, incumbent), limits.seconds
        )
    finish.packing = incumbent.packing
    if reserve and reason != "interrupt":
        incumbent.phase = "finishing the plan"
        end = max(options.time_limit, limits.elapsed + reserve / 2)
        reason = go_on(partial(finish.run, incumbent), end)
    if instance.vertex_count > _LARGE:
        release_memory()
    incumbent.packing = finish.plan()
    incumbent.value = incumbent.packing.worth(incumbent.weights)
    report()
    result = result_of(instance, options, incumbent, reason, limits.elapsed)
    if revising is not None:
        result = replace(result, **revising.whole(result))
    for notice in result.notices:
        logger.warning("%s", notice)
    return result


def _method(
    instance: Instance,
    problem: Problem,
    options: Options,
    incumbent: Incumbent,
    limits: Limits,
    executor: Executor | None,
) -> Callable[[], None]:
    if options.method == "paper":
        from cyclepack.paper.method.outline import solve_by_paper

        return lambda: solve_by_paper(
            instance,
            problem,
            incumbent,
            limits,
            crossing_limit=options.crossing_limit,
            seed=options.seed,
            certificate=options.certificate,
        )
    from cyclepack.solver.default import solve_by_default

    def by_default() -> None:
        context = Context(problem.items, limits, np.random.default_rng(options.seed))
        piecemeal.begin(instance, problem, incumbent, context)
        if not (incumbent.settled and incumbent.edge_count is not None):
            solve_by_default(
                instance, problem, incumbent, limits, seed=options.seed, executor=executor
            )

    return by_default
