"""What tests do in one way on Windows, and in another elsewhere."""

import ctypes
import os
import signal
import subprocess
import sys
import tempfile
import threading
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

WINDOWS = sys.platform == "win32"
WINE = WINDOWS and hasattr(ctypes.windll.ntdll, "wine_get_version")

only_windows = pytest.mark.skipif(not WINDOWS, reason="only Windows has this fault")


def windows_lacks(what):
    return pytest.mark.skipif(WINDOWS, reason=f"Windows has no {what}")


def _makes_links():
    with tempfile.TemporaryDirectory() as folder, suppress(OSError):
        (link := Path(folder, "link")).symlink_to("target")
        return link.is_symlink()
    return False


needs_links = pytest.mark.skipif(not _makes_links(), reason="no symbolic link can be made here")

# Keywords of Popen, for a process with a terminal of its own.
APART = {"creationflags": subprocess.CREATE_NO_WINDOW} if WINDOWS else {"start_new_session": True}
ENDINGS = [each for each in signal.Signals if each.name in ("SIGTERM", "SIGHUP", "SIGBREAK")]

_PRESS = """import ctypes, signal, sys
for number in (signal.SIGINT, signal.SIGBREAK):
    signal.signal(number, signal.SIG_IGN)
windows = ctypes.windll.kernel32
windows.FreeConsole()
assert windows.AttachConsole(int(sys.argv[1]))
assert windows.GenerateConsoleCtrlEvent(int(sys.argv[2]), 0)"""


def signal_all(process, number):
    """As a terminal does, to everything in it. The process was started ``APART``."""
    if WINDOWS:
        key = {signal.SIGINT: signal.CTRL_C_EVENT, signal.SIGBREAK: signal.CTRL_BREAK_EVENT}[number]
        call = [sys.executable, "-c", _PRESS, str(process.pid), f"{key:d}"]
        subprocess.run(call, input=b"", capture_output=True, check=True, **APART)
    else:
        os.killpg(process.pid, number)


def ctrl_c():
    """For this process, from any of its threads."""
    if WINDOWS:
        signal.raise_signal(signal.SIGINT)
    else:
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)


@contextmanager
def terminal():
    """Standard error becomes a terminal, and this gives the file from which to read its screen."""
    screen, keys = os.pipe() if WINDOWS else os.openpty()
    with (
        open(keys, "w", encoding="utf-8") as stream,
        open(screen, "rb", buffering=0) as output,
        pytest.MonkeyPatch.context() as patch,
    ):
        patch.setattr(sys, "stderr", stream)
        if WINDOWS:
            patch.setattr(stream, "isatty", lambda: True)
            patch.setattr(os, "get_terminal_size", lambda _: os.terminal_size((80, 24)))
        yield output
