"""A result in a few lines, for people."""

from __future__ import annotations

from collections import Counter

import numpy as np

from cyclepack.geometry.ring_measures import gateways_of
from cyclepack.geometry.routes import Routes
from cyclepack.io.wording import (
    cost_in_words,
    distance_in_words,
    gap_in_percent,
    loads_in_words,
    rules_in_words,
)
from cyclepack.io.writers.columns import reasons_of, routes_of
from cyclepack.model import Instance
from cyclepack.model.answer import joining_rule, names
from cyclepack.model.quoting import counted, quoted, shown
from cyclepack.problems import problem_of
from cyclepack.problems.problem import counted_vertices
from cyclepack.result import Result

_STOPS = {
    "time": "stopped at the time limit; --time-limit gives it longer",
    "memory": "stopped at the memory limit; --memory-limit gives it more",
    "interrupt": "interrupted",
    "decided": "stopped once --k was decided",
}
_MOST_GATEWAYS_NAMED = 5
_METRICS = {"att": "ATT distances", "sphere": "great-circle distances"}


def summary(result: Result) -> str:
    instance, is_plan = result.instance, result.terms is not None
    edge = "possible link" if is_plan else "edge"
    edges = f"{edge}s not counted" if result.edges is None else counted(result.edges, edge)
    rows = {
        "input": describe_input(instance, is_plan),
        "columns": _columns(instance),
        "graph": f"{edges}{_mean_degree(result)}{_blocked(instance)}",
        "rules": rules_in_words(result),
        "required": _required(result),
        "value": problem_of(result).describe(result),
        "bound": f"{result.bound:,}, from {result.bound_source}",
        "status": _status(result),
        "cost": _cost(result),
        "distance": distance_in_words(result),
        **(_plan_rows(result) if is_plan else {}),
        "revision": _revision(result),
        "decision": _decision(result),
        "method": _method(result),
        "time": f"{result.seconds:.2f} s",
    }
    return "\n".join(f"{name:9}{text}" for name, text in rows.items() if text)


def _plan_rows(result: Result) -> dict[str, str]:
    routes = routes_of(result)
    causes = Counter(filter(None, reasons_of(result))).most_common()
    return {
        "rings": _sizes(routes),
        "loads": loads_in_words(result, routes),
        "gateways": _gateways(routes),
        "unserved": "; ".join(f"{cause} ({count:,})" for cause, count in causes),
    }


def _cost(result: Result) -> str:
    text = cost_in_words(result)
    if result.cost_status != "feasible" or result.status != "optimal":
        return text
    if result.revision is not None and result.revision.kept:
        return f"{text}: keeping rings comes before cost"
    return f"{text}: {_STOPS.get(result.stop_reason, f'stopped: {result.stop_reason}')}"


def _sizes(routes: Routes) -> str:
    if not len(sizes := routes.served.lengths):
        return ""
    span = f"{sizes.min():,} to " * bool(np.ptp(sizes)) + counted(sizes.max(), "site")
    return f"{len(sizes):,}, of {span}"


def _gateways(routes: Routes) -> str:
    if routes.instance.gateways is None:
        return ""
    sites, ids = np.flatnonzero(routes.instance.gateways), names(routes.instance)
    uses = routes.uses[sites]
    if len(sites) > _MOST_GATEWAYS_NAMED:
        busiest = counted(uses.max(), "ring")
        return f"{np.count_nonzero(uses):,} of {len(sites):,} in use, with up to {busiest}"
    return ", ".join(
        f"{shown(ids[site]) if ids else site} ({counted(count, 'ring')})"
        for site, count in zip(sites, uses, strict=True)
    )


def _required(result: Result) -> str:
    required, served = result.instance.required, result.required_served
    if required is None or served is None:
        return ""
    count = int(np.count_nonzero(required & ~gateways_of(result.instance)))
    text = f"{served:,} of {counted(count, 'site')} served"
    if served == count:
        return text
    if served == result.required_bound:
        return f"{text}: it is proven that no plan serves more"
    return f"{text}, bound {result.required_bound:,}"


def describe_input(instance: Instance, is_plan: bool = False) -> str:
    name, count = shown(instance.name, 200), instance.vertex_count
    if instance.metric == "graph":
        return f"{name}: a plain graph of {counted_vertices(count)}"
    rule, gateways = joining_rule(instance), int(np.count_nonzero(gateways_of(instance)))
    parts = [
        counted(count - gateways, "site" if is_plan else "point"),
        counted(gateways, "gateway") if gateways else None,
        None if instance.sizes is None else "each of its own size",
        rule["radius"] and f"radius {shown(rule['radius'], 120)}",
        instance.links and f"{counted(len(instance.links.pairs), 'link')} listed",
        "squares" if instance.shape == "square" else _METRICS.get(instance.metric),
        f"tolerance {rule['tolerance']}" if instance.tolerance else None,
    ]
    return f"{name}: {', '.join(filter(None, parts))}"


def _columns(instance: Instance) -> str:
    return ", ".join(
        f"{keyword.removesuffix('_column')} = {quoted(name)}"
        for keyword, name in instance.reading.items()
        if keyword.endswith("_column") or keyword == "sheet"
    )


def _mean_degree(result: Result) -> str:
    return f", mean degree {2 * result.edges / result.vertices:,.1f}" if result.edges else ""


def _blocked(instance: Instance) -> str:
    return "" if instance.blocked is None else f", {counted(len(instance.blocked), 'pair')} blocked"


def _status(result: Result) -> str:
    if result.status == "optimal":
        given = ", given the locked rings" * bool(result.locked)
        return f"optimal: it is proven that {problem_of(result).words.proven}{given}"
    gap = abs(result.bound - result.value)
    stop = _STOPS.get(result.stop_reason, f"stopped: {result.stop_reason}")
    return f"feasible, with a gap of {gap:,} ({gap_in_percent(result.value, result.bound)}): {stop}"


def _revision(result: Result) -> str:
    if (revision := result.revision) is None:
        return ""
    locked = f" ({len(result.locked):,} locked)" if result.locked else ""
    kept = f"{counted(revision.kept, 'ring')} kept{locked}"
    text = f"{kept}, {revision.changed:,} changed, {len(revision.new):,} new"
    if not revision.changed:
        return text
    if revision.changed == revision.changed_bound:
        return f"{text}: it is proven that this value takes that many changes"
    return f"{text}; this value takes at least {counted(revision.changed_bound, 'change')}"


def _decision(result: Result) -> str:
    return "" if result.k is None else f"{result.decision}, for k = {result.k:,}"


def _method(result: Result) -> str:
    if result.method == "auto":
        return ""
    branch = f", answered by its {result.branch} branch" if result.branch else ""
    limit = "" if result.crossing_limit is None else f", crossing limit {result.crossing_limit}"
    return result.method + branch + limit
