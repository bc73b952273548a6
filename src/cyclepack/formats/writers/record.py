"""The JSON result."""

import json
from typing import Any

from cyclepack.model.answer import FORMAT, RULE_KEYS, Answer, joining_rule, names
from cyclepack.model.fingerprint import fingerprint
from cyclepack.problems import problem_of


def record_of(answer: Answer) -> dict[str, Any]:
    instance, problem = answer.instance, problem_of(answer)
    record: dict[str, Any] = {
        "format": FORMAT,
        "problem": answer.problem,
        "length": answer.length,
        "method": answer.method,
        "vertices": answer.vertices,
        "edges": answer.edges,
        "value": answer.value,
        "bound": answer.bound,
        "bound_source": answer.bound_source,
        "status": answer.status,
        "stop_reason": answer.stop_reason,
        "k": answer.k,
        "decision": problem.decision(answer),
        "branch": answer.branch,
        "crossing_limit": answer.crossing_limit,
        "seed": answer.seed,
        "seconds": round(answer.seconds, 3),
        "input": instance.name,
        "fingerprint": fingerprint(instance),
        "metric": instance.metric,
        **joining_rule(instance),
        "reading": {k: v for k, v in instance.reading.items() if k not in RULE_KEYS},
        "notices": list(answer.notices),
    }
    record |= problem.witness_keys(answer)
    if (ids := names(instance)) is not None:
        record["ids"] = ids
    return record


def json_text(result: Answer) -> str:
    """One key a line: short enough to read, and as quick to write as one long line."""
    lines = (
        f"  {json.dumps(key)}: {json.dumps(value, check_circular=False)}"
        for key, value in record_of(result).items()
    )
    return "{\n" + ",\n".join(lines) + "\n}"
