"""Pairings of points on a circle whose crossings hold no K_{z,z} (section 8 of the paper)."""

from collections.abc import Iterator, Sequence
from numbers import Integral
from typing import NamedTuple

from cyclepack.model import InputError

Arc = tuple[int, int]
Pairing = tuple[Arc, ...]


class _Quotient(NamedTuple):
    """The outer layers of a pairing, on their own endpoints. Arcs come by layer, then by start."""

    arcs: Pairing
    crossed: tuple[int, ...]
    """For each arc, the arcs that cross it, as a bit set."""
    layer_above: int
    """The index at which the last layer but one starts."""
    last_layer: int


def crossing_free_pairings(points: int, z: int = 1) -> Iterator[Pairing]:
    """Yield each K_{z,z}-free pairing of the points 0, ..., ``points`` - 1 on a circle, once.

    Pairs a < b and c < d cross when a < c < b < d. A pairing is K_{z,z}-free when it has no two
    sets of z pairs such that every pair of one crosses every pair of the other. So z = 1 gives the
    non-crossing pairings, which the Catalan numbers count. A pairing is a sorted tuple of pairs.

    >>> sorted(crossing_free_pairings(4))
    [((0, 1), (2, 3)), ((0, 3), (1, 2))]
    >>> sum(1 for _ in crossing_free_pairings(8, z=2))
    98

    This is the layered method of An and Oh, section 8. The arcs inside no other arc form layer 1,
    those inside only arcs of layer 1 form layer 2, and so on. The layers are inserted from the
    outside in, and a quotient that holds a K_{z,z} is never extended. Every quotient visited is a
    smaller K_{z,z}-free pairing, so for fixed z the time is 2^O(points), and the memory polynomial.
    The paper inserts a layer at a time; here its arcs go in one by one, which prunes sooner.

    Raises :class:`InputError` unless ``points`` is even and at least 0, and ``z`` is at least 1.
    """
    if not isinstance(points, Integral) or points < 0 or points % 2:
        raise InputError(f"points: {points!r} is not an even whole number of 0 or more")
    if not isinstance(z, Integral) or z < 1:
        raise InputError(f"z: {z!r} is not a whole number of 1 or more")
    return _complete_quotients(points // 2, z)


def holds_biclique(arcs: Sequence[Arc], z: int) -> bool:
    """Whether z of the arcs each cross z others. An arc has its smaller end first."""
    if len(arcs) < 2 * z:
        return False
    crossed = [_crossing_set(arc, arcs) for arc in arcs]
    return any(_in_biclique(crossed[: last + 1], z) for last in range(len(arcs)))


def _complete_quotients(arc_count: int, z: int) -> Iterator[Pairing]:
    stack = [iter([_Quotient((), (), 0, 0)])]
    while stack:
        quotient = next(stack[-1], None)
        if quotient is None:
            stack.pop()
        elif len(quotient.arcs) == arc_count:
            yield tuple(sorted(quotient.arcs))
        else:
            stack.append(_extensions(quotient, z))


def _extensions(quotient: _Quotient, z: int) -> Iterator[_Quotient]:
    """Every way to add the next arc. Gap g lies just before point g."""
    arcs, _, above, last = quotient
    size = 2 * len(arcs)
    # No arc of a layer holds another, so both ends of the next one come after those of the last.
    start, end = arcs[-1] if arcs else (-1, -1)
    for left, right in _gaps_inside(arcs[above:last] or ((-1, size),)):
        if left > start and right > end:
            yield from _inserted(quotient, left, right, z)
    deeper = quotient._replace(layer_above=last, last_layer=len(arcs))
    for left, right in _gaps_inside(arcs[last:]):
        yield from _inserted(deeper, left, right, z)


def _gaps_inside(layer: Pairing) -> Iterator[Arc]:
    """The pairs of gaps that lie within one arc of the layer, each once."""
    covered = -1
    for start, end in layer:
        for right in range(max(start, covered) + 1, end + 1):
            for left in range(start + 1, right + 1):
                yield left, right
        covered = end


def _inserted(quotient: _Quotient, left: int, right: int, z: int) -> Iterator[_Quotient]:
    """The quotient with a new arc between two gaps, unless that makes a K_{z,z}."""
    arcs = [
        (a + (a >= left) + (a >= right), b + (b >= left) + (b >= right)) for a, b in quotient.arcs
    ]
    arc = left, right + 1
    met = _crossing_set(arc, arcs)
    crossed = [old | (met >> i & 1) << len(arcs) for i, old in enumerate(quotient.crossed)] + [met]
    if not _in_biclique(crossed, z):
        yield quotient._replace(arcs=(*arcs, arc), crossed=tuple(crossed))


def _crossing_set(arc: Arc, arcs: Sequence[Arc]) -> int:
    a, b = arc
    return sum(1 << i for i, (c, d) in enumerate(arcs) if a < c < b < d or c < a < d < b)


def _in_biclique(crossed: Sequence[int], z: int) -> bool:
    """Whether the last arc and z - 1 earlier ones are all crossed by z arcs."""
    stack = [(len(crossed) - 1, crossed[-1], z - 1)]
    while stack:
        below, common, missing = stack.pop()
        if common.bit_count() >= z:
            if not missing:
                return True
            stack.extend((i, common & crossed[i], missing - 1) for i in range(below))
    return False
