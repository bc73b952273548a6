"""An earlier plan: which of its rings still hold in this input, and the numbers that they keep."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass

import numpy as np

from cyclepack.engine import Limits
from cyclepack.geometry.pairs import joined
from cyclepack.model import InputError, Instance, Mask, Offsets, Packing, Vertices
from cyclepack.model.answer import Lengths, names
from cyclepack.model.earlier import Earlier
from cyclepack.model.fingerprint import fingerprint
from cyclepack.problems import Problem


@dataclass(frozen=True, eq=False)
class Start:
    """An earlier plan by the positions of this input."""

    held: Packing
    """The rings that still hold."""
    numbers: Offsets
    former: Offsets
    """For each site, the number of its earlier ring, whether that holds or not; else 0."""
    disturbed: Mask
    """The sites that are new, or whose ring no longer holds."""
    ring_count: int


def check_problem(earlier: Earlier, problem: Problem, lengths: Lengths) -> None:
    def posed(name: str, lengths: Lengths) -> str:
        span = (
            "{}-{}".format(lengths[0], lengths[1] or "") if isinstance(lengths, tuple) else lengths
        )
        return f"--problem {name}" + (f" with --length {span}" if span else "")

    if (earlier.problem, earlier.lengths) != (problem.name, lengths):
        raise InputError(
            f"{earlier.place}: it is a result for {posed(earlier.problem, earlier.lengths)}, "
            f"and this run is for {posed(problem.name, lengths)}"
        )
    if not problem.items.rings:
        raise InputError(f"--start keeps rings, and --problem {problem.name} has none")


def matched(earlier: Earlier, instance: Instance, problem: Problem, limits: Limits) -> Start:
    now = _positions_now(earlier, instance)
    rings, items, count = earlier.rings.renamed(now), problem.items, instance.vertex_count
    lengths = rings.lengths
    holds = (
        (rings.sums(rings.vertices < 0) == 0) & (items.least <= lengths) & (lengths <= items.most)
    )
    holds &= (lengths % 2 == 1) | (not items.odd)
    whole = rings.select(holds)
    holds[holds] = whole.sums(~joined(instance, whole.edges(), limits)) == 0

    held, present = rings.select(holds), rings.vertices >= 0
    former = np.zeros(count, np.int64)
    former[rings.vertices[present]] = np.repeat(earlier.numbers, lengths)[present]
    disturbed = np.ones(count, bool)
    disturbed[now[now >= 0]] = False
    disturbed |= (former > 0) & ~held.covers(count)
    return Start(held, earlier.numbers[holds], former, disturbed, len(rings))


def numbered(start: Start, kept: Mask, new: Packing) -> tuple[Packing, list[int] | None]:
    """The kept and the new rings in order, and their numbers unless these count from 1.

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
    order, sites = np.argsort(places), np.argsort(np.repeat(places, rings.lengths), kind="stable")
    listed = Packing.from_lengths(rings.lengths[order], rings.vertices[sites])
    return listed, numbers[order].tolist() if len(beyond) else None


def _positions_now(earlier: Earlier, instance: Instance) -> Vertices:
    """For each earlier site, its position in this input, or -1."""
    ids, points = names(instance), instance.points
    same = earlier.vertex_count == instance.vertex_count and earlier.fingerprint == fingerprint(
        instance
    )
    if same and (earlier.ids is None or ids is None or earlier.ids == ids):
        return np.arange(instance.vertex_count, dtype=np.int32)
    if earlier.ids is not None and ids is not None:
        by, now = "id", _paired(earlier.ids, ids)
    elif earlier.coordinates is not None and points is not None:
        both = (
            np.ascontiguousarray(each).view(complex).ravel()
            for each in (earlier.coordinates, points)
        )
        by, now = "coordinates", _paired(*(each.tolist() for each in both))
    elif earlier.ids is None and ids is None and points is None and earlier.coordinates is None:
        by, now = "position", _paired(range(earlier.vertex_count), range(instance.vertex_count))
    else:
        needed = "ids" if earlier.ids is not None else "coordinates"
        cause = f"it knows its sites by {needed}, and the input has none"
        if earlier.ids is None and earlier.coordinates is None:
            cause = "it holds neither ids nor coordinates, and is for another input"
        raise InputError(f"{earlier.place}: no site in common with the input: {cause}")
    if not (now >= 0).any():
        raise InputError(f"{earlier.place}: no site in common with the input, by {by}")
    return now


def _paired(before: Iterable[Hashable], now: Iterable[Hashable]) -> Vertices:
    """Sites that share a key are paired off in their order."""
    positions = defaultdict(list)
    for position, key in reversed(list(enumerate(now))):
        positions[key].append(position)
    return np.array([own.pop() if (own := positions.get(key)) else -1 for key in before], np.int32)
