"""Recheck a result from the raw input. Nothing here is shared with the solver or graph building."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import chain
from typing import Any, Protocol, runtime_checkable

import numpy as np

from cyclepack.checker.adjacency import edges_among, joined
from cyclepack.checker.claim import Claim
from cyclepack.model import Instance
from cyclepack.model.answer import names
from cyclepack.model.fingerprint import fingerprint

__all__ = ["Verdict", "verify"]


@runtime_checkable
class Recorded(Protocol):
    def to_dict(self) -> dict[str, Any]: ...


@dataclass(frozen=True)
class Verdict:
    """True if the witness is valid. ``reason`` names the first fault, or says what was checked."""

    valid: bool
    reason: str

    def __bool__(self) -> bool:
        return self.valid


def verify(instance: Instance, result: Recorded | Mapping[str, object]) -> Verdict:
    """Check that a result's cycles or deleted vertices are valid for this input.

    This checks the packing and not the bound: it shows that ``value`` can be reached, and not
    that nothing better can. Points are joined by the instance's rule, in exact arithmetic.

    Parameters
    ----------
    instance
        What :func:`read` returns, or ``result.instance``.
    result
        A :class:`Result`, or a JSON result as a dictionary.

    Raises
    ------
    InputError
        If ``result`` is malformed, or of a newer format.
    """
    if not isinstance(instance, Instance):
        raise TypeError("the first argument must be what read() returns, or result.instance")
    claim = Claim.parse(result.to_dict() if isinstance(result, Recorded) else result)
    witness = _cycle_faults if claim.deleted is None else _deletion_faults
    faults = chain(_input_faults(instance, claim), witness(instance, claim), _figure_faults(claim))
    if fault := next(faults, None):
        return Verdict(False, fault)
    if claim.deleted is not None:
        return Verdict(True, f"deleting these vertices ({claim.value:,}) leaves no degree above 2")
    kind = {"odd": ", odd", "length": f", of length {claim.length}"}.get(claim.problem, "")
    return Verdict(True, f"the cycles ({claim.value:,}) are disjoint{kind} and made of true edges")


def _input_faults(instance: Instance, claim: Claim) -> Iterator[str]:
    if claim.vertices != instance.vertex_count:
        yield (
            f"the result is for another input: it has {claim.vertices:,} vertices, "
            f"and this one has {instance.vertex_count:,}"
        )
    if claim.fingerprint != fingerprint(instance):
        yield "the result is for another input: the fingerprints differ"
    if claim.ids is not None and claim.ids != names(instance):
        yield "the result's ids are not those of this input"


def _cycle_faults(instance: Instance, claim: Claim) -> Iterator[str]:
    lengths = np.fromiter(map(len, claim.cycles), np.int64)
    wrong_lengths = {"and a cycle has at least 3": lengths < 3}
    if claim.problem == "odd":
        wrong_lengths["which is even"] = lengths % 2 == 0
    if claim.length is not None:
        wrong_lengths[f"and not {claim.length}"] = lengths != claim.length
    for cause, wrong in wrong_lengths.items():
        for cycle in np.flatnonzero(wrong):
            yield f"cycles[{cycle}] has length {lengths[cycle]}, {cause}"

    used = np.fromiter(chain.from_iterable(claim.cycles), np.int64)
    owner = np.repeat(np.arange(len(lengths)), lengths)
    for place in np.flatnonzero((used < 0) | (used >= instance.vertex_count)):
        yield f"cycles[{owner[place]}] holds {used[place]}, which is no vertex of the input"
    for vertex in np.flatnonzero(np.bincount(used) > 1):
        a, b = owner[used == vertex][:2]
        where = f"twice on cycles[{a}]" if a == b else f"on both cycles[{a}] and cycles[{b}]"
        yield f"vertex {vertex} is {where}"

    following, ends = np.roll(used, -1), np.cumsum(lengths)
    following[ends - 1] = used[ends - lengths]
    for place in np.flatnonzero(~joined(instance, used, following, in_doubt=True)):
        yield (
            f"cycles[{owner[place]}] goes from vertex {used[place]} to {following[place]}, "
            "which are not joined"
        )


def _deletion_faults(instance: Instance, claim: Claim) -> Iterator[str]:
    deleted, count = np.array(claim.deleted, np.int64), instance.vertex_count
    for vertex in deleted[(deleted < 0) | (deleted >= count)]:
        yield f"{vertex} is deleted, but is no vertex of the input"
    times = np.bincount(deleted, minlength=count)
    for vertex in np.flatnonzero(times > 1):
        yield f"vertex {vertex} is deleted twice"

    # A degree is at most 2 exactly when each neighbour is the least or the greatest one.
    least, greatest = np.full(count, count), np.full(count, -1)
    for u, v in edges_among(instance, np.flatnonzero(times == 0)):
        known = np.unique_values(np.concatenate([u, v]))
        known = known[greatest[known] >= 0]
        ends = np.concatenate([u, v, known, known])
        others = np.concatenate([v, u, least[known], greatest[known]])
        np.minimum.at(least, ends, others)
        np.maximum.at(greatest, ends, others)
        for place in np.flatnonzero((least[ends] < others) & (others < greatest[ends])):
            vertex = ends[place]
            yield (
                f"the deletion is insufficient: vertex {vertex} keeps the neighbours "
                f"{least[vertex]}, {others[place]} and {greatest[vertex]}"
            )


def _figure_faults(claim: Claim) -> Iterator[str]:
    size = len(claim.cycles if claim.deleted is None else claim.deleted)
    sign = 1 if claim.deleted is None else -1
    if claim.value != size:
        yield f"the value is {claim.value:,}, but the witness has size {size:,}"
    if sign * claim.bound < sign * claim.value:
        yield f"the witness of size {claim.value:,} refutes the bound {claim.bound:,}"
    if claim.status != (status := "optimal" if claim.value == claim.bound else "feasible"):
        yield f"with value {claim.value:,} and bound {claim.bound:,}, the status must be {status}"
    if claim.k is not None:
        unreached = "no" if sign * claim.bound < sign * claim.k else "unknown"
        decision = "yes" if sign * claim.value >= sign * claim.k else unreached
        if claim.decision != decision:
            yield f"with this value and bound, the decision for k = {claim.k} must be {decision}"
