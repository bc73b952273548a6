"""The ``cyclepack`` command. Nothing slow is imported before signals are taken care of."""

import atexit
import gc
import os
import signal
import sys
import threading
import time

from cyclepack.cli import process
from cyclepack.cli.process import INTERRUPTED, SIGNALLED

# A request to end, a closed terminal, and Ctrl-Break on Windows.
_ENDINGS = [each for each in signal.Signals if each.name in ("SIGTERM", "SIGHUP", "SIGBREAK")]


def main() -> None:
    # Starting the interpreter is nearly all CPU time.
    process.started = time.monotonic() - min(time.process_time(), 0.5)
    # NumPy would start a thread per core for linear algebra, which nothing here uses.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # The modules, and a large result's many lists, are all that the collector would go through.
    gc.set_threshold(100_000)
    # Registered first, this runs last, and spares the taking apart of every module and object.
    status = 1
    atexit.register(lambda: os._exit(status))
    status = _run()
    if threading.active_count() > 1 and (status > SIGNALLED or sys.argv[1:2] == ["solve"]):
        # All is written and flushed. Stopped work that is still winding down can be left.
        os._exit(status)
    sys.exit(status)


def _run() -> int:
    """The exit status. Inside a library or an import, a signal can surface as any exception."""
    pressed, ending = False, 0

    def interrupt(*_: object) -> None:
        nonlocal pressed
        pressed = True
        raise KeyboardInterrupt

    def terminate(number: int, _: object) -> None:
        """Do as Ctrl-C would at this moment. But only once: `timeout`, for one, sends two."""
        nonlocal ending
        if not ending:
            ending = number
            handler = signal.getsignal(signal.SIGINT)
            (handler if callable(handler) else interrupt)(signal.SIGINT, None)

    def ignored(event: "sys.UnraisableHookArgs") -> None:
        # Python drops an exception from a finaliser, so the signal is sent again a moment later.
        nonlocal ending
        if event.exc_type is KeyboardInterrupt:
            number, ending = ending or signal.SIGINT, 0
            threading.Timer(0.01, signal.raise_signal, [number]).start()
        else:
            sys.__unraisablehook__(event)

    def ignore_signals() -> None:
        for number in (signal.SIGINT, *_ENDINGS):
            signal.signal(number, signal.SIG_IGN)

    try:
        if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            signal.signal(signal.SIGINT, interrupt)
        for number in _ENDINGS:
            if signal.getsignal(number) == signal.SIG_DFL:  # `nohup`, for one, has set another.
                signal.signal(number, terminate)
        sys.unraisablehook = ignored
        from cyclepack.cli.app import run
        from cyclepack.cli.console import write_as_files_are
        from cyclepack.engine.limits import count_whole_process

        count_whole_process()
        write_as_files_are()
        status = run(sys.argv[1:])
        ignore_signals()
    except BaseException:
        ignore_signals()
        if not pressed and not ending:
            raise
    return SIGNALLED + ending if ending else INTERRUPTED if pressed else status
