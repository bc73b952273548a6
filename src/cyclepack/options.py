"""The settings of a run, checked before any work is done."""

import math
import numbers
import os
import re
from dataclasses import dataclass

from cyclepack import problems
from cyclepack.model import InputError

METHODS = ("auto", "paper")
MOST_THREADS = 1024
LEAST_MEMORY = 200 * 10**6  # Python and the libraries alone take half of this.


@dataclass(frozen=True, kw_only=True)
class Options:
    """The keywords of :func:`cyclepack.solve` that do not describe the input."""

    k: int | None = None
    method: str = "auto"
    crossing_limit: int | None = None
    problem: str = "cycles"
    length: int | None = None
    time_limit: float = 60.0
    memory_limit: int | str = "4GB"
    threads: int | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        self._whole_number("k", least=0)
        self._whole_number("crossing_limit", least=1)
        self._whole_number("length", least=3)
        self._whole_number("threads", least=1, most=MOST_THREADS)
        self._whole_number("seed", least=0, optional=False)
        problem = self.posed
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
        whole = isinstance(value, numbers.Integral) and not isinstance(value, bool)
        if not whole or not least <= int(value) <= most:
            span = f"of at least {least}" if most == math.inf else f"from {least} to {most}"
            flag = "--" + name.replace("_", "-")
            raise InputError(f"{flag} must be a whole number {span}, not {value!r}")
        object.__setattr__(self, name, int(value))

    @property
    def posed(self) -> problems.Problem:
        return problems.named(self.problem, self.length)

    @property
    def memory_bytes(self) -> int:
        return parse_bytes(self.memory_limit)

    @property
    def thread_count(self) -> int:
        if self.threads is not None:
            return self.threads
        if hasattr(os, "sched_getaffinity"):
            return len(os.sched_getaffinity(0))
        return os.cpu_count() or 1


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
