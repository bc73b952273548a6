"""The flags that choose the problem and steer the search, shared by ``solve`` and ``sweep``."""

from __future__ import annotations

from cyclepack import problems
from cyclepack.cli.flags import Bundle, Flag, Member
from cyclepack.options import Options

_PROBLEM, _SEARCH, _RINGS = "the problem", "the search", "ring plans"


SEARCH_FLAGS: Bundle = {
    keyword: Member(Flag(value, text, section), kind, getattr(Options, keyword))
    for keyword, kind, section, value, text in (
        (
            "problem",
            str,
            _PROBLEM,
            "NAME",
            f"{problems.HELP} Default: cycles; cover with gateways.",
        ),
        (
            "length",
            str,
            _PROBLEM,
            "D",
            "The number of sites on each ring, such as 5, 4-8 or 4- (or more).",
        ),
        (
            "k",
            int,
            _PROBLEM,
            "K",
            "Only decide whether the value K is possible: cycles, covered weight or deletions.",
        ),
        ("least_cost", bool, _RINGS, None, "Of the plans of the best value, find the cheapest."),
        ("homing", str, _RINGS, "same|different|any", "Where a ring ends. Default: same."),
        ("rings_per_gateway", int, _RINGS, "N", "The most rings that begin or end at a gateway."),
        ("capacity", float, _RINGS, "Q", "The most that a ring's demands may add up to."),
        ("max_perimeter", str, _RINGS, "DISTANCE", "The most that a ring's links may measure."),
        ("method", str, _SEARCH, "auto|paper", "The fastest method, or An and Oh's algorithm."),
        ("crossing_limit", int, _SEARCH, "Z", "With --method paper: the z of its crossing filter."),
        (
            "time_limit",
            float,
            _SEARCH,
            "SECONDS",
            "Per solve, with reading and writing; inf lifts it.",
        ),
        ("memory_limit", str, _SEARCH, "SIZE", "Per solve, such as 500MB. Default: 4GB or less."),
        ("threads", int, _SEARCH, "N", "Per solve. Default: all cores, but 1 in a sweep."),
        ("seed", int, _SEARCH, "N", "The same seed gives the same finished run."),
    )
}
