"""Each part's programs take turns, with allowances of work that double. So a run takes at most a
polynomial factor longer than the theorem's program would alone, and is mostly a partner's."""

from collections.abc import Callable, Iterator

from cyclepack.paper.method import partners, programs
from cyclepack.paper.method.run import Part, Run, Turns

Program = Callable[[Part], Turns]

FOR_CYCLES: dict[str, Program] = {
    "tables": partners.tables,
    "pools": partners.pools,
    "search": partners.search,
    "slices": partners.slices,
    "refined": programs.refined,
}
FOR_DELETION: dict[str, Program] = {
    "tables": partners.tables,
    "search": partners.search,
    "sweeps": partners.sweeps,
    "kept sets": programs.kept_sets,
}
CERTIFYING = ("tables", "search")
_GREATEST = ("width", "largest_table")


def dovetail(run: Run) -> None:
    """Returns when the question is settled. Only the crossing filter can end without that."""
    waiting = [_rounds(part) for part in run.parts if not part.solved]
    while waiting and not run.incumbent.settled:
        waiting = [
            rounds for rounds in waiting if not run.incumbent.settled and next(rounds, False)
        ]


def _rounds(part: Part) -> Iterator[bool]:
    """Yields True after each round of turns that leaves the part open."""
    going = _line_up(part)
    while going:
        for name, turns in list(going.items()):
            if not _took_turn(part, name, turns):
                del going[name]
            if part.solved or part.run.incumbent.settled:
                part.forget()
                return
        yield True


def _line_up(part: Part) -> dict[str, Turns]:
    run = part.run
    if run.crossing_limit is not None:
        if programs.can_filter(part):
            return {"filtered": programs.filtered(part, run.crossing_limit)}
        run.incumbent.notices.append(
            f"a part of {len(part.vertices):,} points is too large or crowded for "
            "--crossing-limit, and runs without the crossing filter"
        )
    chosen = FOR_CYCLES if run.context.items.rings else FOR_DELETION
    return {
        name: chosen[name](part) for name in chosen if name in CERTIFYING or not run.certificate
    }


def _took_turn(part: Part, name: str, turns: Turns) -> bool:
    """False if the program has ended. Its work, gains and tables go to the result's stats."""
    incumbent, meter = part.run.incumbent, part.run.context.meter
    before = meter.work, len(part.packing), part.bound.value
    try:
        goes_on = next(turns, False) is None
    finally:
        counts, part.counts = part.counts, {}
        counts["work"] = int(meter.work - before[0])
        counts["value"] = len(part.packing) - before[1]
        counts["bound"] = before[2] - part.bound.value
        if counts["value"] or counts["bound"]:
            incumbent.program = name
        if any(counts.values()):
            stats = incumbent.stats.setdefault(name, {})
            for key, count in counts.items():
                earlier = stats.get(key, 0)
                stats[key] = max(earlier, count) if key in _GREATEST else earlier + count
    part.run.context.limits.check()
    return goes_on
