"""The flags that choose the problem and steer the search, shared by ``solve`` and ``sweep``."""

from __future__ import annotations

from cyclepack import problems
from cyclepack.cli.flags import Bundle, Flag, Member
from cyclepack.options import Options

_PROBLEM, _SEARCH = "the problem", "the search"


SEARCH_FLAGS: Bundle = {
    keyword: Member(Flag(value, text, section), kind, getattr(Options, keyword))
    for keyword, kind, section, value, text in (
        ("problem", str, _PROBLEM, "NAME", problems.HELP),
        (
            "length",
            str,
            _PROBLEM,
            "D",
            "The vertices of each cycle, such as 5, 4-8 or 4- (or more).",
        ),
        ("k", int, _PROBLEM, "K", "Only decide whether K cycles fit, or K deletions suffice."),
        ("method", str, _SEARCH, "auto|paper", "The fastest method, or An and Oh's algorithm."),
        ("crossing_limit", int, _SEARCH, "Z", "With --method paper: the z of its crossing filter."),
        ("time_limit", float, _SEARCH, "SECONDS", "Per solve, reading included; inf lifts it."),
        ("memory_limit", str, _SEARCH, "SIZE", "Per solve, such as 500MB. Default: 4GB or less."),
        ("threads", int, _SEARCH, "N", "Per solve. Default: all cores, but 1 in a sweep."),
        ("seed", int, _SEARCH, "N", "The same seed and threads give the same finished run."),
    )
}
