"""One module for each problem. Their table states are in cpp/problems/."""

from cyclepack.model import InputError
from cyclepack.model.answer import Answer, Lengths
from cyclepack.model.terms import Terms
from cyclepack.problems.cover import Cover
from cyclepack.problems.cycles import Cycles
from cyclepack.problems.degree_deletion import DegreeDeletion
from cyclepack.problems.length import Length
from cyclepack.problems.odd import Odd
from cyclepack.problems.problem import Problem, Words
from cyclepack.problems.ring_plan import RingPlan

__all__ = ["HELP", "Problem", "RingPlan", "Words", "named", "problem_of"]

PROBLEMS: dict[str, type[Problem]] = {
    kind.name: kind for kind in (Cycles, Odd, Length, Cover, DegreeDeletion)
}
HELP = " ".join(f"{name}: {kind.about}." for name, kind in PROBLEMS.items())


def named(name: str, length: Lengths | None = None, terms: Terms | None = None) -> Problem:
    if not isinstance(name, str) or name not in PROBLEMS:
        raise InputError(f"--problem must be one of {', '.join(PROBLEMS)}, not {name!r}")
    return PROBLEMS[name](length) if terms is None else RingPlan(PROBLEMS[name], length, terms)


def problem_of(answer: Answer) -> Problem:
    return named(answer.problem, answer.lengths, answer.terms)
