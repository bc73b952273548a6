"""The fewest rings of an earlier plan that must give way for a gain, with a proven bound.

Two plans differ in groups of rings that compete, and each group can be applied alone. Say that the
rest of the graph, without some *seeds*, gains no more than g. Then in a plan that gains G, the
groups that touch the seeds gain G - g, and the rings that they release hang together with the
seeds, directly or through free sites.

So a branch and bound grows such a set, ring by ring. Where k more rings may follow, it releases all
within k steps, and asks the solver for the gain. The solver's bounds hold against rings of every
allowed length, so a branch that it refutes holds no plan.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import reduce
from operator import or_

import numpy as np

from cyclepack.engine import Context
from cyclepack.model import Graph, Mask, Offsets, Packing, Vertices
from cyclepack.plans.ground import ROUNDS, Ground, heads

MOST_WORK, WORK_OF_A_BRANCH, WORK_OF_A_LOOK_UP = 3e9, 10_000, 20  # In the engines' unit.
MOST_WIDENINGS = 8
DEEP, REROUTING_SHARE = 7, 0.3  # From so many rings on, each level costs several times the last.
MOST_AT_ONCE = 16  # Rings. The search over several groups takes the product of their branches.
ROUNDS_FOR_THE_REST = 2 * ROUNDS

Rings = int
"""A set of held rings, as bits."""


@dataclass(frozen=True, eq=False)
class Change:
    released: Rings
    new: Packing
    gain: int

    @property
    def size(self) -> int:
        return self.released.bit_count()


@dataclass
class Known:
    """What the solver has said of one goal. It answers many a later branch too."""

    found: list[Change]
    refuted: list[Rings]
    is_open: bool = False
    """Whether the last search met a branch that the solver could not decide."""

    def refutes(self, rings: Rings) -> bool:
        return any(rings | each == each for each in reversed(self.refuted))

    def within(self, rings: Rings) -> Change | None:
        fitting = (change for change in self.found if change.released | rings == rings)
        return min(fitting, key=lambda change: change.size, default=None)


@dataclass(frozen=True)
class Seeds:
    areas: frozenset[int]
    """Components of the free sites."""
    rings: Rings = 0

    def __or__(self, other: Seeds) -> Seeds:
        return Seeds(self.areas | other.areas, self.rings | other.rings)


class Spent(Exception):
    """The work that is allowed has been done."""


class Layout:
    """Which held rings lie next to each other. A ring gets its bit when it is first met."""

    def __init__(self, ground: Ground, graph: Graph, held: Packing) -> None:
        self.ground, self.graph, self.held = ground, graph, held
        gateways, count = ground.gateways, len(held)
        # Rings compete for a gateway that has a limit, so that joins them as a free site does.
        free = np.where(gateways, ground.room is not None, ~held.covers(ground.count))
        self.nodes = np.full(ground.count, -1)
        """For each site its ring or, from the number of rings on, its area."""
        self.nodes[held.vertices] = np.repeat(np.arange(count), held.lengths)
        self.nodes[gateways] = -1
        self.nodes[free] = count + graph.within(free).components()[free]
        pairs = self.nodes[graph.edges()]
        self._beside = Graph.from_edges(count + ground.count, pairs[(pairs >= 0).all(axis=1)])
        sites = np.argsort(self.nodes, kind="stable")[np.count_nonzero(self.nodes < 0) :]
        sizes = np.bincount(self.nodes[sites], minlength=count + ground.count)
        self._members = Packing.from_lengths(sizes, sites.astype(np.int32))
        self._places: dict[int, int] = {}
        self._rings: list[int] = []
        self._near: dict[int, tuple[Rings, list[int]]] = {}

    def bits(self, rings: Iterable[int]) -> Rings:
        found = 0
        for ring in rings:
            if ring not in self._places:
                self._places[ring] = len(self._rings)
                self._rings.append(ring)
            found |= 1 << self._places[ring]
        return found

    def each(self, rings: Rings) -> Iterator[int]:
        while rings:
            lowest = rings & -rings
            yield self._rings[lowest.bit_length() - 1]
            rings ^= lowest

    def seeds_at(self, sites: Vertices) -> Seeds:
        """The areas among these sites or, if there is none, the rings."""
        nodes = [node for node in np.unique(self.nodes[sites]).tolist() if node >= 0]
        areas = frozenset(node for node in nodes if node >= len(self.held))
        return Seeds(areas) if areas else Seeds(areas, self.bits(nodes))

    def next_to(self, nodes: Iterable[int]) -> Rings:
        return reduce(or_, (self._neighbours(node)[0] for node in nodes), 0)

    def first(self, seeds: Seeds) -> Rings:
        return seeds.rings | self.next_to(sorted(seeds.areas))

    def ball(self, front: Rings, steps: int, barred: Rings = 0) -> Rings:
        """The front is the first step."""
        found = front if steps else 0
        for _ in range(steps - 1):
            front = self.next_to(self.each(front)) & ~(found | barred)
            found |= front
        return found

    def sites(self, rings: Rings, seeds: Seeds) -> Vertices:
        """Those of the rings, of the areas next to them and of the seeds' areas, with gateways."""
        own = [*self.each(rings)]
        areas = seeds.areas.union(*(self._neighbours(ring)[1] for ring in own))
        sites = self._members.taken(np.array([*own, *areas], np.int64)).vertices
        if (gateways := self.ground.instance.gateways) is None:
            return np.sort(sites)
        near = Packing(*self.graph.rows).taken(sites.astype(np.int64)).vertices
        return np.union1d(sites, near[gateways[near]])

    def _neighbours(self, node: int) -> tuple[Rings, list[int]]:
        """The rings that a new ring can reach from here past no other, and the areas between."""
        if node not in self._near:
            beside, count = self._beside.neighbours(node).tolist(), len(self.held)
            areas = [each for each in beside if each >= count]  # No two areas touch.
            rings = self.bits(each for each in beside if each < count)
            self._near[node] = rings | self.next_to(areas), areas
        return self._near[node]


class LeastChange:
    """``bound`` is proven at any time: no plan of this worth releases fewer of the held rings."""

    def __init__(
        self,
        layout: Layout,
        plan: Packing,
        is_best: bool,
        context: Context,
        offer: Callable[[Packing], None],
    ) -> None:
        self.layout, self.plan, self.context, self._offer = layout, plan, context, offer
        self.ground, self.held = layout.ground, layout.held
        self.gain = self.ground.worth(plan) - self.ground.worth(self.held)
        self.bound = 0
        # Where the plan is proven best, a component that it leaves as it was has nothing to gain.
        labels, new = layout.graph.components(), plan.select(~self.ground.intact(plan, self.held))
        self._may_gain = np.isin(labels, labels[new.firsts]) | (not is_best)
        self._work, self._allowed = 0, MOST_WORK
        self._room = self.ground.room_beside(self.held)

    @property
    def lost(self) -> int:
        return int(np.count_nonzero(~self.ground.intact(self.held, self.plan)))

    def run(self, former: Offsets, disturbed: Mask) -> None:
        """``former`` labels the sites that shared a ring which no longer holds; others have 0."""
        with suppress(Spent):
            self._on_free_sites()
            groups = self._groups(former, disturbed)
            if len(groups) > 1 and self.bound < self.lost:
                self._one_by_one(groups)
            if self.bound < self.lost and (len(groups) == 1 or self.lost <= MOST_AT_ONCE):
                self._all_at_once(reduce(or_, (seeds for seeds, _ in groups)))

    def _on_free_sites(self) -> None:
        """Does any ring have to give way? That needs no seeds, and settles most revisions."""
        if self.lost:
            free = ~self.held.covers(self.ground.count) | self.ground.gateways
            change, most = self._solved(np.flatnonzero(free).astype(np.int32), self.gain)
            self.bound = int(most < self.gain)
            if change.gain >= self.gain:
                self._exchange(self._whole(), change)

    def _whole(self) -> Change:
        ground, held, plan = self.ground, self.held, self.plan
        released = self.layout.bits(np.flatnonzero(~ground.intact(held, plan)).tolist())
        return Change(released, plan.select(~ground.intact(plan, held)), self.gain)

    def _groups(self, former: Offsets, disturbed: Mask) -> list[tuple[Seeds, Change]]:
        """The separate changes that the plan makes, each with the seeds that may have caused it."""
        ground, layout = self.ground, self.layout
        new = self.plan.select(~ground.intact(self.plan, self.held))
        lost = np.flatnonzero(~ground.intact(self.held, self.plan))
        broken = np.flatnonzero(former).astype(np.int32)
        broken = broken[np.argsort(former[broken], kind="stable")]
        sizes = np.unique(former[broken], return_counts=True)[1]
        old = self.held.taken(lost)
        labels = ground.groups(new, old, Packing.from_lengths(sizes, broken))
        groups = []
        for label in np.unique(labels[heads(new)]):
            self.context.limits.check()
            own, gone = new.select(labels[heads(new)] == label), labels[heads(old)] == label
            inside = labels == label
            sites = np.flatnonzero(inside & disturbed if (inside & disturbed).any() else inside)
            gain = ground.worth(own) - ground.worth(old.select(gone))
            change = Change(layout.bits(lost[gone].tolist()), own, gain)
            groups.append((layout.seeds_at(sites.astype(np.int32)), change))
        return groups

    def _one_by_one(self, groups: list[tuple[Seeds, Change]]) -> None:
        """A group that needs k rings needs them within k steps, so distant groups' needs add up."""
        layout, needs, claimed, total = self.layout, [], 0, 0
        groups = sorted((group for group in groups if group[1].size), key=lambda each: each[1].size)
        for done, (seeds, change) in enumerate(groups):
            least = 0
            # Half of the work is for these searches, and no hard one may use up that of the rest.
            self._allowed = self._work + (MOST_WORK / 2 - self._work) / math.sqrt(
                len(groups) - done
            )
            with suppress(Spent):
                for proven in self._deepened(seeds, change, 0):
                    least = proven
            needs.append((least, seeds, change.gain))
        self._allowed = MOST_WORK
        for least, seeds, gain in sorted(needs, key=lambda need: -need[0]):
            front = layout.first(seeds)
            while least and layout.ball(front, least) & claimed:
                least -= 1
            if least and self._without(seeds, self.gain - gain + 1)[1] <= self.gain - gain:
                total, claimed = total + least, claimed | layout.ball(front, least)
                self.bound = max(self.bound, total)

    def _all_at_once(self, seeds: Seeds) -> None:
        """Where the rest gains too, as after a plan that was not the best, it gets seeds too."""
        for _ in range(MOST_WIDENINGS):
            change, most = self._without(seeds, 1)
            if change.gain <= 0:
                break
            seeds |= self.layout.seeds_at(change.new.vertices)
        for least in self._deepened(seeds, self._whole(), self.bound):
            if most <= 0:
                self.bound = least

    def _without(self, seeds: Seeds, goal: int) -> tuple[Change, int]:
        nodes = self.layout.nodes
        gone = np.array([*seeds.areas, *self.layout.each(seeds.rings)])
        # A gateway of a seed's area stays, or the rings that it has would not be whole.
        sites = np.flatnonzero(
            (~np.isin(nodes, gone) | self.ground.gateways) & self._may_gain
        ).astype(np.int32)
        return self._solved(sites, goal, ROUNDS_FOR_THE_REST)

    def _deepened(self, seeds: Seeds, change: Change, least: int) -> Iterator[int]:
        """Put smaller changes in place of this one, and yield each better bound on their size."""
        goal, known = change.gain, Known([change], [])
        while least < change.size:
            if least == DEEP:
                change = self._rerouted(seeds, change, goal, known)
                if change.size <= least:
                    return
            for each in self._within(seeds, goal, least, known):
                if each.size < change.size:
                    change = each if self._exchange(change, each) else change
                if each.size <= least:
                    return
            least += 1
            if not known.is_open:
                yield least

    def _rerouted(self, seeds: Seeds, change: Change, goal: int, known: Known) -> Change:
        """A change too long for the exact search to reach: try going round each of its rings."""
        layout, tried = self.layout, 0
        end = self._work + REROUTING_SHARE * (self._allowed - self._work)
        while (untried := change.released & ~tried) and self._work < end:
            tried |= (ring := untried & -untried)
            around = layout.ball(change.released, 2) & ~ring
            other = self._asked(around, seeds, goal, known)
            if other is not None and other.size <= change.size and self._exchange(change, other):
                tried = tried if other.size == change.size else 0
                change = other
        return change

    def _within(self, seeds: Seeds, goal: int, most: int, known: Known) -> Iterator[Change]:
        """The changes that are met in the search for one of at most so many rings."""
        layout, known.is_open = self.layout, False
        branches = [(0, layout.first(seeds), 0)]
        while branches:
            self.context.limits.check()
            self._spend(
                WORK_OF_A_BRANCH + WORK_OF_A_LOOK_UP * (len(known.found) + len(known.refuted))
            )
            chosen, front, barred = branches.pop()
            steps = most - chosen.bit_count()
            reach = chosen | layout.ball(front, steps, chosen | barred)
            if known.refutes(reach):
                continue
            change = known.within(reach) or self._asked(reach, seeds, goal, known)
            if change is not None:
                yield change
            elif known.refutes(reach):
                continue
            if not steps or not front:
                known.is_open = True
                continue
            choices = front & (change.released if change else 0) or front
            ring = choices & -choices
            further = (front | layout.next_to(layout.each(ring))) & ~(chosen | ring | barred)
            branches += [(chosen, front ^ ring, barred | ring), (chosen | ring, further, barred)]

    def _asked(self, rings: Rings, seeds: Seeds, goal: int, known: Known) -> Change | None:
        """A change among these rings, of which no ring can be spared."""
        best, untried = None, 0
        while True:
            if not known.refutes(rings):
                change, bound = self._solved(self.layout.sites(rings, seeds), goal)
                if bound < goal:
                    known.refuted.append(rings)
                elif change.gain >= goal:
                    untried = change.released if best is None else untried & change.released
                    best = change
            if best is None:
                return None
            if not untried:
                known.found.append(best)
                return best
            last = 1 << (untried.bit_length() - 1)
            rings, untried = best.released ^ last, untried ^ last

    def _solved(self, sites: Vertices, goal: int, rounds: int = ROUNDS) -> tuple[Change, int]:
        """The best change on these sites, which hold whole rings, and a bound on the gain."""
        self._spend(0)
        ground, nodes = self.ground, np.unique(self.layout.nodes[sites])
        rings = nodes[(nodes >= 0) & (nodes < len(self.held))]
        inside, room = self.held.taken(rings), self._room
        if room is not None:
            room = room + np.bincount(inside.vertices, minlength=ground.count)
        part = ground.part(sites, room)
        known = Packing(inside.offsets, np.searchsorted(sites, inside.vertices).astype(np.int32))
        before = part.worth(known)
        found, bound, work = part.solved(known, self.context, before + goal, rounds=rounds)
        self._work += work
        if part.worth(found) < before + goal:
            return Change(0, Packing.empty(), 0), bound - before
        found = part.better(known, found)
        lost = rings[~part.intact(known, found)].tolist()
        new = found.select(~part.intact(found, known)).renamed(sites)
        return Change(self.layout.bits(lost), new, part.worth(found) - before), bound - before

    def _exchange(self, old: Change, new: Change) -> bool:
        """Unless the new change needs what another group of the plan has taken."""
        ground, held, plan = self.ground, self.held, self.plan
        stays = ground.intact(held, plan)
        stays[[*self.layout.each(old.released)]] = True
        stays[[*self.layout.each(new.released)]] = False
        others = plan.select(~ground.intact(plan, held) & ~ground.intact(plan, old.new))
        plan = Packing.union([held.select(stays), others, new.new])
        uses = np.bincount(plan.vertices, minlength=ground.count)
        room = np.where(ground.gateways, len(plan) if ground.room is None else ground.room, 1)
        if (uses > room).any() or ground.worth(plan) < ground.worth(self.plan):
            return False
        self.plan = plan
        self._offer(plan)
        return True

    def _spend(self, work: int) -> None:
        self._work += work
        if self._work > self._allowed:
            raise Spent
