"""Whether a result's cycles or deleted vertices are valid, and agree with its figures."""

from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from itertools import chain

import numpy as np

from cyclepack.checker.adjacency import Indices, edges_among, joined, listed
from cyclepack.checker.claim import Claim
from cyclepack.checker.plan_witness import plan_faults
from cyclepack.model import Instance
from cyclepack.model.answer import joining_rule, names
from cyclepack.model.fingerprint import fingerprint
from cyclepack.model.quoting import shown


def weights_of(instance: Instance, claim: Claim) -> Indices:
    """What each vertex counts for, where vertices count."""
    weights = np.ones(instance.vertex_count, np.int64)
    if claim.problem == "cover" and instance.weights is not None:
        weights = instance.weights.astype(np.int64)
    return (
        weights if claim.plan is None or instance.gateways is None else weights * ~instance.gateways
    )


def input_faults(instance: Instance, claim: Claim) -> Iterator[str]:
    if claim.vertices != instance.vertex_count:
        yield (
            f"the result is for another input: it has {claim.vertices:,} vertices, "
            f"and this one has {instance.vertex_count:,}"
        )
    if claim.fingerprint != fingerprint(instance):
        yield "the result is for another input: the fingerprints differ"
    if claim.metric not in (None, instance.metric):
        yield f"the result is for the metric {shown(claim.metric)}, and this input has another"
    stated, own = (links or (None, None) for links in (claim.links, instance.links))
    if not all(np.array_equal(a, b) for a, b in zip(stated, own, strict=True)):  # type: ignore[arg-type]
        yield "the result's links, or their costs, are not those of this input"
    if claim.ids is not None and not _same_ids(claim, names(instance)):
        yield "the result's ids are not those of this input"
    if ((claim.blocked < 0) | (claim.blocked >= instance.vertex_count)).any():
        yield "the result blocks a pair that is not of this input"
    if instance.blocked is not None and not listed(instance.blocked, *claim.blocked.T).all():
        yield "the result blocks a pair that this input does not"


def _same_ids(claim: Claim, ids: list[str] | None) -> bool:
    """Releases before 1.2 guessed some code pages wrongly."""
    if not claim.is_early or ids is None or len(ids) != len(claim.ids or []):
        return claim.ids == ids
    return all(
        old == new or (isinstance(old, str) and not (old + new).isascii())
        for old, new in zip(claim.ids or [], ids, strict=True)
    )


def question_faults(instance: Instance, claim: Claim) -> Iterator[str]:
    """Cycles that hold in one graph may hold in another too, but a bound need not."""
    amounts = {"radius": instance.radius, "tolerance": instance.tolerance}
    for key, own in joining_rule(instance).items():
        stated = claim.rule[key]
        if stated is not None and stated != own and not _is_amount(stated, amounts.get(key)):
            yield f"the result is for the {key} {shown(stated)}, and the input has {shown(own)}"
    blocked = instance.blocked
    if blocked is not None and not listed(claim.blocked, *blocked.astype(np.int64).T).all():
        yield "this input blocks a pair that the result does not"


def _is_amount(text: str, amount: Fraction | None) -> bool:
    """Units other than m and km must be spelled as the input has them."""
    with suppress(ArithmeticError):
        number = Decimal(text.removesuffix("km").removesuffix("m"))
        return amount is not None and number == amount / (1000 if text.endswith("km") else 1)
    return False


def witness_faults(instance: Instance, claim: Claim) -> Iterator[str]:
    if claim.plan is not None:
        yield from plan_faults(instance, claim, claim.plan)
    else:
        yield from (_cycle_faults if claim.deleted is None else _deletion_faults)(instance, claim)
    yield from _figure_faults(instance, claim)


def _cycle_faults(instance: Instance, claim: Claim) -> Iterator[str]:
    lengths = np.fromiter(map(len, claim.cycles), np.int64)
    wrong_lengths = {"and a cycle has at least 3": lengths < 3}
    if claim.problem == "odd":
        wrong_lengths["which is even"] = lengths % 2 == 0
    wrong_lengths[f"and not {claim.lengths}"] = (lengths < claim.least) | (lengths > claim.most)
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


def _figure_faults(instance: Instance, claim: Claim) -> Iterator[str]:
    size = len(claim.cycles if claim.deleted is None else claim.deleted)
    if claim.problem == "cover":
        size = sum(weights_of(instance, claim)[list(chain.from_iterable(claim.cycles))].tolist())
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
