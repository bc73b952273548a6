"""Rings among points whose graph does not fit in memory, one piece of the map at a time.

A piece's graph is induced, so its rings are rings of the whole. Its bound proves nothing.
"""

import math
from collections.abc import Iterator

import numpy as np

from cyclepack.engine import Context
from cyclepack.engine.incumbent import Incumbent
from cyclepack.geometry.build import TREE_BYTES, survey
from cyclepack.geometry.projection import Floats
from cyclepack.geometry.subsets import restricted
from cyclepack.model import Instance, Packing, Vertices
from cyclepack.problems import Problem, RingPlan
from cyclepack.solver.default import solve_by_default

BYTES_PER_SITE = 2_500  # With as many edges as thinning lets through.
FEWEST_SITES, MOST_SITES = 2_000, 30_000
ROUNDS = (0, 1, 4)  # Of each pass. The first only packs greedily, so that all pieces get some.


def applies(instance: Instance, problem: Problem) -> bool:
    """Kept vertices of two pieces would get in each other's way. Rings do not, unless
    they must reach gateways."""
    is_packing = problem.items.rings and not isinstance(problem, RingPlan)
    return is_packing and instance.points is not None and instance.vertex_count > MOST_SITES


def solve_piecemeal(
    instance: Instance, problem: Problem, incumbent: Incumbent, context: Context
) -> None:
    assert instance.points is not None
    limits, count = context.limits, instance.vertex_count
    incumbent.phase = "piece by piece"
    if (
        incumbent.edge_count is None
        and instance.blocked is None
        and limits.fits(TREE_BYTES * count)
    ):
        incumbent.edge_count, notices = survey(instance, limits)
        incumbent.notices += notices
    limits.need(FEWEST_SITES * BYTES_PER_SITE)
    size = min(limits.memory_left // BYTES_PER_SITE, MOST_SITES)
    for turn, rounds in enumerate(ROUNDS):
        for members in _pieces(instance.points, size, turn):
            if incumbent.settled:
                return
            limits.check()
            packing, inside = incumbent.packing, np.zeros(count, bool)
            inside[members] = True
            others = packing.select(packing.sums(inside[packing.vertices]) < packing.lengths)
            inside[others.vertices] = False
            sites = np.flatnonzero(inside).astype(np.int32)
            piece = restricted(instance, sites)
            own = Incumbent(*problem.begin(piece), target=None if rounds else 1)
            solve_by_default(
                piece,
                problem,
                own,
                limits,
                seed=context.seed(),
                rounds=rounds,
            )
            incumbent.offer(Packing.union([others, own.packing.renamed(sites)]))


def _pieces(points: Floats, size: int, turn: int) -> Iterator[Vertices]:
    """Strips, each cut into as many pieces. Each turn cuts elsewhere."""
    across = math.ceil(math.sqrt(len(points) / size)) + turn
    for strip in np.array_split(np.argsort(points[:, 0]).astype(np.int32), across):
        yield from np.array_split(strip[np.argsort(points[strip, 1])], across)
