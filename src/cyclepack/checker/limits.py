"""The time and memory that a check may take. No number in the files under test raises them."""

import time

from cyclepack.model import machine

SECONDS = 600.0
_LOOK_EVERY = 0.02


class RanOut(Exception):
    """The check came to no verdict."""


class CheckLimits:
    def __init__(
        self, seconds: float = SECONDS, memory: int | None = None, since: float | None = None
    ) -> None:
        """Both count from now. With ``since``, of ``time.monotonic``, they are the process's."""
        self._seconds, self._began = seconds, since or time.monotonic()
        self._memory = memory or machine.memory()
        self._held = 0 if since else machine.resident_bytes()
        self._next_look = 0.0

    def poll(self) -> None:
        if (now := time.monotonic()) < self._next_look:
            return
        self._next_look = now + _LOOK_EVERY
        if now - self._began > self._seconds:
            raise RanOut(f"the check takes over {self._seconds:,g} s: raise --time-limit")
        if machine.resident_bytes() - self._held > self._memory:
            raise self.no_room()

    def no_room(self) -> RanOut:
        return RanOut(f"the check takes over {self._memory / 1e6:,.0f} MB: raise --memory-limit")
