"""The dynamic program for cycles of an exact length, the ring, among crowded cells (appendix A.2).

Single vertices and crowded cells (crowds) are eliminated in a given order. A state holds the open
paths, the single vertices touched and, for each cluster of crowds, the number of vertices spent
modulo the ring. No table depends on the size of a crowd.

The value bounds every real packing. Its cycles without a single vertex each lie in one cluster, so
they are at most (vertices left there) / ring, and that is what the program credits. A cycle that
takes a ring of vertices from one cluster earns no more than those would, so it is never built.
"""

from collections.abc import Iterable, Sequence
from functools import partial
from itertools import combinations_with_replacement, count
from typing import Any, NamedTuple

from cyclepack.engine import Limits
from cyclepack.paper.appendix.crowd_routes import CrowdRoutes, Move
from cyclepack.paper.appendix.pooled_table import Table, add_residues, bare, keep_best, undominated
from cyclepack.paper.s9_program.strands import Glued, PooledGraph, Strand, Strands, Walk, glue


class _Joined(NamedTuple):
    first: Any
    second: Any


def solve_pooled(
    graph: PooledGraph, ring: int, order: Sequence[Sequence[int]], limits: Limits
) -> tuple[int, list[Walk]]:
    """The most cycles if no pool ran dry, and those of them that hold a single vertex.

    ``order`` has a group for each single vertex, and one with all the pools of each crowd.
    """
    return _Program(graph, ring, order, limits).run()


class _Program:
    def __init__(
        self, graph: PooledGraph, ring: int, order: Sequence[Sequence[int]], limits: Limits
    ) -> None:
        self.graph, self.order, self.limits = graph, order, limits
        self.ring, self.glue = ring, partial(glue, graph, ring)
        self.routes = CrowdRoutes(graph, ring)
        self.rank = {unit: rank for rank, group in enumerate(order) for unit in group}
        self.boundaries = self._boundaries()
        # A cluster is settled with its last crowd.
        self.lasts = {graph.clusters[group[0]]: rank for rank, group in enumerate(order)}
        owners = [
            rank if (cluster := graph.clusters[group[0]]) < 0 else self.lasts[cluster]
            for rank, group in enumerate(order)
        ]
        # Vertices and clusters that meet in a table get different slots, to keep the marks small.
        slots = [0] * len(order)
        for rank in reversed(range(len(order))):
            taken = {slots[later] for later in self.boundaries[rank]}
            free = (slot for slot in count() if slot not in taken)
            slots[rank] = next(free) if owners[rank] == rank else slots[owners[rank]]
        units = [(slots[self.rank[u]], c >= 0) for u, c in enumerate(graph.clusters)]
        self.bits = [0 if pooled else 1 << slot for slot, pooled in units]
        self.digits = [self.ring**slot if pooled else 0 for slot, pooled in units]

    def _boundaries(self) -> list[set[int]]:
        """For each group, the later groups that its table can mention."""
        boundaries: list[set[int]] = [set() for _ in self.order]
        for rank, group in enumerate(self.order):
            self.limits.check()
            boundary = boundaries[rank]
            boundary.update(self.rank[unit] for unit in self._later(group))
            boundary.discard(rank)
            if boundary:
                boundaries[min(boundary)] |= boundary
        return boundaries

    def _later(self, group: Sequence[int]) -> list[int]:
        near = {unit for member in group for unit in self.graph.neighbours[member]}
        return sorted(unit for unit in near if self.rank[unit] > self.rank[group[0]])

    def run(self) -> tuple[int, list[Walk]]:
        waiting: list[list[Table]] = [[] for _ in self.order]
        total, cycles = 0, []
        for rank, group in enumerate(self.order):
            tables = sorted(waiting[rank], key=len) or [{(): {(0, 0): (0, ())}}]
            waiting[rank] = []
            table = tables[0]
            for other in tables[1:]:
                table = self._join(table, other)
            cluster = self.graph.clusters[group[0]]
            if cluster < 0:
                table = self._join(table, self._star(group[0]), forget=self.bits[group[0]])
            else:
                table = self._without_crowd(table, group)
                if self.lasts[cluster] == rank:
                    table = self._filled(table, self.digits[group[0]], self.graph.stocks[cluster])
            if self.boundaries[rank]:
                waiting[min(self.boundaries[rank])].append(table)
            else:
                score, trace = table[()][0, 0]
                total += score
                cycles += self._replay(trace)
        return total // self.ring, cycles

    def _star(self, vertex: int) -> Table:
        """The choices of a single vertex among its edges to later units."""
        later = self._later([vertex])
        choices = [Strand(vertex, unit, 1) for unit in later]
        choices += [
            Strand(a, b, 2, (vertex,))
            for a, b in combinations_with_replacement(later, 2)
            if a != b or self.digits[a]
        ]
        return self._table_of([(), *((strand,) for strand in choices)])

    def _table_of(self, choices: Iterable[Strands]) -> Table:
        table: Table = {}
        for strands in choices:
            if glued := self.glue((), strands):
                touched = 0
                for strand in strands:
                    for unit in (strand.start, strand.end, *strand.inner):
                        touched |= self.bits[unit]
                gain, residues = self._price(glued, [u for s in strands for u in s.inner])
                row = table.setdefault(bare(glued.strands), {})
                keep_best(row, [((touched, residues), (gain, strands))])
        return table

    def _price(self, glued: Glued, passed: Iterable[int] = ()) -> tuple[int, int]:
        """The change in score and in residues."""
        gain, residues = self.ring * len(glued.cycles), 0
        for unit in (*glued.spent, *passed):
            if self.digits[unit]:
                gain, residues = gain - 1, add_residues(residues, self.digits[unit], self.ring)
        return gain, residues

    def _ends(self, strands: Strands) -> int:
        return sum(self.bits[strand.start] + self.bits[strand.end] for strand in strands)

    def _join(self, first: Table, second: Table, forget: int = 0) -> Table:
        """Two states fit if they share a single vertex only where each has the end of a path."""
        table: Table = {}
        ring, remembered = self.ring, ~forget
        seconds = [(strands, self._ends(strands), row) for strands, row in second.items()]
        for strands, row in first.items():
            ends = self._ends(strands)
            for their_strands, their_ends, their_row in seconds:
                if (ends ^ their_ends) & forget:
                    continue
                exclusive, target = ~(ends & their_ends), None
                for (touched, residues), (score, trace) in row.items():
                    self.limits.check()
                    clashing = touched & exclusive
                    fitting = [item for item in their_row.items() if not item[0][0] & clashing]
                    if fitting and target is None:
                        if not (glued := self.glue(strands, their_strands)):
                            break
                        gain, spent = self._price(glued)
                        target = table.setdefault(bare(glued.strands), {})
                    for (theirs, their_residues), (their_score, their_trace) in fitting:
                        assert target is not None
                        both = add_residues(residues, their_residues, ring)
                        marks = (touched | theirs) & remembered, add_residues(both, spent, ring)
                        total = score + their_score + gain
                        if marks not in target or target[marks][0] < total:
                            target[marks] = total, _Joined(trace, their_trace)
        return undominated(table, ring, self.limits)

    def _without_crowd(self, table: Table, pools: Sequence[int]) -> Table:
        """Lead the paths that end in the crowd through it, and add new passes."""
        later = self._later(pools)
        while any(unit in pools for strands in table for s in strands for unit in s[:2]):
            table = self._advance(table, pools, later)
        for a, b in combinations_with_replacement(later, 2):
            for strand, most in self.routes.passes(pools, a, b):
                table = self._join(table, self._table_of((strand,) * n for n in range(most + 1)))
        return table

    def _filled(self, table: Table, digit: int, stock: int) -> Table:
        """Credit the cycles that a cluster's remaining vertices are enough for."""
        filled: Table = {}
        for strands, row in table.items():
            target = filled[strands] = {}
            for (touched, residues), (score, trace) in row.items():
                spent = residues // digit % self.ring
                marks = touched, residues - spent * digit
                total = score + stock - (stock - spent) % self.ring
                keep_best(target, [(marks, (total, trace))])
        return undominated(filled, self.ring, self.limits)

    def _advance(self, table: Table, pools: Sequence[int], later: Sequence[int]) -> Table:
        """In each state, lead one path that ends in the crowd through it, in every way."""
        advanced: Table = {}
        for strands, row in table.items():
            self.limits.check()
            if not any(unit in pools for strand in strands for unit in strand[:2]):
                keep_best(advanced.setdefault(strands, {}), row.items())
            for move in self.routes.moves(strands, pools, later):
                if not (glued := self.routes.apply(strands, move)):
                    continue
                gain, spent = self._price(glued, move.route)
                bit = 0 if move.onward is None else self.bits[move.onward]
                clashing = bit & ~self._ends(strands)
                moved = (
                    (
                        (touched | bit, add_residues(residues, spent, self.ring)),
                        (score + gain, move._replace(before=trace)),
                    )
                    for (touched, residues), (score, trace) in row.items()
                    if not touched & clashing
                )
                keep_best(advanced.setdefault(bare(glued.strands), {}), moved)
        return undominated(advanced, self.ring, self.limits)

    def _replay(self, trace: Any) -> list[Walk]:
        """Repeat the steps that led to a state, this time keeping the paths' inner vertices."""
        steps, stack = [], [trace]
        while stack:
            steps.append(step := stack.pop())
            if isinstance(step, _Joined):
                stack += step
            elif isinstance(step, Move):
                stack.append(step.before)
        cycles: list[Walk] = []
        states: list[Strands] = []
        for step in reversed(steps):
            if isinstance(step, _Joined):
                second = states.pop()
                glued = self.glue(states.pop(), second)
            elif isinstance(step, Move):
                glued = self.routes.apply(states.pop(), step)
            else:
                glued = self.glue((), step)
            assert glued is not None
            states.append(glued.strands)
            cycles += glued.cycles
        return cycles
