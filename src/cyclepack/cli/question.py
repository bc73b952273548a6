"""The question that ``verify`` checked, in words; and the flags that assert what it must be."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from cyclepack.checker.claim import UNLIMITED, Claim
from cyclepack.cli.flags import Bundle, Keywords
from cyclepack.cli.search import SEARCH_FLAGS
from cyclepack.io.readers.rule import Rule, measured
from cyclepack.model.answer import RULE_KEYS
from cyclepack.model.quoting import counted, listed, quoted, shown
from cyclepack.model.terms import Terms
from cyclepack.options import USUAL_PROBLEM, parse_lengths

_TERMS = ("least_cost", "homing", "rings_per_gateway", "capacity", "max_perimeter")
_COORDINATES = ("x_column", "y_column"), ("lon_column", "lat_column")
_METRICS = {"plane": "planar", "att": "planar, over sqrt(10)", "sphere": "on the sphere"}
_COSTS = {"listed": "what is listed", "length": "its length", "unit": "1"}
_MOST_NAMED = 8

QUESTION_FLAGS: Bundle = {key: SEARCH_FLAGS[key] for key in ("problem", "length", "k", *_TERMS)}


def contradictions(claim: Claim, asked: Keywords, reading: Keywords) -> Iterator[str]:
    """Those that show before the input is read. Columns are judged by what they hold."""

    def differs(key: str, own: object) -> str:
        flag, given = f"--{key.replace('_', '-')}", (asked | reading)[key]
        stated = f"no {flag}" if own is None or own is False else f"{flag} {shown(own)}"
        wanted = flag if given is True else f"{flag} {shown(given)}"
        return f"the result answers another question: it has {stated}, not {wanted}"

    own = _rule(claim.rule)
    for key in filter(reading.__contains__, RULE_KEYS):
        if _rule({key: reading[key]})[key] != own[key]:
            yield differs(key, claim.rule[key])
    if "size_column" in reading and "size_column" not in claim.reading:
        yield differs("size_column", None)
    for ours, theirs in _COORDINATES, _COORDINATES[::-1]:
        if claim.reading.keys() & theirs:
            yield from (differs(key, None) for key in ours if key in reading)
    if "links" in reading and claim.links is None:
        yield differs("links", None)

    problem = asked.get("problem")
    if problem == USUAL_PROBLEM and "length" in asked:
        problem = "length"
    if problem not in (None, claim.problem):
        yield differs("problem", claim.problem)
    if lengths := parse_lengths(asked.get("length"), 1):
        least, most = lengths if isinstance(lengths, tuple) else (lengths, lengths)
        if not claim.has_cycles or (least, most or UNLIMITED) != (claim.least, claim.most):
            yield differs("length", claim.lengths if claim.has_cycles else None)
    terms = Terms() if claim.plan is None else claim.plan.terms
    for key, stated in {"k": claim.k, **{key: getattr(terms, key) for key in _TERMS}}.items():
        given = asked.get(key)
        if key == "max_perimeter" and given is not None:
            given = float(measured(given, "--max-perimeter")[0])
        if given is not None and given is not False and given != stated:
            yield differs(key, stated)


def _rule(texts: Mapping[str, Any]) -> dict[str, object]:
    radius, shape, tolerance = map(texts.get, RULE_KEYS)
    rule = Rule.parse(radius, False, shape or "disk", tolerance or 0)
    return dict(
        zip(RULE_KEYS, ((rule.radius, rule.has_unit), rule.shape, rule.tolerance), strict=True)
    )


def in_words(question: Mapping[str, Any], ids: Sequence[str] | None) -> Iterator[str]:
    """One row for each part, also where it is the default: that too was checked."""

    def name(site: int) -> str:
        return quoted(ids[site]) if ids and 0 <= site < len(ids) else str(site)

    def some(items: Sequence[Any], text: Any) -> str:
        more = f" and {len(items) - _MOST_NAMED:,} more" * (len(items) > _MOST_NAMED)
        return listed(map(text, items[:_MOST_NAMED]), _MOST_NAMED) + more

    get, rows = question.get, {}
    is_graph, weights = get("metric") == "graph", get("weights")
    rows["input"] = f"{shown(get('input'), 200)}: {counted(question['vertices'], 'site')}"
    rule = ["by the input's own edges" if is_graph else _METRICS[question["metric"]]]
    if get("links") is not None:
        rule = [
            f"by the {counted(question['links'], 'link')} listed",
            *rule[is_graph:],
        ]
    if get("radius") or "size" in question["columns"]:
        reach = f"radius {shown(get('radius'), 120)}" if get("radius") else "each of its own size"
        rule += [reach, f"shape {get('shape')}", f"tolerance {shown(get('tolerance'), 120)}"]
    rows["joined"] = ", ".join(rule)
    read_by = (question["columns"] | question["reading"]).items()
    if read_by:
        rows["columns"] = ", ".join(f"{shown(key)} = {quoted(value)}" for key, value in read_by)
    rows["blocked"] = "no pairs"
    if pairs := question["blocked"]:
        named = some(pairs, lambda pair: " to ".join(map(name, pair)))
        rows["blocked"] = f"{counted(len(pairs), 'pair')}: {named}"
    if locked := question["locked"]:
        rows["locked"] = f"{counted(len(locked), 'ring')}: {some(locked, str)}"
    rows["problem"] = question["problem"] + f", for k = {get('k')}" * (get("k") is not None)
    if least := get("min_length"):
        most = get("max_length")
        rows["lengths"] = f"{least}" + (f" to {most}" * (most > least) if most else " or more")
    rows["weights"] = "none" if weights is None else f"{weights:,} in all"
    for key in "gateways", "required":
        if (sites := get(key)) is not None:
            rows[key] = f"{len(sites):,}: {some(sites, name)}"
    if get("costs"):
        terms = {key.replace("_", " "): get(key) for key in _TERMS[1:] if get(key) is not None}
        stated = [
            f"{key} {each if isinstance(each, str) else f'{each:,.15g}'}"
            for key, each in terms.items()
        ]
        rows["terms"] = ", ".join(["least cost"] * question["least_cost"] + stated) or "none"
        rows["costs"] = f"each link costs {_COSTS[question['costs']]}"
    return (f"{key:<8} {text}" for key, text in rows.items())
