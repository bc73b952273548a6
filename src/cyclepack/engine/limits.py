"""One deadline, one memory limit and one stop flag for all phases of a run."""

import copy
import ctypes
import math
import sys
import time
from contextlib import suppress

from cyclepack import _core
from cyclepack.model.machine import resident_bytes as _resident_bytes

# The watch on memory looks only now and then, so it acts before the limit is reached.
MEMORY_MARGIN, MEMORY_OVERRUN = 0.9, 1.05
# What a fresh process holds before a run begins. More than that belongs to the caller's program.
STARTING_MEMORY = 100 * 10**6

_has_caller = True


def count_whole_process() -> None:
    """For the command and a sweep's child: all that the process holds counts, the input too."""
    global _has_caller
    _has_caller = False


class Stopped(Exception):
    """Unwinds a phase that a limit has cut short. It never reaches the caller of ``solve``."""


class Limits:
    """The limits of a run. Python loops call :meth:`check`; compiled loops poll ``budget``."""

    def __init__(
        self,
        seconds: float = math.inf,
        memory: int = 4 * 10**9,
        started: float | None = None,
        threads: int = 1,
    ) -> None:
        self.threads = threads
        self.started = time.monotonic() if started is None else started
        self.seconds = seconds
        self.memory = memory
        self.budget = _core.Budget(self.seconds_left)
        self.step_memory = 0
        """What one step of the work at hand may take before it next asks whether to stop."""
        self._reason: str | None = None
        self._whole: Limits | None = None
        self._callers_memory = max(0, _resident_bytes() - STARTING_MEMORY) if _has_caller else 0

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    @property
    def seconds_left(self) -> float:
        return self.seconds - self.elapsed

    @property
    def memory_left(self) -> int:
        usable = min(MEMORY_MARGIN * self.memory, MEMORY_OVERRUN * self.memory - self.step_memory)
        return int(usable) - (_resident_bytes() - self._callers_memory)

    @property
    def reason(self) -> str | None:
        """Why the run must stop, or None while it may go on."""
        return (self._whole or self)._reason or ("time" if self.budget.expired() else None)

    def leave(self, amount: int) -> None:
        """Set the memory limit to so much above what is taken now."""
        self.memory, self._callers_memory = amount, _resident_bytes()

    def fits(self, amount: float) -> bool:
        """Whether so many more bytes may be taken."""
        if amount > self.memory_left:
            release_memory()
        return amount <= self.memory_left

    def need(self, amount: float) -> None:
        if not self.fits(amount):
            self.stop("memory")
            raise Stopped

    def end_earlier(self, seconds: float) -> None:
        """Only before any work has begun."""
        self.seconds -= seconds
        self.budget = _core.Budget(self.seconds_left)

    def renewed(self, seconds: float) -> "Limits":
        """For a later step of the same run, which ends so many seconds after the run began."""
        later = Limits(seconds, self.memory, self.started, self.threads)
        later._callers_memory = self._callers_memory
        return later

    def branch(self) -> "Limits":
        """For some of the run's work, which can also be stopped by itself."""
        own = copy.copy(self)
        own.budget, own._whole = self.budget.branch(), self._whole or self
        return own

    def stop(self, reason: str) -> None:
        """Ask every phase to stop. The first reason stands."""
        whole = self._whole or self
        whole._reason = whole.reason or reason
        whole.budget.stop()

    def interrupt(self) -> None:
        """Ctrl-C outranks any other reason."""
        whole = self._whole or self
        whole._reason = "interrupt"
        whole.budget.stop()

    def check(self) -> None:
        if self.budget.expired():
            raise Stopped


def release_memory() -> None:
    """The GNU allocator keeps much of what is freed, and that would count as taken."""
    if sys.platform == "linux":
        with suppress(OSError, AttributeError):
            ctypes.CDLL(None).malloc_trim(0)
