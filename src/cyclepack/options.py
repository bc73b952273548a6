"""The settings of a run, checked before any work is done."""

import math
import numbers
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from cyclepack import problems
from cyclepack.io.readers.rule import measured
from cyclepack.model import InputError, Instance, machine
from cyclepack.model.answer import Lengths
from cyclepack.model.terms import HOMINGS, Terms

METHODS = ("auto", "paper")
USUAL_PROBLEM = "cycles"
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
    problem: str | None = None
    length: Lengths = None
    time_limit: float = 60.0
    memory_limit: int | str | None = None
    threads: int | None = None
    seed: int = 0
    tidy: bool = True
    certificate: bool = False
    least_cost: bool = False
    homing: str | None = None
    rings_per_gateway: int | None = None
    capacity: float | None = None
    max_perimeter: float | str | None = None
    homed: bool = False
    requiring: bool = False
    """Whether the input has gateways, and required sites: see :func:`marks`."""

    def __post_init__(self) -> None:
        self._whole_number("k", least=0)
        self._whole_number("crossing_limit", least=1)
        object.__setattr__(self, "length", parse_lengths(self.length, 1 if self.homed else 3))
        if self.problem is None:
            object.__setattr__(self, "problem", "cover" if self.homed else USUAL_PROBLEM)
            object.__setattr__(self, "least_cost", self.least_cost or self.homed)
        if self.length is not None and self.problem == USUAL_PROBLEM:
            object.__setattr__(self, "problem", "length")
        self._whole_number("threads", least=1, most=MOST_THREADS)
        self._whole_number("seed", least=0, optional=False)
        self._check_terms()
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

    def _check_terms(self) -> None:
        self._whole_number("rings_per_gateway", least=1, most=10**9)
        if self.homing is not None and self.homing not in HOMINGS:
            raise InputError(f"--homing must be same, different or any, not {self.homing!r}")
        if not self.homed and (self.homing or self.rings_per_gateway):
            flag = "--homing" if self.homing else "--rings-per-gateway"
            raise InputError(f"{flag} needs gateways: give --gateways or --gateway-column")
        capacity = self.capacity
        is_number = isinstance(capacity, numbers.Real) and not isinstance(capacity, bool)
        if capacity is not None and not (is_number and 0 < capacity < 1e300):
            raise InputError(f"--capacity must be a finite number above 0, not {capacity!r}")
        if self.terms is not None and self.method == "paper":
            raise InputError(
                "--method paper packs cycles, and knows no gateways, required sites, --capacity, "
                "--max-perimeter or --least-cost: leave it out for a ring plan"
            )

    def check_unit(self, instance: Instance) -> None:
        """A perimeter has a unit exactly where a radius would."""
        if self.max_perimeter is None or instance.points is None:
            return
        if measured(self.max_perimeter, "--max-perimeter")[1] != instance.on_sphere:
            raise InputError(
                "the points are latitudes and longitudes, so --max-perimeter needs a unit, "
                "such as 20km"
                if instance.on_sphere
                else "the coordinates are planar and their unit is unknown: "
                "give --max-perimeter as a bare number in that unit"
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
        assert self.problem is not None
        return problems.named(self.problem, self.length, self.terms)

    @property
    def terms(self) -> Terms | None:
        """None unless this is a ring plan."""
        perimeter = self.max_perimeter
        if perimeter is not None:
            perimeter = float(measured(perimeter, "--max-perimeter")[0])
        terms = Terms(
            least_cost=bool(self.least_cost),
            homing=(self.homing or "same") if self.homed else None,
            rings_per_gateway=self.rings_per_gateway,
            capacity=None if self.capacity is None else float(self.capacity),
            max_perimeter=perimeter,
        )
        return terms if self.requiring or terms != Terms() else None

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


def marks(reading: Mapping[str, object], data: object = None) -> dict[str, Any]:
    """The options that follow from the input, or from the keywords with which it will be read."""
    given = {keyword for keyword, value in reading.items() if value is not None}
    if isinstance(data, Instance):
        given |= {name for name in ("gateways", "required") if getattr(data, name) is not None}
    return {
        "homed": bool(given & {"gateways", "gateway_column"}),
        "requiring": bool(given & {"required", "require_column"}),
    }


def default_memory(runs: int = 1) -> int:
    """For each of so many runs at a time."""
    return max(LEAST_MEMORY, min(USUAL_MEMORY, int(MACHINE_SHARE * machine.memory() / runs)))


def _is_whole(value: object) -> bool:
    return isinstance(value, numbers.Integral) and not isinstance(value, bool)


def parse_lengths(given: object, shortest: int = 3) -> Lengths:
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
    if least < shortest:
        raise InputError(f"--length must be at least {shortest}, not {given!r}")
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
