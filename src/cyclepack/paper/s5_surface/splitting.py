"""The recursion of section 5.2. Its tree is recorded as merges: pairs of triangles, bottom up."""

from typing import NamedTuple

import numpy as np

from cyclepack.engine import Limits
from cyclepack.paper.plane.arrays import Indices, Reals
from cyclepack.paper.plane.triangulation import Triangulation
from cyclepack.paper.s4_separator.levels import WEIGHT_FACTOR
from cyclepack.paper.s5_surface.pieces import Piece

MAX_RANK = 10
"""A separator adds at most one hole, and a hole separator turns 10 holes into at most 9."""

_FEW = 2  # inner vertices, too few for a separator to do better than peeling


class Splitting(NamedTuple):
    merges: Indices
    vertex_separators: int
    hole_separators: int


def split_sphere(
    sphere: Triangulation, weights: Reals, costs: Reals, limits: Limits, seed: int = 0
) -> Splitting:
    """Cut pieces until little is inside each, then peel them down to their triangles.

    ``costs`` say what a cut along each side really costs. They only choose among the separators
    that meet the guarantee.
    """
    random = np.random.default_rng(seed)
    final = np.zeros(sphere.triangle_count, np.int64)
    merges: list[list[int]] = []
    vertex_separators = hole_separators = part_count = 0
    # A sphere without weights still needs a first cut, for the peeling to start from.
    stack = [Piece.whole(sphere, weights if weights.any() else np.ones_like(weights), costs)]
    while stack:
        piece = stack.pop()
        if piece.rank >= MAX_RANK:
            side = piece.hole_separator(random, limits)
            hole_separators += 1
        else:
            side = piece.vertex_separator(random, limits)
            vertex_separators += 1
        own = len(piece.triangles)
        colours = side.astype(np.int64)
        colours[own:] = -1
        parts = piece.sphere.regions(colours)
        final[piece.triangles] = part_count + parts[:own]
        part_count += int(parts[:own].max()) + 1
        merges.extend(reversed(_regroup(piece, parts)))

        stack += [piece.part(parts == part) for part in _unfinished(piece, parts)]
    peeled = peeling_merges(sphere, final, _inward_order(sphere, final, limits))
    above = np.array(merges[::-1], np.int64).reshape(-1, 2)
    return Splitting(np.concatenate([peeled, above]), vertex_separators, hole_separators)


def _unfinished(piece: Piece, parts: Indices) -> list[int]:
    """The parts that need a separator, because peeling would expose too much or cut too dearly."""
    tails, left = piece.sphere.tails, parts.repeat(3)
    seams = left != parts[piece.sphere.across]
    owners = np.empty(piece.sphere.vertex_count, np.int64)
    owners[tails] = left
    weights = piece.weights.copy()
    weights[tails[seams]] = 0
    # Peeling exposes at most the whole inside, which may weigh as much as one more separator.
    heavy = np.bincount(owners, weights) ** 2 > WEIGHT_FACTOR**2 * np.bincount(owners, weights**2)
    several = np.bincount(owners, weights > 0) > _FEW
    costly = np.bincount(left, piece.costs * ~seams)[: len(heavy)] > 0
    unfinished: list[int] = np.flatnonzero(heavy | (several & costly)).tolist()
    return unfinished


def _regroup(piece: Piece, parts: Indices) -> list[list[int]]:
    """Merges that unite a piece's parts into connected groups, the smallest parts first.

    If there are over two parts, each borders on a hole or is a whole side of the separator. So
    no group has more than one hole beyond those of the piece.
    """
    own = len(piece.triangles)
    across = piece.sphere.across[: 3 * own]
    sides = np.flatnonzero((parts[:own].repeat(3) < parts[across]) & (across < own))
    pairs = np.array([sides // 3, across[sides]])
    seams = dict(
        zip(map(tuple, parts[pairs].T.tolist()), piece.triangles[pairs].T.tolist(), strict=True)
    )
    sizes = np.bincount(parts).tolist()
    return [seams[pair] for pair in sorted(seams, key=lambda pair: sorted(sizes[p] for p in pair))]


def _inward_order(sphere: Triangulation, pieces: Indices, limits: Limits) -> Indices:
    """An order in which each triangle borders on an earlier one or on its piece's outside."""
    across = sphere.across.reshape(-1, 3)
    order = np.flatnonzero((pieces[across] != pieces[:, None]).any(axis=1))
    turns = np.full(sphere.triangle_count, -1)
    count = 0
    while len(order):
        limits.check()
        turns[order] = count + np.arange(len(order))
        count += len(order)
        order = np.unique(across[order])
        order = order[turns[order] < 0]
    return turns


def peeling_merges(sphere: Triangulation, pieces: Indices, turns: Indices) -> Indices:
    """The merges that undo taking the triangles off their pieces in turn.

    A triangle that borders on a hole leaves at most two parts behind and makes no new hole.
    """
    left, right = np.arange(sphere.triangle_count).repeat(3), sphere.across
    seams = np.flatnonzero((pieces[left] == pieces[right]) & (turns[left] < turns[right]))
    return np.column_stack([left, right])[seams[np.argsort(-turns[left[seams]], kind="stable")]]
