"""The checker's compiled loops. Each is described under cpp/checker/."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

_Ints = NDArray[np.int32]
_Values = NDArray[np.int64]

SHORT_CYCLE: int

class Rejected(Exception): ...

class Problem:
    stars_done: int
    def __init__(
        self,
        deletion: bool,
        weighted: bool,
        odd: bool,
        least: int,
        most: int,
        poll: Callable[[], None],
        /,
    ) -> None: ...

class NearPairs:
    def __init__(
        self, rows: NDArray[np.float64], labels: _Ints, names: _Ints, skipped: int, square: bool, /
    ) -> None: ...
    def more(self) -> _Ints: ...

class Graph:
    def __init__(self, sight: NDArray[np.int8], tails: _Ints, heads: _Ints, /) -> None: ...
    def gone(self) -> NDArray[np.int8]: ...
    def arcs(self) -> _Ints: ...
    def components(self) -> _Ints: ...
    def take(self, problem: Problem, vertices: _Ints, /) -> Graph: ...
    def reduce(self, problem: Problem, letters: str, vertices: _Ints, /) -> int: ...
    def solve_trees(
        self,
        problem: Problem,
        stars: _Ints,
        ranks: _Ints,
        joins: _Ints,
        bonus: int,
        worth: _Values,
        pools: _Ints,
        /,
    ) -> int: ...
    def keep_regions(self, inner: _Ints, limit: int, /) -> None: ...
    def has_cheap_cycle(
        self,
        problem: Problem,
        order: _Ints,
        prices: _Values,
        limit: int,
        divisors: _Ints,
        sets: _Ints,
        rows: _Ints,
        /,
    ) -> bool: ...
    def most_kept(self, problem: Problem, tile: _Ints, worth: _Values, /) -> int: ...

def check_ring_prices(
    part: object, problem: Problem, line: object, total: int, bound: int, tree: object | None, /
) -> None: ...
def on_cycles_through_zero(count: int, tails: _Ints, heads: _Ints, /) -> bytes: ...
