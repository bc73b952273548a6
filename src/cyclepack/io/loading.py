"""A saved result as an answer again, once it is known to be one for this input."""

import os
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from cyclepack.checker import verify
from cyclepack.geometry.routes import Routes
from cyclepack.io.atomic import PathName
from cyclepack.io.readers.rule import Rule
from cyclepack.io.result_file import (
    blocked_as,
    lengths_in,
    read_result,
    ring_numbers_in,
    value_in,
)
from cyclepack.model import InputError, Instance, Packing
from cyclepack.model.answer import RULE_KEYS, Revision, joining_rule
from cyclepack.model.quoting import shown
from cyclepack.model.terms import PLAN_FIGURES, Terms
from cyclepack.problems import named

_KINDS: dict[str, tuple[type, ...]] = {
    **dict.fromkeys(("problem", "method", "bound_source", "stop_reason", "branch"), (str,)),
    **dict.fromkeys(("length", "min_length", "max_length", "vertices", "edges"), (int,)),
    **dict.fromkeys(("value", "bound", "k", "crossing_limit", "seed"), (int,)),
    "program": (str,),
    "seconds": (int, float),
}


def answer_fields(instance: Instance, source: PathName | Mapping[str, Any]) -> dict[str, Any]:
    if isinstance(source, Mapping):
        return _fields(instance, source)
    record, _ = read_result(source)
    try:
        return _fields(instance, record)
    except InputError as error:
        raise InputError(f"{shown(os.fspath(source), 200)}: {error}") from None


def _fields(instance: Instance, record: Mapping[str, Any]) -> dict[str, Any]:
    instance = blocked_as(record, instance)
    verdict = verify(instance, record)
    # Rings that hold under one rule may hold under another too, but the bound need not.
    saved, own = {key: record.get(key) for key in RULE_KEYS}, joining_rule(instance)
    for key, before, now in zip(RULE_KEYS, _exact(saved), _exact(own), strict=True):
        if before != now:
            raise InputError(
                f"the result is for the {key} {shown(saved[key])}, "
                f"and the input has {shown(own[key])}"
            )
    if not verdict:
        raise InputError(verdict.reason)
    if instance.blocked is not None and not record.get("blocked"):
        raise InputError("the input has blocked pairs, and the result was found without them")

    def labelled(vertices: list[int]) -> list[Any]:
        return vertices if instance.labels is None else [instance.labels[v] for v in vertices]

    fields = {key: value_in(record, key, *kinds) for key, kinds in _KINDS.items()}
    if fields["length"] is not None:
        fields["min_length"] = fields["max_length"] = fields["length"]
    fields["seconds"] = float(min(fields["seconds"] or 0, 1e18))
    notices = tuple(map(str, value_in(record, "notices", list) or ()))
    fields |= {"instance": instance, "notices": notices}
    if "least_cost" in record:
        fields["terms"] = Terms(**{key: record[key] for key in asdict(Terms())})
        fields |= {key: record.get(key) for key in PLAN_FIGURES}
    problem = named(fields["problem"], lengths_in(record), fields.get("terms"))
    if not problem.items.rings:
        return fields | {"cycles": [], "deleted": labelled(record["deleted"])}
    return fields | {
        "cycles": list(map(labelled, record["cycles"])),
        "deleted": None,
        "ring_numbers": ring_numbers_in(record),
        "revision": _revision(value_in(record, "revision", dict)),
        "locked": value_in(record, "locked", list),
        "total_length": Routes(instance, Packing.from_lists(record["cycles"])).total_length,
    }


def _revision(record: Mapping[str, Any] | None) -> Revision | None:
    if record is None:
        return None
    counts = {key: value_in(record, key, int) or 0 for key in ("kept", "changed", "changed_bound")}
    return Revision(
        **counts, new=[n for n in value_in(record, "new", list) or () if type(n) is int]
    )


def _exact(texts: Mapping[str, Any]) -> tuple[object, ...]:
    if not any(texts.values()):
        return (None,) * len(RULE_KEYS)
    rule = Rule.parse(texts["radius"], False, texts["shape"] or "disk", texts["tolerance"] or 0)
    return rule.radius, rule.shape, rule.tolerance
