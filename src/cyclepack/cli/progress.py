"""The live progress line, shown only on a terminal."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from cyclepack.cli.console import aside
from cyclepack.result import Progress

_QUIET_START = 0.5
_INTERVAL = 0.1


@contextmanager
def progress_line() -> Iterator[Callable[[Progress], None]]:
    """A callback that redraws one line of standard error, which is wiped at the end."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield lambda _: None
        return
    due, width = _QUIET_START, 0

    def show(progress: Progress) -> None:
        nonlocal due, width
        if progress.seconds >= due:
            due = progress.seconds + _INTERVAL
            columns = os.get_terminal_size(sys.stderr.fileno()).columns or 80
            line = _line(progress).ljust(width)[: columns - 1]
            width = len(line)
            aside("\r" + line)

    try:
        yield show
    finally:
        if width:
            # Two more for the ^C that the terminal may have echoed.
            aside("\r" + " " * (width + 2) + "\r")


def _line(progress: Progress) -> str:
    return (
        f"{progress.seconds:6.1f} s  value {progress.value:,}  "
        f"bound {progress.bound:,} ({progress.bound_source})  {progress.phase}"
    )
