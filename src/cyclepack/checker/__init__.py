"""Recheck a result from the raw input. Nothing here is shared with the solver or graph building."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Protocol, runtime_checkable

import numpy as np

from cyclepack.checker.bound import BoundCheck
from cyclepack.checker.claim import Claim
from cyclepack.checker.fields import Fields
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

    def __bool__(self) -> bool:
        return self.valid


def verify(
    instance: Instance,
    result: Recorded | Mapping[str, object],
    certificate: Mapping[str, object] | None = None,
) -> Verdict:
    """Check that a result's cycles or deleted vertices are valid for this input.

    That shows that ``value`` can be reached. Only a certificate shows that nothing beyond ``bound``
    can. Points are joined by the instance's rule, in exact arithmetic. With a certificate, that
    rule must be the result's.

    Parameters
    ----------
    instance
        What :func:`read` returns, or ``result.instance``.
    result
        A :class:`Result`, or a JSON result as a dictionary.
    certificate
        ``result.certificate``, or a JSON certificate as a dictionary.

    Raises
    ------
    InputError
        If ``result`` or ``certificate`` is malformed, or of a newer format.
    """
    if not isinstance(instance, Instance):
        raise TypeError("the first argument must be what read() returns, or result.instance")
    claim = Claim.parse(result.to_dict() if isinstance(result, Recorded) else result)
    fields = None if certificate is None else Fields.of_certificate(certificate)
    return judge(instance, claim, fields, BoundCheck())


def judge(
    instance: Instance, claim: Claim, certificate: Fields | None, check: BoundCheck
) -> Verdict:
    if fault := next(input_faults(instance, claim), None):
        return Verdict(False, fault)
    if instance.blocked is None and len(claim.blocked):
        instance = replace(instance, blocked=claim.blocked.astype(np.int32))
    if fault := next(witness_faults(instance, claim), None):
        return Verdict(False, fault)
    reason = _witnessed(claim)
    # These come from the result, so whoever reads the verdict must know of them.
    note = f"; the result blocks pairs ({len(claim.blocked):,})" if len(claim.blocked) else ""
    if certificate is None:
        return Verdict(True, reason + note)
    fault = check.fault(instance, claim, certificate)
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
