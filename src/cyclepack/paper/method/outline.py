"""The paper's method: the win-win step, then dynamic programs on surface cut decompositions."""

import numpy as np

from cyclepack.engine import Context, Limits
from cyclepack.engine.incumbent import Incumbent
from cyclepack.geometry.build import site_tree, survey
from cyclepack.geometry.subsets import restricted
from cyclepack.model import InputError, Instance, Packing
from cyclepack.paper.method.parts import Cleaned, Variant, crowd_size, variant_of
from cyclepack.paper.method.programs import SOURCE, Run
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
    incumbent.phase = "win-win"
    variant = variant_of(problem)
    if instance.blocked is not None and len(instance.blocked):
        raise InputError("--method paper takes no --blocked: its cells must be cliques")
    with site_tree(instance, limits) as tree:
        positions = tree.positions()  # The order of the input's rows does not change this one.
    ordered = restricted(instance, positions)
    try:
        grid = grid_map(ordered)
    except InputError as error:
        raise InputError(f"--method paper: {error}") from None
    if certificate:
        _require_tables(grid, problem, crossing_limit)
    first = variant.first_packing(grid)
    incumbent.offer(first.renamed(positions))
    incumbent.edge_count, notices = survey(instance, limits)
    incumbent.notices += notices
    if _answered_by_win_win(variant, incumbent):
        return
    context = Context(problem.items, limits, np.random.default_rng(seed))
    with Contacts.of(ordered, grid, limits) as contacts:
        rules = problem.reductions
        run = Run(
            contacts, context, rules, crossing_limit, certificate, incumbent, positions, first
        )
        cleaned = variant.clean(run)
        if _answered_by_win_win(variant, incumbent):
            return
        incumbent.phase, incumbent.branch = "dynamic program", "dp"
        if not incumbent.settled:
            _solve_parts(run, variant, cleaned)


def _require_tables(grid: GridMap, problem: Problem, crossing_limit: int | None) -> None:
    """Only the compiled tables leave a proof."""
    if crossing_limit is not None:
        raise InputError("--method paper gives no --certificate with --crossing-limit")
    if (most := grid.populations.max(initial=0)) >= crowd_size(problem.items.least):
        raise InputError(
            f"--method paper gives no --certificate where {most:,} points crowd one cell; "
            "the default method does"
        )


def _answered_by_win_win(variant: Variant, incumbent: Incumbent) -> bool:
    """Whether k cycles are in hand or, for deletion, the polynomial steps have decided k."""
    if incumbent.target is None or not variant.answered(incumbent):
        return False
    incumbent.branch = "win-win"
    return True


def _solve_parts(run: Run, variant: Variant, cleaned: Cleaned) -> None:
    incumbent = run.incumbent
    run.prove(cleaned.proof, "counting")
    for part in cleaned.parts:
        if incumbent.settled or part.solved:
            continue
        try:
            for packing, bound in variant.program(run, part):
                part.packing = max(part.packing, packing, key=len)
                part.bound = min(part.bound, bound, key=lambda bound: bound.value)
                run.offer(Packing.union(part.packing for part in cleaned.parts))
                run.prove(cleaned.proof, SOURCE)
                if incumbent.settled or part.solved:
                    break
        except InputError as error:  # Only the decomposition refuses anything this late.
            incumbent.notices.append(
                f"a part of {len(part.vertices):,} points is left unsolved: {error}"
            )
        run.context.limits.check()
    if incumbent.settled:
        return
    if run.filtered:
        incumbent.notices.append(
            f"--crossing-limit {run.crossing_limit} removed {run.filtered:,} of the dynamic "
            "program's states: the packing is valid, but its value there is no bound"
        )
    run.context.limits.stop("heuristic" if run.filtered else "width")
