"""The paper's method: the win-win step, then dynamic programs on surface cut decompositions."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from cyclepack.geometry.build import survey
from cyclepack.model import Bound, Context, InputError, Instance, Limits, Packing
from cyclepack.paper.method.parts import Part, Variant, variant_of
from cyclepack.paper.method.pooling import pooled_rounds
from cyclepack.paper.s3_map.contacts import Contacts
from cyclepack.paper.s3_map.grid_map import grid_map
from cyclepack.paper.s6_surface_cut.surface_cut import surface_cut_decomposition
from cyclepack.paper.s9_program.anchors import Rim
from cyclepack.paper.s9_program.on_tree import solve_on_tree
from cyclepack.paper.s9_program.refined_dp import PROVEN_Z, CrossingFilter, solve_refined
from cyclepack.problems import Problem
from cyclepack.solver.incumbent import Incumbent

# The refined program lists every edge, and traces it through the pieces.
MOST_REFINED_EDGES = 8000
MOST_REFINED_CELL = 16

_Findings = Iterator[tuple[Packing, int]]
"""Packings of a part, by input position, each with a proven bound for that part."""


def solve_by_paper(
    instance: Instance,
    problem: Problem,
    incumbent: Incumbent,
    limits: Limits,
    *,
    crossing_limit: int | None,
    threads: int,
    seed: int = 0,
) -> None:
    """Improve the incumbent until it is settled, or a limit is reached."""
    incumbent.phase = "win-win"
    try:
        grid = grid_map(instance)
    except InputError as error:
        raise InputError(f"--method paper: {error}") from None
    variant = variant_of(problem)
    incumbent.offer(variant.first_packing(grid))
    incumbent.edge_count, notices = survey(instance, limits)
    incumbent.notices += notices
    if _answered_by_win_win(variant, incumbent):
        return
    with Contacts.of(instance, grid, limits) as contacts:
        parts = variant.parts(contacts, incumbent)
        if _answered_by_win_win(variant, incumbent):
            return
        incumbent.phase, incumbent.branch = "dynamic program", "dp"
        if not incumbent.settled:
            context = Context(problem.items, limits, threads, np.random.default_rng(seed))
            _solve_parts(contacts, parts, incumbent, crossing_limit, context)


def _answered_by_win_win(variant: Variant, incumbent: Incumbent) -> bool:
    """Whether k cycles are in hand or, for deletion, the polynomial steps have decided k."""
    if incumbent.target is None or not variant.answered(incumbent):
        return False
    incumbent.branch = "win-win"
    return True


def _solve_parts(
    contacts: Contacts, parts: list[Part], incumbent: Incumbent, z: int | None, context: Context
) -> None:
    incumbent.prove(Bound(sum(part.bound for part in parts), "counting", None))
    heuristic = z is not None and z < PROVEN_Z
    if heuristic and not incumbent.settled:
        incumbent.notices.append(
            f"--crossing-limit {z} is below the proven {PROVEN_Z:,}: the packing is valid, but "
            "the dynamic program's value is no bound"
        )
    for part in parts:
        if incumbent.settled or part.solved:
            continue
        for packing, bound in _findings(contacts, part, z, context, incumbent.notices):
            part.packing = max(part.packing, packing, key=len)
            part.bound = part.bound if heuristic else min(part.bound, bound)
            incumbent.offer(Packing.union(part.packing for part in parts))
            incumbent.prove(Bound(sum(part.bound for part in parts), "dynamic program", None))
            if incumbent.settled or len(part.packing) >= min(part.bound, bound):
                break
        context.limits.check()
    if not incumbent.settled:
        context.limits.stop("heuristic" if heuristic else "width")


def _findings(
    contacts: Contacts, part: Part, z: int | None, context: Context, notices: list[str]
) -> _Findings:
    """From the program that suits the part. There are none if it is too large or too wide."""
    size = f"{len(part.vertices):,} points"
    try:
        if z is not None and _is_small(contacts, part):
            yield from _by_refined_program(contacts, part, z, context)
            return
        if z is not None:
            notices.append(
                f"a part of {size} is too large or crowded for --crossing-limit, and runs "
                "without the crossing filter"
            )
        yield from (_by_pools if part.crowded else _by_tables)(contacts, part, context)
    except InputError as error:  # Only the decomposition refuses anything this late.
        notices.append(f"a part of {size} is left unsolved: {error}")


def _is_small(contacts: Contacts, part: Part) -> bool:
    grid, vertices = contacts.grid, part.vertices
    if grid.populations[grid.cells[vertices]].max() > MOST_REFINED_CELL:
        return False
    return contacts.graph(vertices).edge_count <= MOST_REFINED_EDGES


def _by_tables(contacts: Contacts, part: Part, context: Context) -> _Findings:
    instance, limits, vertices = contacts.instance, context.limits, part.vertices
    graph = contacts.graph(vertices)
    tree = surface_cut_decomposition(instance, vertices=vertices, graph=graph, limits=limits).tree
    packing = solve_on_tree(graph, context.items, tree, limits, context.threads)
    if packing is not None:
        yield packing.renamed(vertices), len(packing)


def _by_pools(contacts: Contacts, part: Part, context: Context) -> _Findings:
    instance, limits, vertices = contacts.instance, context.limits, part.vertices
    tree = surface_cut_decomposition(instance, vertices=vertices, limits=limits).tree
    return pooled_rounds(contacts, vertices, tree, context)


def _by_refined_program(contacts: Contacts, part: Part, z: int, context: Context) -> _Findings:
    instance, limits, vertices = contacts.instance, context.limits, part.vertices
    graph = contacts.graph(vertices)
    pieces = surface_cut_decomposition(instance, vertices=vertices, graph=graph, limits=limits)
    crossings = CrossingFilter(z, partial(Rim, pieces))
    odd = context.items.odd
    packing, tally = solve_refined(graph, pieces.tree, limits, odd=odd, crossings=crossings)
    # The proven z is argued for equal disks. That nothing was filtered is a proof for any shape.
    yield packing.renamed(vertices), part.bound if tally.filtered else len(packing)
