"""The Markdown tables and ratios of each suite, from the outcomes of one run."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from statistics import median

from benchmarks.trial import OURS, PEERS, Case, Outcome, Trial, allowed_overrun
from cyclepack.options import parse_bytes

Outcomes = dict[Trial, Outcome]

LEGEND = (
    "A cell holds value / valid bound, seconds and peak MB; one number means that the two meet. "
    "In brackets is a peer's bound on its own model, where a cap on the cycle length makes that "
    "lower: it proves nothing about longer cycles. A peer's clock leaves out building its models "
    "and a greedy start, and stops when they are solved. The ratio is the faster peer's time over "
    "cyclepack's, a run that did not finish counting as the limit; > marks that no peer finished, "
    "< that only a peer did, and ? that nobody did."
)


def table(header: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    header = list(header)
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def sparse(outcomes: Outcomes) -> Iterator[str]:
    yield _beside_peers(outcomes, lambda case: f"{case.name}, seed {case.seed}")
    groups = _grouped(outcomes, lambda case: f"degree {case.degree:g}")
    yield _medians(outcomes, groups | {"all": _cases(outcomes)})
    yield _losses(outcomes)


def density(outcomes: Outcomes) -> Iterator[str]:
    yield _beside_peers(outcomes, lambda case: case.name)
    yield _losses(outcomes)
    yield _limits_kept(outcomes)


def family(outcomes: Outcomes) -> Iterator[str]:
    yield _beside_peers(outcomes, lambda c: f"{c.posed}: {c.points:,}, degree {c.degree:g}")
    yield _medians(outcomes, _grouped(outcomes, lambda case: case.posed))
    yield _losses(outcomes)
    yield _limits_kept(outcomes)


def growth(outcomes: Outcomes) -> Iterator[str]:
    yield table(
        ("instance", "seed", "value / bound", "gap", "seconds", "limit", "peak MB"),
        (
            (
                t.case.name,
                t.case.seed,
                _interval(o),
                f"{o.gap:.3%}",
                _short(o.seconds),
                f"{t.case.limit:g}",
                f"{o.megabytes:,.0f}",
            )
            for t, o in outcomes.items()
        ),
    )
    groups = _grouped(outcomes, lambda case: case.name).values()
    seeded = [cases for cases in groups if len(cases) > 1]
    if len(seeded) == 2:

        def ratio(figure: Callable[[Outcome], float]) -> str:
            small, large = (median(figure(outcomes[Trial(c)]) for c in cs) for cs in seeded)
            return _short(large / small) if small else "unmeasurably many"

        yield (
            f"From {seeded[0][0].points:,} to {seeded[1][0].points:,} points, in the median: "
            f"{ratio(lambda o: o.seconds)} times the time and {ratio(lambda o: o.megabytes)} times "
            f"the peak memory ({ratio(lambda o: o.megabytes - o.megabytes_at_start)} times, "
            "beyond what the imports take)."
        )
        if not all(outcomes[Trial(case)].finished for cases in seeded for case in cases):
            yield "**Some of those runs stopped at a limit, so these ratios may be too low.**"
    yield _limits_kept(outcomes)


def threads(outcomes: Outcomes) -> Iterator[str]:
    rows = []
    for case in _cases(outcomes):
        one, two = (outcomes[Trial(case, threads=count)] for count in (1, 2))
        speedup = _ratio(one.seconds / two.seconds, two.finished, one.finished)
        rows.append((f"{case.name}, seed {case.seed}", _cell(one), _cell(two), speedup))
    yield table(("instance", "one thread", "two threads", "speed-up"), rows)
    seconds = [[outcomes[Trial(c, threads=t)].seconds for t in (1, 2)] for c in _cases(outcomes)]
    yield f"The median speed-up is {median(one / two for one, two in seconds):.2f}."


def contradictions(outcomes: Outcomes) -> list[str]:
    """A solution beyond another run's valid bound shows a fault in one of the two."""
    return [
        f"{one.case}: {one.solver} has the value {ours.value}, {other.solver} the bound {its.bound}"
        for one, ours in outcomes.items()
        for other, its in outcomes.items()
        if one.case == other.case and _sign(one.case) * (ours.value - its.bound) > 0
    ]


def _sign(case: Case) -> int:
    return -1 if case.minimises else 1


def _cases(outcomes: Outcomes) -> list[Case]:
    return list(dict.fromkeys(trial.case for trial in outcomes))


def _grouped(outcomes: Outcomes, label: Callable[[Case], str]) -> dict[str, list[Case]]:
    groups = defaultdict(list)
    for case in _cases(outcomes):
        groups[label(case)].append(case)
    return groups


def _charged(outcomes: Outcomes, case: Case, solver: str) -> float:
    outcome = outcomes[Trial(case, solver)]
    # No clock here is finer than a millisecond, and a peer may need no solver call at all.
    return max(min(outcome.seconds, case.limit), 0.001) if outcome.finished else case.limit


def _beside_peers(outcomes: Outcomes, label: Callable[[Case], str]) -> str:
    rows = []
    for case in _cases(outcomes):
        ours, *peers = (outcomes[Trial(case, solver)] for solver in (OURS, *PEERS))
        faster = min(_charged(outcomes, case, peer) for peer in PEERS)
        ratio = faster / _charged(outcomes, case, OURS)
        marked = _ratio(ratio, ours.finished, any(peer.finished for peer in peers))
        rows.append((label(case), *map(_cell, (ours, *peers)), marked))
    return table(("instance", OURS, *PEERS, "ratio"), rows)


def _medians(outcomes: Outcomes, groups: dict[str, list[Case]]) -> str:
    rows = []
    for name, cases in groups.items():
        times = {s: median(_charged(outcomes, c, s) for c in cases) for s in (OURS, *PEERS)}
        done = {s: sum(outcomes[Trial(c, s)].finished for c in cases) for s in times}
        cells = [f"{_short(times[s])} s ({done[s]}/{len(cases)})" for s in times]
        rows.append((name, *cells, _short(min(times[peer] for peer in PEERS) / times[OURS])))
    return table(("median time (finished)", OURS, *PEERS, "ratio"), rows)


def _losses(outcomes: Outcomes) -> str:
    losses = []
    for trial, its in outcomes.items():
        case, ours = trial.case, outcomes[Trial(trial.case)]
        where = f"- {case.name}, {case.posed}: {trial.solver}"
        if _sign(case) * (its.value - ours.value) > 0:
            losses.append(f"{where} has the value {its.value:,}, against {ours.value:,}")
        if _sign(case) * (ours.bound - its.bound) > 0:
            losses.append(f"{where} has the bound {its.bound:,}, against {ours.bound:,}")
    if not losses:
        return "On no instance does a peer end with a better value or a better valid bound."
    return "\n".join(["**A peer does better here:**\n", *losses])


def _limits_kept(outcomes: Outcomes) -> str:
    ours = [(t.case, outcome) for t, outcome in outcomes.items() if t.solver == OURS]
    overrun = max(0, *(outcome.seconds - case.limit for case, outcome in ours))
    broken = [
        case.name
        for case, outcome in ours
        if outcome.seconds - case.limit > allowed_overrun(case.limit)
        or outcome.megabytes * 1e6 > parse_bytes(case.memory_limit)
    ]
    verdict = f"**Limits broken: {'; '.join(broken)}.**" if broken else "Every run kept its limits."
    return (
        f"cyclepack's longest overrun of a time limit: {overrun:.2f} s. "
        f"Its highest peak: {max(outcome.megabytes for _, outcome in ours):,.0f} MB. {verdict}"
    )


def _interval(outcome: Outcome) -> str:
    bound = "" if outcome.value == outcome.bound else f" / {outcome.bound:,}"
    capped = "" if outcome.model_bound == outcome.bound else f" [{outcome.model_bound:,}]"
    return f"{outcome.value:,}{bound}{capped}"


def _cell(outcome: Outcome) -> str:
    return f"{_interval(outcome)}, {_short(outcome.seconds)} s, {outcome.megabytes:,.0f} MB"


def _ratio(ratio: float, we_finished: bool, they_finished: bool) -> str:
    if we_finished == they_finished:
        return _short(ratio) if we_finished else "?"
    return f"{'>' if we_finished else '<'} {_short(ratio)}"


def _short(number: float) -> str:
    return f"{number:,.0f}" if number >= 10 else f"{number:.2g}"
