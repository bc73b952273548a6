"""Recheck a result from the raw input. Nothing here is shared with the solver or graph building."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Protocol, runtime_checkable

import numpy as np

from cyclepack.checker.bound import BoundCheck
from cyclepack.checker.claim import Claim
from cyclepack.checker.fields import Fields
from cyclepack.checker.limits import CheckLimits, RanOut
from cyclepack.checker.locks import without_locked
from cyclepack.checker.question import question
from cyclepack.checker.witness import input_faults, witness_faults
from cyclepack.model import Instance

__all__ = ["Verdict", "verify"]

_PAIRS_NAMED = 3


@runtime_checkable
class Recorded(Protocol):
    def to_dict(self) -> dict[str, Any]: ...


@dataclass(frozen=True)
class Verdict:
    """True if all that was checked holds. ``reason`` names the first fault, or says what held."""

    valid: bool
    reason: str
    bound_checked: bool = False
    """True only if a certificate proved the result's bound."""
    ran_out: bool = False
    """The check met its limit on time or memory, so the result may be valid all the same."""
    question: dict[str, Any] | None = field(default=None, repr=False, compare=False)
    """What the verdict is about: the rule, the columns, the problem, and so on."""
    faults: tuple[str, ...] = field(default=(), repr=False)
    """For a table or a list of rings: every rule that it breaks."""

    def __bool__(self) -> bool:
        return self.valid


def verify(
    instance: Instance,
    result: Recorded | Mapping[str, object],
    certificate: Mapping[str, object] | None = None,
    limits: CheckLimits | None = None,
) -> Verdict:
    """As :func:`cyclepack.verify`."""
    if not isinstance(instance, Instance):
        raise TypeError("the first argument must be what read() returns, or result.instance")
    claim = Claim.parse(result.to_dict() if isinstance(result, Recorded) else result)
    fields = None if certificate is None else Fields.of_certificate(certificate)
    verdict = judge(instance, claim, fields, BoundCheck(limits or CheckLimits()))
    return replace(verdict, question=question(instance, claim))


def judge(
    instance: Instance, claim: Claim, certificate: Fields | None, check: BoundCheck
) -> Verdict:
    try:
        return _judged(instance, claim, certificate, check)
    except (RanOut, MemoryError) as error:
        cause = error if isinstance(error, RanOut) else check.limits.no_room()
        return Verdict(False, f"{cause} (it was {check.progress()})", ran_out=True)


def _judged(
    instance: Instance, claim: Claim, certificate: Fields | None, check: BoundCheck
) -> Verdict:
    if fault := claim.contradiction or next(input_faults(instance, claim), None):
        return Verdict(False, fault)
    if instance.blocked is None and len(claim.blocked):
        instance = replace(instance, blocked=claim.blocked.astype(np.int32))
    if fault := next(witness_faults(instance, claim), None):
        return Verdict(False, fault)
    reason = _witnessed(claim)
    # These come from the result, so whoever reads the verdict must know of them.
    note = f"; the result blocks pairs ({len(claim.blocked):,})" if len(claim.blocked) else ""
    if claim.locked:
        note += f"; its bounds are for plans that have its locked rings ({len(claim.locked):,})"
    if certificate is None:
        return Verdict(True, reason + note)
    rest = without_locked(instance, claim) if claim.locked else (instance, claim)
    fault = check.fault(*rest, certificate)
    if pairs := check.network.doubtful:
        named = ", ".join(f"{u} and {v}" for u, v in sorted(pairs)[:_PAIRS_NAMED])
        note += (
            f"; pairs within rounding of the radius ({len(pairs):,}) count against the bound: "
            f"vertices {named}{', ...' * (len(pairs) > _PAIRS_NAMED)}"
        )
    if fault:
        return Verdict(False, fault + note)
    proven = f"the bound {claim.bound:,}"
    if claim.plan is not None and claim.plan.cost_bound is not None:
        proven += f" and the cost bound {claim.plan.cost_bound:,.10g}"
    return Verdict(True, f"{reason}, and the certificate proves {proven}{note}", True)


def _witnessed(claim: Claim) -> str:
    if claim.deleted is not None:
        return f"deleting these vertices ({claim.value:,}) leaves no degree above 2"
    if claim.plan is not None:
        worth = f"are worth {claim.value:,} and cost {claim.plan.cost:,.10g}"
        return f"the rings ({len(claim.cycles):,}) obey the plan's terms, {worth}"
    kind = ", odd" if claim.problem == "odd" else ""
    if claim.lengths != "3 or more":
        kind = f", of length {claim.lengths}"
    worth = "" if claim.counts_cycles else f", and cover {claim.value:,}"
    return f"the cycles ({len(claim.cycles):,}) are disjoint{kind} and made of true edges{worth}"
