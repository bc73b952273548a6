"""The live progress line, shown only on a terminal."""

from __future__ import annotations

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from cyclepack.cli.console import aside, on_terminal
from cyclepack.model.answer import Progress

_QUIET_START = 0.5
_INTERVAL = 0.1


@contextmanager
def progress_line() -> Iterator[Callable[[Progress], None]]:
    """A callback that shows the state of a search."""
    with _line() as draw:
        yield lambda now: draw(
            now.seconds,
            f"value {now.value:,}  bound {now.bound:,} ({now.bound_source})  {now.phase}",
        )


@contextmanager
def busy(phase: str | Callable[[], str]) -> Iterator[None]:
    """Show a running clock during a step that cannot tell how far it is."""
    started, done = time.monotonic(), threading.Event()
    with _line() as draw:

        def tick() -> None:
            while not done.wait(_INTERVAL):
                draw(time.monotonic() - started, phase() if callable(phase) else phase)

        clock = threading.Thread(target=tick, daemon=True)
        clock.start()
        try:
            yield
        finally:
            done.set()
            clock.join()


@contextmanager
def _line() -> Iterator[Callable[[float, str], None]]:
    """A callback that redraws one line of standard error, which is wiped at the end."""
    due, width, visible = _QUIET_START, 0, on_terminal()

    def draw(seconds: float, text: str) -> None:
        nonlocal due, width
        if visible and seconds >= due:
            due = seconds + _INTERVAL
            line = f"{seconds:6.1f} s  {text}".ljust(width)[: _columns() - 1]
            width = len(line)
            aside("\r" + line)

    try:
        yield draw
    finally:
        if width:
            # Two more for the ^C that the terminal may have echoed.
            aside("\r" + " " * (width + 2) + "\r")


def _columns() -> int:
    try:
        return os.get_terminal_size(sys.stderr.fileno()).columns or 80
    except OSError:  # The terminal has gone, and the run goes on.
        return 80
