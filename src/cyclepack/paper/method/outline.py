"""The paper's method: the win-win step, then dynamic programs on surface cut decompositions."""

import numpy as np

from cyclepack.engine import Context, Limits
from cyclepack.engine.incumbent import Incumbent
from cyclepack.geometry.build import site_tree, survey
from cyclepack.geometry.subsets import restricted
from cyclepack.model import InputError, Instance, Packing
from cyclepack.paper.method import cleaning
from cyclepack.paper.method.dovetail import dovetail
from cyclepack.paper.method.run import Run
from cyclepack.paper.s3_map.contacts import Contacts
from cyclepack.paper.s3_map.grid_map import GridMap, grid_map
from cyclepack.problems import Problem


def solve_by_paper(
    instance: Instance,
    problem: Problem,
    incumbent: Incumbent,
    limits: Limits,
    *,
    crossing_limit: int | None,
    seed: int = 0,
    certificate: bool = False,
) -> None:
    """Improve the incumbent until it is settled, or a limit is reached.

    With ``certificate`` each bound has a proof, or else the run is refused before it starts.
    """
    incumbent.phase = incumbent.program = "win-win"
    _require_cliques(instance, problem)
    items = problem.items
    with site_tree(instance, limits) as tree:
        positions = tree.positions()  # The order of the input's rows does not change this one.
    ordered = restricted(instance, positions)
    try:
        grid = grid_map(ordered)
    except InputError as error:
        raise InputError(f"--method paper: {error}") from None
    if certificate:
        _require_tables(grid, problem, crossing_limit)
    first = cleaning.filled_cells(grid, items.least) if items.rings else Packing.empty()
    incumbent.offer(first.renamed(positions))
    incumbent.edge_count, notices = survey(instance, limits)
    incumbent.notices += notices
    if _answered_by_win_win(problem, incumbent):
        return
    context = Context(items, limits, np.random.default_rng(seed))
    with Contacts.of(ordered, grid, limits) as contacts:
        rules = problem.reductions
        run = Run(
            contacts, context, rules, crossing_limit, certificate, incumbent, positions, first
        )
        (cleaning.clean_for_cycles if items.rings else cleaning.clean_for_deletion)(run)
        if _answered_by_win_win(problem, incumbent):
            return
        incumbent.phase, incumbent.branch = "dynamic program", "dp"
        dovetail(run)
    if run.filtered and not incumbent.settled:
        incumbent.notices.append(
            f"--crossing-limit {crossing_limit} removed {run.filtered:,} of the dynamic "
            "program's states: the packing is valid, but its value there is no bound"
        )
        limits.stop("heuristic")
    elif not incumbent.settled:  # Every program has retired.
        limits.stop("memory")


def _require_cliques(instance: Instance, problem: Problem) -> None:
    """And one of the paper's four problems."""
    if problem.name not in ("cycles", "odd", "length", "degree-deletion"):
        raise InputError(f"--method paper does not solve --problem {problem.name}")
    if problem.name == "length" and problem.items.least < problem.items.most:
        raise InputError("--method paper takes one --length, not a range")
    if instance.blocked is not None and len(instance.blocked):
        raise InputError("--method paper takes no --blocked: its cells must be cliques")


def _require_tables(grid: GridMap, problem: Problem, crossing_limit: int | None) -> None:
    """Only the compiled tables leave a proof."""
    if crossing_limit is not None:
        raise InputError("--method paper gives no --certificate with --crossing-limit")
    if (most := grid.populations.max(initial=0)) >= cleaning.crowd_size(problem.items.least):
        raise InputError(
            f"--method paper gives no --certificate where {most:,} points crowd one cell; "
            "the default method does"
        )


def _answered_by_win_win(problem: Problem, incumbent: Incumbent) -> bool:
    """Whether k cycles are in hand or, for deletion, the polynomial steps have decided k."""
    if incumbent.target is None or not incumbent.settled:
        return False
    if problem.items.rings and incumbent.value < incumbent.target:
        return False
    incumbent.branch = "win-win"
    return True
