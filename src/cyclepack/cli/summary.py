"""A result in a few lines, for people."""

from __future__ import annotations

from cyclepack.model import Instance
from cyclepack.model.answer import joining_rule, length_in_all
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
_METRICS = {"att": "ATT distances", "sphere": "great-circle distances"}


def summary(result: Result) -> str:
    instance = result.instance
    edges = "edges not counted" if result.edges is None else counted(result.edges, "edge")
    rows = {
        "input": describe_input(instance),
        "columns": _columns(instance),
        "graph": f"{edges}{_mean_degree(result)}{_blocked(instance)}",
        "value": problem_of(result).describe(result),
        "length": length_in_all(result),
        "bound": f"{result.bound:,}, from {result.bound_source}",
        "status": _status(result),
        "decision": _decision(result),
        "method": _method(result),
        "time": f"{result.seconds:.2f} s",
    }
    return "\n".join(f"{name:9}{text}" for name, text in rows.items() if text)


def describe_input(instance: Instance) -> str:
    name, count = shown(instance.name, 200), instance.vertex_count
    if instance.metric == "graph":
        return f"{name}: a plain graph of {counted_vertices(count)}"
    rule = joining_rule(instance)
    parts = [
        counted(count, "point"),
        "each of its own size"
        if rule["radius"] is None
        else f"radius {shown(rule['radius'], 120)}",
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
        return f"optimal: it is proven that {problem_of(result).words.proven}"
    gap = abs(result.bound - result.value)
    share = gap / max(result.bound, result.value)
    stop = _STOPS.get(result.stop_reason, f"stopped: {result.stop_reason}")
    return f"feasible, with a gap of {gap:,} ({100 * share:.3g}%): {stop}"


def _decision(result: Result) -> str:
    return "" if result.k is None else f"{result.decision}, for k = {result.k:,}"


def _method(result: Result) -> str:
    if result.method == "auto":
        return ""
    branch = f", answered by its {result.branch} branch" if result.branch else ""
    limit = "" if result.crossing_limit is None else f", crossing limit {result.crossing_limit}"
    return result.method + branch + limit
