"""The ``cyclepack`` command. Nothing slow is imported before Ctrl-C is taken care of."""

import gc
import os
import sys
import threading
import time

INTERRUPTED = 130

# Starting the interpreter is nearly all CPU time, so this is when the process began.
STARTED = time.monotonic() - min(time.process_time(), 0.5)


def main() -> None:
    # NumPy would start a thread per core for linear algebra, which nothing here uses.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A large result is many small lists, which the collector would go through again and again.
    gc.set_threshold(20_000)
    try:
        from cyclepack.cli.app import run

        status = run(sys.argv[1:])
    except KeyboardInterrupt:
        status = INTERRUPTED
    if sys.argv[1:2] == ["solve"] and threading.active_count() > 1:
        # All is written and flushed. A stopped search that is still winding down can be left.
        os._exit(status)
    gc.freeze()  # Spares the last collection.
    sys.exit(status)
