"""Ctrl-C once the input is read: it stops the search, but never the writing of its result.

The command passes SIGTERM and its like on to whatever handles Ctrl-C.
"""

from __future__ import annotations

import _thread
import signal
import threading
import time
import traceback
from collections.abc import Callable
from typing import Self

from cyclepack.solver.supervisor import supervise

# So long after Ctrl-C, a picture that is not ready is given up.
_PATIENCE = 1.3


class Interrupts:
    """Within this context Ctrl-C is only noted, and acted on where nothing can be lost."""

    def __init__(self) -> None:
        self._seen_at: float | None = None
        self._raising = False

    def __enter__(self) -> Self:
        self._previous = signal.signal(signal.SIGINT, self._note)
        return self

    def __exit__(self, *_: object) -> None:
        signal.signal(signal.SIGINT, self._previous)

    @property
    def seen(self) -> bool:
        return self._seen_at is not None

    def relay(self) -> None:
        """From a progress callback: pass Ctrl-C on, if the supervisor is there to catch it."""
        callers = (frame.f_code for frame, _ in traceback.walk_stack(None))
        if self.seen and supervise.__code__ in callers:
            raise KeyboardInterrupt

    def attempt(self, task: Callable[[], object]) -> bool:
        """Run a task that Ctrl-C may cut short, and return whether it was finished."""
        timer = None
        try:
            self._raising = True
            if self._seen_at is not None:
                wait = self._seen_at + _PATIENCE - time.monotonic()
                timer = threading.Timer(wait, _thread.interrupt_main)
                timer.start()
            task()
        except BaseException:
            # Inside a library, Ctrl-C can surface as any exception.
            if self._raising:
                raise
            return False
        finally:
            self._raising = False
            if timer is not None:
                timer.cancel()
                timer.join()
        return True

    def _note(self, *_: object) -> None:
        self._seen_at = self._seen_at or time.monotonic()
        if self._raising:
            self._raising = False
            raise KeyboardInterrupt
