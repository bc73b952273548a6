"""The whole question that a result answers: what a verdict is about."""

from dataclasses import asdict
from typing import Any

import numpy as np

from cyclepack.checker.claim import UNLIMITED, Claim
from cyclepack.model import Instance
from cyclepack.model.answer import joining_rule
from cyclepack.model.terms import Terms


def question(instance: Instance, claim: Claim) -> dict[str, Any]:
    """As plain data, under the names of the result's keys and of the keywords."""
    reading = {key: value for key, value in claim.reading.items() if key != "gateways"}
    columns = {
        key.removesuffix("_column"): reading.pop(key) for key in [*reading] if "_column" in key
    }
    has_lengths = claim.has_cycles
    weights = instance.weights if claim.problem == "cover" else None
    terms = Terms() if claim.plan is None else claim.plan.terms
    costs = (
        "listed" if instance.costs is not None else "unit" if instance.points is None else "length"
    )
    return {
        "input": instance.name,
        "vertices": instance.vertex_count,
        "metric": instance.metric,
        **joining_rule(instance),
        "columns": columns,
        "reading": reading,
        "links": None if claim.links is None else len(claim.links.pairs),
        "blocked": claim.blocked.tolist(),
        "locked": sorted(claim.locked),
        "problem": claim.problem,
        "length": claim.least if has_lengths and claim.least == claim.most else None,
        "min_length": claim.least if has_lengths else None,
        "max_length": claim.most if has_lengths and claim.most < UNLIMITED else None,
        "k": claim.k,
        "weights": None if weights is None else sum(weights.tolist()),
        **asdict(terms),
        "costs": None if claim.plan is None else costs,
        "gateways": _marked(instance.gateways if terms.homing else None),
        "required": _marked(instance.required if claim.plan is not None else None),
    }


def _marked(marks: Any) -> list[int] | None:
    return None if marks is None else np.flatnonzero(marks).tolist()
