"""The exchange of section 7 as a dominance rule: j open paths can close j cycles at most, so a
partial packing is beaten by one that has j more cycles in their place.

docs/paper-proof.md shows that this is safe, and that the paths of the survivors seldom cross.
"""

from collections.abc import Hashable, Mapping, Sequence
from itertools import combinations
from typing import TypeVar

_Path = TypeVar("_Path", bound=Hashable)


def beaten_in_table(paths: frozenset[_Path], values: Mapping[frozenset[_Path], int]) -> bool:
    """Whether the table's state with j of these paths fewer leads by j cycles, for some j."""
    return any(
        values.get(paths.difference(dropped), -1) >= values[paths] + count
        for count in range(1, len(paths) + 1)
        for dropped in combinations(paths, count)
    )


def beaten_by_triangles(paths: Sequence[Sequence[int]], near: Sequence[set[int]]) -> bool:
    """Whether a greedy choice finds j disjoint triangles on the vertices of some j paths."""
    owner = {vertex: index for index, path in enumerate(paths) for vertex in path}
    triangles = [
        ({u, v, w}, {owner[u], owner[v], owner[w]})
        for u in owner
        for v in near[u] & owner.keys()
        for w in near[u] & near[v] & owner.keys()
        if u < v < w
    ]
    # A path that is on no triangle only adds to the number that is needed.
    involved = {index for _, owners in triangles for index in owners}
    for count in range(1, min(len(involved), len(triangles)) + 1):
        for chosen in combinations(involved, count):
            taken: set[int] = set()
            for corners, owners in triangles:
                if owners.issubset(chosen) and taken.isdisjoint(corners):
                    taken |= corners
            if len(taken) >= 3 * count:
                return True
    return False
