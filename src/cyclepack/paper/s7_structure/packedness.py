"""Packedness (section 7) as a test: which passes through one clique an optimal packing can need.

A pass is a path from a vertex outside, through the clique, to a vertex outside.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations

from cyclepack.model import Items

Walk = tuple[int, ...]


def some_regroup(passes: Sequence[Walk], spare: int, homes: Sequence[int], items: Items) -> bool:
    """Whether some j passes and the clique's ``spare`` vertices hold j cycles of their own.

    These could replace the j cycles through the passes, with fewer edges between cliques.
    """
    if items.least > 3:  # Two passes may then share a cycle, and with it their outer ends.
        return any(len(walk) - 2 + spare >= items.least for walk in passes)
    squares = items.chordless and not items.odd
    return any(
        _cycles_among(chosen, spare, homes, squares) >= count
        for count in range(1, len(passes) + 1)
        for chosen in combinations(passes, count)
    )


def _cycles_among(passes: Sequence[Walk], spare: int, homes: Sequence[int], squares: bool) -> int:
    """Triangles within cliques, and squares on two edges to one other clique."""
    inside = spare + sum(len(walk) - 2 for walk in passes)
    ends = Counter(homes[x] for walk in passes for x in {walk[0], walk[-1]})
    through = [walk for walk in passes if len(walk) == 4 and homes[walk[0]] != homes[walk[-1]]]
    rungs = Counter(homes[x] for walk in through for x in (walk[0], walk[-1]))
    found = sum(squares and ends[home] % 3 == 2 and rungs[home] >= 2 for home in ends)
    return found + (inside - 2 * found) // 3 + sum(count // 3 for count in ends.values())


def most_passes(length: int, cliques: int) -> int:
    """For a length over 3, with so many cliques within half of it, this one included.

    Count each leaving cycle's vertices by clique, modulo the length. Of length^(cliques - 1) such
    vectors some sum to zero, and their vertices regroup into as many cycles within cliques.
    """
    return int(length ** (cliques - 1) - 1) * (length // 2)
