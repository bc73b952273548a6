"""One deadline, one memory limit and one stop flag for all phases of a run."""

from __future__ import annotations

import math
import time

from cyclepack import _core


class Stopped(Exception):
    """Unwinds a phase that a limit has cut short. It never reaches the caller of ``solve``."""


class Limits:
    """The limits of a run. Python loops call :meth:`check`; compiled loops poll ``budget``."""

    def __init__(
        self, seconds: float = math.inf, memory: int = 4 * 10**9, started: float | None = None
    ) -> None:
        self.started = time.monotonic() if started is None else started
        self.seconds = seconds
        self.memory = memory
        self.budget = _core.Budget(self.seconds_left)
        self._reason: str | None = None

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    @property
    def seconds_left(self) -> float:
        return self.seconds - self.elapsed

    @property
    def reason(self) -> str | None:
        """Why the run must stop, or None while it may go on."""
        return self._reason or ("time" if self.budget.expired() else None)

    def stop(self, reason: str) -> None:
        """Ask every phase to stop. The first reason stands."""
        self._reason = self.reason or reason
        self.budget.stop()

    def check(self) -> None:
        if self.budget.expired():
            raise Stopped
