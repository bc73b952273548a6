"""An earlier plan: which of its rings still hold in this input, and the numbers that they keep."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from numbers import Integral

import numpy as np

from cyclepack.checker.rules import Rules, broken_rules
from cyclepack.engine import Limits
from cyclepack.geometry.build import TREE_BYTES
from cyclepack.geometry.pairs import joined
from cyclepack.geometry.ring_measures import gateways_of, ring_links
from cyclepack.model import Graph, InputError, Instance, Mask, Offsets, Packing, Vertices
from cyclepack.model.earlier import Earlier
from cyclepack.model.quoting import counted, quoted, shown
from cyclepack.model.terms import Terms
from cyclepack.plans.recognising import positions_now
from cyclepack.problems import Problem, RingPlan

_MOST_TOLD = 3
_BYTES_PER_SITE = TREE_BYTES + 60
_SPAN = re.compile(r"\s*([0-9]{1,9})(?:\s*-\s*([0-9]{1,9}))?\s*")

Locks = tuple[tuple[int, int], ...]
"""Ranges of ring numbers, with both ends."""


@dataclass(frozen=True, eq=False)
class Start:
    """An earlier plan by the positions of this input."""

    instance: Instance
    """With the blocked pairs that it inherits."""
    held: Packing
    """The rings that still hold."""
    numbers: Offsets
    locked: Mask
    former: Offsets
    """For each site, the number of its earlier ring, whether that holds or not; else 0."""
    disturbed: Mask
    """The sites that are new, or whose ring no longer holds."""
    ring_count: int
    broken: int
    """The rings that no plan can keep."""
    notices: list[str]

    @property
    def has_rivals(self) -> bool:
        """Whether rings that hold by themselves were left out for others, by a mere choice."""
        return self.broken + len(self.held) < self.ring_count


def parse_locks(given: object) -> Locks:
    """From a number, numbers, or text such as ``3,7,10-12``."""
    items = given.split(",") if isinstance(given, str) else given
    spans = []
    for item in items if isinstance(items, Iterable) else [] if items is None else [items]:
        is_usable = isinstance(item, str | Integral) and not isinstance(item, bool)
        match = _SPAN.fullmatch(str(item)) if is_usable else None
        if match is None or int(match[2] or match[1]) < int(match[1]):
            raise InputError(f"--lock takes ring numbers such as 3,7,10-12, not {quoted(given)}")
        spans.append((int(match[1]), int(match[2] or match[1])))
    return tuple(spans)


def rules_of(problem: Problem) -> Rules:
    if isinstance(problem, RingPlan):
        return Rules(problem.least, problem.most, problem.items.odd, problem.terms)
    return Rules(problem.items.least, problem.items.most, problem.items.odd, Terms())


def placed(
    earlier: Earlier, instance: Instance, limits: Limits
) -> tuple[Packing, Vertices, list[str]]:
    """Its rings by position, with -1 for a site that is gone; each site's position; notices."""
    now, notices = positions_now(earlier, instance, limits)
    return _from_gateway(earlier.rings.renamed(now), gateways_of(instance)), now, notices


def faults(
    earlier: Earlier, rings: Packing, now: Vertices, instance: Instance, problem: Problem, of: Mask
) -> Iterator[str]:
    """Each rule that some of its rings break, by the checker's own definitions."""
    owners = np.repeat(np.arange(len(rings)), rings.lengths)
    gone = now[earlier.rings.vertices] < 0
    for at in np.flatnonzero(gone & of[owners]):
        site = quoted(earlier.name(earlier.rings.vertices[at]))
        yield f"ring {earlier.numbers[owners[at]]}: the input has no site {site}"
    whole = of & (rings.sums(gone) == 0)
    yield from broken_rules(
        instance, rings.select(whole), earlier.numbers[whole], rules_of(problem)
    )


def with_inherited(earlier: Earlier, now: Vertices, instance: Instance) -> tuple[Instance, int]:
    """With the plan's blocked pairs too, and how many of them are new to the input."""
    pairs = now[earlier.blocked]
    own = np.zeros((0, 2), np.int32) if instance.blocked is None else instance.blocked
    both = np.concatenate([own, pairs[(pairs >= 0).all(axis=1)]])
    blocked = Graph.from_edges(instance.vertex_count, both).edges() if len(both) else own
    more = len(blocked) - len(own)
    return replace(instance, blocked=blocked) if more else instance, more


def matched(
    earlier: Earlier,
    instance: Instance,
    problem: Problem,
    locks: Locks,
    inherits: bool,
    limits: Limits,
) -> Start:
    rings, now, notices = placed(earlier, instance, limits)
    limits.need(_BYTES_PER_SITE * instance.vertex_count)
    inheriting, more = with_inherited(earlier, now, instance)
    if more and inherits:
        instance = inheriting
        notices.append(f"inherited {counted(more, 'blocked pair')} from the start")
    elif more:
        notices.append(f"--blocked leaves out {counted(more, 'pair')} that the start had blocked")

    def told(of: Mask) -> Iterator[str]:
        return faults(earlier, rings, now, instance, problem, of)

    locked, sound = _locked(earlier, locks), _sound(rings, instance, problem)
    holds = _without_rivals(rings, sound, locked, instance, problem)
    if (locked & ~holds).any():
        raise InputError(f"--lock: {next(told(locked), 'a ring does not hold')}")
    if not holds.all():
        shares = rings.sums(np.isin(rings.vertices, rings.select(sound & ~holds).vertices)) > 0
        first = ~holds & (np.cumsum(~holds) <= _MOST_TOLD)
        causes = [*islice(told(first | (sound & shares)), _MOST_TOLD)]
        count = int(np.count_nonzero(~holds))
        notices.append(
            f"{counted(count, 'ring')} of the start cannot stay: {'; '.join(causes)}"
            + "; ..." * (count > _MOST_TOLD)
        )

    held, present = rings.select(holds), rings.vertices >= 0
    former = np.zeros(instance.vertex_count, np.int64)
    former[rings.vertices[present]] = np.repeat(earlier.numbers, rings.lengths)[present]
    disturbed = np.ones(len(former), bool)
    disturbed[now[now >= 0]] = False
    disturbed |= (former > 0) & ~held.covers(len(former))
    if earlier.fingerprint is None and earlier.coordinates is None:
        disturbed &= former > 0  # A mere list of rings does not tell which sites are new.
    gateways = gateways_of(instance)
    former[gateways], disturbed[gateways] = 0, False
    broken = int(np.count_nonzero(~sound))
    numbers = earlier.numbers[holds]
    return Start(
        instance, held, numbers, locked[holds], former, disturbed, len(rings), broken, notices
    )


def _locked(earlier: Earlier, locks: Locks) -> Mask:
    locked = np.zeros(len(earlier.numbers), bool)
    for least, most in locks:
        named = (least <= earlier.numbers) & (earlier.numbers <= most)
        if not named.any():
            span = shown(least) + f" to {most}" * (most > least)
            raise InputError(f"--lock: the start has no ring {span}")
        locked |= named
    return locked


def _from_gateway(rings: Packing, gateways: Mask) -> Packing:
    """A ring with one gateway, as a plan without gateways may have it, is turned to begin there."""
    if not gateways.any():
        return rings
    marked = gateways[rings.vertices] & (rings.vertices >= 0)
    starts, sizes = (np.repeat(each, rings.lengths) for each in (rings.offsets[:-1], rings.lengths))
    places = np.arange(len(marked)) - starts
    turns = np.repeat(rings.sums(places * marked) * (rings.sums(marked) == 1), rings.lengths)
    return Packing(rings.offsets, rings.vertices[starts + (places + turns) % sizes])


def _sound(rings: Packing, instance: Instance, problem: Problem) -> Mask:
    """Which rings would hold if each were the only one."""
    sound = (rings.sums(rings.vertices < 0) == 0) & (rings.lengths >= 3)
    if np.bincount(rings.vertices + 1)[1:].max(initial=0) > 1:
        owners = np.repeat(np.arange(len(rings)), rings.lengths)
        keys = np.sort(owners * (instance.vertex_count + 1) + rings.vertices + 1)
        sound[keys[1:][keys[1:] == keys[:-1]] // (instance.vertex_count + 1)] = False
    whole, items = rings.select(sound), problem.items
    pairs, owners = ring_links(instance, whole)
    holds = np.bincount(owners[~joined(instance, pairs, Limits())], minlength=len(whole)) == 0
    if isinstance(problem, RingPlan):
        holds &= problem.holds(instance, whole)
    else:
        holds &= (items.least <= whole.lengths) & (whole.lengths <= items.most)
        holds &= (whole.lengths % 2 == 1) | (not items.odd)
    sound[sound] = holds
    return np.asarray(sound)


def _without_rivals(
    rings: Packing, sound: Mask, locked: Mask, instance: Instance, problem: Problem
) -> Mask:
    """Of rings that share a site, or overfill a gateway, the locked and then the first stay."""
    limit = rules_of(problem).terms.rings_per_gateway or len(rings)
    room = np.where(gateways_of(instance), limit, 1)
    if (np.bincount(rings.select(sound).vertices, minlength=len(room)) <= room).all():
        return sound
    holds, lists = np.zeros(len(rings), bool), rings.to_lists()
    for at in sorted(np.flatnonzero(sound), key=lambda at: not locked[at]):
        if room[lists[at]].all():
            room[lists[at]] -= 1
            holds[at] = True
    return holds


def numbered(start: Start, kept: Mask, new: Packing) -> tuple[Packing, Offsets]:
    """The kept and the new rings in order, and their numbers.

    A new ring takes over the number of a ring that one of its sites was on, or else fills a gap.
    Where gaps remain, the rings with the last numbers are listed in them, so that others stay put.
    """
    rings = Packing.union([start.held.select(kept), new])
    numbers = np.concatenate([start.numbers[kept], np.zeros(len(new), np.int64)])
    everyone = np.arange(1, len(rings) + 1)
    gaps = set(np.setdiff1d(everyone, numbers).tolist())
    for at, ring in enumerate(new.to_lists(), len(rings) - len(new)):
        if theirs := [number for number in start.former[ring].tolist() if number in gaps]:
            numbers[at] = number = max(theirs, key=theirs.count)
            gaps.remove(number)
    numbers[numbers == 0] = sorted(gaps)[: np.count_nonzero(numbers == 0)]

    places, beyond = numbers.copy(), np.flatnonzero(numbers > len(rings))
    places[beyond[np.argsort(numbers[beyond])]] = np.setdiff1d(everyone, numbers)
    order = np.argsort(places)
    return rings.taken(order), numbers[order]
