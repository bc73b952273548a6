"""Rings among points whose graph is too large to list, one piece of the map at a time.

A piece's graph is induced, so its rings are rings of the whole. Its bound proves nothing.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from cyclepack.engine import Context, Limits
from cyclepack.engine.incumbent import Incumbent
from cyclepack.geometry.build import TREE_BYTES, survey
from cyclepack.geometry.pairs import joined
from cyclepack.geometry.projection import Floats
from cyclepack.geometry.subsets import restricted
from cyclepack.model import Instance, Packing, Vertices
from cyclepack.problems import Problem, RingPlan
from cyclepack.solver.default import solve_by_default

BYTES_PER_SITE = 2_500  # With as many edges as thinning lets through.
FEWEST_SITES, MOST_SITES = 2_000, 30_000
ROUNDS = (0, 1, 4)  # Of each pass. The first only packs greedily, so that all pieces get some.
DENSE = 400  # A mean degree, and the sites of a piece there: its edges grow with their square.
CELLS_IN_REACH, SAMPLED_PAIRS = 10, 20_000


def applies(instance: Instance, problem: Problem) -> bool:
    """Kept vertices of two pieces would get in each other's way. Rings do not, unless
    they must reach gateways."""
    is_packing = problem.items.rings and not isinstance(problem, RingPlan)
    if not is_packing or instance.points is None or instance.edges is not None:
        return False
    return instance.vertex_count > MOST_SITES or _stays_dense(instance, problem)


def begin(instance: Instance, problem: Problem, incumbent: Incumbent, context: Context) -> None:
    """A first packing, where even the thinned graph would take long to list."""
    if applies(instance, problem) and _stays_dense(instance, problem):
        incumbent.program = "default"
        solve_piecemeal(instance, problem, incumbent, context, ROUNDS[:1] * 2)


def _stays_dense(instance: Instance, problem: Problem) -> bool:
    """By a sample. Thinning keeps the ends of blocked pairs, and about two rings in each cell."""
    count, least = instance.vertex_count, problem.items.least
    ends = 0 if instance.blocked is None else min(2 * len(instance.blocked), count)
    if count < max(FEWEST_SITES, 2 * least) or 2 * CELLS_IN_REACH * least + ends < DENSE:
        return False
    pairs = np.random.default_rng(0).integers(count, size=(SAMPLED_PAIRS, 2), dtype=np.int32)
    degree = count * float(joined(instance, pairs[pairs[:, 0] != pairs[:, 1]], Limits()).mean())
    return min(degree, 2 * CELLS_IN_REACH * least + degree * ends / count) >= DENSE


def solve_piecemeal(
    instance: Instance,
    problem: Problem,
    incumbent: Incumbent,
    context: Context,
    passes: Sequence[int] = ROUNDS,
) -> None:
    assert instance.points is not None
    limits, count, least = context.limits, instance.vertex_count, problem.items.least
    incumbent.phase = "piece by piece"
    limits.need(FEWEST_SITES * BYTES_PER_SITE)
    size = min(limits.memory_left // BYTES_PER_SITE, MOST_SITES)
    size = DENSE if _stays_dense(instance, problem) else size
    for turn, rounds in enumerate(passes):
        for members in _pieces(instance.points, size, least, turn):
            if incumbent.settled:
                break
            limits.check()
            packing, inside = incumbent.packing, np.zeros(count, bool)
            inside[members] = True
            others = packing.select(packing.sums(inside[packing.vertices]) < packing.lengths)
            inside[others.vertices] = False
            if len(sites := np.flatnonzero(inside).astype(np.int32)) < least:
                continue
            piece = restricted(instance, sites)
            own = Incumbent(*problem.begin(piece), target=None if rounds else 1)
            solve_by_default(piece, problem, own, limits, seed=context.seed(), rounds=rounds)
            incumbent.offer(Packing.union([others, own.packing.renamed(sites)]))
        if incumbent.edge_count is None and limits.fits(TREE_BYTES * count):
            edges, notices = survey(instance, limits)
            if instance.blocked is not None:
                edges -= int(
                    joined(replace(instance, blocked=None), instance.blocked, limits).sum()
                )
            incumbent.edge_count = edges
            incumbent.notices += [text for text in notices if text not in incumbent.notices]


def _pieces(points: Floats, size: int, ring: int, turn: int) -> Iterator[Vertices]:
    """Strips, each cut into as many pieces, of whole rings. Each turn cuts elsewhere."""
    across = math.ceil(math.sqrt(len(points) / max(size, ring))) + turn

    def split(sites: Vertices, axis: int) -> list[Vertices]:
        cuts = np.arange(1, across) * (len(sites) // ring) // across * ring
        return np.split(sites[np.argsort(points[sites, axis], kind="stable")], cuts)

    for strip in split(np.arange(len(points), dtype=np.int32), 0):
        yield from split(strip, 1)
