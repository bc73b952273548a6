"""Results go to standard output and all else to standard error, always as plain text."""

from __future__ import annotations

import errno
import io
import os
import sys
import threading
from collections.abc import Iterable
from contextlib import suppress
from typing import TextIO

from cyclepack.model.errors import InputError
from cyclepack.model.quoting import shown

_LONGEST_MESSAGE = 2000
# Windows calls a write to a closed pipe an invalid argument.
_CLOSED_PIPE = (errno.EPIPE, errno.EINVAL) if sys.platform == "win32" else (errno.EPIPE,)

_writing = threading.RLock()
_status_width = 0


class Exit(Exception):
    """End the command with this status. All that there was to say has been printed."""

    def __init__(self, status: int = 0) -> None:
        self.status = status


class ClosedPipe(Exception):
    """Whoever read standard output has gone, as ``head`` does."""


def write_as_files_are() -> None:
    """Windows would fill a pipe or a file in its local code page, and end lines otherwise."""
    if sys.platform == "win32" and "PYTHONIOENCODING" not in os.environ:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper) and not stream.isatty():
                stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")


def emit(text: str, end: str = "\n") -> None:
    """Print a result."""
    try:
        _write(sys.stdout, text + end)
    except OSError as error:
        if error.errno in _CLOSED_PIPE:
            raise ClosedPipe from None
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
    with _writing, suppress(OSError):
        show_status("")
        _write(sys.stderr, text)


def show_status(line: str) -> None:
    """Redraw the terminal's last line. An empty one wipes it, and so does any message."""
    global _status_width
    with _writing, suppress(OSError):
        if line:
            room = (os.get_terminal_size(sys.stderr.fileno()).columns or 80) - 1
            line = line.ljust(_status_width)[:room]
            _status_width = len(line)
            _write(sys.stderr, "\r" + line)
        elif _status_width:
            # Two more for the ^C that the terminal may have echoed.
            blank, _status_width = " " * (_status_width + 2), 0
            _write(sys.stderr, f"\r{blank}\r")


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
