"""The compiled loops. Each is described in its header under cpp/."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

class Budget:
    def __init__(self, seconds: float, /) -> None: ...
    def branch(self) -> Budget: ...
    def stop(self) -> None: ...
    def expired(self) -> bool: ...

class Crew:
    @staticmethod
    def belong_to(crew: Crew | None, /) -> None: ...
    def calls(self) -> int: ...
    def call(self) -> None: ...
    def stand_by(self, seen: int, /) -> None: ...

class SearchExpired(Exception): ...

class Census:
    @property
    def edges(self) -> int: ...
    @property
    def near_misses(self) -> int: ...
    @property
    def first_miss(self) -> tuple[int, int]: ...

class SiteTree:
    def positions(self) -> NDArray[np.int32]: ...
    def cells(self) -> NDArray[np.int32]: ...
    def count_edges(self, patience: Budget, /) -> Census | None: ...
    def list_edges(
        self, most: int, by_position: bool, /
    ) -> tuple[NDArray[np.int64], NDArray[np.int32], Census] | None: ...
    def choose_spare(
        self, keep: int, ring: int, outsiders: SiteTree | None, /
    ) -> NDArray[np.int32]: ...
    def joined(self, pairs: NDArray[np.int32], /) -> NDArray[np.uint8]: ...
    def nearest(self, most: int, /) -> tuple[NDArray[np.int64], NDArray[np.int32]]: ...
    def touching(self, other: SiteTree, /) -> NDArray[np.int32]: ...
    def subset(self, numbers: NDArray[np.int32], /) -> SiteTree: ...

def planar_tree(
    points: NDArray[np.float64],
    sizes: NDArray[np.float64],
    reaches: NDArray[np.float64],
    square: bool,
    numerator: str,
    denominator: str,
    written: Callable[[int], Sequence[str]] | None,
    budget: Budget,
    ranks: NDArray[np.int32],
    /,
) -> SiteTree: ...
def shorten(
    tree: SiteTree,
    rings: _Rows,
    items: Items,
    weights: _Longs,
    blocked: _Rows | None,
    seed: int,
    /,
) -> _Rows: ...
def format_rows(
    pieces: list[str], columns: list[NDArray[np.float64] | list[bytes]], absent: str, /
) -> str: ...
def sphere_tree(
    vectors: NDArray[np.float64],
    angles: NDArray[np.float64],
    budget: Budget,
    ranks: NDArray[np.int32],
    /,
) -> SiteTree: ...

_Ints = NDArray[np.int32]
_Longs = NDArray[np.int64]
_Flags = NDArray[np.bool_]
_Floats = NDArray[np.float64]
_Rows = tuple[_Longs, _Ints]

class Items:
    def __init__(self, states: str, least: int, most: int, odd: bool, /) -> None: ...

class Batch:
    def __init__(self, graph: _Rows, items: Items, /, pools: int = 0) -> None: ...
    def labels(self) -> _Ints: ...
    def costs(self) -> _Floats: ...
    def largest_boundary(self) -> int: ...
    def build_by_min_fill(self, widest: int, seed: int, budget: Budget, /) -> None: ...
    def build_by_order(self, order: _Ints, budget: Budget, /) -> None: ...
    def build_as_listed(self, stars: _Ints, ranks: _Ints, joins: _Ints, /) -> None: ...
    def anneal(
        self, effort: float, seed: int, budget: Budget, /, reorder: bool = False
    ) -> float: ...
    def slice(self, most: _Floats, reluctance: NDArray[np.float32], /) -> _Ints: ...
    def list_trees(self, wanted: _Flags, names: _Ints, /) -> tuple[_Ints, _Ints, _Ints]: ...
    def solve(
        self,
        scale: int,
        prices: _Longs,
        effort: _Floats,
        memory: int,
        budget: Budget,
        /,
    ) -> tuple[NDArray[np.int8], _Longs, _Longs, _Longs, _Longs, _Rows]: ...

def reduce(
    graph: _Rows, incomplete: _Flags, items: Items, rules: tuple[str, ...], budget: Budget, /
) -> tuple[_Rows, _Ints, NDArray[np.int8], _Rows]: ...
def undo_bypasses(packing: _Rows, bypasses: _Ints, vertex_count: int, /) -> _Rows: ...
def block_sizes(graph: _Rows, /) -> _Ints: ...
def join_pairs(vertex_count: int, ends: _Ints, /) -> _Rows: ...
def keep_arcs(graph: _Rows, kept: _Flags, /) -> _Rows: ...
def keep_within(graph: _Rows, chosen: _Flags, /) -> _Rows: ...
def induce(graph: _Rows, vertices: _Ints, /) -> _Rows: ...
def breadth_first_order(graph: _Rows, /) -> _Ints: ...
def component_labels(graph: _Rows, /) -> _Ints: ...
def local_search(
    graph: _Rows,
    items: Items,
    start: _Rows,
    work: float,
    enough: int,
    seed: int,
    budget: Budget,
    weights: _Longs,
    /,
) -> _Rows: ...
def cover_by_matching(
    graph: _Rows, weights: _Longs, start: _Rows, work: float, budget: Budget, /
) -> tuple[_Rows, _Longs, _Ints]: ...
def grow_tiles(graph: _Rows, bundles: _Rows, starts: _Ints, size: int, /) -> _Ints: ...

_Sets = tuple[_Rows, _Ints]
_Shorts = NDArray[np.float32]

def cheap_cycles(
    graph: _Rows,
    items: Items,
    prices: _Longs,
    sets: _Sets,
    limit: int,
    patience: int,
    spare: int,
    budget: Budget,
    /,
) -> tuple[_Longs, _Rows, _Ints, int, int]: ...
def relax(
    cycles: _Rows,
    worths: _Shorts,
    sets: _Sets,
    floors: _Shorts,
    shares: _Shorts,
    prices: _Floats,
    sweeps: int,
    stiffness: float,
    leeway: float,
    budget: Budget,
    /,
) -> tuple[_Shorts, _Floats, _Shorts, int]: ...
def violated_sets(
    cycles: _Rows,
    shares: _Shorts,
    sets: _Sets,
    usable: _Flags,
    centres: _Ints,
    size: int,
    divisor: int,
    seed: int,
    budget: Budget,
    /,
) -> tuple[_Rows, _Shorts, int]: ...
def price_distances(graph: _Rows, sources: _Flags, prices: _Ints, limit: int, /) -> _Ints: ...
def regions(twins: NDArray[np.int64], colours: NDArray[np.int64], /) -> NDArray[np.int64]: ...
def level_tree(
    corners: NDArray[np.int64],
    twins: NDArray[np.int64],
    vertex_count: int,
    lengths: NDArray[np.float64],
    root: int,
    /,
) -> tuple[NDArray[np.float64], NDArray[np.int64], NDArray[np.int64]]: ...
def fundamental_cycles(
    corners: NDArray[np.int64],
    twins: NDArray[np.int64],
    arrivals: NDArray[np.int64],
    order: NDArray[np.int64],
    weights: NDArray[np.float64],
    balance: NDArray[np.float64],
    costs: NDArray[np.float64],
    rims: NDArray[np.float64],
    /,
) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.float64]]: ...
def arcs_on_cycles(
    graph: _Rows, length: int, incomplete: _Flags, budget: Budget, /
) -> tuple[NDArray[np.uint8], _Rows]: ...
def largest_kept_set(
    graph: _Rows, most_steps: int, memory: int, budget: Budget, /
) -> tuple[int, _Ints, int, int]: ...
def refined_program(
    graph: _Rows,
    parents: _Ints,
    homes: _Ints,
    length: int,
    odd: bool,
    least_fan: int,
    exchange: bool,
    work: float,
    memory: int,
    budget: Budget,
    /,
) -> tuple[int, int, _Longs, _Rows]: ...

TILE_SCALE: int

def share_tiles(
    graph: _Rows, width: float, passes: int, enough: int, seed: int, budget: Budget, /
) -> tuple[int, _Rows, _Ints, _Shorts] | None: ...
def anneal_kept(
    graph: _Rows,
    votes: _Shorts,
    start: _Ints,
    runs: int,
    enough: int,
    seed: int,
    budget: Budget,
    /,
) -> _Ints: ...
def cut_vertices(graph: _Rows, /) -> _Ints: ...

# Ring plans. An object is the Layout, Aim, RingPrices, Sets or Windows that it is named for.

_Amounts = NDArray[np.int64]

def twice_reached(graph: _Rows, site_count: int, /) -> NDArray[np.uint8]: ...
def price_rings(
    layout: object, aim: object, prices: object, patience: int, budget: Budget, /
) -> tuple[_Amounts, _Rows, _Rows, bool, int]: ...
def bound_by_links(
    layout: object, aim: object, prices: _Amounts, reached: int, work: int, budget: Budget, /
) -> tuple[_Amounts, int, int]: ...
def ring_end_game(
    layout: object,
    aim: object,
    prices: object,
    reached: int,
    tolerance: int,
    most_rings: int,
    work: int,
    seed: int,
    budget: Budget,
    /,
) -> tuple[_Rows, int, bool, tuple[_Ints, _Rows, _Ints, _Rows, _Amounts, _Ints, _Ints], int]: ...
def relax_rings(
    rings: _Rows,
    gains: _Shorts,
    sets: object,
    room: _Amounts,
    shares: _Shorts,
    prices: NDArray[np.float64],
    sweeps: int,
    stiffness: float,
    budget: Budget,
    /,
) -> tuple[_Shorts, NDArray[np.float64], _Shorts, int]: ...
def cut_rings(
    rings: _Rows,
    shares: _Shorts,
    sets: object,
    room: _Amounts,
    usable: _Flags,
    centres: _Ints,
    size: int,
    divisor: int,
    seed: int,
    budget: Budget,
    /,
) -> tuple[_Rows, _Shorts, int]: ...
def rebuild_rings(
    layout: object, aim: object, plan: _Rows, heat: float, work: int, seed: int, budget: Budget, /
) -> tuple[_Rows, int]: ...
def ring_windows(
    layout: object,
    plan: _Rows,
    priced_aim: object,
    prices: object,
    sought_aim: object,
    ranking_aim: object,
    windows: object,
    work: int,
    seed: int,
    budget: Budget,
    /,
) -> tuple[_Rows, _Shorts, int]: ...
