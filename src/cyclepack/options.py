"""The settings of a run, checked before any work is done."""

import math
import numbers
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from cyclepack import problems
from cyclepack.model import InputError, machine
from cyclepack.model.answer import Lengths

METHODS = ("auto", "paper")
MOST_THREADS = 1024
LEAST_MEMORY = 200 * 10**6  # Python and the libraries alone take half of this.
USUAL_MEMORY = 4 * 10**9
MACHINE_SHARE = 0.75  # By default, a smaller machine keeps the rest of its memory.


@dataclass(frozen=True, kw_only=True)
class Options:
    """The keywords of :func:`cyclepack.solve` that do not describe the input."""

    k: int | None = None
    method: str = "auto"
    crossing_limit: int | None = None
    problem: str = "cycles"
    length: Lengths = None
    time_limit: float = 60.0
    memory_limit: int | str | None = None
    threads: int | None = None
    seed: int = 0
    tidy: bool = True
    certificate: bool = False

    def __post_init__(self) -> None:
        self._whole_number("k", least=0)
        self._whole_number("crossing_limit", least=1)
        object.__setattr__(self, "length", parse_lengths(self.length))
        if self.length is not None and self.problem == Options.problem:
            object.__setattr__(self, "problem", "length")
        self._whole_number("threads", least=1, most=MOST_THREADS)
        self._whole_number("seed", least=0, optional=False)
        problem = self.posed
        if self.memory_limit is not None:
            parse_bytes(self.memory_limit)
        if self.method not in METHODS:
            raise InputError(f"--method must be auto or paper, not {self.method!r}")
        if self.crossing_limit is not None and self.method != "paper":
            raise InputError("--crossing-limit goes with --method paper")
        if self.crossing_limit is not None and not problem.items.chordless:
            raise InputError(
                "--crossing-limit goes with --problem cycles or odd, where chords can go"
            )
        if not isinstance(self.time_limit, numbers.Real) or not self.time_limit > 0:
            raise InputError(
                f"--time-limit must be seconds above 0 or inf, not {self.time_limit!r}"
            )

    def _whole_number(
        self, name: str, least: int, most: float = math.inf, optional: bool = True
    ) -> None:
        value = getattr(self, name)
        if value is None and optional:
            return
        if not _is_whole(value) or not least <= int(value) <= most:
            span = f"of at least {least}" if most == math.inf else f"from {least} to {most}"
            flag = "--" + name.replace("_", "-")
            raise InputError(f"{flag} must be a whole number {span}, not {value!r}")
        object.__setattr__(self, name, int(value))

    @property
    def posed(self) -> problems.Problem:
        return problems.named(self.problem, self.length)

    @property
    def span(self) -> tuple[int | None, int | None]:
        """The least and the most length, as far as they are given."""
        return self.length if isinstance(self.length, tuple) else (self.length, self.length)

    @cached_property
    def memory_bytes(self) -> int:
        return default_memory() if self.memory_limit is None else parse_bytes(self.memory_limit)

    @property
    def no_room(self) -> str:
        """What to say of an input that leaves no memory for any packing."""
        limit = f"{self.memory_bytes / 1e6:,.0f} MB"
        return f"solving it takes more than the memory limit of {limit}: raise --memory-limit"

    @cached_property
    def thread_count(self) -> int:
        return self.threads or machine.cores()


def default_memory(runs: int = 1) -> int:
    """For each of so many runs at a time."""
    return max(LEAST_MEMORY, min(USUAL_MEMORY, int(MACHINE_SHARE * machine.memory() / runs)))


def _is_whole(value: object) -> bool:
    return isinstance(value, numbers.Integral) and not isinstance(value, bool)


def parse_lengths(given: object) -> Lengths:
    """From a number, a pair, or text such as ``5``, ``4-8`` or ``4-``."""
    if given is None:
        return None
    ends: list[Any] = list(given) if isinstance(given, tuple | list) else [given, given]
    if isinstance(given, str) and (match := re.fullmatch(r"\+?(\d{1,18})(-(\d{1,18})?)?", given)):
        most = match[3] if match[2] else match[1]
        ends = [int(match[1]), most and int(most)]
    if len(ends) != 2 or not _is_whole(ends[0]) or not (ends[1] is None or _is_whole(ends[1])):
        forms = "4-8 or 4-" if isinstance(given, str) else "(4, 8) or (4, None)"
        raise InputError(f"--length must be a whole number or a range, as {forms}, not {given!r}")
    least, most = int(ends[0]), None if ends[1] is None else int(ends[1])
    if least < 3:
        raise InputError(f"--length must be at least 3, not {given!r}")
    if most is not None and most < least:
        raise InputError(f"--length must give the lesser end first, not {given!r}")
    return least if least == most else (least, most)


def parse_bytes(size: int | str) -> int:
    """Bytes, given as a number or as text such as ``500MB``, ``4G``, ``1.5GiB`` or ``inf``."""
    text = str(size).strip().lower()
    if text == "inf":
        return 2**62
    match = re.fullmatch(r"(\d{1,20}(?:\.\d{1,20})?) *(?:([kmgt])(i?))?b?", text)
    if not match:
        raise InputError(f"--memory-limit must be a size such as 500MB or 4GB, not {size!r}")
    number, prefix, binary = match.groups()
    unit: int = (1024 if binary else 1000) ** " kmgt".index(prefix or " ")
    amount = int(float(number) * unit)
    if amount < LEAST_MEMORY:
        raise InputError(f"--memory-limit must be at least 200MB, with its unit, not {size!r}")
    return min(amount, 2**62)
