"""What a JSON result claims, with every type checked: the file may hold anything."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclepack.checker.plan_claim import PlanClaim
from cyclepack.model import InputError
from cyclepack.model.answer import RULE_KEYS
from cyclepack.model.instance import Links
from cyclepack.model.terms import PLAN_FIGURES, PLAN_FORMAT, Terms

_PROBLEMS = ("cycles", "odd", "length", "cover", "degree-deletion")
_KINDS = {int: "a whole number", str: "text", list: "a list", dict: "an object"}
_LARGEST, _DEAREST = 10**18, 1e100
_PLAN_KEYS = (*(each.name for each in fields(Terms)), *PLAN_FIGURES, "cost_status")
_FORMAT_2_KEYS = ("links", "locked")
UNLIMITED = 2**31 - 1


@dataclass(frozen=True, kw_only=True)
class Claim:
    problem: str
    least: int
    most: int
    """The vertices of a cycle, or of the item that a deletion keeps."""
    contradiction: str | None
    vertices: int
    value: int
    bound: int
    status: str
    k: int | None
    decision: str | None
    fingerprint: str
    rule: dict[str, str | None]
    reading: dict[str, str | bool]
    cycles: list[list[int]]
    deleted: list[int] | None
    ids: list[object] | None
    blocked: NDArray[np.int64]
    version: str | None
    metric: str | None
    links: Links | None
    plan: PlanClaim | None
    locked: dict[int, int]
    """For the number of each ring that had to stay, its place in ``cycles``."""

    @property
    def counts_cycles(self) -> bool:
        return self.deleted is None and self.problem != "cover"

    @property
    def has_cycles(self) -> bool:
        return self.deleted is None

    @property
    def is_early(self) -> bool:
        """Whether a release before 1.2 wrote it. Release 1.0 wrote no version."""
        return self.version is None or self.version.startswith("1.1.")

    @property
    def lengths(self) -> str:
        if self.most == UNLIMITED:
            return f"{self.least} or more"
        return str(self.least) + f" to {self.most}" * (self.most > self.least)

    @classmethod
    def parse(cls, record: object) -> Claim:
        if not isinstance(record, Mapping):
            raise _malformed("it is not a JSON object")
        number = _field(record, "format", int)
        if number > PLAN_FORMAT:
            raise InputError(
                f"the result has format {number}, and this cyclepack reads format "
                f"{PLAN_FORMAT}: upgrade cyclepack"
            )
        if number < 1:
            raise _malformed(f"there is no format {number}")
        problem = _field(record, "problem", str)
        if problem not in _PROBLEMS:
            raise _malformed(f"'problem' must be one of {', '.join(_PROBLEMS)}")
        deletion = problem == "degree-deletion"
        lists = [_field(record, "deleted", list)] if deletion else _field(record, "cycles", list)
        _check_lists(lists, "'deleted' must be a list" if deletion else "'cycles' must be lists")
        blocked = _field(record, "blocked", list, optional=True) or []
        _check_lists(blocked, "'blocked' must be pairs", size=2)
        plan = None
        if number > 1 and "least_cost" in record and not deletion:
            plan = PlanClaim.parse(record, _malformed)
        least, most = _lengths(record, problem, 1 if plan and plan.terms.homing else 3)
        clashes = _contradictions(record, problem, number, plan is not None, (least, most))
        reading = _field(record, "reading", dict)
        if set(map(type, reading.values())) - {str, bool}:
            raise _malformed("'reading' must hold only text, true and false")
        return cls(
            problem=problem,
            least=least,
            most=most,
            contradiction=next(clashes, None),
            vertices=_field(record, "vertices", int),
            value=_field(record, "value", int),
            bound=_field(record, "bound", int),
            status=_field(record, "status", str),
            k=_field(record, "k", int, optional=True),
            decision=_field(record, "decision", str, optional=True),
            fingerprint=_field(record, "fingerprint", str),
            rule={key: _field(record, key, str, optional=True) for key in RULE_KEYS},
            reading=reading,
            cycles=[] if deletion else lists,
            deleted=lists[0] if deletion else None,
            ids=_field(record, "ids", list, optional=True),
            blocked=np.array(blocked, np.int64).reshape(-1, 2),
            version=_field(record, "version", str, optional=True),
            metric=_field(record, "metric", str, optional=True),
            links=_links(record),
            plan=plan,
            locked=_locked(record, 0 if deletion else len(lists)),
        )


def _contradictions(
    record: Mapping[str, object], problem: str, number: int, is_plan: bool, span: tuple[int, int]
) -> Iterator[str]:
    """A key that the check would pass over must not tell a reader of another question."""
    deletion, least, most = problem == "degree-deletion", *span
    ends = {record.get(key) for key in ("min_length", "max_length") if type(record.get(key)) is int}
    if type(record.get("length")) is int and ends - {record["length"]}:
        yield "the result's 'length' is not its 'min_length' and 'max_length'"
    allowed: dict[str, tuple[object, ...]] = {
        "length": () if deletion or least < most else (least,),
        "min_length": () if deletion else (least,),
        "max_length": () if deletion else (most,),
    }
    if record.get("cycles") and record.get("deleted"):
        yield "the result has both 'cycles' and 'deleted', and its problem has only one of them"
    allowed |= dict.fromkeys(() if is_plan else _PLAN_KEYS, ())
    allowed |= dict.fromkeys(() if record.get("k") is not None else ["decision"], ())
    allowed |= dict.fromkeys(() if record.get("links") is not None else ["link_costs"], ())
    for key, values in allowed.items():
        if record.get(key) not in (None, *values):
            yield f"the result's '{key}' contradicts its problem, {problem}, or the keys beside it"
    for key in _FORMAT_2_KEYS if number < PLAN_FORMAT else ():
        if record.get(key) is not None:
            yield f"the result has '{key}', which its format {number} has not"


def _locked(record: Mapping[str, object], count: int) -> dict[int, int]:
    if not (locked := _field(record, "locked", list, optional=True)):
        return {}
    numbers = _field(record, "ring_numbers", list, optional=True) or [*range(1, count + 1)]
    _check_lists([locked, numbers], "'locked' and 'ring_numbers' must be lists")
    places = {number: at for at, number in enumerate(numbers)}
    if not len(places) == len(numbers) == count or not places.keys() >= set(locked):
        raise _malformed("'locked' must hold numbers of its rings")
    return {number: places[number] for number in locked}


def _links(record: Mapping[str, object]) -> Links | None:
    pairs, costs = (_field(record, key, list, optional=True) for key in ("links", "link_costs"))
    if pairs is None:
        return None
    _check_lists(pairs, "'links' must be pairs", size=2)
    ends = np.array(pairs, np.int64).reshape(-1, 2)
    u, v = ends.T
    is_inside = (u >= 0) & (u < v) & (v < min(_field(record, "vertices", int), UNLIMITED))
    if not is_inside.all() or (np.diff(u << 32 | v) <= 0).any():
        raise _malformed("'links' must be distinct pairs of its vertices, in order")
    if costs is not None and (
        len(costs) != len(pairs)
        or not all(type(cost) in (int, float) and 0 <= cost <= _DEAREST for cost in costs)
    ):
        raise _malformed("'link_costs' must hold a number from 0 for each link")
    return Links(ends.astype(np.int32), None if costs is None else np.array(costs, np.float64))


def _check_lists(lists: list[Any], shape: str, size: int | None = None) -> None:
    if (
        set(map(type, lists)) - {list}
        or set(map(type, chain.from_iterable(lists))) - {int}
        or (size and set(map(len, lists)) - {size})
    ):
        raise _malformed(f"{shape} of whole numbers")
    if max(map(abs, chain.from_iterable(lists)), default=0) > _LARGEST:
        raise _malformed("a vertex is too large a number")


def _lengths(record: Mapping[str, object], problem: str, shortest: int) -> tuple[int, int]:
    """Release 1.0 knew only ``length``, which goes first."""
    if problem not in ("length", "cover"):
        return (1, 1) if problem == "degree-deletion" else (shortest, UNLIMITED)
    least, most = (_field(record, key, int, optional=True) for key in ("min_length", "max_length"))
    exact = _field(record, "length", int, optional=problem == "cover" or least is not None)
    if any(not shortest <= n < UNLIMITED for n in (least, most, exact) if n is not None):
        raise _malformed(f"a length must be at least {shortest} and below {UNLIMITED:,}")
    if exact is not None:
        return exact, exact
    if (most or UNLIMITED) < (least or shortest):
        raise _malformed("'max_length' is below 'min_length'")
    return least or shortest, most or UNLIMITED


def _field(record: Mapping[str, object], key: str, kind: type, optional: bool = False) -> Any:
    value = record.get(key)
    if value is None and optional:
        return None
    if key not in record:
        raise _malformed(f"it has no '{key}'")
    if type(value) is not kind:
        raise _malformed(f"'{key}' must be {_KINDS[kind]}")
    if isinstance(value, int) and abs(value) > _LARGEST:
        raise _malformed(f"'{key}' is too large a number")
    return value


def _malformed(cause: str) -> InputError:
    return InputError(f"not a result of cyclepack solve: {cause}")
