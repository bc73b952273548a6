"""Point sets and trees for the paper's method."""

import numpy as np

from benchmarks.paper import rows_of_cliques
from cyclepack.engine import Context
from cyclepack.paper.beyond.tables import PlannedTables
from cyclepack.paper.s6_surface_cut.tree import DecompositionTree

__all__ = ["rows_of_cliques"]


def with_crowds(layout, sites, size, spread, seed):
    rng = np.random.default_rng(seed)
    crowds = [site + rng.uniform(-spread, spread, (size, 2)) for site in layout[:sites]]
    return np.vstack([layout, *crowds]).round(3)


def ring_road(seed):
    """Two concentric roads and some spokes, whose pieces often have holes."""
    rng = np.random.default_rng(seed)
    rings = [r * np.exp(2j * np.pi * np.arange(n) / n) for r, n in [(1.2, 8), (2.8, 19)]]
    spokes = 2 * np.exp(2j * np.pi * rng.random(5))
    places = np.concatenate([*rings, spokes])
    return np.column_stack([places.real, places.imag]).round(3)


def crowds_at(corners, size, side, seed):
    offsets = np.random.default_rng(seed).uniform(0, side, (len(corners), size, 2))
    return (np.array(corners)[:, None] + offsets).reshape(-1, 2).round(3)


def small_crowds(seed):
    """Up to 14 points: touching crowds, a crowd on a ring, matched rows, or a thin lattice."""
    rng = np.random.default_rng(seed)
    match seed % 4:
        case 0:
            corners = [(0, 0), (rng.uniform(1, 1.25), 0), (0.5, rng.uniform(0.9, 1.2))]
            return crowds_at(corners[: 2 + seed // 4 % 2], 6 - 2 * (seed // 4 % 2), 0.35, seed)
        case 1:
            angles = rng.uniform(0, 2 * np.pi, 6)
            around = rng.uniform(0.95, 1.3, (6, 1)) * np.column_stack(
                [np.cos(angles), np.sin(angles)]
            )
            return np.vstack([crowds_at([(-0.2, -0.2)], 5 + seed % 3, 0.4, seed), around]).round(3)
        case 2:
            rows = rows_of_cliques(rng.integers(2, 5, 3), 0.05)
            return np.vstack([rows, rng.uniform((-1, 0), (1, 2), (2, 2))]).round(3)
    return (np.argwhere(np.ones((3, 4))) * 0.8 + rng.normal(0, 0.1, (12, 2))).round(3)


def random_cell_tree(cells, rng):
    parents, homes, stack = [], np.zeros(len(cells), np.int32), [(-1, np.unique(cells))]
    while stack:
        parent, held = stack.pop()
        parents.append(parent)
        if len(held) == 1:
            homes[cells == held[0]] = len(parents) - 1
        else:
            halves = np.split(rng.permutation(held), [rng.integers(1, len(held))])
            stack += [(len(parents) - 1, half) for half in halves]
    return DecompositionTree(np.array(parents, np.int32), homes)


def solve_on_tree(graph, items, tree, limits):
    context = Context(items, limits, np.random.default_rng(0))
    tables = PlannedTables(graph, tree, context)
    assert tables.attempt(1e10)
    return tables.packing
