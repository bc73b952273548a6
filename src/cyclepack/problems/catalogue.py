"""The problems on offer."""

from __future__ import annotations

from cyclepack.model.errors import InputError
from cyclepack.problems.problem import Problem

NAMES = ("cycles", "odd", "length", "degree-deletion")

LONGEST = 65_535  # A table state holds a path's length in 16 bits.

CYCLES = Problem(
    name="cycles", ring=3, reductions=("leaves", "bridges", "lone-triangles", "chains")
)

# Bypassing one vertex would flip the parity of every cycle through it; bypassing two does not.
ODD = Problem(
    name="odd",
    ring=3,
    reductions=("leaves", "bridges", "even-blocks", "lone-triangles", "chain-pairs"),
)

# Leaves count towards degrees here: the claw needs a deletion, and its 2-core none.
DEGREE_DELETION = Problem(
    name="degree-deletion", ring=1, reductions=("slack-edges", "hubs"), packs_cycles=False
)


def exact_length(length: int) -> Problem:
    """Chains keep their vertices, since these count towards the length."""
    rules = ["leaves", "bridges", "far-edges"]
    rules += ["even-blocks"] * (length % 2) + ["lone-triangles"] * (length == 3)
    return Problem(name="length", length=length, ring=length, reductions=tuple(rules))


def named(name: str, length: int | None = None) -> Problem:
    if name not in NAMES:
        raise InputError(f"--problem must be one of {', '.join(NAMES)}, not {name!r}")
    if name != "length":
        if length is not None:
            raise InputError(f"--length goes with --problem length, not with --problem {name}")
        return {problem.name: problem for problem in (CYCLES, ODD, DEGREE_DELETION)}[name]
    if length is None:
        raise InputError("--problem length needs --length D, the number of vertices of each cycle")
    if not 3 <= length <= LONGEST:
        raise InputError(f"--length must be at least 3 and at most {LONGEST:,}, not {length}")
    return exact_length(length)
