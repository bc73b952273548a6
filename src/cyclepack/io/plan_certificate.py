"""A ring plan's proof as the key ``plan`` of a certificate, which docs/ring-plans.md defines."""

from typing import Any

from cyclepack.model import Vertices
from cyclepack.model.plan_proof import Cases, Line, LinkPrices, PlanProof
from cyclepack.model.ragged import Ragged
from cyclepack.model.terms import PLAN_FORMAT

Record = dict[str, Any]


def plan_keys(proof: PlanProof | None, required: int, value: int) -> Record:
    """Only the lines that the bounds of a plan with these figures rest on."""
    proof = proof or PlanProof((), unit=1, shift=0, gateways_are_rows=False)
    bounds = proof.bounds(required, value)
    parts = [
        {
            "vertices": part.positions.tolist(),
            "load_steps": part.load_steps,
            "lines": list(map(_line, lines)),
        }
        for part, lines in zip(proof.parts, bounds.used, strict=True)
        if lines
    ]
    plan = {
        "unit": proof.unit,
        "shift": proof.shift,
        "rate": bounds.rate,
        "gateways_are_rows": int(proof.gateways_are_rows),
        "parts": parts,
    }
    return {"format": PLAN_FORMAT, "plan": plan}


def _line(line: Line) -> Record:
    rates, proof = line.rates, line.proof
    record: Record = {"required": rates.required, "value": rates.value, "costed": int(rates.costed)}
    record |= {"bound": line.bound, "prices": proof.of_rows.tolist()}
    if isinstance(proof, LinkPrices):
        return record | {"proof": "links"}
    record |= {"proof": "rings", **_sets(proof.sets.members, proof.sets.divisors)}
    return record if proof.cases is None else record | {"cases": _cases(proof.cases)}


def _sets(members: Ragged, divisors: Vertices) -> Record:
    sizes = members.lengths.tolist()
    return {"rows": members.vertices.tolist(), "sizes": sizes, "divisors": divisors.tolist()}


def _cases(cases: Cases) -> Record:
    return {
        "set_counts": cases.set_counts.tolist(),
        **_sets(cases.sets, cases.divisors),
        "price_counts": cases.priced.lengths.tolist(),
        "priced": cases.priced.vertices.tolist(),
        "prices": cases.prices.tolist(),
        "splits": cases.splits.tolist(),
        "thresholds": cases.thresholds.tolist(),
    }
