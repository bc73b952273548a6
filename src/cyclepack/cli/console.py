"""Results go to standard output and all else to standard error, always as plain text."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import TextIO

from cyclepack.model.errors import InputError
from cyclepack.model.quoting import shown

_LONGEST_MESSAGE = 2000


class Exit(Exception):
    """End the command with this status. All that there was to say has been printed."""

    def __init__(self, status: int = 0) -> None:
        self.status = status


class ClosedPipe(Exception):
    """Whoever read standard output has gone, as ``head`` does."""


def emit(text: str, end: str = "\n") -> None:
    """Print a result."""
    try:
        _write(sys.stdout, text + end)
    except BrokenPipeError:
        raise ClosedPipe from None
    except OSError as error:
        raise InputError(f"cannot write to standard output: {error.strerror}") from None


def notify(notices: Iterable[str]) -> None:
    for notice in notices:
        aside(f"notice: {shown(notice, _LONGEST_MESSAGE)}\n")


def complain(message: str) -> None:
    aside(f"error: {shown(message, _LONGEST_MESSAGE)}\n")


def on_terminal() -> bool:
    """Whether someone is watching standard error."""
    return sys.stderr is not None and sys.stderr.isatty()


def aside(text: str) -> None:
    """Write to standard error. A failure there must not cost the result."""
    with suppress(OSError):
        _write(sys.stderr, text)


def _write(stream: TextIO | None, text: str) -> None:
    if stream is None:
        return
    try:
        encoding = stream.encoding or "utf-8"
        stream.write(text.encode(encoding, "backslashreplace").decode(encoding))
        stream.flush()
    except OSError:
        # Python would flush the stream again at exit, and print what went wrong.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        raise
