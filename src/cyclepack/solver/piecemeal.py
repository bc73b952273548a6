"""Rings among points whose graph does not fit in memory, one piece of the map at a time.

A piece's graph is induced, so its rings are rings of the whole. Its bound proves nothing.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cyclepack.geometry.build import TREE_BYTES, numbers_of, survey
from cyclepack.geometry.projection import Floats
from cyclepack.model import Context, Instance, Packing, Vertices
from cyclepack.problems import Problem
from cyclepack.solver.default import solve_by_default
from cyclepack.solver.incumbent import Incumbent

BYTES_PER_SITE = 2_500  # With as many edges as thinning lets through.
FEWEST_SITES, MOST_SITES = 2_000, 30_000
ROUNDS = (0, 1, 4)  # Of each pass. The first only packs greedily, so that all pieces get some.


def applies(instance: Instance, problem: Problem) -> bool:
    """Kept vertices of two pieces would get in each other's way. Rings do not."""
    return (
        problem.items.rings and instance.points is not None and instance.vertex_count > MOST_SITES
    )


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
            piece = _restricted(instance, sites)
            own = Incumbent(*problem.begin(piece), target=None if rounds else 1)
            solve_by_default(
                piece,
                problem,
                own,
                limits,
                threads=limits.threads,
                seed=context.seed(),
                executor=None,
                rounds=rounds,
            )
            incumbent.offer(Packing.union([others, own.packing.renamed(sites)]))


def _pieces(points: Floats, size: int, turn: int) -> Iterator[Vertices]:
    """Strips, each cut into as many pieces. Each turn cuts elsewhere."""
    across = math.ceil(math.sqrt(len(points) / size)) + turn
    for strip in np.array_split(np.argsort(points[:, 0]).astype(np.int32), across):
        yield from np.array_split(strip[np.argsort(points[strip, 1])], across)


def _restricted(instance: Instance, sites: Vertices) -> Instance:
    arrays = {name: getattr(instance, name) for name in ("points", "sizes", "weights")}
    written, blocked = instance.written, instance.blocked
    if blocked is not None:
        blocked = numbers_of(sites, instance.vertex_count)[blocked]
        blocked = blocked[(blocked >= 0).all(axis=1)]
    return replace(
        instance,
        vertex_count=len(sites),
        **{name: array[sites] for name, array in arrays.items() if array is not None},
        written=None if written is None else [written[site] for site in sites.tolist()],
        blocked=blocked if blocked is not None and len(blocked) else None,
        ids=None,
        labels=None,
    )
