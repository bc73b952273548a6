"""The JSON result."""

import json
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np

from cyclepack.io.writers.rows import rows
from cyclepack.model.answer import FORMAT, RULE_KEYS, Answer, joining_rule, names
from cyclepack.model.fingerprint import fingerprint
from cyclepack.model.terms import PLAN_FIGURES, PLAN_FORMAT
from cyclepack.model.version import installed_version
from cyclepack.problems import problem_of

_BATCH = 1 << 14


def record_of(answer: Answer) -> dict[str, Any]:
    return {
        key: value.tolist() if isinstance(value, np.ndarray) else value
        for key, value in _keys(answer).items()
    }


def json_text(answer: Answer) -> Iterator[str]:
    """One key a line: short enough to read, and as quick to write as one long line."""
    for at, (key, value) in enumerate(_keys(answer).items()):
        yield f"{',' if at else '{'}\n  {json.dumps(key)}: "
        if isinstance(value, np.ndarray):
            yield from _listed(rows([", [", ", ", "]"], value.T))
        elif isinstance(value, list):
            batches = (value[at : at + _BATCH] for at in range(0, len(value), _BATCH))
            yield from _listed(f", {json.dumps(b, check_circular=False)[1:-1]}" for b in batches)
        else:
            yield json.dumps(value)
    yield "\n}\n"


def _listed(pieces: Iterator[str]) -> Iterator[str]:
    yield "[" + next(pieces, "").removeprefix(", ")
    yield from pieces
    yield "]"


def _keys(answer: Answer) -> dict[str, Any]:
    """Lists of pairs are still arrays."""
    instance, problem = answer.instance, problem_of(answer)
    record: dict[str, Any] = {
        "format": FORMAT,
        "version": installed_version(),
        "problem": answer.problem,
        "length": answer.length,
        "min_length": answer.min_length,
        "max_length": answer.max_length,
        "method": answer.method,
        "vertices": answer.vertices,
        "edges": answer.edges,
        "value": answer.value,
        "bound": answer.bound,
        "bound_source": answer.bound_source,
        "status": answer.status,
        "stop_reason": answer.stop_reason,
        "total_length": answer.total_length,
        "k": answer.k,
        "decision": problem.decision(answer),
        "branch": answer.branch,
        "program": answer.program,
        "crossing_limit": answer.crossing_limit,
        "seed": answer.seed,
        "seconds": round(answer.seconds, 3),
        "input": instance.name,
        "fingerprint": fingerprint(instance),
        "metric": instance.metric,
        **joining_rule(instance),
        "reading": {k: v for k, v in instance.reading.items() if k not in RULE_KEYS},
        "notices": list(answer.notices),
        "blocked": instance.blocked,
        "ring_numbers": answer.ring_numbers,
    }
    if answer.revision is not None:
        record["revision"] = asdict(answer.revision)
    if answer.locked:  # Release 1.1 would take the bound for that of all plans.
        record |= {"format": PLAN_FORMAT, "locked": answer.locked}
    if instance.links is not None:
        pairs, costs = instance.links
        record |= {"links": pairs, "link_costs": None if costs is None else costs.tolist()}
    figures = instance.links, instance.gateways, instance.demands, instance.required
    if any(each is not None for each in figures):
        record["format"] = PLAN_FORMAT
    if answer.terms is not None:
        record |= {"format": PLAN_FORMAT, **asdict(answer.terms)}
        record |= {key: getattr(answer, key) for key in (*PLAN_FIGURES, "cost_status")}
    record |= problem.witness_keys(answer)
    if (ids := names(instance)) is not None:
        record["ids"] = ids
    elif instance.points is not None and problem.items.rings:
        record["coordinates"] = instance.points  # By these, a later run knows the sites again.
    return record
