"""The live progress line of every command, shown only on a terminal.

It needs no library, since a plain solve loads none but NumPy and psutil.
"""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from cyclepack.cli.console import on_terminal, show_status
from cyclepack.model.answer import Progress

_QUIET_START = 0.5
_INTERVAL = 0.1
_BAR_WIDTH = 20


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
    """Show a running clock during a step that makes no calls of its own."""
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
def counting(things: str, already: int, total: int) -> Iterator[Callable[[], None]]:
    """A callback for each thing that is done. The line has a bar, and the time that is left."""
    started = ends = time.monotonic()
    done = already

    def advance() -> None:
        nonlocal done, ends
        done += 1
        ends = started + (time.monotonic() - started) * (total - already) / (done - already)

    def state() -> str:
        bar = ("#" * (_BAR_WIDTH * done // total)).ljust(_BAR_WIDTH, "-")
        left = ends - time.monotonic()
        guess = f"{left:.0f} s" if left < 100 else f"{left / 60:,.0f} min"
        return f"[{bar}] {done:,} of {total:,} {things}" + f", about {guess} left" * (left >= 1)

    with busy(state):
        yield advance


@contextmanager
def _line() -> Iterator[Callable[[float, str], None]]:
    """A callback that redraws the line, which is wiped at the end."""
    due, visible = _QUIET_START, on_terminal()

    def draw(seconds: float, text: str) -> None:
        nonlocal due
        if visible and seconds >= due:
            due = seconds + _INTERVAL
            show_status(f"{seconds:6.1f} s  {text}")

    try:
        yield draw
    finally:
        show_status("")
