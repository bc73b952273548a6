"""Finding sets whose capacity the fractional packing exceeds. Any set is valid."""

import numpy as np

from cyclepack import _core
from cyclepack.bounds.linear.program import Program
from cyclepack.engine import Context
from cyclepack.model import Graph, Packing

SIZES = (
    24,
    48,
    24,
    96,
    48,
    200,
    48,
    96,
    200,
    400,
)  # The rows among which a set is sought, by turns.
COVERINGS = 3, 8  # How often the fractional vertices are gone over, at first and at most.
MOST_NEW = 0.1  # For each vertex.
TURNS_A_LEVEL, DEEPEST = 8, 4
LEAST_SHARE = 0.015
LARGEST_DIVISOR = 16


def add_violated_sets(program: Program, turn: int, context: Context) -> int:
    """Plain odd sets in the first turns, and then also deeper ones. Returns the work."""
    depth = min(1 + turn // TURNS_A_LEVEL, DEEPEST)
    coverings = int(np.clip(turn // 3, *COVERINGS))
    count, shares, size = program.vertex_count, program.shares, SIZES[turn % len(SIZES)]
    support = shares > LEAST_SHARE
    fractional = np.flatnonzero(program.cycles.select(np.abs(shares - 0.5) < 0.47).covers(count))
    if not len(fractional):
        return 0
    spent = 0
    for divisor in (2,) if turn < 3 else (2, 3):
        centres = context.random.choice(fractional, 2 + coverings * len(fractional) // size)
        usable = (program.depths < depth) & (program.prices[count:] > 1e-3 * program.unit)
        rows, excesses, work = _core.violated_sets(
            program.cycles.select(support).rows,
            shares[support],
            program.sets.arrays,
            np.pad(usable, (count, 0), constant_values=True),
            centres.astype(np.int32),
            size,
            divisor,
            context.seed(),
            context.limits.budget,
        )
        found = Packing(*rows)
        ranks = np.argsort(np.argsort(-excesses / np.sqrt(found.lengths), kind="stable"))
        program.add_sets(found.select(ranks < 4 + MOST_NEW * count), divisor)
        spent += work
    return spent


def add_classes(program: Program, shortest: int) -> None:
    """The classes that the shortest cycles join, such as towns or rows of cliques, where their size
    leaves a remainder. They are too large for the search above to find."""
    if shortest > LARGEST_DIVISOR:
        return
    cycles = program.cycles
    joining = cycles.select((cycles.lengths == shortest) & (program.margins < 0.01 * program.unit))
    labels = Graph.from_edges(program.vertex_count, joining.edges()).components()
    sizes, order = np.bincount(labels), np.argsort(labels, kind="stable").astype(np.int32)
    classes = Packing.from_lengths(sizes, order)
    classes = classes.select(
        (sizes > 4 * shortest) & (sizes % shortest > 0) & (2 * sizes <= len(labels))
    )
    for times in (1, shortest - 1):
        repeated = Packing.from_lengths(times * classes.lengths, np.repeat(classes.vertices, times))
        program.add_sets(repeated, shortest)
