"""Runs a method in a thread of its own, so that the caller's thread can watch over it."""

import threading
import time
from collections.abc import Callable

from cyclepack.engine import Limits
from cyclepack.engine.limits import Stopped
from cyclepack.engine.pool import Pool

WATCH_SECONDS = 0.01
REPORT_SECONDS = 0.1


def supervise(method: Callable[[], None], limits: Limits, report: Callable[[], None]) -> None:
    """Return when the method and its pool have ended. A limit or Ctrl-C tells them to."""
    failures: list[BaseException] = []
    ended = threading.Event()

    def work() -> None:
        try:
            with Pool(limits.threads):
                method()
        except Stopped:
            pass
        except MemoryError:
            limits.stop("memory")
        except BaseException as failure:
            failures.append(failure)
        finally:
            ended.set()

    worker = threading.Thread(target=work, name="cyclepack")
    try:
        worker.start()
        _watch(ended, limits, report)
    except KeyboardInterrupt:
        limits.interrupt()
    except BaseException:
        limits.stop("error")
        raise
    finally:
        while worker.is_alive():
            try:
                worker.join()
            except KeyboardInterrupt:
                limits.interrupt()
    if failures:
        raise failures[0]


def _watch(ended: threading.Event, limits: Limits, report: Callable[[], None]) -> None:
    next_report = 0.0
    while not ended.wait(WATCH_SECONDS) and limits.reason is None:
        if not limits.fits(0):
            limits.stop("memory")
        if time.monotonic() >= next_report:
            next_report = time.monotonic() + REPORT_SECONDS
            report()
