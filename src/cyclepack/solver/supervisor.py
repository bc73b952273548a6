"""Runs a method in a thread of its own, so that the caller's thread can watch over it."""

import threading
import time
from collections.abc import Callable

from cyclepack.engine import Limits
from cyclepack.engine.limits import Stopped

WATCH_SECONDS = 0.01
REPORT_SECONDS = 0.1
GRACE_SECONDS = 0.6  # How long a stopped method may take to hand in what it has.


def supervise(method: Callable[[], None], limits: Limits, report: Callable[[], None]) -> None:
    """Return when the method has ended, or soon after a limit or Ctrl-C has told it to."""
    failures: list[BaseException] = []
    ended = threading.Event()

    def work() -> None:
        try:
            method()
        except Stopped:
            pass
        except MemoryError:
            limits.stop("memory")
        except BaseException as failure:
            failures.append(failure)
        finally:
            ended.set()

    # Not a daemon: a thread that is inside compiled code must not outlive the interpreter.
    worker = threading.Thread(target=work, name="cyclepack")
    try:
        worker.start()
        next_report = 0.0
        while not ended.wait(WATCH_SECONDS) and limits.reason is None:
            if not limits.fits(0):
                limits.stop("memory")
            if time.monotonic() >= next_report:
                next_report = time.monotonic() + REPORT_SECONDS
                report()
    except KeyboardInterrupt:
        limits.interrupt()
    except BaseException:
        limits.stop("error")
        raise
    try:
        # What comes next needs the memory that the method holds.
        while (
            not ended.wait(GRACE_SECONDS) and limits.reason == "memory" and limits.seconds_left > 0
        ):
            report()
    except KeyboardInterrupt:
        limits.interrupt()
    if failures:
        raise failures[0]
