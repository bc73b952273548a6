"""The tables of the pooled dynamic program, and the rule by which one state beats another."""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import combinations
from typing import Any

from cyclepack.engine import Limits
from cyclepack.paper.s9_program.strands import Strand, Strands

Marks = tuple[int, int]
"""The single vertices touched, as bits, and what each cluster has spent modulo ring, as digits."""
Row = dict[Marks, tuple[int, Any]]
"""The best score, which is ring times the cycles less the pooled vertices spent, and its trace."""
Table = dict[Strands, Row]

ALL_SUBSETS = 4  # With more open paths, a state is compared with only some of the simpler ones.


def bare(strands: Iterable[Strand]) -> Strands:
    return tuple(Strand(start, end, edges) for start, end, edges, _ in strands)


def keep_best(row: Row, entries: Iterable[tuple[Marks, tuple[int, Any]]]) -> None:
    for marks, entry in entries:
        if marks not in row or row[marks][0] < entry[0]:
            row[marks] = entry


@cache
def add_residues(first: int, second: int, ring: int) -> int:
    total, place = 0, 1
    while first or second:
        total += (first + second) % ring * place
        first, second, place = first // ring, second // ring, place * ring
    return total


@cache
def _waste_between(first: int, second: int, ring: int) -> int:
    """How many pooled vertices must be thrown away to turn the first residues into the second."""
    waste = 0
    while first or second:
        waste += (second - first) % ring
        first, second = first // ring, second // ring
    return waste


def undominated(table: Table, ring: int, limits: Limits) -> Table:
    """The table without the states that another one beats.

    T beats S if it touches no more, has only paths of S, and still leads by a cycle for each path
    that it lacks after throwing away pooled vertices until its residues are those of S. Any
    completion of S, less the cycles through those paths, then completes T at least as well.
    """
    kept: Table = {}
    for strands in sorted(table, key=len):
        rivals = [
            (touched, residues, score - ring * (len(strands) - len(fewer)))
            for fewer in _simpler(strands)
            for (touched, residues), (score, _) in kept.get(fewer, {}).items()
        ]
        rivals.sort(key=lambda rival: -rival[2])
        row: Row = {}
        strong: list[tuple[int, int, int]] = []
        waiting = 0
        for marks, entry in sorted(table[strands].items(), key=_best_first):
            limits.check()
            (touched, residues), score = marks, entry[0]
            while waiting < len(rivals) and rivals[waiting][2] >= score:
                strong.append(rivals[waiting])
                waiting += 1
            untouched = ~touched
            for other, theirs, lead in strong:
                if not other & untouched and lead - _waste_between(theirs, residues, ring) >= score:
                    break
            else:
                row[marks] = entry
                strong.append((touched, residues, score))
        if row:
            kept[strands] = row
    return kept


def _best_first(item: tuple[Marks, tuple[int, Any]]) -> tuple[int, int]:
    return -item[1][0], item[0][0]


def _simpler(strands: Strands) -> Iterator[Strands]:
    count = len(strands)
    for size in range(count) if count <= ALL_SUBSETS else (0, count - 1):
        yield from combinations(strands, size)
