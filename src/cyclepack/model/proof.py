"""Bounds with their proofs, as plain data. A proof names the vertices of the graph it is about."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from cyclepack.model.graph import Mask, Offsets, Vertices
from cyclepack.model.matched import Matched
from cyclepack.model.packing import Packing
from cyclepack.model.ragged import Ragged
from cyclepack.model.sets import Sets

_NONE = np.zeros(0, dtype=np.int32)


@dataclass(frozen=True, eq=False)
class Bound:
    """No packing is worth more than ``value``."""

    value: int
    source: str
    proof: Proof | None
    """None where a method keeps none."""


@dataclass(frozen=True)
class Counted:
    """Items lie within components, and none has fewer than ``shortest`` vertices."""

    shortest: int


@dataclass(frozen=True, eq=False)
class Cliques:
    """Each vertex's clique, of which a deletion keeps three at most."""

    labels: Vertices


@dataclass(frozen=True, eq=False)
class JoinTrees:
    """Trees along which the tables find an optimum, one for each component, as a stack program:
    push the star of ``stars[i]``, then join the top two tables ``joins[i]`` times. An edge belongs
    to the star of its end of lower rank."""

    stars: Vertices = field(default_factory=_NONE.copy)
    ranks: Vertices = field(default_factory=_NONE.copy)
    joins: Vertices = field(default_factory=_NONE.copy)

    @classmethod
    def union(cls, trees: list[JoinTrees]) -> JoinTrees:
        rows = ((each.stars, each.ranks, each.joins) for each in [cls(), *trees])
        return cls(*map(np.concatenate, zip(*rows, strict=True)))

    def renamed(self, names: Vertices) -> JoinTrees:
        return JoinTrees(names[self.stars], self.ranks, self.joins)

    def within(self, chosen: Mask) -> JoinTrees:
        """The chosen vertices must be whole trees."""
        kept = chosen[self.stars]
        return JoinTrees(self.stars[kept], self.ranks[kept], self.joins[kept])


@dataclass(frozen=True, eq=False)
class Prices:
    """Every cycle costs at least ``scale``, so the total price bounds a packing."""

    of: Vertices
    scale: int

    @property
    def total(self) -> int:
        return int(self.of.sum(dtype=np.int64))


@dataclass(frozen=True, eq=False)
class RowPrices:
    """A cycle pays for each time that it holds a row, and none pays less than ``scale`` times its
    worth. So the prices times the capacities bound a packing."""

    sets: Sets
    of: Offsets
    """For the vertices, and then for the sets. None is negative."""
    scale: int
    order: Vertices
    """A search for cheap cycles is quick if the vertices are its roots in this order."""


@dataclass(frozen=True, eq=False)
class Waste:
    """The total price, less what the regions round the inner vertices waste: see bounds/waste."""

    prices: Prices
    inner: Mask
    pools: Vertices
    """Each vertex's pool, or -1."""
    trees: JoinTrees
    """A tree for each region. Of a pool, it holds only the rim."""


@dataclass(frozen=True, eq=False)
class Tiles:
    """Sets of vertices that may overlap. Each vertex's ``scale`` is shared among its tiles, so the
    most that each tile can keep of its shares adds up to a bound."""

    tiles: Ragged
    """Each has 128 vertices at most, in an order in which a sweep meets few states."""
    shares: Vertices
    """Parallel to ``tiles.vertices``."""
    scale: int


class Move(IntEnum):
    """The kinds of reduction, as in cpp/reduce/reduce.h."""

    DROP_VERTEX, DROP_EDGE, DROP_BLOCK_EDGE, TAKE, BYPASS = range(5)


@dataclass(frozen=True, eq=False)
class Moves:
    """Reductions in their order, each with its vertices. A bypass of v lists a, v, b."""

    kinds: NDArray[np.int8]
    vertices: Ragged


@dataclass(frozen=True, eq=False)
class Branches:
    """Pieces that the tables solved, each joined to the rest by at most one cut vertex."""

    trees: JoinTrees
    cut: Mask
    """Which of the trees's stars are cut vertices. One may be in several trees."""
    taken: Packing
    full: Packing = field(default_factory=Packing.empty)
    """Pieces that hold as many cycles as their size allows, each without its cut vertex."""


@dataclass(frozen=True, eq=False)
class Parts:
    """What ``steps`` leave of the graph falls into parts, whose bounds add up. Vertex i of a part
    is ``vertices[i]``."""

    parts: tuple[tuple[Vertices, Bound], ...]
    steps: tuple[Moves | Branches, ...] = ()


@dataclass(frozen=True, eq=False)
class Whole:
    """The proof for an input, about a graph whose fields are those of a ``Network``."""

    positions: Vertices
    spare: Packing
    clusters: Vertices
    proof: Parts
    homes: Vertices = field(default_factory=_NONE.copy)


Proof = Counted | Cliques | JoinTrees | Prices | RowPrices | Waste | Tiles | Matched | Parts | Whole
