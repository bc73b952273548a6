"""The ``cyclepack`` command. Nothing slow is imported before Ctrl-C is taken care of."""

import atexit
import gc
import os
import signal
import sys
import threading
import time

from cyclepack.cli import process
from cyclepack.cli.process import INTERRUPTED


def main() -> None:
    # Starting the interpreter is nearly all CPU time.
    process.started = time.monotonic() - min(time.process_time(), 0.5)
    # NumPy would start a thread per core for linear algebra, which nothing here uses.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A large result is many small lists, which the collector would go through again and again.
    gc.set_threshold(20_000)
    # Registered first, this runs last, and spares the taking apart of every module and object.
    status = 1
    atexit.register(lambda: os._exit(status))
    status = _run()
    if threading.active_count() > 1 and (status == INTERRUPTED or sys.argv[1:2] == ["solve"]):
        # All is written and flushed. Stopped work that is still winding down can be left.
        os._exit(status)
    sys.exit(status)


def _run() -> int:
    """The exit status. Inside a library or an import, Ctrl-C can surface as any exception."""
    pressed = False

    def interrupt(*_: object) -> None:
        nonlocal pressed
        pressed = True
        raise KeyboardInterrupt

    def ignored(event: "sys.UnraisableHookArgs") -> None:
        # Python drops an exception from a finaliser, so Ctrl-C is pressed again a moment later.
        if event.exc_type is KeyboardInterrupt:
            threading.Timer(0.01, signal.raise_signal, [signal.SIGINT]).start()
        else:
            sys.__unraisablehook__(event)

    try:
        if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            signal.signal(signal.SIGINT, interrupt)
        sys.unraisablehook = ignored
        from cyclepack.cli.app import run

        status = run(sys.argv[1:])
        signal.signal(signal.SIGINT, signal.SIG_IGN)
    except BaseException:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        if not pressed:
            raise
    return INTERRUPTED if pressed else status
